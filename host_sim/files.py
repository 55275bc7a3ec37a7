"""Opens users' files, whatever their editor or spreadsheet did to the text."""

import codecs
import contextlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from host_sim.errors import UserError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def open_input(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except FileNotFoundError:
        raise UserError(f"{path}: no such file; check the name and the folder") from None
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}; name a file that can be read") from None


def encoding_of(sample: bytes) -> str:
    """The encoding that a file's first bytes declare, or else fit."""
    for mark, name in _MARKS:
        if sample.startswith(mark):
            return name
    head = sample[:2000]
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    if text.count("\ufffd") * 2 > len(re.findall(r"[^\0-\x7f]", text)):  # not just a stray byte
        # Russian comes as whole words of high bytes; German's umlauts sit among plain letters.
        inside = len(re.findall(rb"[A-Za-z][\xc0-\xff][A-Za-z]", sample))
        apart = len(re.findall(rb"[\xc0-\xff]{2}|(?<![A-Za-z])[\xc0-\xff](?![A-Za-z])", sample))
        return "cp1251" if apart > inside else "cp1252"
    return "utf-8"


@contextlib.contextmanager
def output(path: Path, inputs: Iterable[Path] = ()) -> Iterator[TextIO]:
    """Write a file whole or not at all, and never over one that is being read."""
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise UserError(f"{path}: that is an input of this command; choose another name")
    if path.is_dir():
        raise UserError(f"{path}: that is a folder; name a file")
    in_place = path.exists() and not path.is_file()  # a device or a pipe
    draft = path if in_place else path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        file = draft.open("w", encoding="utf-8", newline="")
    except OSError as error:
        raise UserError(f"{path}: {error.strerror}; name a place that can be written") from None
    try:
        with file:
            yield file
        if not in_place:
            draft.replace(path)
    finally:
        if not in_place:
            draft.unlink(missing_ok=True)


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise UserError(f"{path}: it exists, and was left as it is; choose another name")


def create(path: Path, text: str) -> None:
    """Write a file that people will edit, and so never over one."""
    refuse_existing(path)
    with output(path) as file:
        file.write(text)

"""Reads a TOML file, and hands out its values with checks. A key that nobody asks for is a typo."""

import difflib
import math
import re
import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from host_sim.errors import UserError, suggest
from host_sim.files import encoding_of, open_input

_MAX_BYTES = 1_000_000
_REQUIRED: Any = object()
# What word processors and web pages put in place of plain characters.
_PLAIN = str.maketrans({"\xa0": " ", "\u2212": "-", "\ufeff": "", "\x1a": ""})


def load(path: Path) -> "Table":
    with open_input(path) as file:
        data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise UserError(f"{path}: over 1 MB, so this is no settings file; check the file's name")
    lines = re.split(r"\r*\n|\r", data.decode(encoding_of(data), "replace").translate(_PLAIN))
    try:
        return Table(path, lines, "", tomllib.loads("\n".join(lines)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        found = re.search(r" \(at line (\d+), column \d+\)", str(error))
        number = int(found[1]) if found else len(lines)
        cause = str(error)[: found.start() if found else None]
        line = lines[number - 1].strip()
        raise UserError(f"{path}, line {number}: {cause} in {line[:60]!r}; {_mend(line)}") from None


def _mend(line: str) -> str:
    if re.search(r"=\s*-?\d+,\d", line):
        return "write the number with a decimal point"
    if re.search(r"=\s*[^\d\s\[{\"'+-]", line):
        return 'put words in straight double quotes, as in firing = "batch"'
    return "write each key once, as key = value, with no unit after a number"


class Table:
    def __init__(self, path: Path, lines: list[str], name: str, values: dict[str, Any]) -> None:
        self.path, self.name, self.values = path, name, values
        self._lines = lines
        self._asked: list[str] = []
        self._children: list[Table] = []

    def error(self, key: str, problem: str) -> UserError:
        """Names the file, the line where the key is plain to see, and the key."""
        section = re.escape(self.name.split(".")[0])
        start = next(
            (n for n, text in enumerate(self._lines) if re.match(rf"\s*\[+{section}\b", text)), 0
        )
        pattern = re.compile(rf"[^#]*(?<![\w.]){re.escape(key)}\s*[=\]]")
        hits = [n for n, text in enumerate(self._lines) if n >= start and pattern.match(text)]
        line = (
            f", line {hits[0] + 1}"
            if key and hits and (len(hits) == 1 or "." not in self.name)
            else ""
        )
        where = " ".join(filter(None, (self.name and f"[{self.name}]", key)))
        return UserError(f"{self.path}{line}: {where}: {problem}")

    def get(
        self, key: str, kind: type | tuple[type, ...], what: str, default: Any = _REQUIRED
    ) -> Any:
        self._asked.append(key)
        if key not in self.values:
            if default is not _REQUIRED:
                return default
            for other in self.values:
                if other not in self._asked and difflib.get_close_matches(other, [key], 1, 0.8):
                    raise self.error(other, f"unknown key; did you mean {key}?")
            raise self.error(key, f"missing; give {what}")
        value = self.values[key]
        if not isinstance(value, kind) or (isinstance(value, bool) and kind not in (bool, object)):
            raise self.error(key, f"{value!r} is not allowed; give {what}")
        return value

    def integer(self, key: str, low: int, high: int, default: Any = _REQUIRED) -> Any:
        what = f"a whole number from {low} to {high}"
        value = self.get(key, int, what, default)
        if key in self.values and not low <= value <= high:
            raise self.error(key, f"{value} is not allowed; give {what}")
        return value

    def number(self, key: str, default: Any = _REQUIRED) -> Any:
        value = self.get(key, (int, float), "a number", default)
        if key in self.values and not math.isfinite(value):
            raise self.error(key, f"{value} is not allowed; give a number")
        return value

    def word(self, key: str, choices: Collection[str], default: Any = _REQUIRED) -> Any:
        value = self.get(key, str, "one of " + ", ".join(choices), default)
        if key in self.values and value not in choices:
            raise self.error(key, f"{value!r} is not allowed; {suggest(value, choices)}")
        return value

    def list_of(
        self, key: str, choices: Collection[Any], what: str, default: Any = _REQUIRED
    ) -> Any:
        values = self.get(key, list, f"a list of {what}", default)
        for value in values if key in self.values else ():
            if not isinstance(value, int | str) or value not in choices:
                raise self.error(key, f"{value!r} is not allowed; give a list of {what}")
        return values

    def table(self, key: str, required: bool = False) -> "Table":
        return self._child(key, self.get(key, dict, "a table", _REQUIRED if required else {}))

    def tables(self, key: str) -> "list[Table]":
        items = self.get(key, list, f"[[{key}]] tables", [])
        if not all(isinstance(item, dict) for item in items):
            raise self.error(key, f"give [[{key}]] tables")
        return [self._child(f"{key}.{number}", item) for number, item in enumerate(items, 1)]

    def _child(self, key: str, values: dict[str, Any]) -> "Table":
        name = f"{self.name}.{key}" if self.name else key
        self._children.append(Table(self.path, self._lines, name, values))
        return self._children[-1]

    def finish(self) -> None:
        """Refuse any key, here or below, that was not asked for."""
        for key in self.values:
            if key not in self._asked:
                raise self.error(key, f"unknown key; {suggest(key, dict.fromkeys(self._asked))}")
        for child in self._children:
            child.finish()

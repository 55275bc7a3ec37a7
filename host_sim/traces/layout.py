"""Finds a table's names, units and first reading among its titles and comments."""

import itertools
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from host_sim.errors import UserError
from host_sim.traces import clock, names, numbers, units
from host_sim.traces.cells import Row, Source, sources

_HEAD_ROWS = 400
_SAMPLE_ROWS = 2000


@dataclass
class Column:
    index: int
    name: str
    unit: str
    cells: list[str]  # a sample

    @cached_property
    def values(self) -> list[float]:
        mark = numbers.decimal_mark(self.cells) or ""
        parsed = (_quietly(cell, mark) for cell in self.cells if numbers.is_number(cell))
        return [value for value in parsed if value is not None]

    @cached_property
    def in_minutes(self) -> bool:
        """Whether 4:50 is minutes and seconds."""
        return bool(re.search(r"(?<![h:])\bmm?:ss?\b|min:s", self.name.lower()))

    @cached_property
    def varies(self) -> bool:
        return len(set(self.cells)) > 1 or len(self.cells) < 2

    @cached_property
    def clock_kind(self) -> str | None:
        kinds = [clock.kind(cell) for cell in self.cells[:20] if cell.strip()]
        if not kinds or kinds.count(None) * 2 > len(kinds):
            return None
        if all(
            cell.endswith(" 00:00:00") for cell in self.cells[:20]
        ):  # a spreadsheet's plain date
            return "date"
        return next(kind for kind in ("stamp", "clock", "date") if kind in kinds)


def _quietly(cell: str, mark: str) -> float | None:
    try:
        return numbers.parse(cell, mark)
    except ValueError:
        return None


def is_comment(cells: list[str]) -> bool:
    """Or empty. A spreadsheet's #N/A is a missing value, and #1 a row's number."""
    first = cells[0].strip() if cells else ""
    if first.startswith(("#", "//")):
        return not re.fullmatch(r"#([A-ZА-Я/0]+[!?]|N/?[AV]|Н/Д|\d+|#+)", first) or len(cells) < 3
    return not (first or "".join(cells).strip())


def is_summary(cells: list[str]) -> bool:
    words = r"totals?|sum|mean|average|min|max|summe|gesamt|mittel\w*|итого|всего|средн\w*|```"
    return bool(re.match(rf"({words})(\W|$)", cells[0].strip().lower()))


def _is_data(cells: list[str]) -> bool:
    figures = sum(numbers.is_number(cell) or bool(clock.kind(cell)) for cell in cells)
    words = sum(any(map(str.isalpha, cell)) and cell.strip().lower() != "nan" for cell in cells)
    return figures >= 2 and figures * 2 > words and not is_comment(cells)


def _is_units(cells: list[str]) -> bool:
    return not _is_data(cells) and any(units.read(cell) for cell in cells)


def _header_at(head: list[list[str]], scores: list[int]) -> int:
    """A title may name a column or two, but the header names most and has data under it."""
    data_at = next((n for n in range(len(head) - 1) if scores[n] == scores[n + 1] < 0), len(head))

    def rank(n: int) -> tuple[int, bool, int, int]:
        above = n < data_at
        score = max(scores[n], above) if scores[n] >= 0 else -1
        return score, not is_comment(head[n]), len(head[n]) * above, -n

    return max(range(len(head)), key=rank)


class Layout:
    """`knows` says whether a name is one that the caller is looking for."""

    def __init__(self, source: Source, knows: Callable[[str], bool]) -> None:
        self.source = source
        rows = [
            row for row in itertools.islice(source.rows(), _HEAD_ROWS + _SAMPLE_ROWS) if any(row[1])
        ]
        head = [cells for _, cells in rows[:_HEAD_ROWS]]
        scores = [-1 if _is_data(cells) else sum(map(knows, set(cells))) for cells in head]
        at = _header_at(head, scores) if head else 0
        self.known = scores[at] if head else -1
        self.columns: list[Column] = []
        self.first_line = 0
        if self.known < 0:
            return
        self.first_line = rows[at][0]
        stated: list[str] = []
        below = itertools.takewhile(lambda row: not _is_data(row[1]), rows[at + 1 : at + 4])
        if unit_row := next((row for row in below if _is_units(row[1])), None):
            self.first_line, stated = unit_row
        elif at and _is_units(head[at - 1]) and len(head[at - 1]) >= len(head[at]) - 1:
            stated = head[at - 1]
        sample = [cells for n, cells in rows if n > self.first_line and not is_comment(cells)]
        for index, name in enumerate(head[at]):
            cells = [row[index] for row in sample if index < len(row)]
            name = name.strip().lstrip("#\ufeff ")
            beside = f"{name} [{stated[index].strip('[]() ')}]" if index < len(stated) else name
            inline = next(filter(None, map(numbers.unit_in, cells[:50])), "")
            unit = names.split(name)[1] or names.split(beside)[1] or units.read(inline)
            self.columns.append(Column(index, name, unit, cells))
        for column, label in itertools.pairwise(self.columns):  # a column of units after each
            if not column.unit and re.fullmatch(r"units?|einheit|ед.*", label.name.lower()):
                column.unit = units.read("".join(label.cells[:1]))

    def data(self) -> Iterator[Row]:
        for row in self.source.rows():
            if row[0] > self.first_line and not is_comment(row[1]):
                yield row

    def named(self, name: str) -> list[Column]:
        """By its whole name; or else in any case, without its unit, or by number as in #3."""
        for same in (str.strip, _folded, lambda text: names.split(text)[0]):
            if found := [column for column in self.columns if same(column.name) == same(name)]:
                return found
        return [column for column in self.columns if name == f"#{column.index + 1}"]


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def looks_for(given: Collection[str]) -> Callable[[str], bool]:
    folded = {_folded(name) for name in given}
    return lambda name: (
        _folded(name) in folded
        or (
            units.read(name) in ("", "lambda")
            and names.meaning(name, names.split(name)[1], []) is not None
        )
    )


def open_layout(path: Path, sheet: str | None, knows: Callable[[str], bool]) -> Layout:
    """The table in a file; of a workbook, the sheet with the wanted columns and the rows."""
    layouts = [Layout(source, knows) for source in sources(path, sheet)]
    layouts = [layout for layout in layouts if layout.known >= 2] or layouts
    lengths = [len(layout.columns[0].cells) if layout.columns else 0 for layout in layouts]
    best = [layout for layout, n in zip(layouts, lengths, strict=True) if n * 5 >= max(lengths)]
    if len(best) > 1 and best[0].known >= 2:
        sheets = ", ".join(layout.source.form for layout in best)
        raise UserError(f"{path}: the readings could be on {sheets}; say which with --sheet NAME")
    if not best or not best[0].columns:
        raise UserError(f"{path}: no row names the columns; add one, such as t_s,o2_pct,flue_c")
    return best[0]

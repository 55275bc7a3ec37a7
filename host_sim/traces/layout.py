"""Finds a table's names, units and first reading among its titles and comments."""

import itertools
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

from host_sim.traces import clock, names, numbers
from host_sim.traces.cells import Row, Source

_HEAD_ROWS = 200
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
    def clock_kind(self) -> str | None:
        kinds = [clock.kind(cell) for cell in self.cells[:20] if cell.strip()]
        if not kinds or kinds.count(None) * 2 > len(kinds):
            return None
        return next(kind for kind in ("stamp", "clock", "date") if kind in kinds)


def _quietly(cell: str, mark: str) -> float | None:
    try:
        return numbers.parse(cell, mark)
    except ValueError:
        return None


def is_comment(cells: list[str]) -> bool:
    """Or empty. A spreadsheet's #N/A is a missing value, not a comment."""
    first = cells[0].lstrip() if cells else ""
    return (first.startswith(("#", "//")) and first != "#N/A") or not (
        first or "".join(cells).strip()
    )


def _is_data(cells: list[str]) -> bool:
    figures = sum(numbers.is_number(cell) or bool(clock.kind(cell)) for cell in cells)
    words = sum(any(map(str.isalpha, cell)) and cell.strip().lower() != "nan" for cell in cells)
    return figures >= 2 and figures * 2 > words and not is_comment(cells)


def _is_units(cells: list[str]) -> bool:
    return not _is_data(cells) and any(names.unit(cell) for cell in cells)


class Layout:
    """`knows` says whether a name is one that the caller is looking for."""

    def __init__(self, source: Source, knows: Callable[[str], bool]) -> None:
        self.source = source
        rows = [
            row for row in itertools.islice(source.rows(), _HEAD_ROWS + _SAMPLE_ROWS) if any(row[1])
        ]
        head = [cells for _, cells in rows[:_HEAD_ROWS]]
        scores = [-1 if _is_data(cells) else sum(map(knows, set(cells))) for cells in head]
        # A title may name a column or two, but the header names most and has data under it.
        first = next(
            (n for n in range(len(head) - 1) if scores[n] == scores[n + 1] == -1), len(head)
        )
        at = max(
            range(len(head)),
            key=lambda n: (
                max(scores[n], 1 if n < first else 0) if scores[n] >= 0 else -1,
                not is_comment(head[n]),
                n < first and len(head[n]),
                -n,
            ),
            default=0,
        )
        self.known = scores[at] if scores else 0
        self.columns: list[Column] = []
        self.header_line = self.first_line = 0
        if self.known < 0 or not rows:
            return
        self.header_line = self.first_line = rows[at][0]
        units: list[str] = []
        if at + 1 < len(head) and _is_units(head[at + 1]):
            units, self.first_line = head[at + 1], rows[at + 1][0]
        elif at and _is_units(head[at - 1]) and len(head[at - 1]) >= len(head[at]) - 1:
            units = head[at - 1]
        sample = [cells for n, cells in rows if n > self.first_line and not is_comment(cells)]
        for index, name in enumerate(head[at]):
            cells = [row[index] for row in sample if index < len(row)]
            name = name.strip().lstrip("#\ufeff ")
            stated = names.unit(units[index]) if index < len(units) else ""
            inline = next((names.unit(numbers.unit_in(cell)) for cell in cells[:1]), "")
            unit = names.split(name)[1] or stated or inline
            if unit == "C" and "врем" in name.lower():  # Russian's seconds look like Celsius
                unit = "s"
            self.columns.append(Column(index, name, unit, cells))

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
            names.unit(name) in ("", "lambda")
            and names.meaning(name, names.split(name)[1], []) is not None
        )
    )

"""Turns a table's rows into readings, and keeps count of what it could not use."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from host_sim.analysis.reference import Fuel
from host_sim.errors import UserError
from host_sim.traces import clock, names, numbers, units
from host_sim.traces.columns import Choice, Options
from host_sim.traces.layout import Layout, is_summary

_SPREADSHEET_EPOCH_S = 25_569 * 86_400
_AS_THEY_ARE = {("o2", "%"), ("co", "ppm"), ("flue", "C"), ("air", "C")}  # for speed


class Rows:
    """Yields the time, the line number, and a value for each of `measured`, in the file's order."""

    def __init__(self, layout: Layout, choice: Choice, options: Options, fuel: Fuel) -> None:
        self.measured = {q: column for q, column in choice.columns.items() if q != "time"}
        self.skipped: Counter[str] = Counter()
        self.first_lines: dict[str, int] = {}
        self.missing: Counter[str] = Counter()
        self._layout, self._choice, self._options, self._fuel = layout, choice, options, fuel
        self._path, self._time = layout.source.path, choice.columns.get("time")
        self._mark = self._decimal_mark()
        self._by_month = self._month_first()
        self._clock, self._date = clock.Clock(self._by_month), ""
        self._unit_s = units.SECONDS[choice.units.get("time", "s")]
        self._time_mark = (self._time and numbers.decimal_mark(self._time.cells)) or self._mark
        dated = self._time and self._unit_s == 86_400 and max(self._time.values or [0]) > 30_000
        self._shift_s = _SPREADSHEET_EPOCH_S if dated else 0

    def skip(self, why: str, line: int) -> None:
        self.skipped[why] += 1
        self.first_lines.setdefault(why, line)

    def _decimal_mark(self) -> str:
        sample = [cell for column in self.measured.values() for cell in column.cells]
        mark = self._options.decimal or numbers.decimal_mark(sample)
        if mark is None:  # but no O2 runs to thousands
            oxygen = next(iter(self.measured.values())).cells
            mark = next((m for m in ".," for cell in oxygen if m in cell and "e" not in cell), None)
        if mark is None:
            example = next(cell for cell in sample if re.search(r"[.,]\d{3}\b", cell))
            raise UserError(
                f"{self._path}: {example.strip()} could have decimals or thousands; "
                "say --decimal point or --decimal comma"
            )
        return mark

    def _month_first(self) -> bool:
        """For dates such as 01/02/2024, of which any one in the file may tell."""
        column = self._choice.date or self._time
        if self._options.dates or column is None or not clock.open_dates(column.cells):
            return self._options.dates == "month-first"
        index = column.index
        dates = clock.open_dates(row[index] for _, row in self._layout.data() if index < len(row))
        day_first, month_first = any(d[0] > 12 for d in dates), any(d[1] > 12 for d in dates)
        if day_first != month_first:
            return month_first
        example = "/".join(map(str, min(dates)))
        if len(dates) > 1:
            raise UserError(
                f"{self._path}: dates such as {example} could have the day or the month first; "
                "say --dates day-first or --dates month-first"
            )
        self._choice.assumptions.append(
            f"{example} is day-first, which changes no result; else say --dates month-first"
        )
        return False

    def _cut_off(self, line: int, row: list[str], before: list[str]) -> bool:
        """Whether a row stops short of those before it, perhaps within a number."""
        source = self._layout.source
        if line != source.unfinished_line:
            needed = max(column.index for column in self.measured.values())
            return source.can_be_cut and len(row) <= needed < len(before) and bool(row[-1].strip())
        if len(row) != len(before):
            return len(row) < len(before)
        column = self._layout.columns[min(len(row), len(self._layout.columns)) - 1]
        usual = {_decimals(cell) for cell in column.cells[:-1][-50:]}
        return len(usual) == 1 and _decimals(row[-1]) < usual.pop()

    def __iter__(self) -> Iterator[list[Any]]:
        width, count = len(self._layout.columns), 0
        parts = [
            (q, column.index, self._choice.units.get(q, "")) for q, column in self.measured.items()
        ]
        before: list[str] = []
        self._clock = clock.Clock(self._by_month)  # it counts midnights
        for line, row in self._layout.data():
            if (
                (len(row) < width or line == self._layout.source.unfinished_line)
                and before
                and self._cut_off(line, row, before)
            ):
                self.skip("cut off", line)
                continue
            if len(row) > width and any(map(numbers.is_number, row[width:])):
                self.skip("with more cells than the header", line)
                continue
            before, row = row, row + [""] * (width - len(row))
            try:
                t_s = self._seconds(row, count)
            except ValueError:
                self._refuse_new_header(line, row)
                self.skip("with no readable time" if self._time else "with no readings", line)
                continue
            count += 1
            yield [t_s, line, *[self._value(row[index], q, unit) for q, index, unit in parts]]

    def _refuse_new_header(self, line: int, row: list[str]) -> None:
        """Two files joined into one may differ in their columns or units."""
        chosen = self.measured.values()
        is_header = sum(names.meaning(cell, "", []) is not None for cell in row) >= 2
        if is_header and any(row[column.index].strip() != column.name for column in chosen):
            raise UserError(
                f"{self._path}, line {line}: a second header names other columns or units; "
                "split the file there, and replay each part"
            )

    def _value(self, cell: str, quantity: str, unit: str) -> float | None:
        if quantity == "door":
            return float(cell.strip().lower() in ("1", "true", "yes", "open"))
        try:
            value = numbers.parse(cell, self._mark)
        except ValueError:
            value = None
        if value is not None and not cell[-1].isdigit():  # an analyzer may change its range
            own = units.read(numbers.unit_in(cell))
            unit = own or unit
            value = value if unit in units.ALLOWED[quantity] else None
        if value is None:
            self.missing[quantity] += 1
            return None
        if (quantity, unit) in _AS_THEY_ARE:
            return value
        return units.convert(value, quantity, unit, self._fuel)

    def _seconds(self, row: list[str], count: int) -> float:
        """Raises ValueError for a row that is no reading."""
        if self._time is None:
            if is_summary(row) or not any(numbers.is_number(cell) for cell in row):
                raise ValueError(row)
            return count * (self._options.interval_s or 1.0)
        cell = row[self._time.index]
        if self._choice.date:  # some give it only on each day's first row
            self._date = (
                row[self._choice.date.index].removesuffix(" 00:00:00").strip() or self._date
            )
            return self._clock.seconds(f"{self._date} {cell.strip()}")
        if self._time.clock_kind:
            return self._clock.seconds("0:" * self._time.in_minutes + cell.strip())
        value = numbers.parse(cell, self._time_mark, sentinels=False)
        if value is None or abs(value) > 1e14:
            raise ValueError(cell)
        return round(value * self._unit_s - self._shift_s, 3)


def _decimals(cell: str) -> int:
    """How many digits follow the decimal mark, or -1 for an empty cell."""
    found = re.search(r"[.,](\d*)\s*$", cell)
    return len(found[1]) if found else 0 if cell.strip() else -1

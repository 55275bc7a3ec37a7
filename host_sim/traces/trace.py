"""A recording as readings in order of time, in the same memory however long it is."""

import contextlib
import re
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from host_sim.analysis.reference import Fuel
from host_sim.errors import UserError
from host_sim.traces import cells, clock, names, numbers
from host_sim.traces.columns import Choice, Options
from host_sim.traces.layout import Layout, looks_for

_KEY_OF = {quantity: key for key, quantity in names.KEYS.items()}
_SECONDS = {"s": 1, "ms": 0.001, "min": 60, "h": 3600, "d": 86_400}
_EXCEL_EPOCH_S = 25_569 * 86_400
_CO_MG_PER_PPM = 28.01 / 22.414


def open_layout(path: Path, options: Options, knows: Callable[[str], bool]) -> Layout:
    """The table in a file; of a workbook, the one sheet that has the wanted columns."""
    layouts = [Layout(source, knows) for source in cells.sources(path, options.sheet)]
    most = max(layout.known for layout in layouts)
    best = [layout for layout in layouts if layout.known == most]
    if len(best) > 1 and most > 1:
        sheets = ", ".join(layout.source.form for layout in best)
        raise UserError(f"{path}: the readings could be on {sheets}; say which with --sheet NAME")
    if not best[0].columns:
        raise UserError(f"{path}: no row names the columns; add one, such as t_s,o2_pct,flue_c")
    return best[0]


class Trace:
    """`fuel` turns excess air into O2. `skipped` is complete once the first reading is out."""

    def __init__(self, path: Path, options: Options, fuel: Fuel) -> None:
        self.path = path
        self._layout = layout = open_layout(path, options, looks_for(options.columns.values()))
        self._options, self._fuel = options, fuel
        self._choice = choice = Choice(layout, options)
        self.assumptions = choice.assumptions
        self.skipped: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}
        self._measured = {q: column for q, column in choice.columns.items() if q != "time"}
        self._mark = self._decimal_mark()
        self._month_first = self._date_order()
        self._time = time = choice.columns.get("time")
        self._unit_s = _SECONDS[choice.units.get("time", "s")]
        self._shift_s = (
            _EXCEL_EPOCH_S
            if choice.units.get("time") == "d" and time and max(time.values) > 30_000
            else 0
        )
        self._time_mark = (time and numbers.decimal_mark(time.cells)) or self._mark
        if time is None and options.interval_s is None:
            self.assumptions.append(
                "no time column, so one row a second; else say --interval SECONDS"
            )

    def described(self) -> dict[str, str]:
        """What each quantity was taken from."""
        choice = self._choice
        taken = {
            q: f"{c.name} ({choice.units[q]})" if q in choice.units else c.name
            for q, c in choice.columns.items()
        }
        if choice.date:
            taken["time"] = f"{choice.date.name} and {taken['time']}"
        return {"file": self._layout.source.form, **taken}

    def skipped_in_words(self) -> list[str]:
        return [
            f"{count} {why}" + (f" (first on line {self._first_lines[why]})")
            for why, count in self.skipped.items()
        ]

    def _decimal_mark(self) -> str:
        sample = [cell for column in self._measured.values() for cell in column.cells]
        mark = self._options.decimal or numbers.decimal_mark(sample)
        if mark is None:  # but no O2 runs to thousands
            mark = next((m for m in ".," for cell in self._measured["o2"].cells if m in cell), None)
        if mark is None:
            example = next(cell for cell in sample if re.search("[.,]", cell))
            raise UserError(
                f"{self.path}: {example.strip()} could have decimals or thousands; "
                "say --decimal point or --decimal comma"
            )
        return mark

    def _date_order(self) -> bool:
        """Whether dates such as 01/02/2024 have the month first."""
        column = self._choice.date or self._choice.columns.get("time")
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
                f"{self.path}: dates such as {example} could have the day or the month first; "
                "say --dates day-first or --dates month-first"
            )
        self.assumptions.append(
            f"{example} is day-first, which changes no result; else say --dates month-first"
        )
        return False

    def _converter(self, quantity: str) -> Callable[[float], float | None] | None:
        unit = self._choice.units.get(quantity)
        table: dict[tuple[str, str | None], Callable[[float], float | None]] = {
            ("o2", "ppm"): lambda value: value / 1e4,
            ("o2", "lambda"): lambda value: self._fuel.o2_pct(value) if value > 0.5 else None,
            ("co", "%"): lambda value: value * 1e4,
            ("co", "mg/m3"): lambda value: value / _CO_MG_PER_PPM,
            (quantity, "F"): lambda value: names.in_celsius(value, "F"),
            (quantity, "K"): lambda value: names.in_celsius(value, "K"),
        }
        return table.get((quantity, unit))

    def _skip(self, why: str, line: int) -> None:
        self.skipped[why] += 1
        self._first_lines.setdefault(why, line)

    def _cut_off(self, row: list[str], before: list[str]) -> bool:
        """For a last line with no line end: does it stop short of the lines before it?"""
        if len(row) != len(before):
            return len(row) < len(before)
        column = self._layout.columns[min(len(row), len(self._layout.columns)) - 1]
        usual = {_decimals(cell) for cell in column.cells[:-1][-50:]}
        return len(usual) == 1 and _decimals(row[-1]) < usual.pop()

    def _parsed(self) -> Iterator[list[Any]]:
        """Rows in the file's order: time, line number, and a value for each quantity."""
        source, width = self._layout.source, len(self._layout.columns)
        parts = [(q, column.index, self._converter(q)) for q, column in self._measured.items()]
        stamps, count = clock.Clock(self._month_first), 0
        before: list[str] = []
        unread: Counter[str] = Counter()
        with tqdm(
            total=source.size,
            desc="reading",
            disable=None,
            leave=False,
            delay=1,
            unit="",
            unit_scale=True,
        ) as bar:
            for line, row in self._layout.data():
                if line == source.unfinished_line and before and self._cut_off(row, before):
                    self._skip("cut off", line)
                    continue
                before = row
                if len(row) > width and "".join(row[width:]).strip():
                    self._skip("with more cells than the header", line)
                    continue
                row = row + [""] * (width - len(row))
                try:
                    result: list[Any] = [self._seconds(row, stamps, count), line]
                except ValueError:
                    self._skip("with no readable time", line)
                    continue
                for quantity, index, convert in parts:
                    try:
                        value = (
                            _door(row[index])
                            if quantity == "door"
                            else numbers.parse(row[index], self._mark)
                        )
                    except ValueError:
                        value, unread[quantity] = None, unread[quantity] + 1
                    result.append(convert(value) if convert and value is not None else value)
                if self._time is None and result.count(None) == len(parts):
                    self._skip("with no readings", line)
                    continue
                count += 1
                bar.update(source.position - bar.n)
                yield result
        for quantity, times in unread.items():
            self.assumptions.append(f"{times} unreadable {quantity} cells count as missing")

    def _seconds(self, row: list[str], stamps: clock.Clock, count: int) -> float:
        if self._time is None:
            return count * (self._options.interval_s or 1.0)
        cell = row[self._time.index]
        if self._choice.date:
            return stamps.seconds(
                row[self._choice.date.index].removesuffix(" 00:00:00") + " " + cell.strip()
            )
        if self._time.clock_kind:
            return stamps.seconds(cell)
        value = numbers.parse(cell, self._time_mark, sentinels=False)
        if value is None or abs(value) > 1e14:
            raise ValueError(cell)
        return round(value * self._unit_s - self._shift_s, 3)

    def readings(self) -> Iterator[tuple[float, dict[str, Any]]]:
        """Seconds, and values under the keys of a status. SQLite sorts them on disk."""
        keys = [_KEY_OF[quantity] for quantity in self._measured]
        with contextlib.closing(sqlite3.connect("")) as spool:
            spool.execute(f"create table rows (t, line, {', '.join(keys)})")
            marks = ", ".join("?" * (2 + len(keys)))
            total = spool.executemany(f"insert into rows values ({marks})", self._parsed()).rowcount
            if total < 1:
                why = "; ".join(self.skipped_in_words()) or "there are none under the header"
                raise UserError(
                    f"{self.path}: no rows could be read ({why}); check the file and --column time"
                )
            ordered = spool.execute("select * from rows order by t, line")
            last_s, last_line, seen, moved = None, 0, None, 0
            for t_s, line, *values in tqdm(
                ordered, "replaying", total, disable=None, leave=False, delay=1, unit=" rows"
            ):
                if t_s == last_s and values == seen:
                    self._skip("repeated", line)
                    continue
                moved += line < last_line
                last_s, last_line, seen = t_s, line, values
                yield t_s, dict(zip(keys, values, strict=True))
        if moved:
            self.assumptions.append(
                f"rows were out of order at {moved} places, and were sorted by time"
            )


def _decimals(cell: str) -> int:
    """How many digits follow the decimal mark, or -1 for an empty cell."""
    found = re.search(r"[.,](\d*)\s*$", cell)
    return len(found[1]) if found else 0 if cell.strip() else -1


def _door(cell: str) -> float:
    return float(cell.strip().lower() in ("1", "true", "yes", "open"))

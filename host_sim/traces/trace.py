"""A recording as readings in order of time, in the same memory however long it is."""

import contextlib
import sqlite3
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from host_sim.analysis.reference import Fuel
from host_sim.errors import UserError
from host_sim.traces import names
from host_sim.traces.columns import Choice, Options
from host_sim.traces.layout import looks_for, open_layout
from host_sim.traces.rows import Rows

_KEY_OF = {quantity: key for key, quantity in names.KEYS.items()} | {"lambda": "o2_pct"}
_BAR: dict[str, Any] = {"disable": None, "leave": False, "delay": 1, "unit": "", "unit_scale": True}


class Trace:
    """`fuel` turns excess air into O2. `skipped` and `assumptions` grow until the last reading."""

    def __init__(self, path: Path, options: Options, fuel: Fuel) -> None:
        self.path = path
        layout = open_layout(path, options.sheet, looks_for(options.columns.values()))
        self._source, self._choice = layout.source, Choice(layout, options)
        self._rows = Rows(layout, self._choice, options, fuel)
        self.assumptions, self.skipped = self._choice.assumptions, self._rows.skipped

    def described(self) -> dict[str, str]:
        """What each quantity was taken from."""
        choice, taken = self._choice, {"file": self._source.form}
        for quantity, column in choice.columns.items():
            unit = choice.units.get(quantity)
            taken[quantity] = f"{column.name} ({unit})" if unit else column.name
        if choice.date:
            taken["time"] = f"{choice.date.name} and {taken['time']}"
        return taken

    def skipped_in_words(self) -> list[str]:
        first = self._rows.first_lines
        return [
            f"{count} {why} (first on line {first[why]})" for why, count in self.skipped.items()
        ]

    def _read(self) -> Iterator[list[Any]]:
        with tqdm(desc="reading", total=self._source.size, **_BAR) as bar:
            for row in self._rows:
                if self._source.position > bar.n:
                    bar.update(self._source.position - bar.n)
                yield row
        missing, self._rows.missing = self._rows.missing, Counter()
        for quantity, count in missing.items():
            self.assumptions.append(
                f"{count} {quantity} cells hold no number, and count as missing"
            )

    def readings(self) -> Iterator[tuple[float, dict[str, Any]]]:
        """Seconds, and values under the keys of a status. SQLite sorts them on disk."""
        keys = [_KEY_OF[quantity] for quantity in self._rows.measured]
        with contextlib.closing(sqlite3.connect("")) as spool:
            spool.execute(f"create table rows (t, line, {', '.join(keys)})")
            marks = ", ".join("?" * (2 + len(keys)))
            total = spool.executemany(f"insert into rows values ({marks})", self._read()).rowcount
            if total < 1:
                why = "; ".join(self.skipped_in_words()) or "there are none under the header"
                raise UserError(
                    f"{self.path}: no rows could be read ({why}); check the file and --column time"
                )
            ordered = spool.execute("select * from rows order by t, line")
            last_s, last_line, seen, moved = None, 0, None, 0
            for t_s, line, *values in tqdm(ordered, "replaying", total, **_BAR):
                if t_s == last_s and values == seen:
                    self._rows.skip("repeated", line)
                    continue
                moved += line < last_line
                last_s, last_line, seen = t_s, line, values
                yield t_s, dict(zip(keys, values, strict=True))
        if moved:
            self.assumptions.append(f"rows were out of order at {moved} places, and were sorted")

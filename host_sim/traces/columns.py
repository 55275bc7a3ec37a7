"""Decides which column holds each quantity and in what unit, or says which flag would."""

import shlex
import statistics
from dataclasses import dataclass, field

from host_sim.errors import UserError, suggest
from host_sim.traces import names, units
from host_sim.traces.layout import Column, Layout

QUANTITIES = ("time", "o2", "lambda", "co", "flue", "air", "demand", "water")
_NEEDED = ("o2", "lambda", "flue")
_COOL_C = 80
_COUNTED = (*_NEEDED, "co", "air")  # a doubt about one of these changes the losses


@dataclass
class Options:
    """What the user settled with flags."""

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    dates: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    interval_s: float | None = None


def named(layout: Layout, quantity: str, name: str) -> Column | None:
    """The column that --column names; None for "none"."""
    found = layout.named(name)
    flag = f"{layout.source.path}: --column {quantity}={name}"
    if len(found) > 1:
        places = " or ".join(f"'{quantity}=#{column.index + 1}'" for column in found)
        raise UserError(f"{flag}: several columns have that name; say --column {places}")
    if not found and (name.lower() != "none" or quantity in _NEEDED):
        known = [column.name for column in layout.columns if column.name]
        raise UserError(f"{flag}: no such column; {suggest(name, known)}")
    return found[0] if found else None


class Choice:
    """`columns` and `units` are by quantity. There is either an o2 or a lambda."""

    def __init__(self, layout: Layout, options: Options) -> None:
        self.columns: dict[str, Column] = {}
        self.units: dict[str, str] = {}
        self.date: Column | None = None  # beside a time of day
        self.assumptions: list[str] = []
        self._layout, self._options = layout, options
        self._doubts: list[str] = []
        self._given = {q: named(layout, q, name) for q, name in options.columns.items()}
        taken = [column for column in self._given.values() if column]
        words = [names.split(column.name)[0] for column in layout.columns]
        self._candidates: dict[str, list[tuple[int, Column]]] = {}
        for column in layout.columns:
            found = names.meaning(column.name, column.unit, words)
            if found and column not in taken:
                self._candidates.setdefault(found[0], []).append((found[1], column))
        self._choose_time()
        for quantity in (self._oxygen(), "co", "flue", "air", "demand", "water", "door"):
            chosen = self._given[quantity] if quantity in self._given else self._best(quantity)
            if chosen:
                self.columns[quantity] = chosen
        if "o2" in self.columns and self.columns["o2"].unit == "lambda":
            self.columns = {"lambda" if q == "o2" else q: c for q, c in self.columns.items()}
        for quantity, column in self.columns.items():
            if quantity in units.ALLOWED and quantity not in self.units and not column.clock_kind:
                self.units[quantity] = self._unit(quantity, column)
        if self._doubts:
            so_far = ", ".join(f"{q}={column.name}" for q, column in self.columns.items())
            self._doubts += [f"Check too what it would take: {so_far}"] if so_far else []
            raise UserError(f"{layout.source.path}: " + "\n  ".join(self._doubts))

    def _choose_time(self) -> None:
        scores = {column.index: score for score, column in self._candidates.get("time", [])}
        # One that stands still is an hour meter or a calibration date, whatever it is called.
        ranked = sorted(self._layout.columns, key=lambda c: (not c.varies, -scores.get(c.index, 0)))
        date = next((c for c in ranked if c.clock_kind == "date"), None)
        clocks = [c for c in ranked if c.clock_kind in ("stamp", "clock")]
        named_time = [c for c in ranked if c.index in scores and c.clock_kind != "date"]
        usable = clocks + [column for column in named_time if column.values]
        time = min(
            usable, key=lambda c: (not c.varies, scores.get(c.index) != names.SURE), default=date
        )
        time = self._given.get("time", time)
        if time and time.clock_kind == "date":
            time = next((c for c in clocks if c.clock_kind == "clock"), time)
        unread = [c for c in named_time if scores[c.index] >= names.PLAIN and any(c.cells)]
        if time in (None, date) and unread and "time" not in self._given:
            self._doubts.append(
                f"{unread[0].name} holds times such as {next(filter(None, unread[0].cells))!r}, "
                "which cannot be read; say --column time=none --interval SECONDS"
            )
        elif time:
            self.columns["time"], self.date = time, date if time.clock_kind == "clock" else None
        elif self._options.interval_s is None:
            self.assumptions.append(
                "no time column, so one row a second; else say --interval SECONDS"
            )

    def _oxygen(self) -> str:
        if "o2" in self._given or "lambda" in self._given:
            return "o2" if "o2" in self._given else "lambda"
        likely = any(score >= names.LIKELY for score, _ in self._candidates.get("o2", []))
        return "lambda" if not likely and "lambda" in self._candidates else "o2"

    def _best(self, quantity: str) -> Column | None:
        found = self._candidates.get(quantity, [])
        live = [pair for pair in found if pair[1].values or quantity == "door"]
        top = max((score for score, _ in live or found), default=0)
        best = [column for score, column in live or found if score == top]
        others = [column for _, column in found if column not in best]
        # A column that is named as the flue but stays cool may be a dilution tunnel's.
        cool = quantity == "flue" and len(live) > 1 and max(best[0].values) < _COOL_C
        if (
            top >= (names.SURE if cool else names.LIKELY)
            and len(best) == 1
            and (live or quantity != "air")
        ):
            if others:
                self.assumptions.append(f"{quantity} is {best[0].name}, not {_listed(others)}")
            return best[0]
        if best and quantity in _COUNTED and (live or quantity in _NEEDED):
            flag = "lambda" if best[0].unit == "lambda" else quantity
            first = min(best, key=lambda column: len(column.name))
            none = "" if quantity in _NEEDED else f", or --column {flag}=none"
            self._doubts.append(
                f"{quantity} could be {_listed(best + others)}; "
                f"say which, as in --column {shlex.quote(f'{flag}={first.name}')}{none}"
            )
        elif quantity in _NEEDED:
            listed = _listed([column for column in self._layout.columns if column.name][:40])
            self._doubts.append(
                f"no column looks like {quantity}; say --column {quantity}=NAME, one of {listed}"
            )
        elif best:
            self.assumptions.append(f"{_listed(best)} not used; --column {quantity}=NAME takes one")
        return None

    def _unit(self, quantity: str, column: Column) -> str:
        allowed = units.ALLOWED[quantity]
        unit = self._options.units.get(quantity) or column.unit
        if quantity == "lambda" and not unit and statistics.median(column.values or [0]) <= 10:
            return "lambda"
        if quantity == "time" and not unit:
            return self._time_unit(column)
        values = column.values or [0.0]
        if unit and unit not in allowed:
            problem = "has a unit that does not fit"
        elif unit:
            return unit
        elif quantity == "co" and 0 < max(values) < 20 and any(value % 1 for value in values):
            problem = "has no unit, and its small values could be %"
        elif quantity == "o2" and 0 < max(values) < 0.25:
            problem = "has no unit, and is too small for %"
        elif quantity == "lambda":
            problem = "has no unit, and is too large for a ratio"
        elif quantity == "air" and statistics.median(values) > 55:
            problem = "has no unit, and is too warm for C"
        else:
            self.assumptions.append(
                f"{column.name} gives no unit, so {allowed[0]}; else say --unit {quantity}=UNIT"
            )
            return allowed[0]
        flags = " or ".join(f"--unit {quantity}={name}" for name in allowed)
        self._doubts.append(f"{column.name} {problem}; say {flags}")
        return ""

    def _time_unit(self, column: Column) -> str:
        unit = units.read(names.split(column.name)[0])
        if unit in units.ALLOWED["time"]:
            return unit
        values = column.values or [0.0]
        step = abs(values[-1] - values[0]) / len(values)
        unit = (
            "ms"
            if values[0] > 1e11
            else "d"
            if 30_000 < values[0] < 60_000 and 0 < step < 0.05
            else "s"
        )
        self.assumptions.append(
            f"{column.name} gives no unit, so {unit}; else say --unit time=UNIT"
        )
        return unit


def _listed(columns: list[Column]) -> str:
    return ", ".join(
        column.name + ("" if column.values or column.clock_kind else " (no readings)")
        for column in columns
    )

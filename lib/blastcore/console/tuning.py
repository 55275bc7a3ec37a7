"""The console's commands that need a running controller: settings, fuel, mode and totals."""

import json

from blastcore import fixed
from blastcore.combustion.fuel import LHV_UNITS, PARTS, Fuel
from blastcore.combustion.precompute import Precompute
from blastcore.compat import const
from blastcore.console.commands import Commands, wants_json
from blastcore.console.lock import Refusal
from blastcore.control import states
from blastcore.control.totals import MEANS, Totals
from blastcore.settings import values
from blastcore.settings.changes import applied
from blastcore.settings.table import FUEL_KEYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.ports import Reply
    from blastcore.station import Station

_MANUAL_MINUTES = const(15)
_MAX_MANUAL_MINUTES = const(240)


def _shown(key: str, text: str | None) -> str:
    return "not set" if text is None else "(hidden)" if key == "pin" else text


class StationCommands(Commands):
    runtime: "Station"

    def _settings(self) -> values.Settings:
        return applied(self.runtime.flashed, self.runtime.changes)

    def _change(self, wanted: dict[str, str | None]) -> "Reply":
        """Set keys, or unset them with None: all of them, or none."""
        self.unlocked()
        station, changes = self.runtime, dict(self.runtime.changes)
        try:
            for key, text in wanted.items():
                changes[key] = text if text is None else values.check(key, text)
            changes = {
                key: text for key, text in changes.items() if text != station.flashed.get(key)
            }
            settings = applied(station.flashed, changes)
            job = Precompute(settings)
        except values.SettingError as error:
            raise Refusal(f"{error.args[0][:40]}: {error.args[1]}")
        for key in wanted:
            if settings.given.get(key) != station.changes.get(key, station.flashed.get(key)):
                station.log.info(f"set {key} {_shown(key, settings.given.get(key))}")
        known = station.controller.losses.tables.notes
        station.adopt(changes, settings, job)
        return iter(("; ".join(["ok"] + [n for n in job.tables.notes if n not in known]) + "\n",))

    def do_get(self, words: list[str]) -> "Reply":
        rows = [row for row in values.rows() if not words or row[0] in words]
        given = self._settings().given
        for key, _, default, meaning in rows:
            text = _shown(key, given.get(key, default))
            mark = " *" if key in self.runtime.changes else ""
            yield f"{key} = {text}{mark}  ({meaning}; {values.allowed(values.find(key))})\n"
        yield "ok\n" if rows else "error: no such setting; get lists them\n"

    def do_changes(self, words: list[str]) -> "Reply":
        station = self.runtime
        now = {key: _shown(key, text) for key, text in station.changes.items()}
        if wants_json(words):
            return iter((json.dumps(now) + "\n",))
        lines = [f"{k} = {now[k]}  (flashed: {_shown(k, station.flashed.get(k))})\n" for k in now]
        return iter(lines + ["ok\n" if now else "ok, all as flashed\n"])

    def do_site(self, _: list[str]) -> "Reply":
        given = {key: text for key, text in self._settings().given.items() if key != "pin"}
        storage = self.runtime.hardware.storage
        source = storage.read("wiring.json", 0, storage.size("wiring.json")) or b"{}"
        yield '{"settings": ' + json.dumps(given) + ', "wiring": ' + source.decode() + "}\n"

    def do_set(self, words: list[str]) -> "Reply":
        changes: dict[str, str | None] = {}
        key = None
        for word in " ".join(words).replace("=", " ").split():
            if key is None or (changes[key] and ":" not in word):  # a curve has several words
                key = word
                changes[key] = ""
            else:
                changes[key] = f"{changes[key]} {word}"
        if not changes or not all(changes.values()):
            raise Refusal("use: set KEY VALUE, with no unit after the value")
        if any(unit[0] in changes for unit in LHV_UNITS):  # it replaces one in another unit
            for unit in LHV_UNITS:
                changes.setdefault(unit[0], None)
        return self._change(changes)

    def do_revert(self, words: list[str]) -> "Reply":
        station = self.runtime
        keys = list(station.changes) if words == ["all"] else words
        if not words or not all(key in station.changes for key in keys):
            raise Refusal("use: revert all, or revert and a key that changes lists")
        return self._change({key: station.flashed.get(key) for key in keys})

    def do_fuel(self, words: list[str]) -> "Reply":
        if len(words) > 2:
            raise Refusal("use: fuel PRESET [MOISTURE]")
        if words:
            changes: dict[str, str | None] = dict.fromkeys(FUEL_KEYS)
            changes.update(zip(("preset", "moisture_pct"), words))
            return self._change(changes)
        fuel = Fuel(self._settings())
        shares = ", ".join(f"{part} {fixed.show(fuel.ppm[part], 4, 2)} %" for part in PARTS)
        return iter((f"ok {shares}, {fixed.divide(fuel.lhv_j_kg, 1000)} kJ/kg as received\n",))

    def do_mode(self, words: list[str]) -> "Reply":
        controller = self.runtime.controller
        if not words:
            manual = f"manual for {controller.manual_s} s, then " * (controller.manual_s > 0)
            return iter((f"ok {manual}{controller.mode}\n",))
        if words[0] != "manual":
            reply = self._change({"mode": " ".join(words)})
            controller.set_manual(0, 0)
            return reply
        self.unlocked()
        low, high = controller.guard.min_cpct, controller.guard.max_cpct
        try:
            cpct, minutes = words[1:] if len(words) != 2 else (words[1], str(_MANUAL_MINUTES))
            blower_cpct, seconds = fixed.parse(cpct, 2), fixed.parse(minutes, 1) * 6
        except ValueError:
            blower_cpct = seconds = 0
        if not (low <= blower_cpct <= high and 0 < seconds <= 60 * _MAX_MANUAL_MINUTES):
            limits = f"{fixed.show(low, 2)} to {fixed.show(high, 2)} %"
            raise Refusal(
                f"use: mode manual PERCENT [MINUTES]; {limits}, {_MAX_MANUAL_MINUTES} min at most"
            )
        controller.set_manual(blower_cpct, seconds)
        self.runtime.log.info(f"manual {fixed.show(blower_cpct, 2)} % for {seconds} s")
        return iter((f"ok for {seconds} s\n",))

    def do_totals(self, words: list[str]) -> "Reply":
        station = self.runtime
        if words == ["clear"]:
            self.unlocked()
            station.memory.end_hour()
            station.controller.totals = Totals()
            station.memory.start_hour()
            station.log.info("totals cleared")
            station.save_soon()
        elif words:
            raise Refusal("the only option is clear")
        totals = station.controller.totals
        times = list(zip(states.NAMES, totals.state_s)) + [
            ("over_co_limit", totals.over_co_limit_s)
        ]
        lines = [f"{name}_h = {fixed.show(fixed.divide(s * 10, 36), 3, 3)}\n" for name, s in times]
        for name, mean in zip(MEANS, totals.means):
            seconds, total = mean.dump()
            text = fixed.show(fixed.divide(total, seconds), 3, 2) if seconds else "not known"
            lines.append(f"mean_{name} = {text}\n")
        return iter(lines + ["ok\n"])

    def do_history(self, _: list[str]) -> "Reply":
        yield "boot uptime_s seconds " + " ".join(MEANS) + " over_co_limit_s\n"
        for line in self.runtime.memory.history.lines():
            yield line + "\n"
        yield "ok\n"

"""The whole board at work: the runtime's loop around the controller, its inputs and its memory."""

from blastcore import alarms, status
from blastcore.combustion.tables import Tables
from blastcore.compat import const
from blastcore.console.terminal import Terminal
from blastcore.console.tuning import StationCommands
from blastcore.control import states
from blastcore.control.controller import Controller
from blastcore.inputs import Inputs
from blastcore.modbus import registers
from blastcore.modbus.line import Line
from blastcore.modbus.slave import Slave
from blastcore.runtime import Runtime
from blastcore.settings.values import SettingError, Settings, check
from blastcore.store.memory import Memory, stored_changes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from blastcore.ports import Hardware
    from blastcore.store.boot import Boot

_HOUR_S = const(3600)
_SOON_S = const(2)
_SAVE_GAP_S = const(10)  # however fast changes come
_PROVEN_S = const(1800)  # a run this long was no part of a crash loop


class Station(Runtime):
    unknown_command = "no such command; try help"

    def __init__(self, hardware: "Hardware", site: "dict[str, Any]", boot: "Boot") -> None:
        super().__init__(hardware, site, boot)
        self.terminal = Terminal(hardware, StationCommands(self).answer)
        self.flashed: dict[str, str] = site["settings"]
        self.changes = stored_changes(self.stored, self.flashed)
        damaged = self.stored.damaged or boot.damaged
        try:
            self.settings = self._with(self.changes)
            self.controller = Controller(self.settings)
        except SettingError as error:
            self.log.warning(f"stored changes do not fit this site: {error.args[0]}")
            self.changes, damaged = {}, True
            self.settings = self._with({})
            self.controller = Controller(self.settings)
        self._unsaved = self.stored.damaged or len(self.changes) != len(self.stored.value)
        self.stored.value = {}
        self.alarms = self.controller.alarms
        self.memory = Memory(hardware.storage, self.controller, self.stamp)
        self._saved_latched = self.alarms.latched
        self.alarms.latched |= alarms.STORE_DAMAGED if damaged or self.memory.damaged else 0
        self.alarms.latched |= alarms.CRASH if boot.crashed else 0

        scada = site["scada"]
        self.slave = None
        if scada:
            uart, direction = hardware.uart("scada")
            line = Line(uart, direction, scada["baud"])
            self.slave = Slave(line, scada["unit"], scada["demand_ms"], self._registers)
        self.inputs = Inputs(hardware, site, self.slave)
        self.master.units += self.inputs.sensors
        self._new_tables: Tables | None = None
        self._filling: Iterator[None] | None = None
        self._save_at_s: int | None = None
        self._saved_s, self._hour_s, self._logged_state = -_SAVE_GAP_S, 0, -1
        self._take(self.settings)

    def _with(self, changes: dict[str, str | None]) -> Settings:
        merged: dict[str, str | None] = dict(self.flashed)
        merged.update(changes)
        return Settings({key: text for key, text in merged.items() if text is not None})

    def _take(self, settings: Settings) -> None:
        self.settings = settings
        self.lock.pin = settings.text("pin")
        self.inputs.usual_air_cc = settings.number("air_c", 2)
        self.controller.configure(settings)

    def change(self, changes: dict[str, str | None]) -> list[str]:
        """Set keys, or unset them with None. Raises SettingError, and then changes nothing."""
        changes = {key: text if text is None else check(key, text) for key, text in changes.items()}
        merged = dict(self.changes)
        merged.update(changes)
        merged = {key: text for key, text in merged.items() if text != self.flashed.get(key)}
        settings = self._with(merged)
        tables = Tables(settings)
        for key, text in changes.items():
            if text != self.settings.given.get(key):
                self.log.info("set pin" if key == "pin" else f"set {key} {text or '(none)'}")
        known = self.controller.losses.tables.notes
        self.changes, self._unsaved = merged, True
        self._new_tables, self._filling = tables, tables.fill()
        self._take(settings)
        self.save_soon()
        return [note for note in tables.notes if note not in known]

    def poll(self) -> bool:
        busy = super().poll()
        if self.slave:
            self.slave.poll(self.hardware.ticks_ms())
        if self._filling and next(self._filling, True):
            self._filling = None
        return busy or self._filling is not None

    def cycle(self, now_ms: int) -> None:
        controller = self.controller
        if self._new_tables and not self._filling:
            controller.losses.tables, self._new_tables = self._new_tables, None
            controller.configure(self.settings)
        self.set_blower(controller.steer(self.inputs.gather(self.hardware.ticks_ms()), now_ms))
        controller.account()
        self.alarms.report(alarms.INPUT_LOST, alarms.INPUT_LOST if self.inputs.lost else 0)
        if self.slave and self.slave.reset_asked:
            self.slave.reset_asked = False
            self.reset_alarms()
        if controller.state not in (self._logged_state, states.HOLD):
            self._logged_state = controller.state
            self.log.info(f"{states.NAMES[controller.state]}: {controller.reason}")
        self._keep()

    def _keep(self) -> None:
        """Write to flash when it is due."""
        if self.uptime_s - self._hour_s >= _HOUR_S:
            self._hour_s = self.uptime_s
            self.memory.end_hour()
            self.save_soon()
        elif self.alarms.latched != self._saved_latched:
            self._saved_latched = self.alarms.latched
            self.save_soon()
        if self.boot.crashes and self.uptime_s >= _PROVEN_S:
            self.boot.crashes = 0
            self.boot.record("running")
        if self._save_at_s is not None and self.uptime_s >= self._save_at_s:
            self.save()

    def save_soon(self) -> None:
        if self._save_at_s is None:
            self._save_at_s = max(self.uptime_s + _SOON_S, self._saved_s + _SAVE_GAP_S)

    def store(self, everything: bool) -> None:
        if everything:
            self._save_at_s, self._saved_s = None, self.uptime_s
        if self._unsaved:
            self.stored.save({k: [self.flashed.get(k), text] for k, text in self.changes.items()})
            self._unsaved = False
        if everything:
            self.memory.save()
        super().store(everything)

    def reset_alarms(self) -> None:
        self.controller.reset_alarms()
        super().reset_alarms()

    def status(self) -> "list[status.Value]":
        return status.of_controller(self.controller, ",".join(sorted(self.changes)))

    def _registers(self) -> list[int]:
        own = {"state": self.controller.state, "alarms": self.alarms.bits()}
        own["heartbeat"] = self.uptime_s
        return registers.words(self.status(), own)

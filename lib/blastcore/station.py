"""The whole board at work: the runtime's loop around the controller, its inputs and its memory."""

from blastcore import alarms
from blastcore.compat import const
from blastcore.control import states
from blastcore.control.controller import Controller
from blastcore.inputs import Inputs
from blastcore.modbus.line import Line
from blastcore.runtime import Runtime
from blastcore.store.memory import Memory

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from blastcore.combustion.precompute import Precompute
    from blastcore.console.commands import Commands
    from blastcore.ports import Hardware
    from blastcore.settings.values import Settings
    from blastcore.store.boot import Boot

_HOUR_S = const(3600)
_SOON_S = const(2)
_SAVE_GAP_S = const(10)  # however fast changes come
_PROVEN_S = const(1800)  # a run this long was no part of a crash loop


class Station(Runtime):
    controller: Controller

    def __init__(self, hardware: "Hardware", site: "dict[str, Any]", boot: "Boot") -> None:
        from blastcore.settings import changes  # see firmware/overlay.py

        super().__init__(hardware, site, boot)
        self.flashed: dict[str, str] = site["settings"]
        self.changes = changes.restored(self.stored.value, self.flashed)
        damaged = self.stored.damaged or boot.damaged
        try:
            settings = changes.applied(self.flashed, self.changes)
            self.controller = Controller(settings)
        except ValueError as error:
            self.log.warning(f"stored changes do not fit this site: {error.args[0]}")
            self.changes, damaged = {}, True
            settings = changes.applied(self.flashed, {})
            self.controller = Controller(settings)
        self._flashed_fuel = changes.fuel_text(self.flashed)
        self.alarms = self.controller.alarms
        self.memory = Memory(hardware.storage, self.controller, self.stamp)
        self._saved_latched = self.alarms.latched
        self.alarms.latched |= alarms.STORE_DAMAGED if damaged or self.memory.damaged else 0
        self.alarms.latched |= alarms.CRASH if boot.crashed else 0

        scada = site["scada"]
        self.slave = None
        if scada:
            from blastcore.modbus.slave import Slave

            uart, direction = hardware.uart("scada")
            line = Line(uart, direction, scada["baud"])
            self.slave = Slave(line, scada["unit"], scada["demand_ms"], self._value_of)
        self.inputs = Inputs(hardware, site, self.slave)
        self.master.units += self.inputs.sensors
        self._pending: tuple[Settings, Precompute] | None = None
        self._filling: Iterator[None] | None = None
        self._save_at_s: int | None = None
        self._saved_s, self._hour_s, self._logged_state = -_SAVE_GAP_S, 0, -1
        self._take(settings)
        stored, self.stored.value = self.stored.value, {}
        self._unsaved = self.stored.damaged or bool(stored and stored != self._changes_record())

    def _take(self, settings: "Settings") -> None:
        self.lock.pin, self.safe_cpct = settings.text("pin"), settings.safe_cpct()
        self.inputs.usual_air_cc = settings.number("air_c", 2)
        self.controller.configure(settings)

    def adopt(
        self, changes: dict[str, str | None], settings: "Settings", job: "Precompute"
    ) -> None:
        """Take checked changes now, and their tables when those have been worked out."""
        self.changes, self._unsaved = changes, True
        self._pending, self._filling = (settings, job), job.fill()
        self._take(settings)
        self.save_soon()

    def commands(self, name: str) -> "Commands":
        plain = super().commands(name)
        if not name.isalpha() or hasattr(plain, "do_" + name):
            return plain
        from blastcore.console.tuning import StationCommands

        return StationCommands(self)

    def poll(self) -> bool:
        busy = super().poll()
        if self.slave:
            self.slave.poll(self.hardware.ticks_ms())
        if self._filling and next(self._filling, True):
            self._filling = None
        return busy or self._filling is not None

    def cycle(self, now_ms: int) -> None:
        controller = self.controller
        if self._pending and not self._filling:
            controller.losses.tables = self._pending[1].tables
            controller.configure(self._pending[0])
            self._pending = None
        controller.halted = "the drive has tripped" if self.drive and self.drive.trip else None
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
            self.boot.record()
        if self._save_at_s is not None and self.uptime_s >= self._save_at_s:
            self.save()

    def save_soon(self) -> None:
        if self._save_at_s is None:
            self._save_at_s = max(self.uptime_s + _SOON_S, self._saved_s + _SAVE_GAP_S)

    def _changes_record(self) -> "dict[str, Any]":
        record: dict[str, Any] = {
            k: [self.flashed.get(k), text] for k, text in self.changes.items()
        }
        record["[fuel]"] = self._flashed_fuel
        record["[safe]"] = [self.flashed_safe_cpct, self.safe_cpct]
        return record

    def store(self, everything: bool) -> None:
        if everything:
            self._save_at_s, self._saved_s = None, self.uptime_s
        if self._unsaved:
            self.stored.save(self._changes_record())
            self._unsaved = False
        if everything:
            self.memory.save()
        super().store(everything)

    def reset_alarms(self) -> None:
        self.controller.reset_alarms()
        super().reset_alarms()

    def _value_of(self, name: str) -> int | None:
        """For the slave: a figure, by its attribute's name."""
        if name == "alarms":
            return self.alarms.bits()
        if name == "heartbeat":
            return self.uptime_s
        controller = self.controller
        owners = controller.losses, controller.reading, controller
        return next(getattr(owner, name) for owner in owners if hasattr(owner, name))

"""The loop around any cycle: clock, console, blower, log and watchdog.

As it stands it is safe mode, and the waiting room of maintenance: it holds fallback air, obeys
the door and answers. `station.Station` adds the controller.
"""

import ulogging

from blastcore import alarms
from blastcore.compat import const
from blastcore.console.lock import Lock
from blastcore.console.terminal import Terminal
from blastcore.fixed import since
from blastcore.modbus.drive import Drive
from blastcore.modbus.line import Line
from blastcore.modbus.master import Master
from blastcore.store.journal import Journal
from blastcore.store.records import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from blastcore.console.commands import Commands
    from blastcore.control.controller import Controller
    from blastcore.ports import Hardware, Reply
    from blastcore.store.boot import Boot

_CYCLE_MS = const(1000)
_SAVE_EVERY_S = const(600)  # at most; only what has changed is written
_LAST_COMMAND_MS = const(600)
_REST_S = const(10)  # after the last command, the console's code is unloaded
_MAINTENANCE_S = const(600)
_DRIVE_RESET_S = const(10)
_LEAVE_MS = const(1500)  # at most, for the last reply and the drive's last command


class Runtime:
    controller: "Controller | None" = None

    def __init__(self, hardware: "Hardware", site: "dict[str, Any]", boot: "Boot") -> None:
        self.hardware, self.boot = hardware, boot
        self.uptime_s = self.first_cycle_ms = self.resting_heap = self._logged_bits = 0
        self._resetting_s = 0
        self.rest_at_s: int | None = 0
        self.watching: bool | None = None  # whether as JSON
        self.leaving: str | None = None  # the loop's caller restarts the board when it ends
        self.events = Journal(hardware.storage, "events", 32 * 1024, self.stamp)
        ulogging.basicConfig(stream=self.events)
        self.log = ulogging.getLogger("board")
        self.log.info("boot after a hang" if boot.hung else "boot")
        self.alarms = alarms.Alarms()
        self.stored = Record(hardware.storage, "settings")
        self.changes: dict[str, str | None] = {}  # to the flashed settings; None unsets a key
        self.lock = Lock(boot, self._as_changed("pin", site["settings"].get("pin")))
        self.terminal = Terminal(hardware, self._answer)
        self.flashed_safe_cpct = list(site["safe_cpct"])  # with the door shut, and open
        self.safe_cpct = self._as_changed("[safe]", self.flashed_safe_cpct)
        self.blower_cpct = self.safe_cpct[0]
        self.door_open = False
        self.drive = Drive(site["drive"], self.blower_cpct) if site["drive"] else None
        uart, direction = hardware.uart("bus")
        line = Line(uart, direction, site["bus"]["baud"])
        self.master = Master(line, [self.drive] if self.drive else [])
        self._cycle_ms = self._leaving_ms = hardware.ticks_ms()

    def _as_changed(self, key: str, flashed: "Any") -> "Any":
        """Safe mode needs these without the settings' code: see settings/changes.py."""
        pair = self.stored.value.get(key)
        return pair[1] if pair and pair[0] == flashed else flashed

    def stamp(self) -> str:
        return f"{self.boot.number} {self.uptime_s}"

    def poll(self) -> bool:
        """Call this without pause while it returns True, and else every few milliseconds."""
        now_ms = self.hardware.ticks_ms()
        late_ms = since(now_ms, self._cycle_ms)
        if late_ms >= _CYCLE_MS:
            self._cycle_ms = now_ms - late_ms % _CYCLE_MS
            self.uptime_s += late_ms // _CYCLE_MS
            self.first_cycle_ms = self.first_cycle_ms or now_ms
            if not self.leaving:
                self.cycle(self._cycle_ms)
            self._end_cycle()
            now_ms = self.hardware.ticks_ms()
        self.master.poll(now_ms)
        # A command may have to load its code, so none starts just before a cycle.
        return self.terminal.poll(now_ms, since(now_ms, self._cycle_ms) < _LAST_COMMAND_MS)

    def commands(self, name: str) -> "Commands":
        from blastcore.console.commands import Commands

        return Commands(self)

    def _answer(self, line: str | None) -> "Reply":
        """A generator, so that all of a command's work is under the terminal's care."""
        self.watching, self.rest_at_s = None, self.uptime_s + _REST_S
        yield from self.commands(((line or "").lower().split() or [""])[0]).answer(line)

    def _watched(self) -> "Reply":
        yield from self.commands("watch").report(bool(self.watching), "\n")

    def cycle(self, now_ms: int) -> None:
        self.door_open = self.hardware.door_open()
        self.set_blower(self.safe_cpct[self.door_open])
        if self.boot.safe_mode:
            self.alarms.report(alarms.SAFE_MODE, alarms.SAFE_MODE)
        elif self.uptime_s >= _MAINTENANCE_S:
            self.leave("reboot")

    def set_blower(self, cpct: int) -> None:
        self.blower_cpct = cpct
        if self.drive:
            self.drive.command_cpct = cpct
        else:
            self.hardware.set_blower(cpct)

    def _end_cycle(self) -> None:
        if self.drive:
            raised = alarms.DRIVE_TRIP if self.drive.trip else 0
            raised |= alarms.DRIVE_LOST if self.drive.trouble else 0
            self.alarms.report(alarms.DRIVE_TRIP | alarms.DRIVE_LOST, raised)
            if not self.drive.trip and self.uptime_s < self._resetting_s:
                self.alarms.latched &= ~alarms.DRIVE_TRIP
        bits = self.alarms.bits()
        if bits & ~self._logged_bits:
            self.log.warning("alarm " + alarms.codes(bits & ~self._logged_bits))
        if self._logged_bits & ~bits:
            self.log.info("cleared " + alarms.codes(self._logged_bits & ~bits))
        self._logged_bits = bits
        # The LED changes each cycle, and is lit two cycles in three when there is an alarm.
        self.hardware.signal(bool(bits), self.uptime_s % (3 if bits else 2) > 0)
        if self.uptime_s % _SAVE_EVERY_S == 1:
            self.save(False)
        if self.watching is not None and self.terminal.idle():
            self.terminal.reply = self._watched()
        if self.rest_at_s is not None and self.uptime_s >= self.rest_at_s:
            self.rest_at_s = None
            self.resting_heap = self.hardware.unload()
        self.hardware.feed_watchdog()

    def reset_alarms(self) -> None:
        self.log.info("alarms reset")
        self.alarms.reset()
        if self.drive:
            self.drive.reset_asked, self._resetting_s = True, self.uptime_s + _DRIVE_RESET_S

    def save(self, everything: bool = True) -> bool:
        """A full or worn flash raises an alarm, and control goes on."""
        try:
            self.store(everything)
            failed = 0
        except (OSError, MemoryError):
            failed = alarms.STORE_FAILED
        if failed or everything:
            self.alarms.report(alarms.STORE_FAILED, failed)
        return not failed

    def store(self, everything: bool) -> None:
        self.events.save()

    def leave(self, why: str) -> None:
        """Go to fallback air, and end the loop: for "reboot", "maintenance" or "crash"."""
        self.leaving, self._leaving_ms = why, self.hardware.ticks_ms()
        self.set_blower(self.safe_cpct[0] if self.blower_cpct else 0)
        self.log.info(why)
        self.boot.record(why)
        self.save()

    def done(self) -> bool:
        if not self.leaving:
            return False
        waited_ms = since(self.hardware.ticks_ms(), self._leaving_ms)
        sent = self.drive is None or self.drive.sent_cpct == self.blower_cpct
        return waited_ms > _LEAVE_MS or (waited_ms > 100 and sent and self.terminal.idle())

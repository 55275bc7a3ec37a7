"""The console's commands that work in every mode, and the way from a line to its reply.

A reply ends with a line that begins with `ok` or `error:`, or is a single line of JSON.
"""

from blastcore import __version__, alarms, status
from blastcore.console.lock import Refusal
from blastcore.console.terminal import MAX_LINE
from blastcore.control import states

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.ports import Reply
    from blastcore.runtime import Runtime

# One line each, for `help` and the manual: usage, then what it does. A * needs the PIN.
HELP = """\
help: This list
status [json]: The readings, losses and blower
watch [json]: A status every second, until Enter
alarms: The alarms that stand
reset *: Reset latched alarms and a tripped drive
get [KEY]: Settings, with their limits; * marks those changed here
changes [json]: Settings that differ from the flashed site
set KEY VALUE [KEY VALUE ...] *: Change settings, all or none
revert KEY|all *: Go back to the flashed site
fuel [PRESET [MOISTURE]] *: Show the fuel, or change it
mode [NAME | manual PERCENT [MINUTES]] *: Show the mode, or change it
totals [clear] *: Hours in each state, and mean losses
history: Mean losses, hour by hour
log: Events, oldest first
bus: Counters for each Modbus unit
site: The settings in force, as JSON
version: Firmware, uptime and memory
save: Write settings, totals and the log to flash now
unlock PIN: Allow changes for 10 minutes
lock: Forbid changes again
ping [WORD]: Answers with the word
reboot *: Restart the board, and leave safe mode
maintenance *: Stop control for 10 minutes, for flashing
"""


def wants_json(words: list[str]) -> bool:
    if words not in ([], ["json"], ["--json"]):
        raise Refusal("the only option is json")
    return bool(words)


class Commands:
    """`do_NAME` gets the words after NAME. It acts at once and returns the reply's text."""

    def __init__(self, runtime: "Runtime") -> None:
        self.runtime = runtime

    def answer(self, line: str | None) -> "Reply":
        if line is None:
            return iter((f"error: a line is plain text of at most {MAX_LINE} characters\n",))
        words = line.lower().split()
        if not words:
            return iter(())
        try:
            if not any(entry.split()[0].rstrip(":") == words[0] for entry in HELP.splitlines()):
                raise Refusal("no such command; try help")
            command = getattr(self, "do_" + words[0], None)
            if command is None:
                raise Refusal("control is stopped; try status, log, alarms or reboot")
            return command(words[1:]) or iter(("ok\n",))
        except Refusal as refusal:
            return iter((f"error: {refusal.args[0]}\n",))

    def report(self, as_json: bool, ending: str) -> "Reply":
        values = self._status()
        yield from status.as_json(values) if as_json else status.as_text(values)
        yield "" if as_json else ending

    def _status(self) -> "list[status.Value]":
        runtime = self.runtime
        if runtime.controller:
            return status.of_controller(runtime.controller, ",".join(sorted(runtime.changes)))
        safe_mode = runtime.boot.safe_mode
        known: dict[str, status.Value] = {
            "state": states.NAMES[states.SAFE_MODE if safe_mode else states.FALLBACK],
            "reason": "repeated crashes: see log, then reboot" if safe_mode else "maintenance",
            "blower_pct": runtime.blower_cpct,
            "door_open": runtime.door_open,
            "alarms": alarms.codes(runtime.alarms.bits()),
        }
        return [known.get(field[0]) for field in status.FIELDS]

    def unlocked(self) -> None:
        self.runtime.lock.require(self.runtime.uptime_s)

    def do_help(self, _: list[str]) -> "Reply":
        yield HELP
        yield "ok\n"

    def do_status(self, words: list[str]) -> "Reply":
        return self.report(wants_json(words), "ok\n")

    def do_watch(self, words: list[str]) -> None:
        self.runtime.watching = wants_json(words)

    def do_alarms(self, _: list[str]) -> "Reply":
        standing = self.runtime.alarms
        for bit, code, sentence in alarms.ALARMS:
            if standing.bits() & bit:
                yield f"{code}{' (latched)' if standing.latched & bit else ''}: {sentence}\n"
        yield "ok\n" if standing.bits() else "ok, no alarms\n"

    def do_reset(self, _: list[str]) -> None:
        self.unlocked()
        self.runtime.reset_alarms()

    def do_log(self, _: list[str]) -> "Reply":
        for line in self.runtime.events.lines():
            yield line + "\n"
        yield "ok\n"

    def do_bus(self, _: list[str]) -> "Reply":
        runtime = self.runtime
        for unit in runtime.master.units if runtime.master else ():
            yield f"unit {unit.address} ({unit.name}): {unit.good} good, {unit.silent} silent, "
            yield f"{unit.garbled} garbled, {unit.refused} refused"
            yield f"; now {unit.error}\n" if unit.misses else "\n"
        if runtime.drive:
            drive = runtime.drive
            speed = f"{(drive.speed_cpct + 50) // 100} %" if drive.speed_cpct >= 0 else "not known"
            yield f"drive: speed {speed}, {drive.trip or drive.trouble or 'no fault'}\n"
        yield "ok\n"

    def do_version(self, _: list[str]) -> "Reply":
        runtime = self.runtime
        yield f"ok blastctl {__version__}, boot {runtime.boot.number}, up {runtime.uptime_s} s, "
        yield f"first cycle at {runtime.first_cycle_ms} ms, heap {runtime.resting_heap} B at rest "
        yield f"and {runtime.hardware.heap_used()} B now\n"

    def do_save(self, _: list[str]) -> None:
        if not self.runtime.save():
            raise Refusal("the flash cannot be written")

    def do_unlock(self, words: list[str]) -> None:
        self.runtime.lock.unlock("".join(words), self.runtime.uptime_s)

    def do_lock(self, _: list[str]) -> None:
        self.runtime.lock.open_until_s = 0

    def do_ping(self, words: list[str]) -> "Reply":
        yield " ".join(["ok"] + words) + "\n"

    def do_reboot(self, _: list[str]) -> None:
        self.unlocked()
        self.runtime.leave("reboot")

    def do_maintenance(self, _: list[str]) -> None:
        self.unlocked()
        self.runtime.leave("maintenance")

"""The bus master. It never waits: each poll takes one small step of one transaction."""

from blastcore.compat import const
from blastcore.fixed import since
from blastcore.modbus.line import crc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.modbus.line import Line
    from blastcore.ports import Job

LATE_MS = const(1500)  # an unanswered unit is not asked again before its time-out or this
_TRAILING_BYTES = const(2)  # a driver that lets go of the line may leave a glitch


class Unit:
    """A device as the master sees it. A subclass gives `talk`."""

    def __init__(self, name: str, address: int, timeout_ms: int, gap_ms: int, retries: int) -> None:
        self.name, self.address = name, address
        self.timeout_ms, self.gap_ms, self.retries = timeout_ms, gap_ms, retries
        self.good = self.silent = self.garbled = self.refused = 0
        self.misses = 0  # in a row
        self.error = "no answer yet"
        self.now_ms = self.rest_from_ms = self.rest_ms = 0
        self.request: bytes | None = None
        self.job = self.talk()

    def talk(self) -> "Job":
        raise NotImplementedError

    def resume(self, data: bytes | None) -> None:
        step = self.job.send(data)
        self.request = None if isinstance(step, int) else step
        if isinstance(step, int):
            self.rest_ms = max(self.rest_ms, since(self.now_ms, self.rest_from_ms) + step)


class Master:
    def __init__(self, line: "Line", units: "list[Unit]") -> None:
        self.units = units
        self._line = line
        self._turn = self._asked_ms = self._checked = 0
        self._unit: Unit | None = None
        self._sent = b""
        self._echoes = True  # until a read proves otherwise: function 6's reply is its request

    def poll(self, now_ms: int) -> None:
        silent_ms = self._line.listen(now_ms)
        unit = self._unit or self._next(now_ms)
        if unit is None:
            return
        unit.now_ms = now_ms
        line = self._line
        # The time-out is for the unit's thinking. The bytes' own time comes on top.
        wire_ms = (16 + len(line.heard)) * line.byte_us // 1000 + line.gap_ms + unit.gap_ms
        overdue = since(now_ms, self._asked_ms) > unit.timeout_ms + wire_ms
        if not self._sent:
            if silent_ms >= line.gap_ms and silent_ms >= unit.gap_ms:
                self._sent = line.send(unit.address, unit.request or b"")
                self._asked_ms, self._checked = now_ms, 0
                return
        elif (silent_ms >= line.gap_ms or overdue) and self._accept(unit):
            return  # overdue too, since this loop may have been held up while the reply came
        if overdue:
            self._miss(unit)

    def _next(self, now_ms: int) -> Unit | None:
        """Take the units in turn, so that none can crowd out another."""
        for _ in self.units:
            self._turn = (self._turn + 1) % len(self.units)
            unit = self.units[self._turn]
            if since(now_ms, unit.rest_from_ms) >= unit.rest_ms:
                unit.now_ms = unit.rest_from_ms = now_ms
                unit.rest_ms = 0
                if unit.request is None:
                    unit.resume(None)
                if unit.request is not None:
                    self._unit, self._sent, self._asked_ms = unit, b"", now_ms
                    return unit
        return None

    def _accept(self, unit: Unit) -> bool:
        """Finish the transaction if what was heard ends in this very request's reply."""
        heard, sent = self._line.heard, self._sent
        if len(heard) == self._checked:
            return False
        self._checked = len(heard)
        function, count = sent[1], sent[4] << 8 | sent[5]
        if function != 6 or self._echoes:
            echo_at = heard.find(sent)
            if echo_at >= 0:
                heard, self._echoes = heard[echo_at + len(sent) :], True
            elif self._echoes and sent.startswith(heard[-7:]):
                return False  # most of an echo can have a good CRC too
        if function > 4:
            head, size = sent[:6], 8
        else:
            count = 2 * count if function > 2 else count + 7 >> 3
            head, size = sent[:2] + bytes((count,)), count + 5
        frame = _ending(heard, head, size)
        if frame:
            if function <= 4 and len(self._line.heard) < size + 4:
                self._echoes = False
            unit.good += 1
            self._finish(unit, frame[3:-2])
            return True
        frame = _ending(heard, bytes((sent[0], function | 128)), 5)
        if frame:
            unit.refused += 1
            unit.error = f"refused with exception {frame[2]}"
            self._finish(unit, None)
        return bool(frame)

    def _finish(self, unit: Unit, data: bytes | None) -> None:
        self._unit, unit.misses = None, 0
        unit.resume(data)

    def _miss(self, unit: Unit) -> None:
        if self._sent and self._line.heard in (b"", self._sent):
            self._echoes = self._echoes or bool(self._line.heard)
            unit.silent += 1
            unit.error = "no answer"
        else:
            unit.garbled += 1
            unit.error = "garbled answer" if self._sent else "the line is never silent"
        # A reply may still be on its way, and would pass for the answer to the next request.
        unit.rest_from_ms, unit.rest_ms = self._asked_ms, max(LATE_MS, unit.timeout_ms + 500)
        self._unit = None
        unit.misses = min(unit.misses + 1, 100)
        if unit.misses > unit.retries:
            unit.rest_ms += min(unit.misses - unit.retries - 1, 3) * 1000  # back off
            unit.resume(None)


def _ending(heard: bytes, head: bytes, size: int) -> bytes:
    """The frame with this head, size and a good CRC with which `heard` ends, or nothing."""
    for end in range(len(heard), max(size, len(heard) - _TRAILING_BYTES) - 1, -1):
        frame = heard[end - size : end]
        if frame.startswith(head) and crc(frame) == 0:
            return frame
    return b""

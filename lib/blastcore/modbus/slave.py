"""The Modbus slave for SCADA: functions 3, 4, 6 and 16. A write is checked before its reply."""

import struct

from umodbus import functions

from blastcore.compat import const
from blastcore.fixed import divide, since
from blastcore.modbus.line import crc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from blastcore.modbus.line import Line

UNKNOWN_SIGNED = const(0x8000)
UNKNOWN_UNSIGNED = const(0xFFFF)
_BAD_FUNCTION = const(1)
_BAD_ADDRESS = const(2)
_BAD_VALUE = const(3)
_STALE_MS = const(100)  # half a frame, or an echo, does not come later than this


class Slave:
    """`demand_ms` is how long a written demand lasts; 0 makes the slave read-only."""

    def __init__(
        self, line: "Line", unit: int, demand_ms: int, value_of: "Callable[[str], int | None]"
    ) -> None:
        from blastcore.modbus import registers  # see firmware/overlay.py

        self._inputs, self._holdings = registers.bound(), registers.HOLDINGS
        self.demand_cpct: int | None = None
        self.reset_asked = False
        self._line, self._unit, self._demand_ms, self._value_of = line, unit, demand_ms, value_of
        self._written_ms = self._sent_ms = self._checked = 0
        self._sent = b""
        self._echoes = True  # until a reply goes out without one

    def poll(self, now_ms: int) -> None:
        line = self._line
        silent_ms = line.listen(now_ms)
        if self.demand_cpct is not None and since(now_ms, self._written_ms) > self._demand_ms:
            self.demand_cpct = None
        if silent_ms < line.gap_ms:
            return
        if self._sent:
            self._drop_echo(now_ms)
        if len(line.heard) != self._checked:
            request = self._request(line.heard)
            if request:
                self._sent, self._sent_ms = (
                    line.send(self._unit, self._answer(request, now_ms)),
                    now_ms,
                )
        elif silent_ms > _STALE_MS:
            line.heard = b""
        self._checked = len(line.heard)

    def _drop_echo(self, now_ms: int) -> None:
        """The echo of a reply to function 6 is a valid request, and would loop for ever."""
        line, sent = self._line, self._sent
        at = line.heard.find(sent)
        if at >= 0 and (self._echoes or sent[1] != 6):
            line.heard, self._echoes, self._checked = line.heard[at + len(sent) :], True, 0
        elif since(now_ms, self._sent_ms) > _STALE_MS + len(sent) * line.byte_us // 1000:
            self._echoes = self._echoes and bool(line.heard)  # only clean silence disproves it
        elif not self._request(line.heard):
            return  # it may yet come
        elif len(line.heard) <= 9:
            self._echoes = False  # the master has asked again, and no echo came first
        self._sent = b""

    def _request(self, heard: bytes) -> bytes:
        """The request to this unit with which `heard` ends. Earlier ones have been given up."""
        for start in range(len(heard) - 3):
            if heard[start] != self._unit or heard[start + 1] > 127:
                continue
            function, rest = heard[start + 1], len(heard) - start
            if function in (15, 16) and rest > 6:
                size = 9 + heard[start + 6]
            else:  # other functions have sizes that are not known here
                size = 8 if function <= 6 or start else rest
            if size <= rest <= size + 1 and crc(heard[start : start + size]) == 0:
                return heard[start + 1 : start + size - 2]
        return b""

    def _input(self, address: int) -> int:
        """What does not fit its register is unknown, never wrapped."""
        name, divisor, signed = self._inputs[address]
        value = self._value_of(name)
        if value is not None:
            if not divisor:
                return value & 0xFFFF
            value = divide(value, divisor)
            if signed and abs(value) < UNKNOWN_SIGNED:
                return value & 0xFFFF
            if not signed and -100 <= value < UNKNOWN_UNSIGNED:
                return max(value, 0)  # just below zero is sensor offset
        return UNKNOWN_SIGNED if signed else UNKNOWN_UNSIGNED

    def _answer(self, pdu: bytes, now_ms: int) -> bytes:
        function = pdu[0]
        if function not in (3, 4, 6, 16) or (function > 4 and not self._demand_ms):
            return functions.exception_response(function, _BAD_FUNCTION)
        if len(pdu) < 5:
            return functions.exception_response(function, _BAD_VALUE)
        address, count = struct.unpack_from(">HH", pdu, 1)
        data = pdu[3:] if function == 6 else pdu[6:]
        count = 1 if function == 6 else count
        if not 0 < count <= 125 or (function == 16 and len(data) != 2 * count):
            return functions.exception_response(function, _BAD_VALUE)
        if address + count > len(self._inputs if function == 4 else self._holdings):
            return functions.exception_response(function, _BAD_ADDRESS)
        if function <= 4:
            demand = UNKNOWN_UNSIGNED if self.demand_cpct is None else self.demand_cpct
            values = [
                self._input(n) if function == 4 else (demand, 0)[n]
                for n in range(address, address + count)
            ]
            return functions.response(function, address, count, None, values, False)
        written = list(enumerate(struct.unpack(f">{count}H", data), address))
        if any(value > self._holdings[register][1] for register, value in written):
            return functions.exception_response(function, _BAD_VALUE)
        for register, value in written:
            if register == 0:
                self.demand_cpct, self._written_ms = value, now_ms
            elif value:
                self.reset_asked = True
        return functions.response(function, address, count, data)

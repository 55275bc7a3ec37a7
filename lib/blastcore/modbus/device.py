"""Devices, driven by the plans that the host compiles from profiles (host_sim/config/profile.py).

A place is [read, offset]: a register or bit in the data of one of the plan's reads.
A rule is [place, mask, values, inside, reason]: it applies when the masked register is one of
the values or, if `inside` is false, none of them.
"""

import struct

from umodbus import functions

from blastcore.compat import const
from blastcore.fixed import divide, since
from blastcore.modbus.master import Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from blastcore.ports import Job

_PERIOD_MS = const(700)  # under a cycle, so that each cycle has a reading of its own


class Device(Unit):
    def __init__(self, plan: "dict[str, Any]") -> None:
        super().__init__(*plan["unit"])
        self.plan = plan
        self.data: list[bytes] = []

    def read_all(self) -> "Job":
        """Make the plan's reads. Returns whether all were answered."""
        data = []
        for function, address, count in self.plan["reads"]:
            if function > 2:
                read = functions.read_holding_registers
                read = read if function == 3 else functions.read_input_registers
            else:
                read = functions.read_coils if function == 1 else functions.read_discrete_inputs
            reply = yield read(address, count)
            if reply is None:
                return False
            data.append(reply)
        self.data = data
        return True

    def write(self, address: int, value: int) -> bytes:
        if self.plan["write"] == 6:
            return functions.write_single_register(address, value, False)
        return functions.write_multiple_registers(address, [value], False)

    def word(self, place: list[int], beyond: int = 0) -> int:
        data, offset = self.data[place[0]], place[1] + beyond
        if self.plan["reads"][place[0]][0] <= 2:
            return data[offset >> 3] >> (offset & 7) & 1
        return data[2 * offset] << 8 | data[2 * offset + 1]

    def applies(self, rules: "list[list[Any]]") -> str | None:
        """The reason of the first rule that applies."""
        for place, mask, values, inside, reason in rules:
            if (self.word(place) & mask in values) == inside:
                return reason
        return None

    def decode(self, point: "list[Any]") -> int | str:
        """A value in the controller's own scale, or the reason why there is none."""
        place, kind, low_first, decimals_at, unit_at, scales, low, high, rules = point
        reason = self.applies(rules)
        if reason:
            return reason
        number, divisor = self.word(place), 1
        if kind in "Iif":  # struct's letters
            other = self.word(place, 1)
            number = other << 16 | number if low_first else number << 16 | other
        if kind == "f":  # by hand, because floats differ between the runtimes
            exponent = (number >> 23 & 255) - 150
            number = (number & 0x7FFFFF | 0x800000) * (-1 if number >> 31 else 1)
            number, divisor = (number << exponent, 1) if exponent > 0 else (number, 1 << -exponent)
        else:
            number = struct.unpack(
                "<" + kind, number.to_bytes(4, "little")[: struct.calcsize(kind)]
            )[0]
        if decimals_at:
            if self.word(decimals_at) > 6:
                return "bad decimal point"
            divisor *= 10 ** self.word(decimals_at)
        for code, times, per, plus in scales:
            if not unit_at or code == self.word(unit_at):
                number = divide(number * times, divisor * per) + plus
                return number if low <= number <= high else "out of range"
        return "set to an unknown unit"


class Sensor(Device):
    """`values` holds, for each attribute of a reading, its number or the reason for none."""

    def __init__(self, plan: "dict[str, Any]", writes: bool = True) -> None:
        super().__init__(plan)
        self.values: dict[str, int | str] = dict.fromkeys(plan["points"], self.error)
        self.read_ms = 0
        self._writes = writes

    def _publish(self, flagged: set[str]) -> None:
        for name, point in self.plan["points"].items():
            value = self.values[name] = self.decode(point)
            if isinstance(value, str):
                flagged.add(name)
            elif name in flagged:
                flagged.remove(name)
                if len(self.data) > 1:  # it was read before its flag, which may only just have gone
                    self.values[name] = "settling"

    def talk(self) -> "Job":
        started = False
        flagged: set[str] = set()
        while True:
            began_ms = self.now_ms
            if (yield from self.read_all()):
                self.read_ms = began_ms
                self._publish(flagged)
                if self._writes and (not started or self.applies(self.plan["restart"])):
                    started = True
                    for address, value in self.plan["startup"]:
                        started = (yield self.write(address, int(value))) is not None and started
            else:
                started = False
                self.values = dict.fromkeys(self.values, self.error)
            yield max(0, _PERIOD_MS - since(self.now_ms, began_ms))

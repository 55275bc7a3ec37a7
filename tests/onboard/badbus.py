"""Transactions on a bad line, each of which has its own right answer."""

import struct

from umodbus import functions

from blastcore.modbus.line import Line
from blastcore.modbus.master import Master, Unit
from chance import Chance
from wire import FAULTS, Wire


class Asker(Unit):
    def __init__(self, address, run):
        self._run = run
        super().__init__("asker", address, 200, 0, 1)

    def talk(self):
        run, chance = self._run, self._run.chance
        while True:
            # Few shapes, so that a reply to one request would fit many others.
            address, count = chance.pick((0, 1, 2, 0x200, 0x400)), 1 + chance.below(2)
            if chance.below(4):
                request = functions.read_input_registers(address, count)
            else:
                request = functions.write_single_register(address, count, False)
            run.answers[self.address] = None
            data = yield request
            if data is not None:
                run.taken += 1
                run.wrong += run.answers[self.address] != (request, data)


class Run:
    def __init__(self, seed, echo):
        self.chance, self.now_ms = Chance(seed), (1 << 30) - 50_000
        self.requests = self.taken = self.wrong = 0
        self.answers, self.faults = {}, dict.fromkeys(FAULTS, 0)
        self.wire = Wire(lambda: self.now_ms, self.chance, self._answer, self._fault, echo)
        line = Line(self.wire, lambda level: None, 9600)
        self.master = Master(line, [Asker(address, self) for address in (1, 2, 3)])

    def _fault(self):
        self.requests += 1
        if self.chance.below(5) < 3:
            return None
        fault = self.chance.pick(FAULTS)
        self.faults[fault] += 1
        return fault

    def _answer(self, frame):
        body = frame[:6]
        if frame[1] == 4:
            size = 2 * struct.unpack_from(">H", frame, 4)[0]
            body = frame[:2] + bytes((size,)) + self.chance.bytes(size)
        self.answers[frame[0]] = frame[1:-2], body[3:]
        return body


def run(count, seed=1):
    """Half of the transactions are on a line that echoes."""
    result = {"requests": 0, "taken": 0, "wrong": 0, "rarest_fault": count}
    for echo in (False, True):
        one = Run(seed + echo, echo)
        while one.requests < count // 2:
            one.now_ms += 3 if one.wire.due or one.master._unit else 20
            one.master.poll(one.now_ms & 0x3FFFFFFF)
        for key in ("requests", "taken", "wrong"):
            result[key] += getattr(one, key)
        result["rarest_fault"] = min(result["rarest_fault"], *one.faults.values())
    return result

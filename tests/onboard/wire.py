"""An RS-485 line on a virtual clock, with a unit's replies spoilt in every known way."""

FAULTS = [
    "silent",
    "late",
    "stray_before",
    "stray_after",
    "short",
    "split",
    "exception",
    "flipped",
    "babble",
    "other_unit",
    "other_function",
    "other_length",
]


def framed(body):
    """With Modbus's CRC, bit by bit, so that it owes nothing to umodbus's table."""
    value = 0xFFFF
    for byte in body:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return body + bytes((value & 255, value >> 8))


class Wire:
    """A UART. `answer` gives the reply, without its CRC, to a request; `fault` picks a mishap."""

    def __init__(self, clock, chance, answer, fault=lambda: None, echo=False):
        self.clock, self.chance, self.answer, self.fault, self.echo = (
            clock,
            chance,
            answer,
            fault,
            echo,
        )
        self.sent = []  # the last few: time and frame
        self.due = []  # time and bytes
        self._waiting = b""

    def put(self, data, delay_ms=0):
        self.due.append((self.clock() + delay_ms, data))

    def any(self):
        now = self.clock()
        if self.due:
            self.due.sort(key=lambda item: item[0])
            while self.due and self.due[0][0] <= now:
                self._waiting += self.due.pop(0)[1]
        return len(self._waiting)

    def read(self, count):
        data, self._waiting = self._waiting[:count], self._waiting[count:]
        return data

    def flush(self):
        pass

    def write(self, frame):
        self.sent = self.sent[-20:] + [(self.clock(), frame)]
        if self.echo:
            self.put(frame)
        fault = self.fault()
        body = None if fault in ("silent", "exception") else self.answer(frame)
        if fault == "exception":
            body = bytes((frame[0], frame[1] | 128, 4))
        if body:
            self._reply(body, fault, self.chance)
        return len(frame)

    def _reply(self, body, fault, chance):
        if fault == "other_unit":
            body = bytes((body[0] + 100,)) + body[1:3] + chance.bytes(len(body) - 3)
        elif fault == "other_function":
            body = bytes((body[0], body[1] ^ 7, body[2])) + chance.bytes(len(body) - 3)
        elif fault == "other_length":
            body = body[:2] + bytes((body[2] + 2 & 255,)) + chance.bytes(len(body) - 1)
        reply, delay_ms = framed(body), 12 + chance.below(20)
        at = 1 + chance.below(len(reply) - 1)
        if fault == "late":
            delay_ms = 300 + chance.below(1190)
        elif fault == "stray_before":
            reply = chance.pick((b"\0", b"\xff", chance.bytes(5))) + reply
        elif fault == "stray_after":
            reply += chance.pick((b"\0", b"\xff", chance.bytes(5)))
        elif fault == "short":
            reply = reply[:at]
        elif fault == "flipped":
            reply = reply[:at] + bytes((reply[at] ^ 1 + chance.below(255),)) + reply[at + 1 :]
        elif fault == "split":
            self.put(reply[at:], delay_ms + 1 + chance.below(60))
            reply = reply[:at]
        elif fault == "babble":
            reply = reply[:at]
            for step in range(1 + chance.below(100)):
                self.put(chance.bytes(4), delay_ms + 4 * step + 1)
        self.put(reply, delay_ms)

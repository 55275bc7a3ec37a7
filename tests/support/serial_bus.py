"""pymodbus devices on a pty, and the board's bus code on its other end."""

import contextlib
import os
import select
import threading
import time
import tty

from pymodbus.constants import ExcCodes
from pymodbus.simulator import DataType, SimData, SimDevice

from host_sim.board import adapter
from host_sim.board.analyzer import Server
from host_sim.config import site


def device(unit, registers, bits=None, on_access=None):
    """`registers` maps wire addresses to values, and may change. Any other address is refused."""

    async def action(function, start, address, count, current, written):
        if function in (1, 2):
            return None
        if any(at not in registers for at in range(address, address + count)):
            return ExcCodes.ILLEGAL_ADDRESS
        if on_access and (refusal := on_access(function, address, count, written)):
            return refusal
        for at in range(address, address + count):
            current[at - start] = registers[at] & 0xFFFF
        return None

    def words():
        return [SimData(at, datatype=DataType.REGISTERS) for at in sorted(registers)]

    flags = [SimData(0, values=[n in (bits or ()) for n in range(1008)], datatype=DataType.BITS)]
    return SimDevice(unit, (flags, flags, words(), words()), action=action)


@contextlib.contextmanager
def serving(*devices):
    """The port of an adapter on a bus with these devices."""
    (a, server_end), (b, client_end) = os.openpty(), os.openpty()
    for end in (server_end, client_end):
        tty.setraw(end)
    running = True

    def carry():
        while running:
            for source in select.select([a, b], [], [], 0.05)[0]:
                os.write(b if source == a else a, os.read(source, 512))

    thread = threading.Thread(target=carry)
    thread.start()
    try:
        with Server(os.ttyname(server_end), list(devices)):
            yield os.ttyname(client_end)
    finally:
        running = False
        thread.join()
        for fd in (a, b, server_end, client_end):
            os.close(fd)


def plans(write, wiring):
    return site.load(write("wired.toml", f'[fuel]\npreset = "3br"\n{wiring}')).wiring.board


def run_through(port, units, conditions, seconds=40):
    """Run the bus until each condition has held in turn."""
    deadline, waiting = time.monotonic() + seconds, next(conditions)

    def done():
        nonlocal waiting
        assert time.monotonic() < deadline, (
            f"still waiting at line {waiting.__code__.co_firstlineno}"
        )
        if waiting():
            waiting = next(conditions, None)
        return waiting is None

    with adapter.opened(port, 9600, "8N1") as bus:
        bus.run(units, done)


def run_until(port, units, done):
    run_through(port, units, iter([done]))

"""Gives CPython the few things of MicroPython's that the firmware uses, and starts it."""

import gc
import io
import runpy
import select
import sys
import time
import traceback
import types
from typing import Any


class Poll:
    def __init__(self, make: Any = select.poll) -> None:
        poller = make()
        self.register, self.poll, self.ipoll = poller.register, poller.poll, poller.poll


def main() -> None:
    micropython = sys.modules["micropython"] = types.ModuleType("micropython")
    vars(micropython).update(const=lambda value: value, kbd_intr=lambda char: None)
    start = time.monotonic()
    vars(time).update(
        ticks_ms=lambda: int((time.monotonic() - start) * 1000),
        sleep_ms=lambda ms: time.sleep(ms / 1000),
    )
    vars(gc).update(mem_alloc=lambda: 0, threshold=lambda amount: None)
    vars(select).update(poll=Poll)
    vars(sys).update(
        print_exception=lambda error, file: traceback.print_exception(error, file=file)
    )
    # Unbuffered, so that a poll tells the truth about them.
    for name, number, mode in (("stdin", 0, "r"), ("stdout", 1, "w")):
        setattr(sys, name, io.TextIOWrapper(io.FileIO(number, mode), write_through=True))
    runpy.run_path(sys.argv[1], run_name="__main__")


if __name__ == "__main__":
    main()

"""Chooses how this boot runs, turns the loop, and records a crash."""

import gc
import io
import json
import sys
import time

import machine
import micropython

from blastcore.runtime import Runtime
from blastcore.store.boot import Boot
from hardware import Board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IDLE_MS = 4


def _packed(value: "Any") -> "Any":
    """Tuples for lists, which take twice the heap."""
    if isinstance(value, dict):
        return {key: _packed(item) for key, item in value.items()}
    return tuple(_packed(item) for item in value) if isinstance(value, list) else value


def _site() -> "dict[str, Any]":
    with open("site.json") as file:
        return _packed(json.load(file))


def _turn(runtime: Runtime) -> None:
    while not runtime.done():
        if not runtime.poll():
            time.sleep_ms(_IDLE_MS)  # type: ignore[attr-defined]


def run() -> None:
    """Returns when the board should restart."""
    board = Board(_site())
    boot = Boot(board.storage, machine.reset_cause() == machine.WDT_RESET)
    if boot.maintenance:
        micropython.kbd_intr(3)  # and no watchdog, which would cut a flash short
    else:
        board.arm_watchdog()
    runtime = None
    try:
        if boot.maintenance or boot.safe_mode:
            runtime = Runtime(board, _site(), boot)
        else:
            from blastcore.station import Station

            runtime = Station(board, _site(), boot)
        gc.collect()
        _turn(runtime)
    except Exception as error:
        boot.record("crash")
        runtime = runtime or Runtime(board, _site(), boot)
        trace = io.StringIO()
        sys.print_exception(error, trace)  # type: ignore[attr-defined]
        for line in trace.getvalue().strip().split("\n")[-4:]:
            runtime.log.error(line.strip())
        runtime.leave("crash")
        while not runtime.done():  # only the bus: the drive must hear of the fallback
            runtime.master.poll(board.ticks_ms())

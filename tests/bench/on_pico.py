"""Times and memory on the official RP2040 image in rp2040py. All of it is emulated, at 125 MHz."""

import json
import os
import re
import struct
import time

from host_sim import paths
from host_sim.analysis import reference
from host_sim.board.analyzer import Server
from host_sim.board.client import PATIENCE_VARIABLE, Console
from tests.support import emulator
from tests.support.runtimes import ONBOARD
from tests.support.serial_bus import device


def _timed(image, name):
    code = f"import json, timing; print(json.dumps(timing.{name}()))"
    return json.loads(emulator.run_script(image, code, [ONBOARD / "timing.py", reference.__file__]))


def engine(image):
    result = _timed(image, "engine")
    for name, (micros, allocated) in result["calls"].items():
        yield f"{name}: {micros:.0f} us, {allocated:.0f} B allocated", None
    (floats, _), (fixed, allocated) = (
        result["calls"][f"thermal loss, {kind}"] for kind in ("floats", "fixed point")
    )
    yield (
        f"fixed point is {floats / fixed:.1f} times faster (target 5, and 0 B)",
        floats >= 5 * fixed and not allocated,
    )
    yield f"tables: {result['table_bytes']} B, rebuilt in {result['rebuild_ms']} ms", None


def step(image):
    steer, whole = _timed(image, "step")
    usual, worst = sorted(steer)[len(steer) // 2], max(steer)
    yield (
        f"reading to blower command: median {usual} us, worst {worst} us (target 2000)",
        worst <= 2000,
    )
    yield (
        (
            f"with the losses, learning and totals that follow: median "
            f"{sorted(whole)[len(whole) // 2]} us, worst {max(whole)} us"
        ),
        None,
    )


def firmware(image):
    """The example stoker: three units, a drive and the slave."""
    os.environ[PATIENCE_VARIABLE] = "60"
    gas = struct.unpack(">14H", bytes(14) + struct.pack(">f6s4s", 0.02, b"  CO  ", b" % "))
    units = [
        device(1, {30_001: 845, 30_004: 2, 30_005: 0, 30_018: 0, 40_001: 1}),
        device(2, dict(enumerate(gas))),
        device(3, {0: 0, 1: 0, 3: 0x204, 102: 175}),
        device(16, dict.fromkeys(range(48), 0) | {0: 1, 1: 1835, 7: 20, 13: 70}),
    ]
    files = emulator.bundle_for(paths.SITES / "wood_chip_stoker.toml")
    with (
        emulator.Pico(image, files) as pico,
        Server(pico.wire(1), units),
        Console(pico.port) as console,
    ):

        def wait(seconds):
            until = pico.seconds + seconds
            while pico.seconds < until:
                time.sleep(0.5)

        wait(2)
        pico.warp = 4
        console.ask("set moisture_pct 40")
        peak = int(re.search(r"(\d+) B now", console.ask("version")[0])[1])
        wait(12)
        first_ms, rest, answering = map(
            int, re.findall(r"(\d+) (?:ms|B)", console.ask("version")[0])
        )
        assert console.ask_json("status json")["efficiency_pct"]
    yield f"heap in use at rest: {rest} B (target 100000)", rest <= 100_000
    yield f"while the console answers: {answering} B; after a change of fuel: {peak} B", None
    yield f"from reset to the first cycle: {first_ms} ms", None

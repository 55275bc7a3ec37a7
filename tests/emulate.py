"""`make emulate`: a blank emulated Pico to practise on, with a generic analyzer on its bus."""

import os
import random
import sys
import time

from host_sim.board.analyzer import Analyzer
from host_sim.board.client import PATIENCE_VARIABLE
from host_sim.commands.shared import until_stopped
from tests.support import emulator


def main(image):
    if not os.path.isfile(image):
        sys.exit(f"First {emulator.HOW_TO_GET}. Then: make emulate IMAGE=that-file.uf2")
    analyzer = Analyzer()
    with until_stopped(), emulator.Pico(image) as pico, analyzer.serve(pico.wire(1)):
        print("An emulated Pico runs until Ctrl-C. In another terminal:")
        print(f"  export {PATIENCE_VARIABLE}=60")
        print(
            f"  make flash SITE=boards/sites/generic.toml BOARD=pico PORT={pico.port}", flush=True
        )
        while True:
            o2_pct = random.gauss(16.9, 0.02)  # Gordin's first reading
            analyzer.show({"o2_pct": o2_pct, "co_ppm": 983, "flue_c": 175.8, "air_c": 26.6})
            time.sleep(1)


if __name__ == "__main__":
    main(sys.argv[1])

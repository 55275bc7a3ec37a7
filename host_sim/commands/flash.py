"""Install the firmware and a site on a board that has MicroPython, and show its first status.

A running board keeps its totals and log. Its blower is on fallback air meanwhile.

example: blastctl flash --site my-boiler.toml --board pico
"""

import argparse

from host_sim import bridge
from host_sim.board import bundle, client, flasher
from host_sim.commands import shared
from host_sim.config import pins


def arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_site(parser)
    shared.add_board(parser)
    shared.add_port(parser)
    parser.add_argument("--pin", help="of a locked board; else the site's own")


def run(args: argparse.Namespace) -> None:
    site, pin_map = shared.load_site(args.site), pins.load(args.board)
    contents = bundle.build(site, pin_map)
    port = args.port or client.find_port()
    print(f"{bundle.describe(contents, pin_map)}, to {port}", flush=True)
    written = flasher.flash(port, contents, pin_map, args.pin or site.settings.text("pin"))
    print(f"{written} files written and verified. Restarting.", flush=True)
    print(bridge.as_text(flasher.first_status(port)), end="")

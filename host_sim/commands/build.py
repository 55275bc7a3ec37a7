"""Check a site and a board's pins, and compile both with the firmware into a bundle.

example: blastctl build --site my-boiler.toml --board pico --out build/pico
"""

import argparse
from pathlib import Path

from host_sim.board import bundle
from host_sim.commands import shared
from host_sim.config import pins
from host_sim.errors import UserError


def arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_site(parser)
    shared.add_board(parser)
    parser.add_argument("--out", type=Path, metavar="DIR", help="else build/ and the board's name")


def run(args: argparse.Namespace) -> None:
    site, pin_map = shared.load_site(args.site), pins.load(args.board)
    contents = bundle.build(site, pin_map)
    folder = args.out or Path("build", pin_map.path.stem)
    manifest = folder / bundle.MANIFEST
    if manifest.is_file():  # an earlier bundle: remove its files, and only those
        for name in manifest.read_text(errors="replace").split()[1::2]:
            if (folder / name).resolve().is_relative_to(folder.resolve()):
                (folder / name).unlink(missing_ok=True)
    elif folder.exists() and any(folder.iterdir()):
        raise UserError(f"{folder}: it holds other files; name an empty or new folder with --out")
    bundle.write(contents, folder)
    print(f"{bundle.describe(contents, pin_map)}, in {folder}")

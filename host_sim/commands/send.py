"""Send one console command to a board, and print the reply. `blastctl send help` lists them.

example: blastctl send mode least_loss
"""

import argparse

from host_sim.board.client import Console
from host_sim.commands import shared
from host_sim.errors import UserError


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="+", metavar="WORD", help="the command")
    shared.add_port(parser)


def run(args: argparse.Namespace) -> None:
    command = " ".join(args.words)
    if not command.strip() or not command.isprintable():
        raise UserError("a command is one line of text; try: blastctl send help")
    with Console(args.port) as console:
        print(*console.ask(command) or ["ok"], sep="\n")

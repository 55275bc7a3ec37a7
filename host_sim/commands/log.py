"""A board's events, or its hourly losses. It has no calendar: times are boot number and uptime.

example: blastctl log --history
"""

import argparse

from tabulate import tabulate

from host_sim.board.client import Console
from host_sim.commands import shared
from host_sim.statuses import time_text


def arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_port(parser)
    parser.add_argument(
        "--history", action="store_true", help="mean losses hour by hour, not events"
    )


def run(args: argparse.Namespace) -> None:
    with Console(args.port) as console:
        lines = console.ask("history" if args.history else "log")
        now = console.ask("version")[0].removeprefix("ok ")
    if args.history:
        print(
            tabulate([line.split() for line in lines[1:]], lines[0].split(), disable_numparse=True)
        )
    else:
        for line in lines:
            boot, uptime_s, text = [*line.split(" ", 2), "", ""][:3]
            print(
                f"boot {boot} {time_text(int(uptime_s), 0):>10}  {text}"
                if uptime_s.isdigit()
                else line
            )
    print(f"Now: {now}")

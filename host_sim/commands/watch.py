"""Follow a board, a line a second, until Ctrl-C. It waits for a board that is unplugged.

example: blastctl watch --csv today.csv
"""

import argparse
import contextlib
import itertools
import time
from collections.abc import Iterator
from pathlib import Path

from host_sim import files
from host_sim.board.client import Console, NoAnswer
from host_sim.bridge import Status
from host_sim.commands import shared
from host_sim.errors import UserError
from host_sim.statuses import StatusCsv

_SHOWN = (
    ("o2_pct", "O2 %", 2),
    ("co_ppm", "CO ppm", 0),
    ("flue_c", "flue C", 1),
    ("flue_loss_pct", "loss %", 2),
    ("efficiency_pct", "effic %", 2),
    ("blower_pct", "blower %", 1),
)


def arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_port(parser)
    parser.add_argument(
        "--csv", type=Path, metavar="OUT", help="record to a new file, which replays"
    )
    parser.add_argument(
        "--count", type=shared.number(1, 1e9), metavar="N", help="stop after so many lines"
    )
    parser.add_argument("--json", action="store_true", help="print a JSON object per line")


def _statuses(port: str | None) -> Iterator[Status]:
    reached = away = False
    while True:
        try:
            with Console(port) as console, contextlib.closing(console.watch()) as statuses:
                for status in statuses:
                    reached, away = True, False
                    yield status
        except UserError as error:
            if not reached:
                raise
            if not away and isinstance(error, NoAnswer):
                shared.warn(f"{error}. Waiting for it.")
            away = True
            time.sleep(1)


def run(args: argparse.Namespace) -> None:
    if args.csv:
        files.refuse_existing(args.csv)
    with shared.until_stopped(), contextlib.ExitStack() as stack:
        table = None
        statuses = itertools.islice(_statuses(args.port), args.count and int(args.count))
        for number, status in enumerate(statuses):
            if args.csv:  # line by line, so that nothing is lost however this ends
                table = table or StatusCsv(
                    stack.enter_context(args.csv.open("x", 1, "utf-8", newline=""))
                )
                table.write({"t_s": round(time.time(), 1), **status})
            if args.json:
                shared.print_json(status)
                continue
            if number % 20 == 0:
                print("time    ", *(f"{label:>8}" for _, label, _ in _SHOWN), " state")
            cells = [
                f"{'-':>8}" if status[key] is None else f"{status[key]:8.{n}f}"
                for key, _, n in _SHOWN
            ]
            alarms = f" [{status['alarms']}]" if status["alarms"] else ""
            print(
                time.strftime("%H:%M:%S"),
                *cells,
                f" {status['state']}: {status['reason']}{alarms}",
                flush=True,
            )

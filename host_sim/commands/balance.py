"""The energy balance of a period with several fuels, with an uncertainty on each result.

examples:
  blastctl balance --example month.toml
  blastctl balance month.toml --report month.html
"""

import argparse
from pathlib import Path

from host_sim import files, paths
from host_sim.analysis.balance import Balance
from host_sim.commands import shared
from host_sim.config import period


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="F", help="the period's figures, in TOML")
    parser.add_argument(
        "--example", action="store_true", help="first write Swigon and Pawlak's case to F"
    )
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="write the Sankey diagrams")
    shared.add_json(parser)


def run(args: argparse.Namespace) -> None:
    if args.example:
        files.create(args.file, (paths.EXAMPLES / "swigon_pawlak.toml").read_text(encoding="utf-8"))
    balance = Balance(period.load(args.file))
    if args.report:
        from host_sim.report import pages

        with files.output(args.report, [args.file]) as file:
            file.write(pages.energy_balance(balance))
    if args.json:
        if doubt := balance.doubt():
            shared.warn(f"{args.file}: {doubt}")
        shared.print_json(balance.as_json())
    else:
        print(balance.title, balance.table(), sep="\n\n")

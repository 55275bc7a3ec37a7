"""Fit a short flue-loss formula to a site's fuel, or a regression to a table of boiler tests.

examples:
  blastctl fit --site my-boiler.toml
  blastctl fit tests.csv
"""

import argparse
from pathlib import Path
from typing import Any

from tabulate import tabulate

from host_sim.analysis import formula, regression
from host_sim.commands import shared
from host_sim.errors import UserError
from host_sim.traces import boiler_tests

_KEYS = {"loss": "flue_loss_pct", "efficiency": "efficiency_pct"}


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tests", type=Path, nargs="?", help="a table with a row for each test")
    shared.add_site(parser, required=False)
    parser.add_argument(
        "--terms", type=int, choices=range(2, 6), default=5, help="in the site's formula (5)"
    )
    shared.add_json(parser)
    shared.add_table_flags(parser, boiler_tests.QUANTITIES)


def run(args: argparse.Namespace) -> None:
    if bool(args.site) == bool(args.tests):
        raise UserError("fit has two jobs; give either --site F or a table of tests")
    (_formula if args.site else _regression)(args)


def _formula(args: argparse.Namespace) -> None:
    result = formula.fit(shared.load_site(args.site).settings, args.terms)
    if args.json:
        shared.print_json(result)
        return
    print(f"flue loss % = {result['formula']}")
    print("where dT = flue C - air C, and x = O2 % / (21 - O2 %)")
    o2, flue = ("-".join(map(str, span)) for span in (formula.O2_PCT, formula.FLUE_C))
    print(f"for O2 {o2} %, flue {flue} C, air at {result['air_c']:g} C and no CO.\n")
    rows = [[name, *errors.values()] for name, errors in result["errors"].items()]
    print(tabulate(rows, ["points off the thermal calculation", "mean", "worst"], floatfmt=".3f"))


def _regression(args: argparse.Namespace) -> None:
    columns, tests = boiler_tests.read(
        args.tests, shared.table_options(args, boiler_tests.QUANTITIES)
    )
    results: dict[str, Any] = {}
    for quantity in _KEYS.keys() & columns.keys():
        rows = [(test["moisture"], test["flue"], test[quantity]) for test in tests]
        whole = [(w, t, y) for w, t, y in rows if w is not None and t is not None and y is not None]
        fits = regression.fit(_KEYS[quantity], whole) if whole else []
        if not any("formula" in fit for fit in fits):
            raise UserError(
                f"{args.tests}: {len(whole)} whole tests cannot fix a fit of the {quantity}; "
                "give five or more, in which moisture and flue temperature both vary"
            )
        results[_KEYS[quantity]] = {
            "tests": len(whole),
            "skipped": len(rows) - len(whole),
            "fits": fits,
        }
    results = dict(sorted(results.items(), reverse=True))
    if args.json:
        shared.print_json({"columns": columns, **results})
        return
    print("Columns: " + ", ".join(f"{quantity} = {name}" for quantity, name in columns.items()))
    print(
        "W is moisture in %, t the flue in C. Errors are in points; own fits are cross-validated."
    )
    for key, result in results.items():
        print(f"\n{key}: {result['tests']} tests, {result['skipped']} skipped for an empty cell")
        table = [
            [f["name"], f["mean_error"], f["worst_error"], f.get("formula", "as published")]
            for f in result["fits"]
        ]
        print(tabulate(table, ["fit", "mean", "worst", "formula"], floatfmt=".2f"))

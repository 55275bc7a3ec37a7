"""List the built-in fuels, as received, with their sources.

example: blastctl fuels
"""

import argparse

from tabulate import tabulate

from blastcore.combustion.fuel import PARTS, Fuel
from blastcore.combustion.presets import PRESETS
from blastcore.settings.values import Settings


def arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def table(form: str = "simple") -> str:
    rows = []
    for name, _, _, source in PRESETS:
        fuel = Fuel(Settings({"preset": name}))
        heat = f"{fuel.lhv_j_kg / 1000:.0f}" + " (estimated)" * fuel.lhv_estimated
        rows.append([name, *(fuel.ppm[part] / 1e4 for part in PARTS), heat, source])
    headers = ["preset", "C %", "H %", "O %", "N %", "S %", "ash %", "water %", "kJ/kg", "source"]
    return tabulate(rows, headers, form, floatfmt=".2f")


def run(args: argparse.Namespace) -> None:
    print(table())

"""The input of an energy balance: a period's totals and means, each with its uncertainty."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from host_sim.config import tomlfile
from host_sim.config.tomlfile import Table

_ANY, _POSITIVE, _SHARE, _TEMPERATURE = (0, 1e15), (1e-6, 1e15), (0, 100), (-60, 1000)
# Swigon and Pawlak's, with their uncertainties. A file's [constants] may give others.
_CONSTANTS = {
    "latent_kj_kg": [2501, 0.8],
    "steam_kj_kg_k": [1.86, 0.005],
    "dry_kj_kg_k": [1.01, 0.01],
    "steam_kg_kmol": [18.01, 0.005],
    "air_kg_kmol": [28.96, 0.005],
    "gas_ratio": [0.622, 0.001],
    "pressure_kpa": [100, 2],
    "molar_m3": [22.7, 0.01],
}


@dataclass
class Period:
    """Values and spreads go by "table.key"; `fuels` maps a fuel's table to its name."""

    title: str
    values: dict[str, Any] = field(default_factory=dict)
    spreads: dict[str, float] = field(default_factory=dict)
    fuels: dict[str, str] = field(default_factory=dict)

    def label(self, name: str) -> str:
        table, _, key = name.rpartition(".")
        return f"{self.fuels.get(table, table)}: {key}"

    def take(self, table: Table, key: str, limits: tuple[float, float], *default: Any) -> float:
        what = f"a number from {limits[0]:g} to {limits[1]:g}, or [number, uncertainty]"
        given = table.get(key, (int, float, list), what, *default)
        pair = given if isinstance(given, list) else [given, 0]
        numbers = len(pair) == 2 and all(type(n) in (int, float) for n in pair)
        if not (numbers and limits[0] <= pair[0] <= limits[1] and 0 <= pair[1] <= 1e15):
            raise table.error(key, f"{given} is not allowed; give {what}")
        self.values[f"{table.name}.{key}"] = float(pair[0])
        if pair[1]:
            self.spreads[f"{table.name}.{key}"] = pair[1]
        return pair[0]


def load(path: Path) -> Period:
    file = tomlfile.load(path)
    period = Period(file.get("title", str, "a text", path.name))
    constants = file.table("constants")
    for key, usual in _CONSTANTS.items():
        period.take(constants, key, _POSITIVE, usual)
    steam = file.table("steam", required=True)
    for key in ("heat_kj", "feed_water_kg", "feed_water_kj_kg"):
        period.take(steam, key, _ANY)
    air = file.table("air", required=True)
    period.take(air, "volume_m3", _POSITIVE)
    for place in (air, file.table("ambient", required=True)):
        t_c = period.take(place, "temperature_c", (-60, 90))
        period.take(place, "humidity_pct", _SHARE)
        buck_kpa = 0.61121 * math.exp((18.678 - t_c / 234.5) * t_c / (257.14 + t_c))
        limits = 0, 0.9 * period.values["constants.pressure_kpa"]
        period.take(place, "saturation_kpa", limits, buck_kpa)
    period.take(file.table("flue", required=True), "temperature_c", _TEMPERATURE)
    for fuel in file.tables("fuel"):
        period.fuels[fuel.name] = fuel.get("name", str, "the fuel's name")
        by_volume = "volume_m3" in fuel.values
        for key in ("volume_m3", "lhv_kj_m3", "kg_kmol") if by_volume else ("mass_kg", "lhv_kj_kg"):
            period.take(fuel, key, (1000, 150_000) if key.startswith("lhv") else _POSITIVE)
        period.take(fuel, "hydrogen_pct", (0, 30))
        if sum(period.take(fuel, key, _SHARE) for key in ("moisture_pct", "ash_pct")) >= 100:
            raise fuel.error("ash_pct", "with the moisture it leaves nothing to burn; check both")
    file.finish()
    if not period.fuels:
        raise file.error("[[fuel]]", "missing; add one for each fuel")
    return period

"""Swigon and Pawlak's energy balance for a period, as published and corrected, with its errors.

Equation numbers are the paper's. The arithmetic works on floats and on NumPy arrays alike, so
the same code serves the result, its derivatives and the Monte Carlo check.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from tabulate import tabulate

from host_sim.config.period import Period

_DRAWS = 100_000
LABELS = {
    "fuel_kj": "fuel",
    "air_kj": "combustion air",
    "feed_water_kj": "feed water",
    "steam_kj": "steam",
    "flue_kj": "flue gas",
    "boiler_house_kj": "boiler house",
    "unaccounted_kj": "unburnt and unaccounted",
    "efficiency": "efficiency",
}


def _humidity(x: Mapping[str, Any], place: str) -> Any:
    """Eqs. 1 and 3, in kg of water per kg of dry air."""
    vapour = x[f"{place}.humidity_pct"] / 100 * x[f"{place}.saturation_kpa"]
    return x["constants.gas_ratio"] * vapour / (x["constants.pressure_kpa"] - vapour)


def fuel_heat_kj(x: Mapping[str, Any], fuel: str) -> Any:
    if f"{fuel}.volume_m3" in x:
        return x[f"{fuel}.volume_m3"] * x[f"{fuel}.lhv_kj_m3"]
    return x[f"{fuel}.mass_kg"] * x[f"{fuel}.lhv_kj_kg"]


def evaluate(x: Mapping[str, Any], fuels: list[str]) -> dict[tuple[str, str], Any]:
    """Each result, by method and name."""
    c_dry, c_steam = x["constants.dry_kj_kg_k"], x["constants.steam_kj_kg_k"]
    m_dry, m_steam = x["constants.air_kg_kmol"], x["constants.steam_kg_kmol"]
    molar_m3, latent = x["constants.molar_m3"], x["constants.latent_kj_kg"]

    def sensible(t_c: Any, humidity: Any) -> Any:
        return (c_dry + humidity * c_steam) * t_c

    inside, outside = _humidity(x, "air"), _humidity(x, "ambient")
    dry_air = x["air.volume_m3"] / molar_m3 * m_dry * m_steam / (inside * m_dry + m_steam)
    wet_air = dry_air * (1 + inside)  # eq. 5
    gas, water = wet_air, dry_air * inside  # eqs. 6 to 12
    for fuel in fuels:
        if f"{fuel}.volume_m3" in x:
            mass = x[f"{fuel}.volume_m3"] * x[f"{fuel}.kg_kmol"] / molar_m3
        else:
            mass = x[f"{fuel}.mass_kg"]
        gas = gas + mass * (1 - x[f"{fuel}.ash_pct"] / 100)
        water = water + mass * (9 * x[f"{fuel}.hydrogen_pct"] + x[f"{fuel}.moisture_pct"]) / 100
    wetness = water / (gas - water)  # eq. 13
    h_inside = sensible(x["air.temperature_c"], inside) + inside * latent  # eq. 2
    h_outside = sensible(x["ambient.temperature_c"], outside) + outside * latent  # eq. 4
    common = {
        "fuel_kj": sum(fuel_heat_kj(x, fuel) for fuel in fuels),
        "feed_water_kj": x["steam.feed_water_kg"] * x["steam.feed_water_kj_kg"],
        "steam_kj": x["steam.heat_kj"],
    }
    published = common | {
        "air_kj": wet_air * h_inside,
        "flue_kj": gas * (sensible(x["flue.temperature_c"], wetness) + wetness * latent),
        "boiler_house_kj": wet_air * (h_inside - h_outside),
        "efficiency": common["steam_kj"] / common["fuel_kj"],
    }
    # Enthalpies per kg of dry gas go with the dry flow; a net heating value holds no latent
    # heat, so no flow does; and the feed water's heat is not the boiler's doing.
    corrected = common | {
        "air_kj": dry_air * sensible(x["air.temperature_c"], inside),
        "flue_kj": (gas - water) * sensible(x["flue.temperature_c"], wetness),
        "boiler_house_kj": dry_air
        * sensible(x["air.temperature_c"] - x["ambient.temperature_c"], inside),
        "efficiency": (common["steam_kj"] - common["feed_water_kj"]) / common["fuel_kj"],
    }
    results: dict[tuple[str, str], Any] = {}
    for method, q in (("published", published), ("corrected", corrected)):
        supplied = q["fuel_kj"] + q["air_kj"] + q["feed_water_kj"]
        q["unaccounted_kj"] = (
            supplied - q["steam_kj"] - q["flue_kj"] - q["boiler_house_kj"]
        )  # eq. 23
        results |= {(method, name): q[name] for name in LABELS}
    return results


class Balance:
    """Inputs are taken as independent, and each uncertainty as one standard deviation."""

    def __init__(self, period: Period) -> None:
        self.title, self._period = period.title, period
        x, fuels = period.values, list(period.fuels)
        self.values = evaluate(x, fuels)
        # What one standard deviation of each input does to each result.
        self._effects: dict[tuple[str, str], dict[str, float]] = {key: {} for key in self.values}
        for name, spread in period.spreads.items():
            up, down = (
                evaluate(x | {name: x[name] + step * spread}, fuels) for step in (1e-3, -1e-3)
            )
            for key, effects in self._effects.items():
                effects[name] = (up[key] - down[key]) / 2e-3
        rng = np.random.default_rng(1)
        drawn = {
            name: rng.normal(x[name], spread, _DRAWS) for name, spread in period.spreads.items()
        }
        self.monte_carlo = {
            key: float(np.std(value)) for key, value in evaluate(x | drawn, fuels).items()
        }

    def uncertainty(self, key: tuple[str, str]) -> float:
        return sum(effect**2 for effect in self._effects[key].values()) ** 0.5

    def ranked(self, key: tuple[str, str]) -> list[tuple[str, float]]:
        """The inputs by their share of a result's variance, in %; those under 0.1 are left out."""
        variance = self.uncertainty(key) ** 2 or 1.0
        shares = [
            (self._period.label(name), 100 * e**2 / variance)
            for name, e in self._effects[key].items()
        ]
        return sorted((pair for pair in shares if pair[1] >= 0.1), key=lambda pair: -pair[1])

    def flows(self, method: str) -> tuple[list[tuple[str, float]], list[tuple[str, float]]]:
        """What goes in, with each fuel on its own, and what comes out."""
        named = [(LABELS[name], self.values[method, name]) for name in LABELS]
        fuels = [
            (name, fuel_heat_kj(self._period.values, fuel))
            for fuel, name in self._period.fuels.items()
        ]
        return fuels + named[1:3], named[3:-1]

    def doubt(self) -> str | None:
        """What is wrong, if the result is no boiler's."""
        key = "corrected", "unaccounted_kj"
        if (
            self.values[key]
            < -2 * self.uncertainty(key) - 0.02 * self.values["corrected", "fuel_kj"]
        ):
            return "more heat comes out than goes in: check the inputs and their units"
        if not 0.2 < self.values["corrected", "efficiency"] < 1:
            return "no boiler has this efficiency: check the inputs and their units"
        return None

    def as_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {"title": self.title, "published": {}, "corrected": {}}
        for key, value in self.values.items():
            result[key[0]][key[1]] = {
                "value": value,
                "uncertainty": self.uncertainty(key),
                "monte_carlo": self.monte_carlo[key],
                "inputs": [
                    {"input": name, "share_pct": round(share, 2)}
                    for name, share in self.ranked(key)
                ],
            }
        return result

    def table(self) -> str:
        rows = []
        for name, label in LABELS.items():
            per, digits = (1, 3) if name == "efficiency" else (1e6, 1)
            cells = [
                f"{self.values[key] / per:.{digits}f} +- {self.uncertainty(key) / per:.{digits}f}"
                for key in (("published", name), ("corrected", name))
            ]
            check = f"{self.monte_carlo['corrected', name] / per:.{digits}f}"
            rows.append([label if per == 1 else f"{label}, GJ", *cells, check])
        headers = ["", "as published", "corrected", "+- by Monte Carlo"]
        parts = [tabulate(rows, headers, disable_numparse=True)]
        if ranked := self.ranked(("corrected", "efficiency")):
            parts.append(
                tabulate(
                    ranked, ["input", "% of the corrected efficiency's variance"], floatfmt=".1f"
                )
            )
        return "\n\n".join(parts + [f"Warning: {doubt}." for doubt in [self.doubt()] if doubt])

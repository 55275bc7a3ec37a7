"""Fuels as certificates state them."""

import pytest
from pytest import approx

from blastcore.combustion.fuel import PARTS, Fuel
from blastcore.settings.values import SettingError
from tests.support.sites import FUEL_KEYS, engine, settings_of

# One coal on three bases, with 20 % water and 10 % ash as received, converted by hand.
RECEIVED = dict(zip(FUEL_KEYS, (56, 3.5, 9.1, 0.7, 0.7, 10, 20), strict=True), lhv_kj_kg=21_000)
DRY = dict(
    zip(FUEL_KEYS, (70, 4.375, 11.375, 0.875, 0.875, 12.5, 20), strict=True), lhv_kj_kg=26_860.75
)
DAF = dict(zip(FUEL_KEYS, (80, 5, 13, 1, 1, 12.5, 20), strict=True), lhv_kj_kg=30_698)


def figures(**given):
    fuel = Fuel(settings_of(**given))
    return [fuel.ppm[part] / 1e4 for part in PARTS] + [fuel.lhv_j_kg / 1e3]


def without(given, *keys):
    return {key: value for key, value in given.items() if key not in keys}


@pytest.mark.parametrize(
    "given",
    [
        {**DRY, "basis": "dry"},
        {**DAF, "basis": "daf"},
        {**DAF, "basis": "daf", "ash_basis": "as_received", "ash_pct": 10},
        {**DAF, "basis": "daf", "lhv_basis": "as_received", "lhv_kj_kg": 21_000},
        {**without(RECEIVED, "lhv_kj_kg"), "lhv_mj_kg": 21},
        {**without(RECEIVED, "lhv_kj_kg"), "lhv_kcal_kg": 5015.76},
        {**without(RECEIVED, "lhv_kj_kg"), "lhv_kwh_kg": 5.8333},
        without(RECEIVED, "oxygen_pct"),
    ],
)
def test_any_basis_and_unit(given):
    assert figures(**given) == approx(list(RECEIVED.values()), rel=1e-4)


def test_a_certificate_without_hydrogen_and_oxygen():
    short = without(RECEIVED, "hydrogen_pct", "oxygen_pct", "nitrogen_pct")
    status, full = engine(**short)(9, 500, 200, 20), engine(**RECEIVED)(9, 500, 200, 20)
    assert status["flue_loss_pct"] == approx(full["flue_loss_pct"], abs=0.15)
    assert "estimated" in status["notes"]
    gordin = {"carbon_pct": 55, "sulfur_pct": 0.33, "ash_pct": 8.7, "moisture_pct": 35.97}
    assert figures(**gordin, lhv_kcal_kg=4248) == approx(figures(preset="3br"), rel=1e-4)


def test_moisture_alone_rescales_a_preset():
    # Dzurenda and Banski's wood at 50 %, and their line 18840 - 21353 W.
    *shares, lhv = figures(preset="logs", moisture_pct=50)
    assert shares == approx([24.75, 2.97, 21.78, 0, 0, 0.5, 50], abs=0.001)
    assert lhv == approx(8163.5, rel=0.005)


def test_other_keys_override_a_preset():
    assert figures(preset="3br", carbon_pct=60, moisture_pct=30.97)[::6] == [60, 30.97]
    assert figures(preset="3br", moisture_pct=20, lhv_mj_kg=22)[-1] == 22_000


def test_a_missing_heating_value_is_estimated_and_marked():
    status = engine(carbon_pct=55, sulfur_pct=0.33, ash_pct=8.7, moisture_pct=35.97)(9, 0, 200, 20)
    assert (status["lhv_kj_kg"], status["lhv_estimated"]) == (17_778, True)  # Mendeleev, by hand


def test_notes():
    assert engine(preset="3br")(9, 0, 200, 20)["notes"] == ""
    assert "far from" in engine(**{**RECEIVED, "lhv_kj_kg": 27_000})(9, 0, 200, 20)["notes"]
    wood = engine(preset="wood_chips")(9, 0, 200, 20)
    assert "outside the Gordin" in wood["notes"] and wood["gordin_in_range"] is False


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({**RECEIVED, "carbon_pct": 46}, "adds up to 90.00 %"),
        (DRY, "set basis"),
        ({"carbon_pct": 5.5, "ash_pct": 8.7, "moisture_pct": 36, "lhv_mj_kg": 18}, "adds up"),
        ({"preset": "3br", "carbon_pct": 65}, "adds up to 110"),
        ({**RECEIVED, "lhv_mj_kg": 21}, "keep one"),
        ({**RECEIVED, "lhv_kj_kg": 2100}, "far too low"),
        (without(RECEIVED, "moisture_pct"), "missing"),
        (dict(zip(FUEL_KEYS, (10, 0, 60, 0, 0, 30, 0), strict=True), lhv_mj_kg=9), "no solid fuel"),
    ],
)
def test_refusals(given, problem):
    with pytest.raises(SettingError, match=problem):
        engine(**given)

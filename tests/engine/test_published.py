"""The board's fixed-point code against published and independently computed values."""

import statistics

import pytest
from pytest import approx

from host_sim import bridge
from tests.support.sites import engine, engine_for, settings_of, table

READING = ("o2_pct", "co_ppm", "flue_c", "air_c")


@pytest.mark.parametrize("row", table("gordin_table1.csv"))
def test_gordin_table_1(row):
    reading = [row[key] for key in READING]
    published = engine(preset="3br", thermal="as_published")(*reading)
    assert published["flue_loss_pct"] == approx(row["thermal_pct"], abs=0.15)
    assert engine(preset="3br")(*reading)["flue_loss_pct"] == approx(
        row["mass_balance_pct"], abs=0.05
    )
    # The table's two Siegert columns follow from these coefficients.
    for column, a2, b in (("siegert1_pct", 0.5413, 0), ("siegert2_pct", 0.4221, 0.009)):
        own = engine(preset="3br", siegert_a2=a2, siegert_b=b)(*reading)
        assert own["siegert_pct"] == approx(row[column], abs=0.02)


@pytest.mark.parametrize("row", table("mass_balance_cases.csv"))
def test_mass_balance(row):
    status = engine_for(row)(*(row[key] for key in READING))
    for key in ("flue_loss_pct", "co_loss_pct", "co2_pct"):
        assert status[key] == approx(row[key], abs=0.05, rel=0.005)
    assert status["excess_air"] == approx(row["excess_air"], abs=0.002)
    assert "far from" not in status["notes"]


def test_measured_wood_chip_boilers():
    misses = []
    for row in table("obradovic_boilers.csv"):
        status = engine_for(row)(row["o2_pct"], None, row["flue_c"], row["air_c"])
        misses.append(abs(status["flue_loss_pct"] - row["flue_loss_pct"]))
        assert "far from" not in status["notes"]
    assert statistics.mean(misses) <= 0.25


def dzurenda(moisture_pct, flue_c, co_mg_m3=0, load_pct=100, **more):
    """Their wood at excess air 2.1 with dry air at 10 C."""
    given = {
        **{"basis": "daf", "carbon_pct": 50, "hydrogen_pct": 6, "oxygen_pct": 44, "ash_pct": 1},
        **{"moisture_pct": moisture_pct, "air_moisture_g_kg": 0, "lhv_basis": "as_received"},
        "lhv_kj_kg": round(18840 - 213.53 * moisture_pct, 1),
    }
    o2_pct = bridge.float_fuel(settings_of(**given)).o2_pct(2.1)
    return engine(**given, **more)(o2_pct, co_mg_m3 / 1.25, flue_c, 10, load_pct)


RECOMPUTED = {
    120: (8.32, 8.64, 9.06, 9.67, 10.58, 12.14),
    200: (14.50, 15.05, 15.79, 16.83, 18.42, 21.14),
}


@pytest.mark.parametrize("flue_c", RECOMPUTED)
@pytest.mark.parametrize("column", range(6))
def test_dzurenda_moisture_table(flue_c, column):
    """They cool the gas to the air's 10 C and we to 0 C: docs/losses.md explains the difference."""
    moisture_pct = 10 + 10 * column
    at_air = dzurenda(moisture_pct, 10)["flue_loss_pct"]
    ours = dzurenda(moisture_pct, flue_c)["flue_loss_pct"]
    assert ours - at_air == approx(RECOMPUTED[flue_c][column], abs=0.15)
    if moisture_pct <= 50:
        assert ours == approx(RECOMPUTED[flue_c][column], abs=0.15)


@pytest.mark.parametrize(
    ("moisture_pct", "co", "soot", "ash"),
    [(10, 0.13, 0.17, 0.18), (30, 0.14, 0.18, 0.19), (60, 0.16, 0.22, 0.23)],
)
def test_dzurenda_small_losses(moisture_pct, co, soot, ash):
    status = dzurenda(moisture_pct, 120, 250, fly_ash_mg_m3=100, ash_carbon_pct=10)
    losses = [status[key] for key in ("co_loss_pct", "fly_ash_loss_pct", "ash_loss_pct")]
    assert losses == approx([co, soot, ash], abs=0.02)
    assert status["efficiency_pct"] == approx(100 - status["flue_loss_pct"] - sum(losses))
    assert status["efficiency_counts"] == "flue,co,fly_ash,ash"


@pytest.mark.parametrize(
    ("rated_kw", "load_pct", "loss"),
    [(5000, 100, 2.34), (5000, 30, 7.80), (10000, 100, 1.86), (10000, 30, 6.19)],
)
def test_dzurenda_surface_loss(rated_kw, load_pct, loss):
    assert dzurenda(30, 120, 0, load_pct, rated_kw=rated_kw)["surface_loss_pct"] == approx(
        loss, abs=0.01
    )


@pytest.mark.parametrize(
    ("preset", "siegert_pct", "dew_c"),
    [("anthracite", 9.33, 21), ("lignite", 11.75, 43), ("hard_coal", 9.33, 33)],
)
def test_testo_coefficients_and_dew_points(preset, siegert_pct, dew_c):
    status = engine(preset=preset, air_moisture_g_kg=0)(8, 0, 180, 20)
    assert status["siegert_pct"] == approx(siegert_pct, abs=0.01)
    assert status["dew_point_c"] == approx(dew_c, abs=0.7)
    assert status["dew_margin_k"] == approx(180 - status["dew_point_c"])


def test_co_at_reference_o2():
    # 400 ppm is 500 mg/m3; from 15.5 % O2 to 10 % doubles it.
    assert engine(preset="logs")(15.5, 400, 180, 20)["co_mg_m3"] == 1000
    assert engine(preset="logs", reference_o2_pct=15.5)(15.5, 400, 180, 20)["co_mg_m3"] == 500

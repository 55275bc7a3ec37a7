"""The controller on the simulated fire. `make bench` runs the whole family."""

import pytest
from pytest import approx

from host_sim.sim import runs, scenarios
from tests.support.sites import BATCH, STOKER, engine, settings_of

START_S = 3600


def trial(site, hours, name="site"):
    return runs.Trial(*scenarios.prepare(name, settings_of(**site), 1), hours, seed=1)


def mishap(name, hours=2, site=STOKER):
    run, statuses = trial(site, hours), []
    fault = scenarios.fault(name, START_S, runs.base_pct(run.settings))
    return run.controlled(lambda _, status: statuses.append(status), fault), statuses[START_S:]


@pytest.mark.parametrize("site", [BATCH, STOKER])
def test_it_closes_most_of_the_gap(site):
    run = trial(site, 12)
    ours, untrimmed = run.controlled(), run.untrimmed()
    assert runs.gap_closed_pct(ours, untrimmed, run.all_knowing()) >= 85
    assert ours.mean_co_ppm <= 2000
    assert ours.heat_kj >= 0.97 * untrimmed.heat_kj
    assert ours.starved_pct <= 2
    assert ours.travel_pct_h <= 300


def test_a_strict_co_limit_is_kept():
    assert trial(STOKER | {"co_limit_ppm": 400}, 8).controlled().mean_co_ppm <= 400


def test_a_generous_co_limit_is_not_used_up():
    """It seeks the least loss, which lies far below such a limit."""
    run = trial(STOKER | {"co_limit_ppm": 30_000}, 8)
    assert runs.gap_closed_pct(run.controlled(), run.untrimmed(), run.all_knowing()) >= 90


def test_the_gordin_formula_can_steer():
    run = trial(STOKER, 4)
    by_gordin = run.controlled(steer="gordin")
    assert by_gordin != run.controlled()
    assert by_gordin.loss_pct < run.untrimmed().loss_pct - 3


def test_a_fixed_setpoint_is_held():
    assert trial(STOKER, 4).controlled(
        mode="o2_setpoint", o2_setpoint_pct="9"
    ).mean_o2_pct == approx(9, abs=0.3)


@pytest.mark.parametrize("site", [BATCH, STOKER])
def test_the_plant_conserves_mass_and_energy(site):
    plant, board = trial(site, 2).plant(), engine(**site)
    for second in range(7200):
        flue_c = plant.flue_c
        now = plant.step(15 if second % 1500 < 300 else 70)
        if second % 50 == 0 and now.co_ppm <= 50_000:
            # What an exact analyzer would show gives back the heat that the plant says it lost.
            status = board(now.o2_pct, now.co_ppm, flue_c, 20)
            assert status["efficiency_pct"] == approx(100 * now.useful_kj / now.heat_kj, abs=0.05)
            assert status["excess_air"] == approx(now.excess_air, abs=0.002)
    assert plant.fed_kg == approx(plant.burnt_kg + plant.held_kg)


@pytest.mark.parametrize(("name", "within_s"), [("silent", 90), ("frozen", 1200)])
def test_a_dead_analyzer_gives_base_air_and_trim_then_resumes(name, within_s):
    _, statuses = mishap(name)
    for status in statuses[within_s:1800]:
        assert (status["state"], status["flue_loss_pct"]) == ("fallback", None)
    assert statuses[within_s]["blower_pct"] == statuses[within_s]["base_pct"]
    assert (statuses[-1]["state"], statuses[-1]["alarms"]) == ("trimming", "")


def test_the_search_follows_a_drifting_probe():
    score, _ = mishap("drift", 8)
    assert score.mean_co_ppm <= 2000 and score.starved_pct == 0


def test_a_purge_does_not_starve_the_fire():
    score, statuses = mishap("purge")
    assert len({status["blower_pct"] for status in statuses[:45]}) == 1
    assert statuses[10]["flue_loss_pct"] is None and score.starved_pct == 0


def test_a_stuck_blower_is_found_and_latches():
    _, statuses = mishap("stuck", 3)
    assert "no_response" in statuses[2400]["alarms"]
    assert statuses[-1]["state"] == "fallback"


def test_a_blower_that_rests_at_its_minimum_by_right_passes_the_test():
    run, reasons, alarms = trial(STOKER | {"min_pct": 50, "base_curve": "0:80"}, 3), set(), set()
    run.controlled(lambda _, status: (reasons.add(status["reason"]), alarms.add(status["alarms"])))
    assert "testing that O2 answers the blower" in reasons
    assert alarms == {""}


@pytest.mark.parametrize(("name", "seconds"), [("door", 600), ("overheat", 300)])
def test_stops(name, seconds):
    _, statuses = mishap(name, site=BATCH)
    assert {status["blower_pct"] for status in statuses[:seconds]} == {0}
    assert statuses[-1]["state"] == "trimming"

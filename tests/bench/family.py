"""The controller on the seeded family of plants. All of it is simulated."""

import multiprocessing
import statistics

from tqdm import tqdm

from host_sim.sim import runs, scenarios
from tests.support.sites import BATCH, STOKER, settings_of

MEMBERS, FIRST_SEED = 40, 201  # the tuning was done on other seeds
# For the median: a label, whether more is better, and the target.
TARGETS = {
    "gap": ("gap closed, %", True, 85),
    "co": ("mean CO, ppm", False, 2000),
    "heat": ("heat, % of untrimmed", True, 97),
    "starved": ("time below excess air 1.1, %", False, 2),
    "travel": ("blower travel, points an hour", False, 300),
}


def _member(job):
    site, seed = job
    trial = runs.Trial(*scenarios.prepare("family", settings_of(**site), seed), 12, seed)
    ours, untrimmed = trial.controlled(), trial.untrimmed()
    over = ours.mean_co_ppm > trial.co_limit_ppm
    return {
        "gap": runs.gap_closed_pct(ours, untrimmed, trial.all_knowing()) or 0,
        "co": ours.mean_co_ppm,
        "heat": 100 * ours.heat_kj / untrimmed.heat_kj,
        "starved": ours.starved_pct,
        "travel": ours.travel_pct_h,
        "saved": untrimmed.loss_pct - ours.loss_pct,
        "over": over,
        "avoidable": over and trial.hindsight()[1].mean_co_ppm <= trial.co_limit_ppm,
    }


def control():
    for site in (STOKER, BATCH):
        jobs = [(site, FIRST_SEED + n) for n in range(MEMBERS)]
        with multiprocessing.Pool() as pool:
            members = list(tqdm(pool.imap(_member, jobs), total=MEMBERS, disable=None, leave=False))
        yield f"{site['firing']}: {MEMBERS} simulated plants, 12 h each", None
        for key, (label, more, target) in TARGETS.items():
            values = [member[key] for member in members]
            median, worst = statistics.median(values), (min if more else max)(values)
            met = median >= target if more else median <= target
            yield f"  {label}: median {median:.2f}, worst {worst:.2f} (target {target})", met
        least = min(member["saved"] for member in members)
        yield f"  least saving: {least:.2f} points (target: none below 0)", least >= 0
        over, avoidable = (sum(member[key] for member in members) for key in ("over", "avoidable"))
        yield (
            f"  over the CO limit: {over}, of which a fixed O2 keeps it on {avoidable} (target 0)",
            not avoidable,
        )

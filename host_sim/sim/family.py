"""A seeded family of boilers, none of which the controller is told about."""

import random

from host_sim.sim.plant import Design


def member(batch: bool, dead_time_s: float, seed: int) -> Design:
    rng = random.Random(f"{batch} {seed}")
    return Design(
        batch=batch,
        delay_s=dead_time_s * 2 ** rng.uniform(-1, 1),
        lag_s=rng.uniform(5, 25),
        o2_noise_pct=rng.uniform(0.1, 1.0),
        flicker=rng.uniform(0, 0.03),
        base_o2_pct=rng.uniform(10, 17),
        co_edge=rng.uniform(1.2, 1.9),
        edge_width=rng.uniform(0.05, 0.14),
        co_floor_ppm=rng.uniform(30, 300),
        chill_ppm=rng.uniform(20, 200),
        leak=rng.uniform(0, 0.08),
        flue_c=rng.uniform(150, 240),
        flue_lag_s=rng.uniform(60, 300),
        fuel_lag_s=rng.uniform(60, 400),
        refuel_s=rng.uniform(2400, 5400),
        volatiles=rng.uniform(0.05, 0.45),
        bed_life=rng.uniform(0.4, 1.0),
        heat_up_s=rng.uniform(40, 240),
        rush_s=rng.uniform(300, 720),
        air_exponent=rng.uniform(0.2, 0.5),
    )

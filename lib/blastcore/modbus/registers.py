"""The slave's registers. A row's place is its wire address, so only ever add at the end."""

from blastcore.status import FIELDS

# status key, decimals, signed. The three with no decimals given are not status numbers.
INPUTS = (
    ("o2_pct", 2, True),
    ("co_ppm", 0, False),
    ("flue_c", 1, True),
    ("flue_loss_pct", 2, True),
    ("efficiency_pct", 2, True),
    ("blower_pct", 2, True),
    ("state", None, False),
    ("alarms", None, False),
    ("heartbeat", None, False),
    ("air_c", 1, True),
    ("excess_air", 3, True),
    ("co_loss_pct", 2, True),
    ("gordin_pct", 2, True),
    ("co2_pct", 2, True),
    ("demand_pct", 2, True),
    ("water_c", 1, True),
)
# name, highest value
HOLDINGS = (("remote_demand", 10_000), ("reset_alarms", 1))


def bound() -> list[tuple[str, int, bool]]:
    """For each input register: the attribute that holds it, its divisor, and if it is signed."""
    fields = {field[0]: field for field in FIELDS}
    return [
        (key, 0, signed)
        if decimals is None
        else (fields[key][1], 10 ** (fields[key][2] - decimals), signed)
        for key, decimals, signed in INPUTS
    ]

"""The slave's registers. A row's place is its wire address, so only ever add at the end."""

from blastcore.fixed import divide
from blastcore.status import FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.status import Value

UNKNOWN_SIGNED = 0x8000
UNKNOWN_UNSIGNED = 0xFFFF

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


def words(values: "list[Value]", own: dict[str, int]) -> list[int]:
    """The input registers for a status. What does not fit is unknown, never wrapped."""
    numbers = {field[0]: (value, field[2]) for field, value in zip(FIELDS, values)}
    result = []
    for key, decimals, signed in INPUTS:
        if decimals is None:
            result.append(own[key] & 0xFFFF)
            continue
        value, scale = numbers[key]
        word = UNKNOWN_SIGNED if signed else UNKNOWN_UNSIGNED
        if isinstance(value, int):
            value = divide(value, 10 ** (scale - decimals))
            if signed and abs(value) < UNKNOWN_SIGNED:
                word = value & 0xFFFF
            elif not signed and -100 <= value < UNKNOWN_UNSIGNED:
                word = max(value, 0)  # just below zero is sensor offset
        result.append(word)
    return result

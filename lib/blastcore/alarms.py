"""Every alarm. Its place here is its bit in SCADA and in flash, so only ever add at the end."""

from blastcore.compat import const

NO_READING = const(1 << 0)
FROZEN = const(1 << 1)
INPUT_LOST = const(1 << 2)
CO_HIGH = const(1 << 3)
SMOULDER = const(1 << 4)
BLOWER_FULL = const(1 << 5)
AIR_SHORT = const(1 << 6)
NO_RESPONSE = const(1 << 7)
OVERHEAT = const(1 << 8)
DOOR_OPEN = const(1 << 9)
DRIVE_TRIP = const(1 << 10)
DRIVE_LOST = const(1 << 11)
STORE_DAMAGED = const(1 << 12)
STORE_FAILED = const(1 << 13)
CRASH = const(1 << 14)
SAFE_MODE = const(1 << 15)

# These stay until a person resets them, through power cuts too.
LATCHING = const(AIR_SHORT | NO_RESPONSE | OVERHEAT | DRIVE_TRIP | STORE_DAMAGED | CRASH)

ALARMS = (
    (NO_READING, "no_reading", "There is no valid reading, so the blower is on base air."),
    (FROZEN, "frozen", "The O2 reading has not changed for 15 minutes."),
    (INPUT_LOST, "input_lost", "A CO, demand or water signal is missing."),
    (CO_HIGH, "co_high", "CO has stayed over its limit."),
    (SMOULDER, "smoulder", "The bed is smouldering: do not open the door quickly."),
    (BLOWER_FULL, "blower_full", "The blower has been at its maximum for 15 minutes."),
    (AIR_SHORT, "air_short", "O2 stayed under its floor for 5 minutes."),
    (NO_RESPONSE, "no_response", "O2 does not answer the blower, so trim is off."),
    (OVERHEAT, "overheat", "The water overheated, and the blower was stopped."),
    (DOOR_OPEN, "door_open", "The door has been open for 5 minutes."),
    (DRIVE_TRIP, "drive_trip", "The blower's drive has tripped."),
    (DRIVE_LOST, "drive_lost", "The drive is silent, or does not follow its command."),
    (STORE_DAMAGED, "store_damaged", "A stored file was damaged; an older one is in use."),
    (STORE_FAILED, "store_failed", "The board cannot write to its flash."),
    (CRASH, "crash", "The program failed and was restarted."),
    (SAFE_MODE, "safe_mode", "After repeated crashes the board holds fallback air."),
)


def codes(bits: int) -> str:
    return ",".join(code for bit, code, _ in ALARMS if bits & bit)


class Alarms:
    """`present` holds the bits whose cause is there now, `latched` those awaiting a reset."""

    def __init__(self) -> None:
        self.present = 0
        self.latched = 0

    def report(self, owned: int, raised: int) -> None:
        """Of the alarms in `owned`, exactly those in `raised` have their cause now."""
        self.present = self.present & ~owned | raised
        self.latched |= raised & LATCHING

    def reset(self) -> None:
        self.latched = self.present & LATCHING

    def bits(self) -> int:
        return self.present | self.latched

"""Whether a reading may steer the blower, and the alarms that readings raise over time."""

from blastcore import alarms
from blastcore.compat import const
from blastcore.control.guard import MAX_AGE_S

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.reading import Reading
    from blastcore.settings.values import Settings

FROZEN_S = const(900)  # LAMTEC's test waits 600 s; a clean, steady fire is given longer
_LONG_S = const(100_000)  # counters stop here, so that they never leave 31 bits
_OVERHEAT_CLEAR_CC = const(500)
_BLIND_STOP_S = const(600)  # an overheat stop outlasts its sensor by this long


def steerable(reading: "Reading") -> bool:
    """For a reading without losses: is it only noise or a starved fire that put it outside?"""
    o2, flue, air = reading.o2_ppm, reading.flue_cc, reading.air_cc
    if o2 is None or flue is None or air is None or (reading.co_ppm or 0) < -100:
        return False
    return -30_000 <= o2 <= 240_000 and -4000 <= flue <= 60_000 and -4000 <= air <= 6000


class Watch:
    def __init__(self, settings: "Settings") -> None:
        self.age_s = MAX_AGE_S + 1  # since the last reading that could steer
        self.same_s = 0  # since O2 last changed
        self.plain_air_s = 0
        self.overheated = False
        self._co_s = self._short_s = self._full_s = self._door_s = self._blind_s = 0
        self._last_seen: int | None = None
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self._overheat_cc = settings.number("overheat_c", 2)

    def check(self, reading: "Reading", usable: bool, lit: bool, dt_s: int) -> bool:
        """Age the data, and say whether this reading may steer."""
        o2 = reading.o2_ppm
        if o2 is not None:
            # A probe rests by right in plain air and a cold boiler; and at zero, so CO must tell.
            seen = o2 if o2 > 0 else o2 - (reading.co_ppm or 0)
            if seen == self._last_seen and lit and o2 <= 200_000:
                self.same_s = min(self.same_s + dt_s, _LONG_S)
            else:
                self.same_s, self._last_seen = 0, seen
            self.plain_air_s = min(self.plain_air_s + dt_s, _LONG_S) if o2 > 200_000 else 0
        water = reading.water_cc
        if water is None:
            if self.overheated:
                self._blind_s += dt_s
                self.overheated = self._blind_s < _BLIND_STOP_S
        elif self.overheated or water >= self._overheat_cc:
            self.overheated, self._blind_s = water >= self._overheat_cc - _OVERHEAT_CLEAR_CC, 0
        if usable and self.same_s < FROZEN_S:
            self.age_s = 0
            return True
        self.age_s = min(self.age_s + dt_s, _LONG_S) or 1  # 0 means that this reading is good
        return False

    def raised(self, co_high: bool, air_short: bool, full: bool, door: bool, dt_s: int) -> int:
        """The alarms whose cause has lasted."""
        if co_high or self._co_s:  # it counts down too, so that a CO that hovers is noticed
            self._co_s = max(0, min(self._co_s + (dt_s if co_high else -dt_s), 360))
        self._short_s = min(self._short_s + dt_s, _LONG_S) if air_short else 0
        self._full_s = min(self._full_s + dt_s, _LONG_S) if full else 0
        self._door_s = min(self._door_s + dt_s, _LONG_S) if door else 0
        bits = alarms.CO_HIGH if self._co_s >= 300 else 0
        if self.age_s > MAX_AGE_S:
            bits |= alarms.NO_READING
        if self.same_s >= FROZEN_S:
            bits |= alarms.FROZEN
        if self._short_s >= 300:
            bits |= alarms.AIR_SHORT
        if self._full_s >= 900:
            bits |= alarms.BLOWER_FULL
        if self._door_s >= 300:
            bits |= alarms.DOOR_OPEN
        if self.overheated:
            bits |= alarms.OVERHEAT
        return bits

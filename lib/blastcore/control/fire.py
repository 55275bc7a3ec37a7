"""What the fire is doing, judged from O2 and the flue's temperature.

O2 alone cannot be trusted for this: real probes read 1 % in a cold boiler and 4-5 % after
burn-out. So a fire is believed only when the flue agrees.
"""

from blastcore.compat import const
from blastcore.fixed import follow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.reading import Reading
    from blastcore.settings.values import Settings

UNKNOWN = const(0)
OUT = const(1)
LIGHTING = const(2)
BURNING = const(3)
DYING = const(4)
CHOKED = const(5)  # low O2 with a cool flue: a smouldering bed, or a false reading

# Thresholds are chosen against the four recordings named in docs/control.md.
_LIT_CC = const(1000)  # above cold_flue_c
_RISE_CC = const(800)  # a flue that has gained this much has a flame under it
_DROP_CC = const(1200)  # lost within some four minutes, this means that the flame has gone
_COOL_CC = const(10000)
_SMOULDER_CC = const(8000)
_SMOULDER_S = const(180)
_COLLAPSE_CC = const(3000)
_LOW_O2_PPM = const(70_000)
_ANSWERED_O2_PPM = const(90_000)
_FLAME_O2_PPM = const(195_000)
_DYING_O2_PPM = const(145_000)
_REVIVED_O2_PPM = const(120_000)
_LIGHTING_S = const(90)  # LAMTEC's trim waits as long after ignition


class Fire:
    def __init__(self, settings: "Settings") -> None:
        self.phase = UNKNOWN
        self._phase_s = 0  # while burning: how long CO has been high with a cool flue
        self.o2_ppm = 0  # smoothed over 30 s
        self.smouldering = False
        self._lowest_cc = self._recent_q4 = self._peak_q4 = self._dying_s = 0
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self._cold_cc = settings.number("cold_flue_c", 2)
        self.hot_cc = max(_COOL_CC, self._cold_cc) + _LIT_CC
        self._co_limit_ppm = settings.number("co_limit_ppm", 0)

    def load_changed(self) -> None:
        """The flue may now cool with nothing wrong."""
        self._recent_q4 = self._peak_q4 = 0

    def update(self, reading: "Reading", o2_ppm: int, flue_cc: int, dt_s: int) -> None:
        if self.phase == UNKNOWN:
            self._meet(reading, o2_ppm, flue_cc)
        self.o2_ppm += (o2_ppm - self.o2_ppm) * dt_s // (dt_s + 30)
        if self.phase == BURNING and self.o2_ppm < _REVIVED_O2_PPM and flue_cc > self.hot_cc:
            self._dying_s = self._phase_s = 0  # the usual case, kept cheap
        elif self.phase == BURNING or self.phase == DYING:
            self._burning(reading, flue_cc, dt_s)
        else:
            self._phase_s += dt_s if self._phase_s < 100_000 else 0
            self._waiting(reading, flue_cc)

    def remember(self, flue_cc: int, dt_s: int) -> None:
        """Keep two fading memories of the flue's best: over four minutes, and over an hour."""
        flue_cc <<= 4
        self._recent_q4 = max(flue_cc, follow(self._recent_q4, flue_cc, dt_s, 240))
        self._peak_q4 = max(flue_cc, self._peak_q4 - (self._peak_q4 - flue_cc) * dt_s // 3600)

    def _enter(self, phase: int, flue_cc: int) -> None:
        self.phase, self._lowest_cc = phase, flue_cc
        self._phase_s = self._dying_s = 0
        self.smouldering = False

    def _meet(self, reading: "Reading", o2_ppm: int, flue_cc: int) -> None:
        """The first reading, or the first after a long gap: there is no trend to go by."""
        self.o2_ppm = o2_ppm
        self.load_changed()
        if flue_cc < self._cold_cc + _LIT_CC or self._only_warmed(reading, flue_cc):
            self._enter(OUT, flue_cc)
        elif flue_cc <= self.hot_cc and self._starved(reading):
            self._enter(CHOKED, flue_cc)
            self.smouldering = True
        else:
            self._enter(BURNING, flue_cc)

    def _only_warmed(self, reading: "Reading", flue_cc: int) -> bool:
        """A flue no warmer than the water is heated by the water."""
        return flue_cc < _COOL_CC and flue_cc <= (reading.water_cc or 0) + 200

    def _starved(self, reading: "Reading") -> bool:
        return (reading.o2_ppm or 0) < _LOW_O2_PPM and (reading.co_ppm or 0) > self._co_limit_ppm

    def _burning(self, reading: "Reading", flue_cc: int, dt_s: int) -> None:
        if flue_cc <= self.hot_cc and self._cooling(reading, flue_cc, dt_s):
            return
        if self.o2_ppm < _REVIVED_O2_PPM:
            if self.phase == DYING:
                self._enter(BURNING, flue_cc)
            self._dying_s = 0
        elif self.phase == BURNING:
            # With plain air in the flue a smaller fall is proof enough.
            left = 14 if self.o2_ppm > _FLAME_O2_PPM else 12
            fading = self.o2_ppm > _DYING_O2_PPM and flue_cc << 8 < self._peak_q4 * left
            self._dying_s = self._dying_s + dt_s if fading else 0
            if self._dying_s >= 60:
                self._enter(DYING, flue_cc)
        elif flue_cc << 8 > self._peak_q4 * 15 and self.o2_ppm < _FLAME_O2_PPM:
            self._enter(BURNING, flue_cc)  # a small fire, but a steady one

    def _cooling(self, reading: "Reading", flue_cc: int, dt_s: int) -> bool:
        """Leave a burning phase if the flue says so."""
        drop_cc = (self._recent_q4 >> 4) - flue_cc
        if flue_cc < self._cold_cc:
            self._enter(OUT, flue_cc)
        elif (reading.co_ppm or 0) > self._co_limit_ppm:
            # A fresh charge on a small fire starts the same way, and needs its air at once.
            self._phase_s += dt_s
            lasting = self._phase_s >= _SMOULDER_S and flue_cc < _SMOULDER_CC
            if not (lasting or drop_cc > _COLLAPSE_CC) or (reading.o2_ppm or 0) >= _LOW_O2_PPM:
                return False
            self._enter(CHOKED, flue_cc)
            self.smouldering = True
        elif drop_cc > _DROP_CC and flue_cc < _COOL_CC and (reading.o2_ppm or 0) < _LOW_O2_PPM:
            if reading.co_ppm is not None and self.phase == BURNING and self.o2_ppm > 30_000:
                return False  # clean combustion at this O2 is what trim aims for
            self._enter(CHOKED, flue_cc)
        else:
            self._phase_s = 0
            return False
        return True

    def _waiting(self, reading: "Reading", flue_cc: int) -> None:
        self._lowest_cc = min(self._lowest_cc, flue_cc)
        warming = flue_cc >= self._lowest_cc + _RISE_CC or flue_cc > self.hot_cc + _LIT_CC
        if self.phase == LIGHTING:
            if self._phase_s >= _LIGHTING_S and flue_cc >= self._cold_cc + _LIT_CC:
                self._enter(BURNING, flue_cc)
            elif self._phase_s > 900:
                self._enter(OUT, flue_cc)
            return
        self.smouldering = self._starved(reading)
        if self.phase == OUT:
            if warming and self.o2_ppm < _FLAME_O2_PPM and not self._only_warmed(reading, flue_cc):
                self._enter(LIGHTING, flue_cc)
        elif self.o2_ppm > _ANSWERED_O2_PPM and (reading.o2_ppm or 0) > _ANSWERED_O2_PPM:
            self._enter(BURNING, flue_cc)  # the O2 answered the air
        elif warming and not (self.smouldering and flue_cc < _COOL_CC):
            self._enter(BURNING, flue_cc)
        elif self._phase_s >= 240 and not self.smouldering:
            self._enter(OUT, flue_cc)

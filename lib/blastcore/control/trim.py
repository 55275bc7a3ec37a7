"""Estimates the air that the fire needs, and asks for that times the target excess air.

The estimate is the blower's command, delayed as the analyzer delays it, over the measured
excess air. It rises in seconds and falls in minutes. A plain O2 loop would wind down on a thin
bed and starve the next charge. Air here is in 0.01 % of the blower at full demand.
"""

from blastcore.compat import const
from blastcore.fixed import clamp, follow

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.settings.values import Settings

# Tuned on the simulated family of plants in docs/control.md.
_LEAK_CPCT = const(300)  # air that a stopped blower is taken to let in
_PROBE_LAG_S = const(10)
_FUEL_LAG_S = const(150)  # how long a stoker's fire takes to follow demand
_SLOW_S = const(120)  # for errors inside the noise
_RISE_S = const(2)
_FALL_S = const(60)
_BAND_Q4 = const(58)  # errors past this multiple of the noise's mean size are real
_USUAL_S = const(25)  # a rush is measured against the need over this long
_RUSH_Q10 = const(140)  # so far past it and the noise, it is a rush of volatiles
_HOLD = const(2)  # dead times for which a rush's air is kept
_FORGET_BITS = const(14)  # the height of past rushes fades over 2**14 s
_PLAY_Q10 = const(16)  # backlash, which spares the blower the noise
_HISTORY = const(127)  # a mask; longer than the longest dead_time_s


class Trim:
    def __init__(self, settings: "Settings") -> None:
        self.need_q6 = 0
        self.noise_q4 = 4000 << 4  # mean distance of O2 from its smoothed value, ppm
        self.pinned = False  # the blower is at a limit, so the target is out of reach
        self.settled_s = 0  # since the last rush
        self._history = [0] * (_HISTORY + 1)
        self._head = self._seen_q4 = self._held_q6 = self._error_q10 = self._holding_s = 0
        self._band_q10 = 100
        self._measured = self._usual_q4 = self._rush_above = 0  # the need, unfiltered and recent
        self._peak_q6 = 0  # what recent charges needed at their height
        self._asked_q10 = 1024  # feed-forward: the share of full air that demand asks for
        self._burning_q16 = 1 << 16  # the same, as far as the fire has followed
        self._share_q10 = 1024  # the larger of the two: air leads a rise and lags a fall
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self._dead_s = settings.number("dead_time_s", 0)
        self._batch = settings.text("firing") == "batch"
        self._hold_s = _HOLD * self._dead_s
        self._min_cpct = settings.number("min_pct", 2) + _LEAK_CPCT
        self._max_cpct = settings.number("max_pct", 2) + _LEAK_CPCT

    def feed_forward(self, share_q10: int) -> None:
        self._asked_q10 = share_q10

    def restart(self, command_cpct: int) -> None:
        """Forget the past: the blower is taken to have stood at this command."""
        self._burning_q16 = self._asked_q10 << 6
        self._seen_q4 = (command_cpct + _LEAK_CPCT << 10) // self._asked_q10 << 4
        self._peak_q6 = self._peak_q6 or self._seen_q4 << 1  # until a charge is seen: base air
        self._head = -1  # the next record fills the whole history

    def track(self, command_cpct: int, target_milli: int) -> None:
        """Take over from this command without a bump."""
        air = (command_cpct + _LEAK_CPCT << 10) // self._share_q10
        self.need_q6 = self._held_q6 = air * 1000 // target_milli << 6
        self.settled_s = self._holding_s = self._usual_q4 = 0
        self._rush_above = 1 << 20  # until the usual need is known

    def record(self, command_cpct: int, dt_s: int) -> None:
        """Note what the blower was given over the last `dt_s`, whoever asked for it."""
        self._burning_q16 = follow(self._burning_q16, self._asked_q10 << 6, dt_s, _FUEL_LAG_S)
        self._share_q10 = max(self._asked_q10, self._burning_q16 >> 6)
        head = self._head
        for _ in range(dt_s if head >= 0 else _HISTORY + 1):
            head = head + 1 & _HISTORY
            self._history[head] = (command_cpct + _LEAK_CPCT << 16) // self._burning_q16 << 4
        self._head = head
        head = head + 1 - self._dead_s & _HISTORY
        self._seen_q4 = follow(self._seen_q4, self._history[head], dt_s, _PROBE_LAG_S)

    def estimate(self, excess_air_milli: int, may_fall: bool, dt_s: int) -> None:
        need = self.need_q6 >> 6
        self._measured = error = (self._seen_q4 >> 4) * 1000 // excess_air_milli
        if error > self._rush_above and self._batch:
            self.settled_s, self._holding_s = 0, self._hold_s
            # A fresh charge outruns any feedback: give it what the last ones needed.
            if self.need_q6 < self._peak_q6:
                self.need_q6 = self._peak_q6
                return
        error = (error << 10) // need - 1024
        self._error_q10 = error = 2048 if error > 2048 else error if error > -512 else -512
        if error > self._band_q10:
            self.need_q6 += (need * (error - self._band_q10) >> 4) // (dt_s + _RISE_S) * dt_s
        elif error < 0 and (self._holding_s > 0 or not may_fall):
            return
        elif error < -self._band_q10:
            self.need_q6 += (need * (error + self._band_q10) >> 4) // (dt_s + _FALL_S) * dt_s
        self.need_q6 += (need * error >> 4) // (dt_s + _SLOW_S) * dt_s

    def command(self, target_milli: int) -> int:
        """The blower command for this excess air."""
        play = (self.need_q6 >> 10) * _PLAY_Q10
        if self._held_q6 < self.need_q6 - play:
            self._held_q6 = self.need_q6 - play
        elif self._held_q6 > self.need_q6 + play:
            self._held_q6 = self.need_q6 + play
        return ((self._held_q6 >> 8) * self._share_q10 >> 8) * target_milli // 1000 - _LEAK_CPCT

    def learn(self, deviation_ppm: int, target_milli: int, dt_s: int) -> None:
        """Learn the noise, in which large swings count for little, and the rushes' height."""
        # Anti-windup: the estimate stops just past where the blower does.
        low = (self._min_cpct << 10) // self._share_q10 * 950 // target_milli << 6
        high = (self._max_cpct << 16) // self._burning_q16 * 1050 // target_milli << 6
        self.pinned = not low < self.need_q6 < high - (high >> 5)
        self.need_q6 = clamp(self.need_q6, low, high)
        self._holding_s = max(self._holding_s - dt_s, 0)
        self.settled_s += dt_s if self.settled_s < 10_000 else 0
        deviation_ppm = min(abs(deviation_ppm) << 4, 2 * self.noise_q4 + 8000, 400_000)
        self.noise_q4 = follow(self.noise_q4, deviation_ppm, dt_s, 600)
        # The noise as a share of excess air, which is near 21 % / (21 % - O2).
        self._band_q10 = min((self.noise_q4 >> 10) * target_milli * _BAND_Q4 // 52_500, 400)
        self._usual_q4 = follow(
            self._usual_q4 or self._measured << 4, self._measured << 4, dt_s, _USUAL_S
        )
        # The leaner the gas, the more the same noise moves the measured need.
        band = self._band_q10 * max(16, min((self.need_q6 >> 2) // (self._measured + 1), 64)) >> 4
        self._rush_above = (self._usual_q4 >> 4) * (1024 + band + _RUSH_Q10) >> 10
        self._peak_q6 -= (self._peak_q6 >> _FORGET_BITS) * dt_s
        if self._error_q10 > -self._band_q10 and self.need_q6 > self._peak_q6:
            self._peak_q6 = follow(self._peak_q6, self.need_q6, dt_s, 60)

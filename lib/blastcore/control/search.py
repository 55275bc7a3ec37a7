"""The slow search for the excess air with the least flue loss plus CO loss.

One per cent more air adds about one per cent to the flue loss, and takes `steepness` per cent
off the CO loss. The sum is least where flue loss = steepness x CO loss. Both losses are computed
each cycle; the steepness is measured by swinging the target a little, slowly, up and down.
"""

from blastcore.compat import const
from blastcore.fixed import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.settings.values import Settings

MAX_MILLI = const(2300)  # about 12 % O2. Beyond it, more air only chills the flame
_START_MILLI = const(1750)
_NODES = const(4)  # targets are remembered at 0, 1/3, 2/3 and full load

# Tuned on the simulated family of plants in docs/control.md.
_SWING_Q10 = const(26)
_STEP_Q10 = const(14)
_START_STEEPNESS_Q4 = const(8 * 16)
_CO_AIM_Q8 = const(205)  # of the limit, leaving room for peaks


class Search:
    def __init__(self, settings: "Settings") -> None:
        self.targets_milli = [_START_MILLI] * _NODES
        self.steepness_q4 = _START_STEEPNESS_Q4
        self._centre_milli = _START_MILLI
        self.mean_co_q8 = 0  # over an hour, rushes and all
        self._sign = 1
        self._half_s = self._count_s = self._flue_sum = self._co_loss_sum = self._co_sum = 0
        self._last_co_ppm = -1
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self._period_s = clamp(6 * settings.number("dead_time_s", 0), 120, 400)
        self._co_goal_ppm = settings.number("co_limit_ppm", 0) * _CO_AIM_Q8 >> 8
        self._co_aim_ppm = self._co_goal_ppm

    def aim(self, load_cpct: int, least_milli: int) -> int:
        """The target for this load."""
        node = min(load_cpct * 3 // 10_000, _NODES - 2)
        low = self.targets_milli[node]
        low += (self.targets_milli[node + 1] - low) * (load_cpct * 3 - node * 10_000) // 10_000
        self._centre_milli = low = max(low, least_milli + (least_milli * _SWING_Q10 >> 10))
        return low + (low * _SWING_Q10 >> 10) * self._sign

    def interrupt(self) -> None:
        """What follows cannot be compared with what went before."""
        self._half_s = self._count_s = self._flue_sum = self._co_loss_sum = self._co_sum = 0
        self._last_co_ppm = -1

    def add(self, flue_loss_mpct: int, co_loss_mpct: int, co_ppm: int, dt_s: int) -> bool:
        """Take a settled cycle. True when a half swing is over and `move` is due."""
        self._half_s += dt_s
        if self._half_s * 2 > self._period_s:  # by now the swing has reached the analyzer
            self._count_s += dt_s
            self._flue_sum += flue_loss_mpct * dt_s
            self._co_loss_sum += co_loss_mpct * dt_s
            self._co_sum += co_ppm * dt_s
        return self._half_s >= self._period_s

    def move(self, load_cpct: int) -> None:
        co_ppm = max(self._co_sum // self._count_s, 0)
        if self._last_co_ppm >= 0:
            # 50 ppm keeps a clean fire's noise from passing for a slope.
            change_q10 = (self._last_co_ppm - co_ppm << 10) // (self._last_co_ppm + co_ppm + 50)
            steepness_q4 = (change_q10 * self._sign << 4) // _SWING_Q10
            self.steepness_q4 += (steepness_q4 - self.steepness_q4) // 12
        flue_mpct = max(self._flue_sum // self._count_s, 1000)
        saved = self._co_loss_sum // self._count_s * max(self.steepness_q4, 32)
        push_q4 = saved // flue_mpct - 16
        push_q4 = max(push_q4, self._limit_push_q4(co_ppm))
        self._shift(load_cpct, clamp(push_q4, -16, 48) * _STEP_Q10 * self._centre_milli >> 14)
        self.interrupt()
        self._last_co_ppm, self._sign = co_ppm, -self._sign

    def _limit_push_q4(self, co_ppm: int) -> int:
        """Toward more air if CO is too high. Calm times must leave room for the rushes."""
        goal = self._co_goal_ppm
        aim = self._co_aim_ppm + (goal - (self.mean_co_q8 >> 8) >> 3)
        self._co_aim_ppm = aim = clamp(aim, goal // 5, goal)
        if self.steepness_q4 < 16:  # air seems to do little for this CO
            if self._centre_milli > 2000:
                return -16
            aim = goal
        return (co_ppm - aim << 5) // aim

    def _shift(self, load_cpct: int, by_milli: int) -> None:
        """Move the targets, those near this load the most."""
        for node in range(_NODES):
            far = min(abs(load_cpct * 3 - node * 10_000), 20_000)
            moved = self.targets_milli[node] + by_milli * (30_000 - far) // 25_000
            self.targets_milli[node] = clamp(moved, self._centre_milli * 3 // 4, MAX_MILLI)

"""The guard: every blower command passes it. It knows nothing of how the command was found."""

from blastcore.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.settings.values import Settings

MAX_AGE_S = const(10)  # rides out a few lost polls, and is far shorter than a fire's changes
_GENTLE_CPCT_S = const(20)  # 12 points a minute lets a smouldering bed's gas clear

# Verdicts of the response check.
PASSIVE = const(0)
TESTING = const(1)
NO_ANSWER = const(2)
FALSE_AIR = const(3)

_AIR_O2_PPM = const(210_000)
_REST_S = const(7200)  # between tests, each of which costs fuel
_FALSE_AIR_S = const(1800)


class Guard:
    """Keeps the command in range and rate, and at base air or more when the data are old."""

    def __init__(self, settings: "Settings") -> None:
        self.command_cpct = -1  # none given yet
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self.min_cpct = settings.number("min_pct", 2)
        self.max_cpct = settings.number("max_pct", 2)
        self._rise_cpct_s = settings.number("rise_pct_s", 2)
        self._fall_cpct_s = settings.number("fall_pct_s", 2)

    def stop(self) -> int:
        """For overheating and an open door: the one way outside range and rate."""
        self.command_cpct = 0
        return 0

    def vet(self, cpct: int, base_cpct: int, age_s: int, dt_s: int, gentle: bool) -> int:
        if age_s > MAX_AGE_S and cpct < base_cpct:
            cpct = base_cpct
        last = self.command_cpct
        if last >= 0:
            rise = dt_s * (_GENTLE_CPCT_S if gentle else self._rise_cpct_s)
            if cpct > last + rise:
                cpct = last + rise
            elif cpct < last - dt_s * self._fall_cpct_s:
                cpct = last - dt_s * self._fall_cpct_s
        if cpct < self.min_cpct:
            cpct = self.min_cpct
        elif cpct > self.max_cpct:
            cpct = self.max_cpct
        self.command_cpct = cpct
        return cpct


class ResponseCheck:
    """Tests that O2 really answers the blower, by asking for base air and watching.

    Trim that rests at its minimum, or finds CO high although O2 is high, may be right; or the
    blower is stuck, or the probe sees false air. Only a step tells these apart.
    """

    def __init__(self, settings: "Settings") -> None:
        self.verdict = PASSIVE
        self._doubt_s = self._rest_s = self._left_s = self._taken_ppm = self._co_ppm = 0
        self._answered = False
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        # A thinning batch rests at minimum air for a long time by right.
        self._patience_s = 2700 if settings.text("firing") == "batch" else 600
        self._test_s = 90 + 4 * settings.number("dead_time_s", 0)

    def watch(self, at_minimum: bool, co_unexplained: bool, o2_ppm: int, dt_s: int) -> bool:
        """Call while trimming below base air. True when a test is due."""
        if self._rest_s > 0:
            self._rest_s -= dt_s
        if self._doubt_s > self._patience_s:
            self._doubt_s = self._patience_s
        if co_unexplained:
            self._doubt_s += dt_s * (self._patience_s // 120)
        elif at_minimum:
            self._doubt_s += dt_s
        else:
            self._doubt_s = 0
        # Above 19 % O2 the answer would drown in noise.
        return self._doubt_s >= self._patience_s and self._rest_s <= 0 and o2_ppm < 190_000

    def start(self, o2_ppm: int, high_co_ppm: int) -> None:
        self.verdict, self._left_s, self._answered = TESTING, self._test_s, False
        self._taken_ppm, self._co_ppm = _AIR_O2_PPM - o2_ppm, high_co_ppm

    def judge(self, o2_ppm: int, co_ppm: int, dt_s: int) -> None:
        """Call, with the blower sent to base air, until the verdict is PASSIVE again."""
        self._left_s -= dt_s
        # As a share of the O2 that the fire took. A third is plain; an eighth may be noise.
        moved_ppm = abs(_AIR_O2_PPM - o2_ppm - self._taken_ppm)
        if not self._answered and moved_ppm * 3 > self._taken_ppm:
            self._answered, self._left_s = True, 20 if self._co_ppm else 0  # time for CO too
        if self._left_s > 0:
            return
        if self.verdict == FALSE_AIR:
            self.abandon()
        elif not self._answered and moved_ppm * 8 < self._taken_ppm:
            self.verdict = NO_ANSWER
        elif co_ppm * 2 < self._co_ppm:
            self.verdict, self._left_s = FALSE_AIR, _FALSE_AIR_S
        else:
            self.abandon()
            self._rest_s = _REST_S if self._answered else _REST_S // 8

    def abandon(self) -> None:
        self.verdict, self._doubt_s = PASSIVE, 0

"""The air law for a burning fire: a target excess air, the trim, and the floors under both."""

from blastcore.combustion.losses import excess_air_milli
from blastcore.compat import const
from blastcore.control.search import MAX_MILLI, Search
from blastcore.control.trim import Trim
from blastcore.fixed import clamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.combustion.losses import Losses
    from blastcore.reading import Reading
    from blastcore.settings.values import Settings

LOW_O2_PPM = const(120_000)  # below this, high CO means too little air
# CO beyond the limit, in seconds at the limit: what may be owed for nothing, how much more gives
# the leanest target, and the most that is remembered.
_FREE_DEBT_S = const(900)
_FULL_S = const(1800)
_LEANEST_MILLI = const(2700)  # 13 % O2; beyond it trim can lose more than no trim
_CALM_S = const(600)
_MAX_DEBT_S = const(14_400)
_CO_PUSH_Q8 = const(32)  # more air for each further limit's worth of CO
_GIVE_BACK_CPCT_S = const(5)  # how fast a cold flue or cold water gets its air back


class AirLaw:
    def __init__(self, settings: "Settings", losses: "Losses") -> None:
        self.trim = Trim(settings)
        self.search = Search(settings)
        self.target_milli = 0
        self.searching = True
        self.held_back: str | None = None  # why the air is kept up, if it is
        self._losses = losses
        self._floor_cpct = self._load_cpct = self._base_cpct = 0
        self._most_q8 = 256
        self._debt_ppm_s = self._owed_s = 0
        self._calm = False
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        self.trim.configure(settings)
        self.search.configure(settings)
        tables = self._losses.tables
        self._batch = settings.text("firing") == "batch"
        self._least_loss = settings.text("mode") != "o2_setpoint"
        self._by_gordin = settings.text("steer") == "gordin"
        self._co_limit_ppm = settings.number("co_limit_ppm", 0)
        self.o2_floor_ppm = settings.number("o2_floor_pct", 4)
        setpoint_ppm = max(settings.number("o2_setpoint_pct", 4), self.o2_floor_ppm)
        self._setpoint_milli = excess_air_milli(tables, setpoint_ppm, 0)
        self._flue_floor_cc = settings.number("flue_floor_c", 2)
        self._water_low_cc = settings.number("water_low_c", 2) if self._batch else 0
        self._settle_s = 4 * settings.number("dead_time_s", 0)

    def set_demand(self, demand_cpct: int, base_cpct: int, full_base_cpct: int) -> None:
        share_q10 = (base_cpct + 1 << 10) // (full_base_cpct + 1)
        if not self._batch:  # a stoker's fuel follows demand, even under a flat base curve
            share_q10 = min(share_q10, (demand_cpct << 10) // 10_000)
        self.trim.feed_forward(clamp(share_q10, 128, 1024))
        self._load_cpct, self._base_cpct = demand_cpct, base_cpct

    def load_stepped(self) -> None:
        self.trim.settled_s = 0
        self.search.interrupt()

    def stand_by(self, reading: "Reading", command_cpct: int) -> None:
        """Get ready to go on from this command without a bump."""
        self.searching = self._least_loss and reading.co_ppm is not None
        self._aim()
        self.trim.track(command_cpct, self.target_milli)
        self.search.interrupt()
        self._floor_cpct, self.held_back = 0, None

    def _aim(self) -> None:
        self.target_milli = self._sought_milli() if self.searching else self._setpoint_milli
        self._most_q8 = clamp((MAX_MILLI << 8) // self.target_milli, 256, 384)

    def _sought_milli(self) -> int:
        if self._batch:  # its load is whatever is burning
            burning_cpct = (self.trim.need_q6 >> 6) * 175 // (self._base_cpct // 100 + 1)
            self._load_cpct = min(burning_cpct, 10_000)
        least_ppm = min(self.o2_floor_ppm + (self.trim.noise_q4 >> 3), 150_000)
        least_milli = excess_air_milli(self._losses.tables, least_ppm, 0)
        milli = self.search.aim(self._load_cpct, least_milli)
        owed_s = clamp(self._owed_s - _FREE_DEBT_S, 0, _FULL_S)
        return milli + max(_LEANEST_MILLI - milli, 0) * owed_s // _FULL_S

    def step(self, reading: "Reading", may_fall: bool, dt_s: int) -> int:
        """The command that the fire should get."""
        o2_ppm, co_ppm = reading.o2_ppm or 0, reading.co_ppm or 0
        # A reading without losses is here for noise or smoke, and O2 alone must do.
        milli = self._losses.excess_air_milli or 210_000_000 // (210_000 - min(o2_ppm, 200_000))
        # Where the fire is short of air, trim is shown less excess air than was measured.
        if o2_ppm < self.o2_floor_ppm:  # near zero, O2 no longer shows how much air is missing
            milli = milli * self.o2_floor_ppm // (self.o2_floor_ppm * 3 - o2_ppm >> 1)
        elif co_ppm > self._co_limit_ppm and o2_ppm < LOW_O2_PPM:
            more_q8 = (
                256 - _CO_PUSH_Q8 + co_ppm * _CO_PUSH_Q8 // self._co_limit_ppm
                if co_ppm < 50_000
                else 384
            )
            milli = (milli << 8) // (more_q8 if more_q8 < self._most_q8 else self._most_q8)
        self.trim.estimate(milli, may_fall, dt_s)
        cpct = self.trim.command(self.target_milli)
        return cpct if cpct > self._floor_cpct else self._floor_cpct

    def _keep_up(self, reading: "Reading", command_cpct: int, dt_s: int) -> None:
        """Block cuts, and give air back up to base, while the flue or the water is too cold."""
        step_cpct = _GIVE_BACK_CPCT_S * dt_s
        if (reading.flue_cc or 0) < self._flue_floor_cc:
            self.held_back = "the flue is below flue_floor_c"
        elif reading.water_cc is not None and reading.water_cc < self._water_low_cc:
            self.held_back = "the water is below water_low_c"
        else:
            if command_cpct > self._floor_cpct:
                self.held_back, self._floor_cpct = None, 0
            else:
                self._floor_cpct -= step_cpct
            return
        self._floor_cpct = min((self._floor_cpct or command_cpct) + step_cpct, self._base_cpct)

    def _count_debt(self, co_ppm: int, dt_s: int) -> None:
        """A batch's rushes can make more CO than calm times make up for.

        More air between charges then leaves less bed for the blower to catch up with.
        """
        limit = self._co_limit_ppm
        debt = self._debt_ppm_s + (min(co_ppm, 60_000) - limit * 15 // 16) * dt_s
        self._debt_ppm_s = debt = clamp(debt, 0, limit * _MAX_DEBT_S)
        # One rush may run up a debt. What counts is what is still owed when the next one starts.
        if debt // limit < self._owed_s or (self._calm and self.trim.settled_s < _CALM_S):
            self._owed_s = debt // limit
        self._calm = self.trim.settled_s >= _CALM_S

    def learn(self, reading: "Reading", command_cpct: int, o2_ppm: int, dt_s: int) -> None:
        """After a step: `o2_ppm` is the smoothed O2."""
        self._keep_up(reading, command_cpct, dt_s)
        self.trim.learn((reading.o2_ppm or 0) - o2_ppm, self.target_milli, dt_s)
        if self.searching != (self._least_loss and reading.co_ppm is not None):
            self.stand_by(reading, command_cpct)
        elif self.searching:
            self._search(reading.co_ppm or 0, dt_s)
            if self._batch:
                self._count_debt((reading.co_ppm or 0) if o2_ppm < LOW_O2_PPM else 0, dt_s)
            self._aim()

    def _search(self, co_ppm: int, dt_s: int) -> None:
        """Feed the search, but only with cycles that show what its target costs."""
        losses, search = self._losses, self.search
        search.mean_co_q8 += ((min(co_ppm, 50_000) << 8) - search.mean_co_q8 >> 12) * dt_s
        if self.trim.settled_s < self._settle_s or self.trim.pinned or self.held_back:
            return
        if self._owed_s > _FREE_DEBT_S:  # the target is not the search's own
            return
        if abs((losses.excess_air_milli or 0) - self.target_milli) * 3 > self.target_milli:
            return
        flue_mpct = losses.gordin_mpct if self._by_gordin else losses.flue_loss_mpct
        if search.add(flue_mpct or 0, losses.co_loss_mpct or 0, co_ppm, dt_s):
            search.move(self._load_cpct)

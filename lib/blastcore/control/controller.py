"""One control step: a reading goes in, and a guarded blower command comes out."""

from blastcore import alarms
from blastcore.combustion.losses import Losses
from blastcore.compat import const
from blastcore.control import guard, states
from blastcore.control.air import LOW_O2_PPM, AirLaw
from blastcore.control.fire import BURNING, CHOKED, DYING, LIGHTING, OUT, UNKNOWN, Fire
from blastcore.control.guard import MAX_AGE_S
from blastcore.control.totals import Totals
from blastcore.control.watch import Watch, steerable
from blastcore.fixed import TICKS_MASK, clamp
from blastcore.reading import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from blastcore.settings.values import Settings

_GAP_S = const(600)  # after a longer gap, what was known of the fire is void
_MAX_FILTER_S = const(60)  # keeps the air law's products in 31 bits
_SETTLE_S = const(10)
_RESTART_S = const(450)  # after a stop: long enough for the guard's gentle ramp to base air
_STILL_S = const(180)  # an O2 that has not moved for this long earns no further cut
_PURGE_S = const(60)  # plain air for longer than this is no purge
_PROBE_OUT_S = const(900)  # a dead fire's flue has cooled by then
_LOAD_STEP_CPCT = const(1000)
_OWN_ALARMS = const(0b11_1111_1011)  # the first ten, but for INPUT_LOST


class Controller:
    """Set `advice_only` where the blower is not connected, as in a replay."""

    def __init__(self, settings: "Settings", advice_only: bool = False) -> None:
        from blastcore.combustion.precompute import build  # see firmware/overlay.py

        self.reading = Reading()
        self.losses = Losses(build(settings))
        self.alarms = alarms.Alarms()
        self.totals = Totals()
        self.guard = guard.Guard(settings)
        self.air = AirLaw(settings, self.losses)
        self.state, self.reason = states.FALLBACK, "no reading yet"
        self.blower_cpct = self.base_cpct = settings.fallback_cpct()
        self.halted: str | None = None  # why the blower cannot run, as its drive reports
        self.manual_cpct = self.manual_s = 0
        self._fire = Fire(settings)
        self._watch = Watch(settings)
        self._response = guard.ResponseCheck(settings)
        self._advice_only = advice_only
        self._last_ms: int | None = None
        self._spare_ms = 500  # rounds to whole seconds, so that jitter loses no cycle
        self._wait_s = _SETTLE_S
        self._no_cut_s = self._anchor_cpct = self._dt_s = 0
        self._gentle = self._in_charge = self._steered = False
        self._afresh = True
        self.configure(settings)

    def configure(self, settings: "Settings") -> None:
        """Take changed settings without a bump. New tables go into `losses.tables` first."""
        for part in (self.guard, self.air, self._fire, self._watch, self._response):
            part.configure(settings)
        self.mode = settings.text("mode") or ""
        self._curve = settings.base_curve_cpct()
        self._usual_demand_cpct = settings.number("demand_pct", 2)
        self._co_limit_ppm = settings.number("co_limit_ppm", 0)
        self._induced = settings.text("draught") == "induced"
        self._door_hold_s = 60 + 2 * settings.number("dead_time_s", 0)
        self._full_base_cpct = self._base_at(10_000)
        self._demand_cpct = -1
        self._in_charge = False

    def set_manual(self, blower_cpct: int, seconds: int) -> None:
        """Hold a command for a time, after which the mode takes over again."""
        self.manual_cpct, self.manual_s = blower_cpct, seconds

    def reset_alarms(self) -> None:
        self._response.abandon()
        self.alarms.report(alarms.NO_RESPONSE, 0)
        self.alarms.reset()

    def step(self, reading: Reading, now_ms: int) -> int:
        """Run one whole cycle. `now_ms` may wrap at 2**30. Allocates nothing."""
        self.steer(reading, now_ms)
        self.account()
        return self.blower_cpct

    def steer(self, reading: Reading, now_ms: int) -> int:
        """The urgent half of a cycle: from the reading to the blower command."""
        self._dt_s = dt_s = self._elapsed_s(now_ms)
        self.reading = reading
        if not self._in_charge:  # trim's command does not need the base curve, so it can wait
            self._follow_demand()
        self.losses.begin(reading)
        self._sense(reading, dt_s)
        self.blower_cpct = self._command(reading, dt_s)
        return self.blower_cpct

    def _elapsed_s(self, now_ms: int) -> int:
        elapsed_ms = 0 if self._last_ms is None else now_ms - self._last_ms & TICKS_MASK
        self._last_ms = now_ms
        if elapsed_ms > _GAP_S * 1000:
            self._fire.phase, self._in_charge = UNKNOWN, False
            self._watch.age_s, self._wait_s = MAX_AGE_S + 1, _SETTLE_S
            self.guard.command_cpct, self.manual_s, self._afresh = -1, 0, True
            return 0
        elapsed_ms += self._spare_ms
        self._spare_ms = elapsed_ms % 1000
        return elapsed_ms // 1000

    def _follow_demand(self) -> None:
        demand = self.reading.demand_cpct
        demand = self._usual_demand_cpct if demand is None else clamp(demand, 0, 10_000)
        if demand != self._demand_cpct:
            self._demand_cpct, self.base_cpct = demand, self._base_at(demand)

    def _base_at(self, demand_cpct: int) -> int:
        left = self._curve[0]
        for right in self._curve:
            if demand_cpct <= right[0]:
                if right is left:
                    break
                rise = (right[1] - left[1]) * (demand_cpct - left[0])
                return left[1] + rise // (right[0] - left[0])
            left = right
        return left[1]

    def _sense(self, reading: Reading, dt_s: int) -> None:
        watch, flame = self._watch, self._fire
        usable = self.losses.reason is None or steerable(reading)
        if watch.check(reading, usable, flame.phase != OUT, dt_s):
            if not reading.door_open or flame.phase == UNKNOWN:
                flame.update(reading, reading.o2_ppm or 0, reading.flue_cc or 0, dt_s)
            if flame.phase == OUT:
                self.losses.clear("the fire is out")
        elif usable:
            self.losses.clear("the O2 reading is frozen")

    def _command(self, reading: Reading, dt_s: int) -> int:
        """Decide, by rank, who has the blower; then pass the guard."""
        self._steered = False
        if self._watch.overheated or self.halted:
            self._gentle, self._wait_s = True, _RESTART_S  # the bed will have been smouldering
            self._enter(states.STOPPED, self.halted or "the water is overheated")
            return self.guard.stop()
        if reading.door_open:
            self._no_cut_s = self._door_hold_s
            self._enter(states.HOLD, "the door is open")
            if not self._induced:
                return self.guard.stop()
            cpct = self.guard.max_cpct  # draws the smoke away from the door
        elif self.manual_s > 0:
            self._enter(states.MANUAL, "set by hand, for a limited time")
            cpct = self.manual_cpct
        else:
            cpct = self.base_cpct if self._wants_base() else self._trim(reading, dt_s)
        if self._fire.smouldering or self._fire.phase == CHOKED:
            self._gentle = True
        elif self._gentle and self.blower_cpct >= cpct:
            self._gentle = False
        return self.guard.vet(cpct, self.base_cpct, self._watch.age_s, dt_s, self._gentle)

    def _enter(self, state: int, reason: str) -> bool:
        """Take the blower from the air law."""
        self.state, self.reason, self._in_charge = state, reason, False
        if self._response.verdict == guard.TESTING:
            self._response.abandon()
        return True

    def _wants_base(self) -> bool:
        phase = self._fire.phase
        if self._watch.age_s > MAX_AGE_S:
            return self._enter(states.FALLBACK, self.losses.reason or "no valid reading")
        if phase != BURNING and phase != DYING:
            if phase == OUT:
                return self._enter(states.COLD, "the fire is out")
            if phase == LIGHTING:
                return self._enter(states.IGNITION, "the fire is catching")
            if self._fire.smouldering:
                return self._enter(states.HOLD, "the bed smoulders: air comes back slowly")
            return self._enter(states.HOLD, "low O2 with a cooling flue is not believed")
        if self.mode == "monitor":
            return self._enter(states.MONITOR, "monitor only: the blower is on base air")
        if self.alarms.latched & alarms.NO_RESPONSE:
            return self._enter(states.FALLBACK, "O2 does not answer the blower")
        if self._watch.plain_air_s > _PURGE_S:  # a probe that has come out looks just the same
            if phase == DYING:
                return self._enter(states.BURN_OUT, "the fire has died down")
            return self._enter(states.FALLBACK, "the probe sees plain air while the flue is hot")
        if self._wait_s > 0:
            return self._enter(states.HOLD, "waiting for the fire and the readings to settle")
        return False

    def _trim(self, reading: Reading, dt_s: int) -> int:
        watch = self._watch
        if watch.age_s or watch.plain_air_s:
            self.state, self.reason = states.HOLD, "waiting for a reading of the flue gas"
            return self.blower_cpct or self.base_cpct
        if self._response.verdict:
            return self._test(reading, dt_s)
        self._steered = True
        if not self._in_charge:
            # A door that has just shut may have let a fresh charge in.
            return max(self.blower_cpct, self.base_cpct if self._no_cut_s > 0 else 0)
        may_fall = self._no_cut_s <= 0 and watch.same_s < _STILL_S
        return self.air.step(reading, may_fall, dt_s if dt_s < _MAX_FILTER_S else _MAX_FILTER_S)

    def _test(self, reading: Reading, dt_s: int) -> int:
        self._response.judge(self._fire.o2_ppm, reading.co_ppm or 0, dt_s)
        self.state, self._in_charge = states.HOLD, False
        if self._response.verdict == guard.FALSE_AIR:
            self.reason = "CO needs air although O2 reads high: check the probe for false air"
        else:
            self.reason = "testing that O2 answers the blower"
        return self.base_cpct

    def account(self) -> None:
        """The half of a cycle that can wait: other losses, learning, alarms and totals."""
        reading, dt_s = self.reading, self._dt_s
        self._follow_demand()
        self.losses.finish(reading, self._demand_cpct)
        if self._watch.age_s > MAX_AGE_S:
            self._wait_s = max(self._wait_s, _SETTLE_S)
        elif self._wait_s > 0:
            self._wait_s -= dt_s
        if self.manual_s > 0:
            self.manual_s -= dt_s
        self.air.set_demand(self._demand_cpct, self.base_cpct, self._full_base_cpct)
        if abs(self._demand_cpct - self._anchor_cpct) > _LOAD_STEP_CPCT:
            self._anchor_cpct = self._demand_cpct
            self._fire.load_changed()
            self.air.load_stepped()
        if self._watch.age_s == 0:
            self._fire.remember(reading.flue_cc or 0, dt_s)
        if self._steered:
            self._follow_up(reading, min(dt_s, _MAX_FILTER_S))
        if self._afresh:
            self._afresh = False
            self.air.trim.restart(self.blower_cpct)
        self.air.trim.record(self.blower_cpct, min(dt_s, 2 * _MAX_FILTER_S))
        self._raise_alarms(reading, dt_s)

    def _follow_up(self, reading: Reading, dt_s: int) -> None:
        """Say what the air law is doing, and let it learn."""
        air = self.air
        if self._in_charge:
            air.learn(reading, self.blower_cpct, self._fire.o2_ppm, dt_s)
        else:
            self._in_charge = True
            start_cpct = self.base_cpct if self._no_cut_s > 0 else 0
            air.stand_by(reading, max(self.blower_cpct, start_cpct))
        if self._no_cut_s > 0:
            self._no_cut_s -= dt_s
            self.state, self.reason = states.HOLD, "the fire settles after the door was open"
        elif self._fire.phase == DYING:
            self.state, self.reason = states.BURN_OUT, "the fire is dying down: least draught"
        elif air.held_back:
            self.state, self.reason = states.HOLD, air.held_back
        elif air.searching:
            self.state, self.reason = states.TRIMMING, "seeking the least loss"
        elif self.mode == "o2_setpoint":
            self.state, self.reason = states.TRIMMING, "holding the O2 setpoint"
        else:
            self.state, self.reason = states.TRIMMING, "no CO reading: holding a safe O2 setpoint"
        if not self._advice_only:
            self._doubt(reading.co_ppm or 0, self._fire.o2_ppm, dt_s)

    def _doubt(self, co_ppm: int, o2_ppm: int, dt_s: int) -> None:
        cut = self.blower_cpct * 3 < self.base_cpct * 2  # or else base air would be no test
        lean = cut and self.blower_cpct <= self.guard.min_cpct and self.state != states.BURN_OUT
        cut = cut and co_ppm > self._co_limit_ppm and o2_ppm > LOW_O2_PPM
        if self._response.watch(lean, cut, o2_ppm, dt_s):
            self._response.start(o2_ppm, co_ppm if cut else 0)

    def _raise_alarms(self, reading: Reading, dt_s: int) -> None:
        lit = self._watch.age_s == 0 and self._fire.phase != OUT
        co_high = lit and (reading.co_ppm or 0) > self._co_limit_ppm
        short = lit and self._fire.phase == BURNING and self._fire.o2_ppm < self.air.o2_floor_ppm
        full = self._steered and self.blower_cpct >= self.guard.max_cpct and not self._advice_only
        bits = self._watch.raised(co_high, short, full, reading.door_open, dt_s)
        if self._watch.plain_air_s > _PROBE_OUT_S and (reading.flue_cc or 0) > self._fire.hot_cc:
            bits |= alarms.NO_READING
        if self._fire.smouldering:
            bits |= alarms.SMOULDER
        if self._response.verdict == guard.NO_ANSWER:
            bits |= alarms.NO_RESPONSE
        self.alarms.report(_OWN_ALARMS, bits)
        self.totals.add(self.state, self.losses, co_high, dt_s)

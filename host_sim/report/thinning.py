"""Thins a run of any length to what a plot can show, keeping every peak and every alarm."""

from collections import Counter
from dataclasses import dataclass, field

from host_sim.bridge import Status

PLOTTED = (
    "o2_pct",
    "co_ppm",
    "flue_c",
    "air_c",
    "flue_loss_pct",
    "gordin_pct",
    "siegert_pct",
    "co_loss_pct",
    "blower_pct",
    "base_pct",
)
_MAX_BUCKETS = 1500
_GAP_S = 900  # no line is drawn across a longer gap

Point = tuple[float, float]  # a value, and its time


@dataclass
class Bucket:
    """Neighbouring rows: the lowest and highest of each figure, and one row as a sample."""

    start_s: float
    end_s: float
    sample: Status
    rows: int = 0
    lows: dict[str, Point] = field(default_factory=dict)
    highs: dict[str, Point] = field(default_factory=dict)
    states: Counter[str] = field(default_factory=Counter)
    alarms: set[str] = field(default_factory=set)

    def add(self, t_s: float, status: Status) -> None:
        self.rows, self.end_s = self.rows + 1, t_s
        self.states[status["state"]] += 1
        if status["alarms"]:
            self.alarms.update(status["alarms"].split(","))
        lows, highs = self.lows, self.highs
        for key in PLOTTED:
            value = status[key]
            if value is None:
                continue
            if key not in lows:
                lows[key] = highs[key] = value, t_s
            elif value < lows[key][0]:
                lows[key] = value, t_s
            elif value > highs[key][0]:
                highs[key] = value, t_s

    def absorb(self, later: "Bucket") -> None:
        self.rows, self.end_s = self.rows + later.rows, later.end_s
        self.states += later.states
        self.alarms |= later.alarms
        for key in later.lows:
            self.lows[key] = min(later.lows[key], self.lows.get(key, later.lows[key]))
            self.highs[key] = max(later.highs[key], self.highs.get(key, later.highs[key]))


class Series:
    def __init__(self) -> None:
        self.buckets: list[Bucket] = []
        self.rows_per_bucket = 1

    def add(self, t_s: float, status: Status) -> None:
        last = self.buckets[-1] if self.buckets else None
        if last is None or last.rows >= self.rows_per_bucket or t_s - last.end_s > _GAP_S:
            if len(self.buckets) == _MAX_BUCKETS:
                for first, second in zip(self.buckets[::2], self.buckets[1::2], strict=True):
                    first.absorb(second)
                self.buckets, self.rows_per_bucket = self.buckets[::2], 2 * self.rows_per_bucket
            self.buckets.append(Bucket(t_s, t_s, status))
        self.buckets[-1].add(t_s, status)

    def _gaps(self) -> list[bool]:
        """For each bucket: whether an unusually long time follows it."""
        steps = [b.start_s - a.end_s for a, b in zip(self.buckets, self.buckets[1:], strict=False)]
        usual_s = sorted(steps)[len(steps) // 2] if steps else 0
        return [step > max(_GAP_S, 3 * usual_s) for step in steps] + [True]

    def line(self, key: str) -> tuple[list[float], list[float | None]]:
        """Times and values; None breaks the line where nothing is known."""
        points: list[tuple[float, float | None]] = []
        for bucket, gap in zip(self.buckets, self._gaps(), strict=True):
            if key in bucket.lows:
                points += sorted({(t_s, v) for v, t_s in (bucket.lows[key], bucket.highs[key])})
            if gap or key not in bucket.lows:
                points.append((bucket.end_s, None))
        return [t_s for t_s, _ in points], [value for _, value in points]

    def spans(self) -> dict[str, list[list[float]]]:
        """When each state prevailed, and when each alarm stood."""
        spans: dict[str, list[list[float]]] = {}
        for n, (bucket, gap) in enumerate(zip(self.buckets, self._gaps(), strict=True)):
            end_s = bucket.end_s if gap else self.buckets[n + 1].start_s
            for name in (
                bucket.states.most_common(1)[0][0],
                *(f"alarm {a}" for a in sorted(bucket.alarms)),
            ):
                own = spans.setdefault(name, [])
                if own and own[-1][1] == bucket.start_s:
                    own[-1][1] = end_s
                else:
                    own.append([bucket.start_s, end_s])
        return spans

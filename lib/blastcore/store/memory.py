"""What the controller keeps: what it has learnt, totals and latched alarms."""

from blastcore import alarms, fixed
from blastcore.control import states
from blastcore.control.totals import MEANS
from blastcore.store.journal import Journal
from blastcore.store.records import Record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from blastcore.control.controller import Controller
    from blastcore.ports import Storage


class Memory:
    def __init__(
        self, storage: "Storage", controller: "Controller", stamp: "Callable[[], str]"
    ) -> None:
        self.history = Journal(storage, "history", 192 * 1024, stamp)
        self._record = record = Record(storage, "state")
        self._controller = controller
        self.damaged = record.damaged
        totals, search = controller.totals, controller.air.search
        if record.value:
            value, record.value = record.value, {}
            controller.alarms.latched |= value["latched"] & alarms.LATCHING
            search.targets_milli, search.steepness_q4 = (
                value["targets_milli"],
                value["steepness_q4"],
            )
            totals.state_s = [value["state_s"].get(name, 0) for name in states.NAMES]
            totals.over_co_limit_s = value["over_co_limit_s"]
            for mean, name in zip(totals.means, MEANS):
                mean.load(value["sums_mpct_s"][name])
        self.start_hour()

    def save(self) -> None:
        totals, search = self._controller.totals, self._controller.air.search
        self._record.save(
            {
                "latched": self._controller.alarms.latched,
                "targets_milli": search.targets_milli,
                "steepness_q4": search.steepness_q4,
                "state_s": dict(zip(states.NAMES, totals.state_s)),
                "over_co_limit_s": totals.over_co_limit_s,
                "sums_mpct_s": {name: mean.dump() for mean, name in zip(totals.means, MEANS)},
            }
        )
        self.history.save()

    def start_hour(self) -> None:
        totals = self._controller.totals
        self._sums = [mean.dump() for mean in totals.means]
        self._over_s = totals.over_co_limit_s

    def end_hour(self) -> None:
        """Add a line to the history, if the hour had any losses."""
        totals = self._controller.totals
        gains = [(m.dump()[0] - s[0], m.dump()[1] - s[1]) for m, s in zip(totals.means, self._sums)]
        if gains[0][0]:
            means = [fixed.show(fixed.divide(total, s), 3) if s else "-" for s, total in gains]
            over_s = totals.over_co_limit_s - self._over_s
            self.history.write(f"{gains[0][0]} {' '.join(means)} {over_s}\n")
        self.start_hour()

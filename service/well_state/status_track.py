"""Track how long a well's status has held, and when a change is worth an alert."""

from dataclasses import dataclass, field
from typing import Literal

from liqload.service.language.fleet_filter import FleetStatus
from liqload.service.well_state.sample import UNLOADED, Sample

ALERT_STATES: tuple[FleetStatus, ...] = ("unloaded", "at_risk", "loaded")
# A loaded well is often shut in for a while to build pressure. After this, it is dormant.
DORMANT_DAYS = 14
_HALF_DAY_S = 43_200


@dataclass
class StatusPeriod:
    """The start of a well's time in one status, which survives a single day in another."""

    stamp: float
    day: int
    days_missed: int = 0


@dataclass
class StatusTrack:
    """A well's loading status over time, and the steadier status that its alerts go by.

    Each day casts one vote: the median severity of the readings since the last vote. Shut-in
    readings neither count toward a change nor undo one. A well on a plunger or the like has its
    status, but no alert for it. A row that is only screened has the status `rejected`, and no vote.
    """

    current: FleetStatus | Literal["rejected"] = "shut_in"
    alert: int = UNLOADED
    periods: dict[str, StatusPeriod] = field(default_factory=dict)
    votes: list[int] = field(default_factory=list)
    uncounted: list[int] = field(default_factory=list)
    voted_at: float = -1e18
    voted_on: int = 0

    def advance(self, sample: Sample, confirm: int) -> None:
        """Take a reading. `alert` moves to the nearest vote once the last `confirm` all differ."""
        if sample.severity is None and sample.gas_rate:
            self.current = "rejected"
            self.periods.pop("shut_in", None)
        elif sample.severity is None:
            self.current = "shut_in"
        else:
            self.current = ALERT_STATES[sample.severity]
            self.periods.pop("shut_in", None)
            self.uncounted.append(sample.severity)
            is_new_day = sample.day > self.voted_on and sample.moment - self.voted_at >= _HALF_DAY_S
            if is_new_day or confirm == 1 or not sample.is_dated:
                self._vote(sorted(self.uncounted)[len(self.uncounted) // 2], sample, confirm)
                self.uncounted, self.voted_at, self.voted_on = [], sample.moment, sample.day
        if self.current not in self.periods:
            self.periods[self.current] = StatusPeriod(sample.stamp, sample.day)

    def _vote(self, severity: int, sample: Sample, confirm: int) -> None:
        self.votes = votes = [*self.votes, UNLOADED if sample.is_helped else severity][-confirm:]
        # A well that flickers between at risk and loaded has at least become at risk.
        if self.alert not in votes and len(votes) == confirm:
            self.alert = min(max(self.alert, min(votes)), max(votes))
        for state, period in list(self.periods.items()):
            period.days_missed = 0 if state == ALERT_STATES[severity] else period.days_missed + 1
            if period.days_missed >= max(confirm, 2):
                del self.periods[state]

    @property
    def period(self) -> StatusPeriod:
        return self.periods[self.current]

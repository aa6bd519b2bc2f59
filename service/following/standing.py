"""A well's status over time: how long it has held, and when a change is worth an alert."""

from dataclasses import dataclass, field

from liqload.service.following.sample import UNLOADED, Sample
from liqload.service.language.fleet_order import Standing

ALERT_STATES: tuple[Standing, ...] = ("unloaded", "at_risk", "loaded")
# A loaded well is often shut in for a while to build pressure. Beyond this, it has been left.
DORMANT_DAYS = 14
_HALF_DAY_S = 43_200


@dataclass
class Spell:
    """Time spent in one state. It outlasts a single day in another."""

    stamp: float
    day: int
    days_missed: int = 0


@dataclass
class StatusTrack:
    """Each day casts one vote: the median severity of the readings since the last vote.

    Shut-in readings neither count toward a change nor undo one. A well on a plunger or the like
    has its status, but no alert for it.
    """

    current: Standing = "shut_in"
    alert: int = UNLOADED
    spells: dict[str, Spell] = field(default_factory=dict)
    votes: list[int] = field(default_factory=list)
    uncounted: list[int] = field(default_factory=list)
    voted_at: float = -1e18
    voted_on: int = 0

    def advance(self, sample: Sample, confirm: int) -> None:
        if sample.severity is None:
            self.current = "shut_in"
        else:
            self.current = ALERT_STATES[sample.severity]
            self.spells.pop("shut_in", None)
            self.uncounted.append(sample.severity)
            is_new_day = sample.day > self.voted_on and sample.moment - self.voted_at >= _HALF_DAY_S
            if is_new_day or confirm == 1 or not sample.is_dated:
                self._vote(sorted(self.uncounted)[len(self.uncounted) // 2], sample, confirm)
                self.uncounted, self.voted_at, self.voted_on = [], sample.moment, sample.day
        if self.current not in self.spells:
            self.spells[self.current] = Spell(sample.stamp, sample.day)

    def _vote(self, severity: int, sample: Sample, confirm: int) -> None:
        self.votes = votes = [*self.votes, UNLOADED if sample.is_helped else severity][-confirm:]
        # A well that flickers between at risk and loaded has at least become at risk.
        if self.alert not in votes and len(votes) == confirm:
            self.alert = min(max(self.alert, min(votes)), max(votes))
        for state, spell in list(self.spells.items()):
            spell.days_missed = 0 if state == ALERT_STATES[severity] else spell.days_missed + 1
            if spell.days_missed >= max(confirm, 2):
                del self.spells[state]

    @property
    def spell(self) -> Spell:
        return self.spells[self.current]

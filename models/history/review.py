"""A well's days in; its behaviour, its slumps and its own critical rate out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from liqload.models.history.behaviour import Slump, Tracker
from liqload.models.history.casing import CasingWatch
from liqload.models.history.day import Call, Day
from liqload.models.history.own_critical import Factor, OwnCritical

LOSS_DAYS = 30
# A shorter dip is too often a part day to teach the well's critical rate.
_DAYS_TO_TEACH = 3


class Verdict(NamedTuple):
    """`own` multiplies the day's critical rate. `slump` is the one still open that night."""

    day: Day
    call: Call
    casing_rising: bool
    own: Factor
    slump: Slump | None


@dataclass
class Reviewer:
    """Carries a well from one day to the next. `losses` are the last month's, by day."""

    tracker: Tracker = field(default_factory=Tracker)
    casing: CasingWatch = field(default_factory=CasingWatch)
    own: OwnCritical = field(default_factory=OwnCritical)
    losses: list[tuple[int, float]] = field(default_factory=list)
    last_slump: Slump | None = None

    def take(self, day: Day) -> Verdict:
        flowed, before = self.tracker.flowed, self.tracker.slump
        if day.rate and flowed and day.completion != flowed.completion:
            self.casing, self.own, self.last_slump = CasingWatch(), OwnCritical(), None
        lost_before = before.lost_gas if before else 0.0
        call, slump = self.tracker.judge(day), self.tracker.slump

        if before and before.ending:
            self._close(before, day)
        if slump and call.behaviour == "slumping":
            self.losses = [each for each in self.losses if each[0] > day.number - LOSS_DAYS]
            self.losses.append((day.number, slump.lost_gas - lost_before))
            self.own.interrupt()
            if not slump.teaches and day.number - slump.seen + 1 >= _DAYS_TO_TEACH:
                slump.teaches = True
                self.own.slumped(day, slump.start, slump.onset_rate / slump.critical_rate)
        elif call.behaviour == "steady":
            self.own.steady(day)
        elif call.behaviour == "cycling":
            self.own.interrupt()
        is_rising = bool(day.rate) and self.casing.is_rising(day)
        return Verdict(day, call, is_rising, self.own.factor(day), slump)

    def lost_lately(self, today: int) -> float:
        return sum(lost for day, lost in self.losses if day > today - LOSS_DAYS)

    def _close(self, slump: Slump, day: Day) -> None:
        if slump.ending == "not_a_slump":
            self.losses = [each for each in self.losses if each[0] < slump.start]
            if slump.teaches:
                slump.teaches = False
                self.own.take_back(day, slump.start)
        elif slump.teaches and slump.ending != "recompleted":
            self.last_slump = slump


class Review(NamedTuple):
    verdicts: list[Verdict]
    slumps: list[Slump]


def review(days: Iterable[Day]) -> Review:
    """Each verdict rests on that day and earlier ones. A slump is as it stood on the last day."""
    verdicts = list(map(Reviewer().take, days))
    return Review(verdicts, list({v.slump.start: v.slump for v in verdicts if v.slump}.values()))

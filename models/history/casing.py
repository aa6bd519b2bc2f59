"""Whether the casing pressure is building against the tubing's.

With an open annulus, casing less tubing pressure is the weight of what stands in the tubing, plus
its friction. It grows as liquid collects, often for weeks before the rate gives way.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from liqload.models.history.day import Day

_WEEK = 7
_WEEKS_KEPT, _FEWEST_WEEKS = 17, 2
_OF_THE_DIFFERENCE, _OF_THE_CASING = 0.25, 0.05
_DAYS_RUNNING = 2


class Gauges(NamedTuple):
    difference: float
    casing: float
    rate: float


@dataclass
class CasingWatch:
    """`weeks` holds the middle day of each, and `usual` is the lower quartile of those."""

    days: list[Gauges] = field(default_factory=list)
    weeks: list[Gauges] = field(default_factory=list)
    usual: Gauges | None = None
    days_up: int = 0

    def is_rising(self, day: Day) -> bool:
        """For a flowing day. A casing that reads no more than the tubing is sealed off or dead."""
        casing, usual = day.casing_pressure, self.usual
        if casing is None or casing <= day.pressure:
            self.days_up = 0
            return False
        today = Gauges(casing - day.pressure, casing, day.rate)
        self.days_up = self.days_up + 1 if usual and _is_above(today, usual) else 0
        self.days.append(today)
        if len(self.days) == _WEEK:
            self.weeks = [*self.weeks[1 - _WEEKS_KEPT :], sorted(self.days)[_WEEK // 2]]
            self.days = []
            if len(self.weeks) >= _FEWEST_WEEKS:
                self.usual = sorted(self.weeks)[len(self.weeks) // 4]
        return self.days_up >= _DAYS_RUNNING


def _is_above(today: Gauges, usual: Gauges) -> bool:
    """More gas adds friction; and the casing itself must have risen, or its gauge may be stuck."""
    margin = max(_OF_THE_DIFFERENCE * usual.difference, _OF_THE_CASING * usual.casing)
    explained = usual.difference * max(today.rate / usual.rate, 1)
    return today.difference > explained + margin and today.casing > usual.casing + margin / 2

"""Judge whether a well with no gas was shut in or has died, and whether its gas came back."""

from dataclasses import dataclass, field
from itertools import pairwise

from liqload.models.history.day import Day
from liqload.models.history.signs import Sign

# The wellhead pressure of a closed well rises by this factor or this much, or falls by this factor.
_RISEN, _RISEN_PA, _BLED_DOWN = 1.1, 1e6, 0.5
# Three stops in six weeks, alike to within this factor in length and in spacing, show a timer.
_REGULAR_STOPS, _REGULAR_DAYS, _ALIKE = 3, 45, 1.5
_SHORT_STOP_DAYS = 3
# The response is read once the first rush of stored gas is over.
_RESPONSE_DAYS, _LONG_ENOUGH_DAYS = 5, 2
_CAME_BACK, _STAYED_DOWN = 1.4, 1.15
_REMEMBERED_DAYS = 90


def was_closed(day: Day, flowing: Day, flowing_pressure: float) -> bool:
    """Return whether a well that made no gas on a day was shut in, rather than dead, judging by its
    hours on and by how its pressures have changed since it last flowed.

    A dead well stays open to the line, at the same wellhead pressure. A closed one has no hours
    on, or its wellhead pressure builds, meets the casing's, or is bled off.
    """
    if day.has_hours and not day.hours:
        return True
    if not day.has_pressure:
        return False
    has_equalised = bool(flowing.casing_gap and day.casing_pressure and not day.casing_gap)
    highest = min(_RISEN * flowing_pressure, flowing_pressure + _RISEN_PA)
    return has_equalised or not _BLED_DOWN * flowing_pressure <= day.pressure <= highest


@dataclass
class Stops:
    """A record of a well's stops, which detects a timer and whether a shut-in restored the rate.

    days: the length of the present stop, or 0.
    earlier: the first day and the length of each of the last few.
    timer_until: the day up to which they show a timer, whose cycle takes `cycle_days`.
    share_before: the share of its expected rate that a short well made before the last stop.
    response: the day number and the sign from the last stop that gave any evidence.
    """

    days: int = 0
    began: int = 0
    earlier: list[tuple[int, int]] = field(default_factory=list)
    timer_until: int = 0
    cycle_days: int = 1
    share_before: float | None = None
    was_long_enough: bool = False
    days_since: int = 0
    response: tuple[int, Sign] | None = None

    def extend(self, day: Day, share_before: float | None) -> None:
        """Count a day with no gas toward the length of the well's present stop, or start a new
        stop.
        """
        if not self.days:
            self.began, self.share_before, self.days_since = day.number, share_before, 0
        self.days += day.days
        self.was_long_enough = self.days >= _LONG_ENOUGH_DAYS

    def end(self) -> int:
        """End the well's present stop because gas is flowing again, and check whether its stops
        suggest a timer. Return the stop's length in days, or 0 if the well was not stopped.
        """
        days, self.days = self.days, 0
        if days:
            self.earlier = [*self.earlier[1 - _REGULAR_STOPS :], (self.began, days)]
            self._detect_timer()
        return days

    def _detect_timer(self) -> None:
        """Mark the well as being on a timer, and record the cycle's length, if its last three stops
        were alike in length and spacing.
        """
        starts, lengths = zip(*self.earlier, strict=True)
        spacings = [after - before for before, after in pairwise(starts)]
        if (
            len(starts) == _REGULAR_STOPS
            and sum(spacings) <= _REGULAR_DAYS
            and max(lengths) <= _ALIKE * min(lengths)
            and max(spacings) <= _ALIKE * min(spacings)
        ):
            self.timer_until = self.began + _REGULAR_STOPS * max(spacings)
            self.cycle_days = spacings[-1]

    def are_regular(self, today: int) -> bool:
        """Return whether the well stops so regularly that it is probably on a timer."""
        return today <= self.timer_until

    @property
    def is_as_usual(self) -> bool:
        """Return whether the well's present stop is short enough to be a normal off period of its
        on-off cycle.
        """
        usual = min(days for _, days in self.earlier) if self.are_regular(self.began) else 0
        return self.days <= max(_SHORT_STOP_DAYS, _ALIKE * usual)

    def response_sign(self, day: Day, share: float) -> Sign | None:
        """Count a flowing day, and return evidence of whether a recent shut-in restored the gas
        rate, which would point to liquid loading. Return None if there is no such evidence.

        `share` is the share of its expected rate that the well now makes.
        """
        if self.response and self.response[0] < day.number - _REMEMBERED_DAYS:
            self.response = None
        self.days_since += day.days
        if self.share_before and self.days_since >= _RESPONSE_DAYS:
            ratio, self.share_before = share / self.share_before, None
            earlier = self.response[1].name if self.response else None
            if ratio >= _CAME_BACK:
                self.response = day.number, Sign("came_back", ratio)
            elif ratio < _STAYED_DOWN and self.was_long_enough and earlier != "came_back":
                name = "stayed_down_twice" if earlier else "stayed_down"
                self.response = day.number, Sign(name, ratio)
        return self.response[1] if self.response else None

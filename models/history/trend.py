"""The trend of a well's good days, from which its expected rate is carried forward."""

import math
from dataclasses import dataclass, field
from operator import attrgetter
from typing import NamedTuple

from liqload.models.history.baseline import FEWEST_DAYS, median
from liqload.models.history.day import Day

_WEEK = 7
_WEEKS_KEPT, _LEVEL_WEEKS, _CASING_WEEKS = 39, 6, 17
# Comparing weeks this far apart keeps one step in the rate from passing for a decline.
_LAG_WEEKS = 8
# No well stays level for ever. Two months after the last good week, at least this is assumed.
_LEAST_DECLINE_PER_DAY, _LEAST_DECLINE_AFTER_DAYS = 0.15 / 365, 60
_SETTLED_WEEKS, _SETTLED_DECLINE_PER_DAY = 26, 0.6 / 365
_DRAWN_DOWN, _MOST_RISE = 0.8, 1.1


class Level(NamedTuple):
    """A well's mean rate, pressures, water ratio and hours on over some days.

    `age` is the middle of those days, in days of production.

    `casing_gap` is casing less tubing pressure, and `water_ratio` is water over gas. `hours` are
    the hours on in each day.
    """

    age: float
    rate: float
    pressure: float
    casing_gap: float | None
    water_ratio: float | None
    hours: float


class Reference(NamedTuple):
    """A summary of a well's latest good weeks, with which each new day is compared.

    usual: the medians of the last six, with their mean hours on.
    decline: the fraction of the rate that is lost each day.
    narrow: the week at the lower quartile of casing less tubing, over the last four months.
    is_young: there are fewer than six weeks, so the decline is little known.
    is_settled: half a year shows a gentle decline, at a pressure that is not being drawn down.
    """

    usual: Level
    decline: float
    narrow: Level | None
    is_young: bool
    is_settled: bool

    @property
    def hours(self) -> float:
        return self.usual.hours

    def rate_at(self, age: float) -> float:
        """Project the well's usual gas rate along a harmonic decline to a given age in days."""
        days = age - self.usual.age
        least = _LEAST_DECLINE_PER_DAY * (days - _LEAST_DECLINE_AFTER_DAYS)
        fall = self.decline * days
        return self.usual.rate / (1 + (fall if fall > least else least))


@dataclass(slots=True)
class _Week:
    """The sums over the good days of a week so far, each weighted by its hours on.

    Not every day has a casing gap or a water ratio, so each of those has its own count of hours.
    """

    days: int = 0
    hours: float = 0.0
    age: float = 0.0
    rate: float = 0.0
    pressure: float = 0.0
    casing_gap: float = 0.0
    casing_hours: float = 0.0
    water_ratio: float = 0.0
    water_hours: float = 0.0

    def add(self, age: float, day: Day) -> None:
        hours = day.hours * day.days
        self.days += day.days
        self.hours += hours
        self.age += age * hours
        self.rate += day.rate * hours
        self.pressure += day.pressure * hours
        if (gap := day.casing_gap) is not None:
            self.casing_gap += gap * hours
            self.casing_hours += hours
        if day.water is not None:
            self.water_ratio += day.water / day.rate * hours
            self.water_hours += hours

    def mean(self) -> Level:
        return Level(
            self.age / self.hours,
            self.rate / self.hours,
            self.pressure / self.hours,
            self.casing_gap / self.casing_hours if self.casing_hours else None,
            self.water_ratio / self.water_hours if self.water_hours else None,
            self.hours / self.days,
        )


@dataclass
class Trend:
    """The weekly means of a well's last nine months of good days, with a `reference` fit to them.

    Working in weeks gives the same trend from hourly, daily and weekly rows. `declines` are those
    per day between each pair of weeks that are eight apart, or half of the weeks if that is less.
    """

    weeks: list[Level] = field(default_factory=list)
    declines: list[float] = field(default_factory=list)
    this_week: _Week = field(default_factory=_Week)
    reference: Reference | None = None

    def add(self, age: float, day: Day) -> None:
        """Add a day of normal flow to the weekly averages, and refit the well's gas rate trend
        whenever a week is complete.
        """
        week = self.this_week
        week.add(age, day)
        if week.days >= (_WEEK if self.weeks else FEWEST_DAYS) and week.hours:
            self.weeks, self.this_week = [*self.weeks[1 - _WEEKS_KEPT :], week.mean()], _Week()
            self._pair_weeks()
            self.reference = _fit(self.weeks, _decline(self.weeks, self.declines))

    def _pair_weeks(self) -> None:
        """Update the decline rates between pairs of weeks, after a week has been added."""
        weeks, lag = self.weeks, len(self.weeks) // 2
        if len(weeks) > 2 * _LAG_WEEKS:
            self.declines.append(_decline_between(weeks[-1 - _LAG_WEEKS], weeks[-1]))
            del self.declines[: _LAG_WEEKS - len(weeks)]
        elif lag:
            self.declines = list(map(_decline_between, weeks, weeks[lag:]))


def _fit(weeks: list[Level], decline: float) -> Reference:
    """Summarise a well's weekly averages as the reference that new days are compared with: its
    usual gas rate, pressures, water ratio and hours on, and its decline.
    """
    latest, now = weeks[-_LEVEL_WEEKS:], weeks[-1].age
    gaps = [each.casing_gap for each in latest if each.casing_gap]
    water_ratios = [each.water_ratio for each in latest if each.water_ratio is not None]
    rates = [each.rate / (1 + decline * (now - each.age)) for each in weeks[-_SETTLED_WEEKS:]]
    rate, pressure = median(rates[-_LEVEL_WEEKS:]), median([each.pressure for each in latest])
    # A rise that no fall in pressure explains may be flush production, so it must last to count.
    if (
        len(rates) == _SETTLED_WEEKS
        and pressure > _DRAWN_DOWN * weeks[-_SETTLED_WEEKS // 2].pressure
    ):
        rate = min(rate, _MOST_RISE * sorted(rates)[len(rates) * 3 // 5])
    usual = Level(
        now,
        rate,
        pressure,
        median(gaps) if 2 * len(gaps) > len(latest) else None,
        median(water_ratios) if water_ratios else None,
        sum([each.hours for each in latest]) / len(latest),  # a timer's weeks are uneven
    )
    gauged = [each for each in weeks[-_CASING_WEEKS:] if each.casing_gap]
    gauged.sort(key=attrgetter("casing_gap"))
    is_settled = (
        len(weeks) >= _SETTLED_WEEKS
        and decline < _SETTLED_DECLINE_PER_DAY
        and pressure > _DRAWN_DOWN * weeks[-_SETTLED_WEEKS].pressure
    )
    narrow = gauged[len(gauged) // 4] if usual.casing_gap else None
    return Reference(usual, decline, narrow, len(weeks) < _LEVEL_WEEKS, is_settled)


def _decline_between(before: Level, after: Level) -> float:
    return math.log(before.rate / after.rate) / (after.age - before.age)


def _decline(weeks: list[Level], declines: list[float]) -> float:
    """Return the fraction by which the gas rate now declines each day, from the median decline
    between pairs of weeks. A rising rate gives 0.
    """
    midway = max(median(declines), 0) if declines else 0.0
    # A harmonic decline has slowed since the middle of these weeks.
    return midway / (1 + midway * (weeks[-1].age - weeks[len(weeks) // 2].age))

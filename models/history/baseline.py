"""A well's recent gas rate, used as the baseline for detecting a sudden fall."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

FEWEST_DAYS = 5
_RECENT_DAYS = 8
_KEPT_DAYS = 40
_PRESSURE_DAYS = 24
_REFIT_EVERY_DAYS = 4
_FLUSH_PER_SHUT_IN, _LONGEST_FLUSH_DAYS = 3, 90


def median(values: list[float]) -> float:
    """Return the median, several times faster than the standard library on short lists."""
    ordered, middle = sorted(values), len(values) // 2
    return (ordered[middle] + ordered[~middle]) / 2


@dataclass(slots=True)
class Level:
    """The median gas rate of some good days, and the well's age in days at their middle."""

    age: float
    rate: float

    def rate_at(self, age: float, decline: float) -> float:
        """Project this gas rate along a harmonic decline to a later age of the well, in days.

        A harmonic decline is slow to run away over a long slump.
        """
        return self.rate / (1 + decline * (age - self.age))


class Expected(NamedTuple):
    """The gas rate, wellhead pressure and critical rate that the baseline expects on a day.

    `pressure` is that of the last good days, and `pressure_trend` is where it was heading.
    """

    rate: float
    pressure: float
    pressure_trend: float
    critical_rate: float


@dataclass
class Baseline:
    """A well's last forty good days, from which its expected gas rate is worked out.

    Days are placed by age: the days since the completion that the well was not shut in.

    The expected rate is their median, carried forward along their decline. Of the last eight and
    the last forty, the lower counts, so that a short-lived rise does not raise it.
    `decline` is a fraction a day. Most days need only the rate, so the pressures, the critical rate
    and the scatter are worked out when they are asked for.
    """

    ages: list[float] = field(default_factory=list)
    rates: list[float] = field(default_factory=list)
    pressures: list[float] = field(default_factory=list)
    critical_rates: list[float] = field(default_factory=list)
    recent: Level | None = None
    lasting: Level | None = None
    before_flush: Level | None = None
    flush_ends: float = 0.0
    decline: float = 0.0
    known_scatter: float | None = None
    days_since_fit: int = 0

    def add(self, age: float, rate: float, pressure: float, critical_rate: float) -> None:
        """Add a day of normal flow to the well's baseline gas rate, and refit the baseline's
        decline every few days.
        """
        self.ages.append(age)
        self.rates.append(rate)
        self.pressures.append(pressure)
        self.critical_rates.append(critical_rate)
        if len(self.ages) < FEWEST_DAYS:
            return
        self.recent = _level(self.ages[-_RECENT_DAYS:], self.rates[-_RECENT_DAYS:])
        self.days_since_fit += 1
        if self.days_since_fit >= _REFIT_EVERY_DAYS or not self.lasting:
            self._fit()

    def reopen(self, age: float, days_shut_in: int) -> None:
        """Note the end of a shut-in, so that flush production does not raise the expected rate.

        Flush production lasts a few times as long as the shut-in.
        """
        if age > self.flush_ends:
            self.before_flush = self.recent
        ends = age + min(_FLUSH_PER_SHUT_IN * days_shut_in, _LONGEST_FLUSH_DAYS)
        self.flush_ends = max(self.flush_ends, ends)

    def rate_at(self, age: float) -> float | None:
        """Return the gas rate expected from the well's recent normal days at a given age in days,
        or None if there are too few such days.
        """
        if not (self.recent and self.lasting):
            return None
        decline = self.decline
        rate = min(self.recent.rate_at(age, decline), self.lasting.rate_at(age, decline))
        if self.before_flush and age <= self.flush_ends:
            return min(rate, self.before_flush.rate_at(age, decline))
        return rate

    def expected(self, age: float) -> Expected | None:
        """Return the gas rate, wellhead pressure and critical rate expected at a given age of the
        well, or None if there are too few days of normal flow to go by.
        """
        recent, lasting, rate = self.recent, self.lasting, self.rate_at(age)
        if not (recent and lasting and rate):
            return None
        ages, pressures = self._fitted(self.ages), self._fitted(self.pressures)
        decline = decline_per_day(ages[-_PRESSURE_DAYS:], pressures[-_PRESSURE_DAYS:])
        pressure, critical = self.pressure, self.critical_rates
        trend = pressure / (1 + decline * (age - recent.age))
        is_recent = recent.rate_at(age, self.decline) <= lasting.rate_at(age, self.decline)
        critical = critical[-_RECENT_DAYS:] if is_recent else self._fitted(critical)
        return Expected(rate, pressure, trend, median(critical))

    @property
    def pressure(self) -> float:
        """Return the median wellhead pressure of the well's last eight days of normal flow."""
        return median(self.pressures[-_RECENT_DAYS:])

    @property
    def scatter(self) -> float:
        """Return the day-to-day noise in the gas rate, as a robust standard deviation of
        ln(rate).
        """
        if self.known_scatter is None:
            steps = [
                abs(after / before - 1) for before, after in pairwise(self._fitted(self.rates))
            ]
            self.known_scatter = 1.4826 * median(steps) / math.sqrt(2)
        return self.known_scatter

    def _fitted(self, column: list[float]) -> list[float]:
        """Return a list of daily values without the days added since the baseline's decline was
        last fitted.
        """
        return column[: len(column) - self.days_since_fit]

    def _fit(self) -> None:
        for column in (self.ages, self.rates, self.pressures, self.critical_rates):
            del column[:-_KEPT_DAYS]
        self.decline = decline_per_day(self.ages, self.rates)
        self.lasting = _level(self.ages, self.rates)
        self.known_scatter, self.days_since_fit = None, 0


def _level(ages: list[float], rates: list[float]) -> Level:
    return Level(ages[len(ages) // 2], median(rates))


def decline_per_day(ages: list[float], values: list[float]) -> float:
    """Return the fraction by which a series falls each day, or 0 if it rises.

    It compares the medians of the two halves, which a few odd days do not move.
    """
    half = len(ages) // 2
    fall = median(values[:half]) / median(values[-half:]) - 1
    return max(fall, 0) / (ages[-half // 2] - ages[half // 2])

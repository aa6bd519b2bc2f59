"""What a well makes when nothing is wrong with it."""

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
    """Several times quicker than the standard library's, on lists as short as these."""
    ordered, middle = sorted(values), len(values) // 2
    return (ordered[middle] + ordered[~middle]) / 2


class Level(NamedTuple):
    """Medians over some good days, whose middle is at `age`."""

    age: float
    rate: float
    pressure: float
    critical_rate: float


class Expected(NamedTuple):
    """`pressure` is the last good days', and `pressure_trend` is where that was heading."""

    rate: float
    pressure: float
    pressure_trend: float
    critical_rate: float


@dataclass
class Baseline:
    """The last good days, by age: days since the completion that the well was not shut in.

    The expected rate is their median, carried forward along their decline. Of the last eight and
    the last forty, the lower counts, so that a short-lived rise does not raise it.
    The declines are fractions a day, and `scatter` is that of ln(rate) from one day to the next.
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
    pressure_decline: float = 0.0
    scatter: float = 0.0
    days_since_fit: int = 0

    def add(self, age: float, rate: float, pressure: float, critical_rate: float) -> None:
        self.ages.append(age)
        self.rates.append(rate)
        self.pressures.append(pressure)
        self.critical_rates.append(critical_rate)
        if len(self.ages) < FEWEST_DAYS:
            return
        self.recent = self._level(slice(-_RECENT_DAYS, None))
        self.days_since_fit += 1
        if self.days_since_fit >= _REFIT_EVERY_DAYS or not self.lasting:
            self._fit()

    def reopen(self, age: float, days_shut_in: int) -> None:
        """Flush production lasts a few times as long as the shut-in, and is not to be expected."""
        if age > self.flush_ends:
            self.before_flush = self.recent
        ends = age + min(_FLUSH_PER_SHUT_IN * days_shut_in, _LONGEST_FLUSH_DAYS)
        self.flush_ends = max(self.flush_ends, ends)

    def expected(self, age: float) -> Expected | None:
        recent, lasting, decline = self.recent, self.lasting, self.decline
        if not (recent and lasting):
            return None
        # Harmonic, which is slow to run away over a long slump.
        by_recent = recent.rate / (1 + decline * (age - recent.age))
        by_lasting = lasting.rate / (1 + decline * (age - lasting.age))
        rate, level = (by_recent, recent) if by_recent <= by_lasting else (by_lasting, lasting)
        if (before := self.before_flush) and age <= self.flush_ends:
            rate = min(rate, before.rate / (1 + decline * (age - before.age)))
        trend = recent.pressure / (1 + self.pressure_decline * (age - recent.age))
        return Expected(rate, recent.pressure, trend, level.critical_rate)

    def _level(self, days: slice) -> Level:
        ages = self.ages[days]
        return Level(
            ages[len(ages) // 2],
            median(self.rates[days]),
            median(self.pressures[days]),
            median(self.critical_rates[days]),
        )

    def _fit(self) -> None:
        for column in (self.ages, self.rates, self.pressures, self.critical_rates):
            del column[:-_KEPT_DAYS]
        self.decline = decline_per_day(self.ages, self.rates)
        self.pressure_decline = decline_per_day(
            self.ages[-_PRESSURE_DAYS:], self.pressures[-_PRESSURE_DAYS:]
        )
        steps = [abs(after / before - 1) for before, after in pairwise(self.rates)]
        self.scatter = 1.4826 * median(steps) / math.sqrt(2)
        self.lasting, self.days_since_fit = self._level(slice(None)), 0


def decline_per_day(ages: list[float], values: list[float]) -> float:
    """From the medians of the two halves, which a few odd days do not move. Never a rise."""
    half = len(ages) // 2
    fall = median(values[:half]) / median(values[-half:]) - 1
    return max(fall, 0) / (ages[-half // 2] - ages[half // 2])

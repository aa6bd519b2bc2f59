"""Estimate a well's own critical rate, as a factor on the classifier's.

The model's spread is the prior for ln(factor). Each slump measures it, as the onset rate over the
model's critical rate, and a month of steady flow bounds it from above. The factor drifts, so the
older a piece of evidence is, the looser it is taken to be.
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
import scipy  # which loads its parts only when they are used

from liqload.models.classifier import Z_90
from liqload.models.history.day import Day
from liqload.models.limits import Floats

ONSET_SCATTER = 0.05
_DRIFT_IN_A_YEAR = 0.12
_NOT_LOADING = 0.05  # the chance that a slump says nothing of loading
_SLUMPS_KEPT = 5
_STEADY_DAYS, _SUSTAINED_DAYS = 30, 10
_LOG_FACTORS = np.linspace(-4, 1, 501)
_LEAST_PRIOR = 0.002  # the least prior weight, so that enough evidence can give any factor


class Evidence(NamedTuple):
    """The logarithm of a well's gas rate over the classifier's critical rate, on one day."""

    day: int
    log_ratio: float


class Factor(NamedTuple):
    """A well's own critical rate as a multiple of the classifier's, with a 90% interval.

    The interval is for the rate at which the next slump begins.
    """

    median: float
    low: float
    high: float

    def chance_above(self, ratio: float) -> float:
        end = self.low if ratio < self.median else self.high
        score = Z_90 * math.log(self.median / ratio) / abs(math.log(end / self.median))
        return float(scipy.special.ndtr(score))


@dataclass
class OwnCritical:
    """An estimate of a well's own critical rate, updated from its slumps and its steady flow."""

    slumps: list[Evidence] = field(default_factory=list)
    bound: Evidence | None = None
    steady_days: int = 0
    steady_ratios: list[float] = field(default_factory=list)
    learned: Factor | None = None

    def factor(self, day: Day) -> Factor:
        """Return the well's factor, which is the classifier's own until anything is learned."""
        return self.learned or _default_factor(*day.spreads)

    def slumped(self, day: Day, start: int, ratio: float) -> None:
        """Learn from a slump that began at `ratio` times the classifier's critical rate."""
        self.slumps = [*self.slumps[1 - _SLUMPS_KEPT :], Evidence(start, math.log(ratio))]
        self._learn(day)

    def take_back(self, day: Day, start: int) -> None:
        """Unlearn a false slump, which began on day `start`."""
        self.slumps = [each for each in self.slumps if each.day != start]
        self._learn(day)

    def interrupt(self) -> None:
        """Reset the count of steady-flow days needed to put an upper bound on the critical rate."""
        self.steady_days, self.steady_ratios = 0, []

    def steady(self, day: Day) -> None:
        """Count a day of steady flow. The last ten of each month of them bound the factor."""
        self.steady_days += day.days
        if self.steady_days > _STEADY_DAYS - _SUSTAINED_DAYS:
            self.steady_ratios.append(day.over_critical(day.rate))
        if self.steady_days < _STEADY_DAYS:
            return
        new, old = Evidence(day.number, math.log(median(self.steady_ratios))), self.bound
        self.interrupt()
        # One month says much the same as the next, so only the tightest bound is kept.
        if old is None or new.log_ratio < old.log_ratio + _drift(day.number - old.day):
            self.bound = new
        self._learn(day)

    def _scatter(self) -> float:
        """Return the standard deviation of ln(factor) from one slump to the next."""
        ratios = [each.log_ratio for each in self.slumps]
        squares = sum((after - before) ** 2 / 2 for before, after in pairwise(ratios))
        return math.sqrt((2 * ONSET_SCATTER**2 + squares) / (2 + max(len(ratios) - 1, 0)))

    def _learn(self, day: Day) -> None:
        """Update the prior with the well's slumps, and the bound from its steady flow."""
        weight, scatter = _prior(*day.spreads).copy(), self._scatter()
        for when, log_ratio in self.slumps:
            doubt = math.hypot(scatter, _drift(day.number - when))
            weight *= (1 - _NOT_LOADING) * _normal(
                log_ratio - _LOG_FACTORS, doubt
            ) + _NOT_LOADING / 2
        if self.bound:
            doubt = math.hypot(ONSET_SCATTER, _drift(day.number - self.bound.day))
            weight *= scipy.special.ndtr((self.bound.log_ratio - _LOG_FACTORS) / doubt) + 1e-9
        share = (weight.cumsum() - weight / 2) / weight.sum()
        low, middle, high = np.interp([0.05, 0.5, 0.95], share, _LOG_FACTORS).tolist()
        below, above = (math.hypot(end - middle, Z_90 * scatter) for end in (low, high))
        self.learned = Factor(math.exp(middle), math.exp(middle - below), math.exp(middle + above))


@lru_cache(maxsize=64)
def _prior(spread_below: float, spread_above: float) -> Floats:
    return (
        _normal(_LOG_FACTORS, np.where(_LOG_FACTORS < 0, spread_below, spread_above)) + _LEAST_PRIOR
    )


@lru_cache(maxsize=64)
def _default_factor(spread_below: float, spread_above: float) -> Factor:
    return Factor(1, math.exp(-Z_90 * spread_below), math.exp(Z_90 * spread_above))


def _drift(days: float) -> float:
    return _DRIFT_IN_A_YEAR * math.sqrt(days / 365)


def _normal(value: Floats, spread: Floats | float) -> Floats:
    return np.exp(-0.5 * (value / spread) ** 2) / (spread * math.sqrt(2 * math.pi))

"""A well's own critical rate, as a factor on the model's.

The model's spread is the prior for ln(factor). Each slump measures it, as the onset rate over the
model's critical rate, and a month of steady flow bounds it from above. The factor drifts, so the
older a piece of evidence is, the looser it is taken to be.
"""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from liqload.models.classifier import Z_90
from liqload.models.history.baseline import median
from liqload.models.history.day import Day
from liqload.models.limits import Floats

ONSET_SCATTER = 0.05
_DRIFT_IN_A_YEAR = 0.12
_NOT_LOADING = 0.05  # the chance that a slump says nothing of loading
_SLUMPS_KEPT = 5
_STEADY_DAYS, _SUSTAINED_DAYS = 30, 10
_LOG_FACTORS = np.linspace(-4, 1, 501)
_ANYTHING = 0.002  # a floor under the prior, so that enough evidence can carry the factor anywhere


class Evidence(NamedTuple):
    day: int
    log_ratio: float


class Factor(NamedTuple):
    """The median, and the 90% interval for the rate at which the next slump begins."""

    median: float
    low: float
    high: float

    def chance_above(self, ratio: float) -> float:
        """That a well at this ratio to the model's critical rate is below its own."""
        end = self.low if ratio < self.median else self.high
        return float(ndtr(Z_90 * math.log(self.median / ratio) / abs(math.log(end / self.median))))


@dataclass
class OwnCritical:
    slumps: list[Evidence] = field(default_factory=list)
    bound: Evidence | None = None
    steady_days: int = 0
    steady_ratios: list[float] = field(default_factory=list)
    learned: Factor | None = None

    def factor(self, day: Day) -> Factor:
        return self.learned or _untaught(*day.spreads)

    def slumped(self, day: Day, start: int, ratio: float) -> None:
        self.slumps = [*self.slumps[1 - _SLUMPS_KEPT :], Evidence(start, math.log(ratio))]
        self._learn(day)

    def take_back(self, day: Day, start: int) -> None:
        """What began on that day has turned out to be no slump."""
        self.slumps = [each for each in self.slumps if each.day != start]
        self._learn(day)

    def interrupt(self) -> None:
        self.steady_days, self.steady_ratios = 0, []

    def steady(self, day: Day) -> None:
        self.steady_days += 1
        if self.steady_days > _STEADY_DAYS - _SUSTAINED_DAYS:
            self.steady_ratios.append(day.rate / day.critical_rate)
        if self.steady_days < _STEADY_DAYS:
            return
        new, old = Evidence(day.number, math.log(median(self.steady_ratios))), self.bound
        self.interrupt()
        # One month says much the same as the next, so only the tightest bound is kept.
        if old is None or new.log_ratio < old.log_ratio + _drift(day.number - old.day):
            self.bound = new
        self._learn(day)

    def _scatter(self) -> float:
        """Of its onsets. Most wells repeat themselves closely, but some do not."""
        ratios = [each.log_ratio for each in self.slumps]
        squares = sum((after - before) ** 2 / 2 for before, after in pairwise(ratios))
        return math.sqrt((2 * ONSET_SCATTER**2 + squares) / (2 + max(len(ratios) - 1, 0)))

    def _learn(self, day: Day) -> None:
        spread = np.where(_LOG_FACTORS < 0, *day.spreads)
        weight = _normal(_LOG_FACTORS, spread) + _ANYTHING
        scatter = self._scatter()
        for when, log_ratio in self.slumps:
            doubt = math.hypot(scatter, _drift(day.number - when))
            weight *= (1 - _NOT_LOADING) * _normal(
                log_ratio - _LOG_FACTORS, doubt
            ) + _NOT_LOADING / 2
        if self.bound:
            doubt = math.hypot(ONSET_SCATTER, _drift(day.number - self.bound.day))
            weight *= ndtr((self.bound.log_ratio - _LOG_FACTORS) / doubt) + 1e-9
        share = (weight.cumsum() - weight / 2) / weight.sum()
        low, middle, high = np.interp([0.05, 0.5, 0.95], share, _LOG_FACTORS).tolist()
        below, above = (math.hypot(end - middle, Z_90 * scatter) for end in (low, high))
        self.learned = Factor(math.exp(middle), math.exp(middle - below), math.exp(middle + above))


@lru_cache(maxsize=64)
def _untaught(spread_below: float, spread_above: float) -> Factor:
    return Factor(1, math.exp(-Z_90 * spread_below), math.exp(Z_90 * spread_above))


def _drift(days: float) -> float:
    return _DRIFT_IN_A_YEAR * math.sqrt(days / 365)


def _normal(value: Floats, spread: Floats | float) -> Floats:
    return np.exp(-0.5 * (value / spread) ** 2) / (spread * math.sqrt(2 * math.pi))

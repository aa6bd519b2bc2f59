"""How fast a well's reservoir is emptying, and how that slows.

    A = A₀ (1 − (1 − b) D G / A₀)^(1 / (1 − b))

A is the open flow, and G the gas taken from today on. This is Arps's decline, written for gas taken
in place of time, so that a stop or a slump defers gas and does not lose it. b is 0.5 or less for a
closed tank, and nears 1 where tight rock goes on feeding the well.

D starts from the well model's own, and b from what is usual. Both are then weighed by how well they
retrace the last three years, which counts for more the smoother those were.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from liqload.models.history.verdict import Verdict
from liqload.models.limits import Floats
from liqload.models.well.fitted import FittedWell

YEAR_DAYS = 365.25
# What a short record's depletion is drawn toward, and how far wells differ from that, a year.
_USUAL, _SPREAD = 0.3, 1.0
# No reservoir lasts for ever. Reserves reports use a terminal decline of 5% to 10% a year.
_LEAST = 0.05
_USUAL_SLOWING, _SLOWING_SPREAD = 0.85, 0.3
_FACTORS = np.linspace(-1.5, 1.5, 61)[:, None]  # the logarithms of the multiples of D to try
_SLOWINGS = np.linspace(0.2, 0.95, 16)  # the values of b to try
_RETRACED_DAYS = 3 * 365
_FLOWBACK_DAYS = 120  # a new well's first months say nothing of its reservoir
# The model's expected gas strays for about this long at a time, and by at least this share.
_STRAY_DAYS, _LEAST_STRAY = 120, 0.005


class Depletion(NamedTuple):
    """D for a day and the doubt in its logarithm, and b and its doubt."""

    rate: float = 0.0
    doubt: float = 1.0
    slowing: float = _USUAL_SLOWING
    slowing_doubt: float = _SLOWING_SPREAD


def depletion_of(verdicts: Sequence[Verdict], well: FittedWell) -> Depletion:
    """Return a well's depletion, given its days from the first full one to the last."""
    rows = [(e.day.number, e.day.days, e.day.gas, e.day.pressure) for e in verdicts]
    number, length, gas, pressure = np.array(rows).T
    fitted, expected = np.array([(e.figures.decline, e.expected_gas or 0) for e in verdicts]).T
    ago, age = number[-1] - number, number - number[0] + 1
    rate, doubt = _last_years_mean(fitted, gas, ago, age, well)

    weights = np.exp(-0.5 * (_FACTORS / 0.5) ** 2)
    weights = weights * np.exp(-0.5 * ((_SLOWINGS - _USUAL_SLOWING) / _SLOWING_SPREAD) ** 2)
    since = (gas * length)[::-1].cumsum()[::-1]
    is_used = (ago < _RETRACED_DAYS) & (age > _FLOWBACK_DAYS) & (gas > 0) & (expected > 0)
    if (days := length[is_used].sum()) > _STRAY_DAYS:
        used = is_used.nonzero()[0][:: -max(is_used.sum() // 60, 1)]
        open_flow = well.open_flow_for(expected[used], pressure[used])
        drained = rate * np.exp(_FACTORS)[:, :, None] * since[used] / open_flow[0]
        power = 1 / (1 - _SLOWINGS[:, None])
        misfit = (np.log(open_flow) - power * np.log1p(drained / power)).var(axis=-1)
        misfit += _LEAST_STRAY**2
        weights *= (misfit / misfit.min()) ** (-days / _STRAY_DAYS / 2)
    factor, _ = _mean_and_doubt(_FACTORS, weights)
    least = _LEAST / YEAR_DAYS
    return Depletion(
        max(rate * math.exp(factor), least), doubt, *_mean_and_doubt(_SLOWINGS, weights)
    )


def _last_years_mean(
    fitted: Floats, gas: Floats, ago: Floats, age: Floats, well: FittedWell
) -> tuple[float, float]:
    """Return the model's D as a mean over the last year, and the doubt in its logarithm.

    One day's figure follows the last few months too closely to forecast years by.
    """
    weights = gas * (ago < YEAR_DAYS) * np.minimum(age, YEAR_DAYS) ** 2  # early weeks say little
    mean = np.average(fitted / (1 + fitted * ago), weights=weights) * YEAR_DAYS
    doubt = well.depletion_doubt * YEAR_DAYS
    trust = 1 / (1 + (doubt / (_SPREAD + mean)) ** 2)
    yearly = max(trust * mean + (1 - trust) * _USUAL, _LEAST)
    return float(yearly / YEAR_DAYS), float(min(doubt / yearly, 1.0))


def _mean_and_doubt(values: Floats, weights: Floats) -> tuple[float, float]:
    mean = (values * weights).sum() / weights.sum()
    return float(mean), float(np.sqrt(((values - mean) ** 2 * weights).sum() / weights.sum()))

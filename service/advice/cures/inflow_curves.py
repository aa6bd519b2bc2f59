"""The well's inflow curve and each option's tubing curve, for a chart."""

import math
from dataclasses import dataclass

import numpy as np

from liqload.models.cures.forecast import TURBULENCE, Case, Futures, likely_and_range
from liqload.service.advice.cures.baseline import Baseline, InflowBasis

_TIMES_TODAYS_RATE = np.geomspace(0.05, 8, 45)


@dataclass(frozen=True)
class InflowCurves:
    """The bottomhole pressure that the reservoir gives at each of `rates`, with its 80% range.

    The exponents are those of the back-pressure curves that would match it at today's rate.
    """

    basis: InflowBasis
    reservoir_pressure_low_pa: float
    reservoir_pressure_high_pa: float
    exponent_low: float
    exponent_high: float
    rates_sm3_d: list[float]
    low_pa: list[float]
    likely_pa: list[float]
    high_pa: list[float]


def inflow_curves(base: Baseline) -> InflowCurves | None:
    """Return the well's inflow, or None where it is held fixed."""
    if base.inflow_basis == "fixed":
        return None
    well, rates = base.well, base.rate * _TIMES_TODAYS_RATE
    futures = Futures(well, [well.present])
    low, high = well.reservoir_limits.low, well.reservoir_limits.high
    if math.isinf(high):
        high = likely_and_range(futures.inflow_pressures(np.zeros(1)))[-1].item()
    least, most = base.at_bottom(np.array([low, high])).tolist()
    exponents = round(1 / (1 + TURBULENCE.high), 2), round(1 / (1 + TURBULENCE.low), 2)
    curves = base.at_bottom(likely_and_range(futures.inflow_pressures(rates))).tolist()
    return InflowCurves(base.inflow_basis, least, most, *exponents, rates.tolist(), *curves)


def tubing_curve(base: Baseline, case: Case) -> list[float]:
    """Return the bottomhole pressure that a case needs at each of the inflow's rates."""
    if base.inflow_basis == "fixed":
        return []
    needed = base.well.pressure_needed(case, base.rate * _TIMES_TODAYS_RATE)
    return list(base.at_bottom(needed).tolist())

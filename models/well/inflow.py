"""Inflow performance: the reservoir's rate at a bottomhole pressure, and the operating point.

Rawlins and Schellhardt's back-pressure equation: q = C (pr² − pwf²)ⁿ, with n from 0.5 to 1. It is
for stabilised flow, which a shale well never quite reaches. Rates and pressures may be in any one
unit each; pressures are absolute.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.stats import linregress

from liqload.models.limits import Floats, Mask, Range

EXPONENTS = Range(0.5, 1.0)
_FEWEST_POINTS = 10
_FINE_STEPS = 145


@dataclass(frozen=True)
class Inflow:
    """A set of inflow performance curves, one for each entry of the arrays.

    Uncertainty is carried as many curves.
    """

    reservoir_pressure: Floats
    exponent: Floats
    open_flow: Floats

    @classmethod
    def through(cls, rate: Floats, pressure: Floats, reservoir: Floats, exponent: Floats) -> Self:
        """Build inflow curves that pass through a known gas rate and flowing bottomhole pressure,
        one for each reservoir pressure and back-pressure exponent given.
        """
        return cls(reservoir, exponent, rate / (1 - (pressure / reservoir) ** 2) ** exponent)

    def __getitem__(self, chosen: Mask) -> "Inflow":
        return Inflow(*(each[chosen] for each in vars(self).values()))

    def pressure_at(self, rates: Floats) -> Floats:
        """Return the flowing bottomhole pressure at each rate, as a (rate, curve) array.

        It is zero beyond the open flow.
        """
        drawdown = (rates[:, None] / self.open_flow) ** (1 / self.exponent)
        return self.reservoir_pressure * np.sqrt(np.maximum(1 - drawdown, 0))

    def operating_rate(self, rates: Floats, tubing_curve: Floats) -> Floats:
        """Return the highest rate at which each inflow curve meets the tubing curve.

        It is zero where they never meet. `rates` rise, and the answer is no higher than the last.
        `tubing_curve` is by rate, or by rate and inflow curve.
        """
        fine = np.geomspace(rates[0], rates[-1], _FINE_STEPS)
        in_logs = np.log(tubing_curve).reshape(len(rates), -1)
        needed = np.exp(make_interp_spline(np.log(rates), in_logs, k=1)(np.log(fine)))
        spare = self.pressure_at(fine) - needed
        last = np.where(spare >= 0, np.arange(_FINE_STEPS)[:, None], -1).max(axis=0)
        below, curves = np.clip(last, 0, _FINE_STEPS - 2), np.arange(len(last))
        left, right = spare[below, curves], spare[below + 1, curves]
        share = np.divide(
            left, left - right, out=np.ones_like(left), where=(left >= 0) & (right < 0)
        )
        return np.where(last < 0, 0, fine[below] + share * np.diff(fine)[below])


def fitted_exponents(rates: Floats, pressures: Floats, reservoir_pressure: float) -> Range:
    """Return the range of the back-pressure exponent n that measured rates and pressures allow.

    It is two standard errors either side of the slope of ln q on ln(pr² − pwf²).

    It is kept within 0.5 to 1, and is all of that if the points are too few or give a slope clearly
    outside it.
    """
    usable = pressures < reservoir_pressure
    drawdown = np.log(reservoir_pressure**2 - pressures[usable] ** 2)
    if len(drawdown) < _FEWEST_POINTS or not np.ptp(drawdown):
        return EXPONENTS
    line = linregress(drawdown, np.log(rates[usable]))
    low = max(line.slope - 2 * line.stderr, EXPONENTS.low)
    high = min(line.slope + 2 * line.stderr, EXPONENTS.high)
    return Range(float(low), float(high)) if low <= high else EXPONENTS

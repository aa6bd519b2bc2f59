"""Find the inflow curves that a well's data allow, and the rate that each gives after a change."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Range
from liqload.models.well.inflow import Inflow

CONFIDENCE = 0.8
_QUANTILES = [(1 - CONFIDENCE) / 2, 0.5, (1 + CONFIDENCE) / 2]
_CURVES = 400
_GAUGE_ERROR = 0.05  # as a share of a reservoir pressure that was given
_LEAST_DRAWDOWN = 1.1
_WATER_GRADIENT_PA_M = 10_500
# Standard deviations of the logarithm: of the expected rate, and of a change in Gray's figure.
_RATE_ERROR, _TUBING_ERROR = 0.04, 0.2
_SAME_RATE = 0.1

InflowBasis = Literal["reservoir_pressure", "bounds", "fixed"]


class Evidence(NamedTuple):
    """The known downhole pressures from which the reservoir pressure is estimated.

    Each is None where it is not known.
    """

    flowing_pa: float
    reservoir_pa: float | None
    initial_pa: float | None
    shut_in_pa: float | None
    tvd_m: float

    def reservoir_range(self) -> tuple[InflowBasis, Range] | None:
        """Estimate the reservoir pressure from the known downhole pressures, and return the kind of
        evidence used and the plausible range, or None if there is too little evidence.

        A shut-in pressure bounds it only from below, and the initial pressure from above. A figure
        that the well's own flowing pressure contradicts is ignored.
        """
        least = _LEAST_DRAWDOWN * self.flowing_pa
        if (given := self.reservoir_pa) and given > self.flowing_pa:
            error = min(_GAUGE_ERROR * given, (given - self.flowing_pa) / 2)
            return "reservoir_pressure", Range(given - error, given + error)
        low = max(least, self.shut_in_pa or 0)
        if self.initial_pa and self.initial_pa > low:
            return "bounds", Range(low, self.initial_pa)
        if low > least:
            return "bounds", Range(low, max(2 * low, _WATER_GRADIENT_PA_M * self.tvd_m))
        return None


class Rates(NamedTuple):
    """A predicted gas rate, with the ends of its 80% range."""

    low: float
    likely: float
    high: float


@dataclass(frozen=True)
class Reservoir:
    """A random sample of inflow performance curves through the well's present operating point.

    Each is paired with its own random error in the tubing curve.

    `present_curve` is the bottomhole pressure that today's string needs at each of `rates`.
    """

    inflow: Inflow
    rates: Floats
    present_curve: Floats
    tubing_errors: Floats
    rate_errors: Floats

    @classmethod
    def of(
        cls, rate: float, rates: Floats, curve: Floats, pressures: Range, exponents: Range
    ) -> Self:
        """Draw random inflow curves through the well's present operating point, from the ranges of
        reservoir pressure and back-pressure exponent.
        """
        random = np.random.default_rng(0)
        inflow = Inflow.through(
            np.array(rate),
            np.interp([rate], rates, curve),
            np.exp(random.uniform(np.log(pressures.low), np.log(pressures.high), _CURVES)),
            random.uniform(exponents.low, exponents.high, _CURVES),
        )
        # Drop curves that meet the tubing curve again at a higher rate: the well would flow there.
        present = inflow.operating_rate(rates, curve)
        miss = np.abs(present / rate - 1)
        fits = miss <= max(_SAME_RATE, np.quantile(miss, 0.25))
        tubing, level = np.exp(
            random.normal(size=(2, fits.sum())) * [[_TUBING_ERROR], [_RATE_ERROR]]
        )
        return cls(
            inflow[fits], rates, curve, tubing, level * rate / np.maximum(present[fits], rates[0])
        )

    def rate_on(self, curve: Floats) -> Rates:
        """Return the low, likely and high gas rates at which a tubing curve meets the sampled
        inflow curves. A rate of 0 means that the well would not flow.
        """
        change = np.log(curve / self.present_curve)[:, None] * self.tubing_errors
        found = self.inflow.operating_rate(self.rates, self.present_curve[:, None] * np.exp(change))
        return Rates(*np.quantile(found * self.rate_errors, _QUANTILES).tolist())

    def pressures(self) -> list[list[float]]:
        """Return the low, likely and high inflow curves, as bottomhole pressures at
        each gas rate.
        """
        return list(np.quantile(self.inflow.pressure_at(self.rates), _QUANTILES, axis=1).tolist())

"""The inflow curves that a well's data allow, and the rate that each gives after a change."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Range
from liqload.models.well.inflow import Inflow

CONFIDENCE = 0.8
_QUANTILES = [(1 - CONFIDENCE) / 2, 0.5, (1 + CONFIDENCE) / 2]
_CURVES = 400
_GAUGE_DOUBT = 0.05  # of a reservoir pressure that was given
_LEAST_DRAWDOWN = 1.1
_WATER_GRADIENT_PA_M = 10_500
# Standard deviations of the logarithm: of the expected rate, and of a change in Gray's figure.
_RATE_DOUBT, _TUBING_DOUBT = 0.04, 0.2
_SAME_RATE = 0.1

Basis = Literal["reservoir_pressure", "bounds", "fixed"]


class Evidence(NamedTuple):
    """Pressures at the bottom of the well, each None where it is not known."""

    flowing_pa: float
    reservoir_pa: float | None
    initial_pa: float | None
    shut_in_pa: float | None
    tvd_m: float

    def reservoir_range(self) -> tuple[Basis, Range] | None:
        """A shut-in pressure bounds it only from below, and the initial pressure from above.

        A figure that the well's own flowing pressure contradicts is passed over.
        """
        least = _LEAST_DRAWDOWN * self.flowing_pa
        if (given := self.reservoir_pa) and given > self.flowing_pa:
            doubt = min(_GAUGE_DOUBT * given, (given - self.flowing_pa) / 2)
            return "reservoir_pressure", Range(given - doubt, given + doubt)
        low = max(least, self.shut_in_pa or 0)
        if self.initial_pa and self.initial_pa > low:
            return "bounds", Range(low, self.initial_pa)
        if low > least:
            return "bounds", Range(low, max(2 * low, _WATER_GRADIENT_PA_M * self.tvd_m))
        return None


class Rates(NamedTuple):
    low: float
    likely: float
    high: float


@dataclass(frozen=True)
class Reservoir:
    """Many curves through the well's present point, each with its own error of the tubing curve.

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
        random = np.random.default_rng(0)
        inflow = Inflow.through(
            np.array(rate),
            np.interp([rate], rates, curve),
            np.exp(random.uniform(np.log(pressures.low), np.log(pressures.high), _CURVES)),
            random.uniform(exponents.low, exponents.high, _CURVES),
        )
        # On a curve that meets the tubing's again further up, the well would be flowing there.
        present = inflow.operating_rate(rates, curve)
        miss = np.abs(present / rate - 1)
        fits = miss <= max(_SAME_RATE, np.quantile(miss, 0.25))
        tubing, level = np.exp(
            random.normal(size=(2, fits.sum())) * [[_TUBING_DOUBT], [_RATE_DOUBT]]
        )
        return cls(
            inflow[fits], rates, curve, tubing, level * rate / np.maximum(present[fits], rates[0])
        )

    def rate_on(self, curve: Floats) -> Rates:
        """Where the well would flow with another tubing curve; zero where it would not."""
        change = np.log(curve / self.present_curve)[:, None] * self.tubing_errors
        found = self.inflow.operating_rate(self.rates, self.present_curve[:, None] * np.exp(change))
        return Rates(*np.quantile(found * self.rate_errors, _QUANTILES).tolist())

    def pressures(self) -> list[list[float]]:
        """The low, likely and high inflow curve, at each of `rates`."""
        return list(np.quantile(self.inflow.pressure_at(self.rates), _QUANTILES, axis=1).tolist())

"""Forecast a well month by month, as it is and after each job, from the same reservoir.

    inflow:     pr² − p² = q/J + F q²
    tubing:     p² = (P + H)² + R (q + g)² + C q²

These are the equations of `liqload.models.well.model`, for a well that is open, with turbulence F
and lift gas g added. pr falls with the gas taken, as `depletion` has it. P is the wellhead pressure
and a clear flow's own liquid, R the string's friction, and C a choke or any other restriction that
the casing shows.

H is the head of liquid that explains what the well has lately lost. A case makes its clear rate,
with no H, less a share of what H would cost it. That share is its chance of being below its
critical rate, over today's chance. So a cured well loads again as it declines.

Gas stored near the well, which gives a flush for some weeks after a job, is not counted.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import qmc

from liqload.models.classifier import Z_90
from liqload.models.cures.depletion import YEAR_DAYS, Depletion
from liqload.models.history.own_critical import Factor
from liqload.models.limits import Floats, Range

MONTHS, MONTH_DAYS = 360, YEAR_DAYS / 12
CONFIDENCE = 0.8
_DRAWS = 128


@dataclass(frozen=True)
class Doubts:
    """The doubts that every well has. Each is the standard deviation of a logarithm."""

    # The least in its rate, its productivity and its depletion, however well the model fits.
    rate: float = 0.08
    productivity: float = 0.3
    depletion: float = 0.35
    # In the gas that liquid keeps back. The expected rate is about 20% out before a build-up.
    loss: float = 0.4
    # In a string's friction, and in a plunger's mean casing pressure.
    friction: float = 0.2
    plunger: float = 0.15
    # In the productivity after a workover, which may kill the well or clean it out.
    workover: float = 0.12
    # A job clears all of the liquid half of the time, and otherwise falls short by this.
    cure: float = 0.35


DOUBTS = Doubts()
# The share of the drawdown that turbulence takes is even between these ends.
TURBULENCE = Range(0.0, 0.35)


class Case(NamedTuple):
    """One way to produce the well: its P, R and g, and its classifier's critical rate.

    helping_gas: the lift gas that enters deep enough to help unload it.
    wins_back: the low, likely and high shares of the loss that it removes whatever the rate, for
        `months`. A plunger removes all of it.
    stalls_at: the reservoir pressure below which a plunger cannot rise, and is taken out. It is 0
        for other jobs.
    """

    pressure: float
    friction: float
    critical_rate: float
    lift_gas: float = 0.0
    helping_gas: float = 0.0
    is_workover: bool = False
    wins_back: tuple[float, float, float] = (0.0, 0.0, 0.0)
    months: float = MONTHS
    stalls_at: float = 0.0


@dataclass(frozen=True)
class Well:
    """What a forecast starts from. Rates are in Sm³/d while flowing.

    Pressures are in Pa, as a still column of gas would show them at the surface. The fields that
    `RecentFlow` has mean the same here.

    present: the well's own string and pressure. `restriction` is C.
    reservoir_limits: what the reservoir's pressure is known to lie between.
    onset: the critical rate as a multiple of the classifier's.
    """

    present: Case
    restriction: float
    rate: float
    clear_rate: float
    reservoir_pressure: float
    reservoir_limits: Range
    onset: Factor
    uptime: float = 1.0
    depletion: Depletion = Depletion()  # noqa: RUF009
    scatter: float = 0.0
    productivity_doubt: float = 1.0

    def pressure_needed(self, case: Case, rates: float | Floats) -> Floats:
        """Return the p that it takes to pass each rate, with no liquid standing."""
        friction = case.friction * (rates + case.lift_gas) ** 2 + self.restriction * rates**2
        return np.asarray(np.sqrt(case.pressure**2 + friction))


class Rates(NamedTuple):
    """Each case's rate while flowing, free of liquid and on average, as (future, case) arrays."""

    clear: Floats
    mean: Floats


class Forecast(NamedTuple):
    """A case's gas as a (future, month) array, and its likely months above its critical rate."""

    gas: Floats
    months_unloaded: int


class Futures:
    """A well's possible futures under some cases. The first future is the likely one.

    The others are drawn from the doubts, and are the same for every case and every call.
    """

    def __init__(self, well: Well, cases: list[Case]) -> None:
        columns: list[Any] = [np.array(each) for each in zip(*cases, strict=True)]
        self.well, self.case = well, Case(*columns)
        draws = iter(_draws()[:, :, None])

        def drawn(doubt: float | Floats) -> Floats:
            return np.exp(doubt * next(draws))

        self.size = drawn(np.hypot(DOUBTS.rate, min(well.scatter, 1.0)))
        slowing = well.depletion.slowing + well.depletion.slowing_doubt * next(draws)
        turbulence = TURBULENCE.low + (TURBULENCE.high - TURBULENCE.low) * ndtr(next(draws))
        clear_rate = well.rate + (well.clear_rate - well.rate) * drawn(DOUBTS.loss)
        flowing = well.pressure_needed(well.present, clear_rate) ** 2
        drawdown = (
            well.reservoir_pressure**2 - well.pressure_needed(well.present, well.clear_rate) ** 2
        ) * drawn(max(well.productivity_doubt, DOUBTS.productivity))
        limits = well.reservoir_limits
        drawdown = np.clip(flowing + drawdown, limits.low**2, limits.high**2) - flowing
        drawdown = np.maximum(drawdown, 0.01 * flowing)
        self.squared = flowing + drawdown
        # 1/J and F, each with a value for every case.
        damage = drawn(DOUBTS.workover * self.case.is_workover)
        laminar, turbulent = (1 - turbulence) / clear_rate, turbulence / clear_rate**2
        self.laminar, self.turbulent = drawdown * laminar * damage, drawdown * turbulent * damage
        depletion = well.depletion.rate * drawn(max(well.depletion.doubt, DOUBTS.depletion))
        # With turbulence, pr² must fall faster to give the decline in rate that was seen.
        self.power = (1 + turbulence) / (1 - np.clip(slowing, 0, 0.95))
        self.depletion_per_gas = depletion * (1 + turbulence) * drawdown / clear_rate / self.squared

        loaded = self.squared - drawdown * (laminar + turbulent * well.rate) * well.rate
        loaded -= well.pressure_needed(well.present, well.rate) ** 2
        self.head = np.sqrt(loaded + well.present.pressure**2) - well.present.pressure

        change = self.case.friction - well.present.friction
        self.friction = np.maximum(well.present.friction + change * drawn(DOUBTS.friction), 0)
        self.pressure = self.case.pressure * drawn(DOUBTS.plunger * (self.case.stalls_at > 0))
        self.chance_today = self._chance_loaded(well.present, clear_rate)
        place = next(draws)
        low, likely, high = np.transpose(self.case.wins_back)
        spread = np.where(place < 0, likely - low, high - likely) / ndtri(0.5 + CONFIDENCE / 2)
        self.wins_back = np.clip(likely + spread * place, 0, 1)
        # An entered share has its own range.
        self.works = np.where(low < high, 1, np.minimum(np.exp(DOUBTS.cure * place), 1))

    def rates_today(self) -> Rates:
        """Return the rates at which each case settles, before any more gas is taken."""
        return Rates(*(self.size * each for each in self._rates(self.squared, month=0)))

    def forecasts(self) -> list[Forecast]:
        open_days, power = self.well.uptime * MONTH_DAYS, self.power
        gas = open_days * self._rates(self.squared, 0).mean
        taken, months, clear = np.zeros_like(gas), [], []
        for month in range(MONTHS):
            # Last month's gas is near enough to find the middle of this one.
            left = np.maximum(1 - (taken + gas / 2) * self.depletion_per_gas / power, 0)
            rates = self._rates(self.squared * left**power, month)
            gas = open_days * rates.mean
            taken += gas
            months.append(gas)
            clear.append(rates.clear[0])
        critical = self.well.onset.median * self.case.critical_rate - self.case.helping_gas
        by_case = (np.stack(months, axis=-1) * self.size[:, :, None]).swapaxes(0, 1)
        return list(map(Forecast, by_case, (np.array(clear) > critical).sum(axis=0).tolist()))

    def inflow_pressures(self, rates: Floats) -> Floats:
        """Return the p that today's reservoir gives at each rate, as a (future, rate) array."""
        drawdown = (self.laminar[:, :1] + self.turbulent[:, :1] * rates) * rates
        return np.sqrt(np.maximum(self.squared - drawdown, 0))

    def _rates(self, reservoir_squared: Floats, month: int) -> Rates:
        runs = (month < self.case.months) & (reservoir_squared >= self.case.stalls_at**2)
        pressure = np.where(runs, self.pressure, self.well.present.pressure)
        clear = self._operating_point(reservoir_squared, pressure)
        loaded = self._operating_point(reservoir_squared, pressure + self.head)
        stays = np.minimum(self._chance_loaded(self.case, clear) / self.chance_today, 1)
        cleared = (1 - stays * (1 - self.wins_back * runs)) * self.works
        return Rates(clear, loaded + (clear - loaded) * cleared)

    def _operating_point(self, reservoir_squared: Floats, pressure: Floats) -> Floats:
        """Return the rate at which the inflow meets the tubing, or 0 if it never does."""
        lift_gas = self.case.lift_gas
        spare = np.maximum(reservoir_squared - pressure**2 - self.friction * lift_gas**2, 0)
        linear = self.laminar + 2 * self.friction * lift_gas
        square = self.turbulent + self.friction + self.well.restriction
        return np.asarray(2 * spare / (linear + np.sqrt(linear**2 + 4 * square * spare)))

    def _chance_loaded(self, case: Case, rate: Floats) -> Floats:
        median, low, high = self.well.onset
        margin = np.log(median * case.critical_rate / (rate + case.helping_gas + 1e-9))
        spread = np.where(margin > 0, math.log(median / low), math.log(high / median)) / Z_90
        return np.asarray(np.maximum(ndtr(margin / spread), 1e-300))


def likely_and_range(futures: Floats) -> Floats:
    """Return the low, likely and high values of a figure, given its value in each future.

    The range holds `CONFIDENCE` of the futures, and is widened if need be to hold the likely one.
    """
    tail = (1 - CONFIDENCE) / 2
    low, high = np.quantile(futures[1:], [tail, 1 - tail], axis=0, method="nearest")
    return np.array([np.minimum(low, futures[0]), futures[0], np.maximum(high, futures[0])])


@cache
def _draws() -> Floats:
    """Return evenly spread normal numbers, a row for each doubt, with 0 for the likely future."""
    shares = qmc.Sobol(10, scramble=False).random(_DRAWS) + 0.5 / _DRAWS
    return np.asarray(np.vstack([np.zeros(10), ndtri(shares)]).T)

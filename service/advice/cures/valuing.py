"""Value each option as the difference between two forecasts, at the user's prices."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from liqload.models.cures.forecast import MONTH_DAYS, MONTHS, Case, Futures, Well, likely_and_range
from liqload.models.cures.money import Terms, payout_days
from liqload.models.limits import Floats
from liqload.service.advice.cures.worth import AsIs, Worth, Year
from liqload.service.language.economics import CureName, Economics, JobCost
from liqload.service.language.presentation import Units
from liqload.service.language.units import MSCF_M3

Option = TypeVar("Option", bound=Worth, covariant=True)
FIVE_YEARS = 60  # months
_ENDS = ("_low", "", "_high")


@dataclass(frozen=True)
class Trial(Generic[Option]):
    """An option that has yet to be valued, and its case if it can be forecast."""

    option: Option
    case: Case | None


class Costs(NamedTuple):
    """What some jobs cost to do, or None if that is not known, and then to run for `months`."""

    to_do: float | None
    per_month: float
    months: float

    @classmethod
    def of(cls, jobs: Sequence[CureName], prices: Economics, months: float = MONTHS) -> "Costs":
        each = [prices.jobs.get(job, JobCost()) for job in jobs]
        to_do = [one.cost for one in each if one.cost is not None]
        per_month = sum(one.cost_per_year or 0 for one in each) / 12
        return cls(sum(to_do) if len(to_do) == len(jobs) else None, per_month, months)

    @property
    def running(self) -> Floats:
        return np.where(np.arange(MONTHS) < self.months, self.per_month, 0.0)


def day_in_forecast(today: date, months: float) -> date:
    """Return the day that falls this many months into a forecast that starts tomorrow."""
    return today + timedelta(1 + math.floor(months * MONTH_DAYS))


def terms_of(prices: Economics, today: date) -> Terms:
    """Return the user's prices for a forecast. What was not entered takes nothing off."""
    years = [day_in_forecast(today, month + 0.5).year for month in range(MONTHS)]
    by_year = {year: prices.price_in(year) or 0.0 for year in set(years)}
    return Terms(
        np.array([by_year[year] for year in years]),
        1.0 if prices.net_revenue_interest is None else prices.net_revenue_interest,
        prices.production_tax_rate or 0.0,
        (prices.cost_per_mscf or 0.0) / MSCF_M3,
        prices.cost_per_month or 0.0,
        prices.discount_rate or 0.0,
    )


def valued_at(prices: Economics, today: date, units: Units) -> str | None:
    """Return a forecast's gas price and discount rate in words, or None if there is no price."""
    return prices.in_words(units, day_in_forecast(today, 0.5).year)


class Valuer:
    """A well's forecasts as it is and under some cases, and what each case is worth.

    forecasts: each case's, before any economic limit.
    """

    def __init__(self, well: Well, cases: Iterable[Case], prices: Economics, today: date) -> None:
        self.well, self.prices, self.terms = well, prices, terms_of(prices, today)
        self.is_priced = prices.price_per_sm3 is not None
        cases = list(dict.fromkeys([well.present, *cases]))
        self.forecasts = dict(zip(cases, Futures(well, cases).forecasts(), strict=True))
        self._as_is = self.to_limit(well.present, 0.0)

    def as_is(self) -> AsIs:
        low, likely, high = likely_and_range(self._as_is).tolist()
        first, later = self.forecasts[self.well.present].gas[0, [0, 12]].tolist()
        decline = 1 - later / first if first else 0.0
        return AsIs(likely, low, high, round(self.well.uptime, 3), round(decline, 3))

    @property
    def is_past_limit(self) -> bool:
        """Return whether the well, as it is, makes gas but does not pay its costs."""
        return bool(self.forecasts[self.well.present].gas[0, 0] > 0 == self._as_is[0, 0])

    def value(self, trial: Trial[Option], is_asked: bool) -> Option:
        """Return an option with its forecast and, unless it is left out, its money."""
        option, case = trial.option, trial.case
        assert case
        costs = Costs.of(option.jobs, self.prices, case.months)
        gas = self.to_limit(case, costs.running)
        gain, lasts = gas - self._as_is, int((gas[0] + self._as_is[0] > 0).sum())
        found: dict[str, Any] = {
            **_ends("monthly_gas{}_sm3", gas),
            **_ends("five_year_gain{}_sm3", gain[:, :FIVE_YEARS].sum(axis=1)),
            "life_days": round(lasts * MONTH_DAYS),
            "gas_over_life_sm3": gain[0].sum().item(),
        }
        if not (gas[0].any() or option.left_out):
            found["left_out"] = "With it, the well would not pay its costs even in the first month."
        if self.is_priced and (is_asked or not (option.left_out or "left_out" in found)):
            cash = self.terms.cash_flow(gas, costs.running) - self.terms.cash_flow(self._as_is)
            found |= self._money(cash, costs.to_do) | {"years": self._years(gain, cash, lasts)}
        return replace(option, **found)

    def break_even_gain(self, costs: Costs) -> float | None:
        """Return the steady gain in daily gas that repays these costs while they run, if any."""
        terms, runs = self.terms, np.arange(MONTHS) < costs.months
        earned = terms.discounted(MONTH_DAYS * runs * (terms.net_prices - terms.cost_of_gas)).sum()
        if costs.to_do is None or earned <= 0:
            return None
        return float((costs.to_do + terms.discounted(costs.running).sum()) / earned)

    def to_limit(self, case: Case, running_cost: float | Floats) -> Floats:
        """Return a case's gas up to its economic limit. With no price, it has none."""
        gas = self.forecasts[case].gas
        return self.terms.to_economic_limit(gas, running_cost) if self.is_priced else gas

    def _money(self, cash: Floats, cost: float | None) -> dict[str, Any]:
        present = self.terms.discounted(cash)
        value = present.sum(axis=1)
        found = _ends("break_even_cost{}", value.round(2)) | {"cost": cost}
        if cost is None:
            return found
        days = _ends("payout_days{}", payout_days(cash, cost))
        payouts = {name: int(each) if np.isfinite(each) else None for name, each in days.items()}
        found["five_year_npv"] = round(present[0, :FIVE_YEARS].sum().item() - cost, 2)
        return found | _ends("npv{}", (value - cost).round(2)) | payouts

    def _years(self, gain: Floats, cash: Floats, months: int) -> list[Year]:
        """Sum the likely future's months into years."""
        revenue = gain[0] * self.terms.net_prices
        days = MONTH_DAYS * (np.arange(MONTHS) < months)
        columns = np.array(
            [days, gain[0], revenue, revenue - cash[0], self.terms.discounted(cash[0])]
        )
        yearly = columns.reshape(len(columns), -1, 12).sum(axis=-1).round(2).T.tolist()
        return [Year(n, round(days), *rest) for n, (days, *rest) in enumerate(yearly, 1) if days]


def _ends(pattern: str, futures: Floats) -> dict[str, Any]:
    """Return a figure's low, likely and high values, named by a pattern such as "npv{}"."""
    return dict(zip(map(pattern.format, _ENDS), likely_and_range(futures).tolist(), strict=True))

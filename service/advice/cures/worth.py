"""Work out what each cure is worth over the time that it lasts, in gas and in money."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from liqload.models.treatment.money import YEAR_DAYS, Year, cash_flow, gas_by_year, payout_days
from liqload.service.language.economics import Economics, Fix, JobCost, Recovery

_FEWEST_JOBS = 5


@dataclass(frozen=True, kw_only=True)
class Worth:
    """The gas and money that a cure gains over its `life_days`.

    The gain declines as the well does.

    Money needs a gas price. `break_even_cost` is the sum of the `years`' present values: the most
    that the job is worth paying for. `npv` is that less its `cost`, and like `payout_days` needs
    one. Low and high go with the ends of the gain's range; a payout that never comes is null.
    """

    life_days: int | None = None
    gas_over_life_sm3: float | None = None
    cost: float | None = None
    break_even_cost: float | None = None
    break_even_cost_low: float | None = None
    break_even_cost_high: float | None = None
    npv: float | None = None
    npv_low: float | None = None
    npv_high: float | None = None
    payout_days: int | None = None
    payout_days_low: int | None = None
    payout_days_high: int | None = None
    years: list[Year] = field(default_factory=list)


class Gain(NamedTuple):
    """The low, likely and high estimates of the daily gas that a cure gains at first."""

    low: float
    likely: float
    high: float


def worth(
    jobs: Sequence[Fix], gain: Gain, decline_per_day: float, life_days: int, prices: Economics
) -> dict[str, Any]:
    """Return the gas that a cure gains over its life and, as far as prices and costs are known, its
    break-even cost, net present value and payout time.
    """
    gas = [gas_by_year(each, decline_per_day, life_days) for each in gain]
    found: dict[str, Any] = {"life_days": life_days, "gas_over_life_sm3": sum(g for _, g in gas[1])}
    if (price := prices.price_per_sm3) is None:
        return found
    costs = [prices.jobs.get(job, JobCost()) for job in jobs]
    per_year = sum(each.cost_per_year or 0 for each in costs)
    low, likely, high = (
        cash_flow(each, price, per_year, prices.discount_rate or 0) for each in gas
    )
    found["years"] = likely
    is_costed = all(each.cost is not None for each in costs)
    cost = sum(each.cost or 0 for each in costs) if is_costed else None
    for end, years, slow_or_quick in (
        ("_low", low, high),
        ("", likely, likely),
        ("_high", high, low),
    ):
        found[f"break_even_cost{end}"] = value = round(sum(e.present_value for e in years), 2)
        if cost is not None:
            found[f"npv{end}"] = round(value - cost, 2)
            found[f"payout_days{end}"] = payout_days(slow_or_quick, cost)
    return found | {"cost": cost}


def recovery(name: str, fleet_shares: list[float], prices: Economics) -> tuple[Gain, int, str]:
    """Return the low, likely and high shares of lost gas that a plunger or foamer wins back, its
    assumed life in days, and text on where those figures come from.

    The shares come from the fleet's own jobs if there are at least five, and are otherwise assumed.
    """
    assumed = prices.recovery or Recovery()
    if len(fleet_shares) >= _FEWEST_JOBS:
        share = Gain(*np.quantile(np.clip(fleet_shares, 0, 1), [0.1, 0.5, 0.9]).round(2).tolist())
        explanation = (
            f"That share is from this fleet's {len(fleet_shares)} jobs; the life is assumed."
        )
    else:
        share = Gain(assumed.low, assumed.likely, assumed.high)
        explanation = "That assumption has no source; you can change it with the prices."
        explanation = "You entered that." if prices.recovery else explanation
    basis = (
        f"A {name} is taken to win back {share.likely:.0%} of the lost gas ({share.low:.0%} to "
        f"{share.high:.0%}) for {assumed.years:g} years. {explanation}"
    )
    return share, assumed_life_days(prices), basis


def assumed_life_days(prices: Economics) -> int:
    """Return how many days a cure is assumed to last, for when that cannot be worked out from the
    well's decline.
    """
    return max(round((prices.recovery or Recovery()).years * YEAR_DAYS), 1)

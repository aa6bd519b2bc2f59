"""Net present value and payout time. Money is in any one currency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

YEAR_DAYS = 365


@dataclass(frozen=True)
class Year:
    """The gas and the cash flow in one year of a job's life.

    The last year may be shorter, and is still discounted as a whole one.
    """

    year: int
    days: int
    gas_sm3: float
    revenue: float
    running_cost: float
    present_value: float


def gas_by_year(
    gain_sm3_d: float, decline_per_day: float, life_days: int
) -> list[tuple[int, float]]:
    """Return the number of days and the extra gas volume in each year of a job's life, given an
    initial gain in rate that then follows a harmonic decline.
    """

    def up_to(day: int) -> float:
        days = math.log1p(decline_per_day * day) / decline_per_day if decline_per_day else day
        return gain_sm3_d * days

    spans = [(day, min(day + YEAR_DAYS, life_days)) for day in range(0, life_days, YEAR_DAYS)]
    return [(end - start, up_to(end) - up_to(start)) for start, end in spans]


def cash_flow(
    gas: Sequence[tuple[int, float]],
    price_per_sm3: float,
    cost_per_year: float,
    discount_rate: float,
) -> list[Year]:
    """Return each year's revenue, running cost and present value, discounted from the year's end.

    The net present value is the sum of the present values, less the job's cost. This is the
    example in EPA's Natural Gas STAR paper on plunger lift:

    >>> years = cash_flow([(365, 64_468)] * 5, 1, cost_per_year=1300, discount_rate=0.1)
    >>> round(sum(each.present_value for each in years) - 7772)
    231684
    """
    years = []
    for year, (days, volume) in enumerate(gas, 1):
        revenue, running = volume * price_per_sm3, cost_per_year * days / YEAR_DAYS
        present = (revenue - running) / (1 + discount_rate) ** year
        money = (round(each, 2) for each in (revenue, running, present))
        years.append(Year(year, days, volume, *money))
    return years


def payout_days(years: Sequence[Year], cost: float) -> int | None:
    """Return the days until a job's revenue less running cost, undiscounted, repays its initial
    cost, or None if it never does.
    """
    days = 0
    for each in years:
        net = each.revenue - each.running_cost
        if net >= cost and net > 0:
            return math.ceil(days + each.days * cost / net)
        cost, days = cost - net, days + each.days
    return None

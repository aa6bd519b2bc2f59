"""What an option is worth, in gas and in money: the figures that every option has."""

from dataclasses import dataclass, field

from liqload.service.language.economics import CureName


@dataclass(frozen=True)
class Year:
    """What a job adds in one year of its forecast.

    `revenue` is after royalty and tax. `running_cost` is the job's own, and the change in the
    well's cost of producing. Each month is discounted from its middle.
    """

    year: int
    days: int
    gas_sm3: float
    revenue: float
    running_cost: float
    present_value: float


@dataclass(frozen=True)
class AsIs:
    """The well's forecast with no job.

    The months are each a twelfth of a year, and start the day after the time asked. They hold 0
    after the economic limit. Each low and high is an end of an 80% range. `uptime` is the share
    of the time that the well is open, and `first_year_decline` the share of its rate that it loses.
    """

    monthly_gas_sm3: list[float]
    monthly_gas_low_sm3: list[float]
    monthly_gas_high_sm3: list[float]
    uptime: float
    first_year_decline: float


@dataclass(frozen=True, kw_only=True)
class Worth:
    """The difference between the well's forecast with an option and its forecast as it is.

    `left_out` says why the option is not ranked. It then has no money, unless it was asked for.
    `gas_gained` is the first gain in the rate while flowing. `life_days` runs to the later of the
    two economic limits. Each low and high is an end of an 80% range.

    Money needs a gas price. `break_even_cost` is the sum of the `years`' present values: the most
    that the job is worth paying for. `npv` is that less its `cost`, and like `payout_days` needs
    one. `five_year_npv` counts only the first five years. A payout that never comes is null.
    """

    name: str = ""
    jobs: list[CureName] = field(default_factory=list)
    left_out: str | None = None
    gas_gained_sm3_d: float = 0.0
    monthly_gas_sm3: list[float] | None = None
    monthly_gas_low_sm3: list[float] | None = None
    monthly_gas_high_sm3: list[float] | None = None
    five_year_gain_sm3: float | None = None
    five_year_gain_low_sm3: float | None = None
    five_year_gain_high_sm3: float | None = None
    life_days: int | None = None
    gas_over_life_sm3: float | None = None
    cost: float | None = None
    break_even_cost: float | None = None
    break_even_cost_low: float | None = None
    break_even_cost_high: float | None = None
    npv: float | None = None
    npv_low: float | None = None
    npv_high: float | None = None
    five_year_npv: float | None = None
    payout_days: int | None = None
    payout_days_low: int | None = None
    payout_days_high: int | None = None
    years: list[Year] = field(default_factory=list)

"""The cash flow of a monthly forecast, and what a job adds to it. Money is in any one currency.

    net a month = gas × (price × net revenue interest × (1 − production tax rate) − cost of gas)
                  − the well's fixed cost − the job's running cost

Each month is discounted from its middle. Arrays have their months along the last axis.
"""

from dataclasses import dataclass

import numpy as np

from liqload.models.cures.forecast import MONTH_DAYS
from liqload.models.limits import Floats


@dataclass(frozen=True)
class Terms:
    """The prices and costs of a well. `prices` has one for each month, per unit of gas.

    >>> terms = Terms(np.full(12, 3.0), 0.8, 0.05, cost_of_gas=0.4, discount_rate=0.1)
    >>> gain = terms.cash_flow(np.full(12, 4500.0)) - terms.cash_flow(np.full(12, 3000.0))
    >>> round(gain.sum() - 10_000), round(terms.discounted(gain).sum() - 10_000)
    (23840, 22277)
    """

    prices: Floats
    net_revenue_interest: float = 1.0
    production_tax_rate: float = 0.0
    cost_of_gas: float = 0.0
    cost_per_month: float = 0.0
    discount_rate: float = 0.0

    @property
    def net_prices(self) -> Floats:
        """Return what a unit of gas brings in each month, after royalty and tax."""
        return self.prices * self.net_revenue_interest * (1 - self.production_tax_rate)

    def cash_flow(self, gas: Floats, running_cost: float | Floats = 0.0) -> Floats:
        """Return each month's revenue less its costs. A month with no gas costs nothing."""
        fixed = (self.cost_per_month + running_cost) * (gas > 0)
        return np.asarray(gas * (self.net_prices - self.cost_of_gas) - fixed)

    def to_economic_limit(self, gas: Floats, running_cost: float | Floats = 0.0) -> Floats:
        """Return a forecast with no gas from the first month that does not pay its costs."""
        pays = (self.cash_flow(gas, running_cost) >= 0) & (gas > 0)
        return np.asarray(gas * np.logical_and.accumulate(pays, axis=-1))

    def discounted(self, cash: Floats) -> Floats:
        years = (np.arange(cash.shape[-1]) + 0.5) / 12
        return np.asarray(cash / (1 + self.discount_rate) ** years)


def payout_days(cash: Floats, cost: float) -> Floats:
    """Return the days until each row of monthly cash, undiscounted, repays a cost, or infinity."""
    total = cash.cumsum(axis=-1)
    is_repaid = (total >= cost) & (cash > 0)
    month = is_repaid.argmax(axis=-1)[:, None]
    last, reached = (np.take_along_axis(each, month, axis=-1) for each in (cash, total))
    over = np.divide(reached - cost, last, out=np.zeros_like(last), where=last > 0)
    return np.where(is_repaid.any(axis=-1), np.ceil((month + 1 - over)[:, 0] * MONTH_DAYS), np.inf)

"""The monthly forecast against a tank stepped day by day, and the money against worked examples."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from liqload.models.cures.depletion import Depletion
from liqload.models.cures.forecast import Case, Futures, Well, likely_and_range
from liqload.models.cures.money import Terms, payout_days
from liqload.models.history.own_critical import Factor
from liqload.models.limits import Range

EXPONENT = 0.85  # of the back-pressure equation; the likely turbulence stands for it
PRESENT = Case(pressure=500.0, friction=0.0, critical_rate=1.0)
WELL = Well(PRESENT, 0.0, 800.0, 800.0, 1200.0, Range(1100, 1300), Factor(1, 0.8, 1.25))


def likely_gas(well, *cases):
    return [each.gas[0] for each in Futures(well, list(cases)).forecasts()]


def tank_by_month(pressure, gas_in_place, months):
    """800 a day at 1,200 and 500, with the reservoir's pressure in step with the gas left."""
    left, made = gas_in_place, []
    for _ in range(months * 30):
        drawdown = max((1200 * left / gas_in_place) ** 2 - pressure**2, 0)
        made.append(800 * (drawdown / (1200**2 - 500**2)) ** EXPONENT * 365.25 / 360)
        left -= made[-1]
    return np.reshape(made, (months, 30)).sum(axis=1)


def test_the_open_flow_is_the_back_pressure_equations():
    rate = Futures(WELL, [PRESENT._replace(pressure=0.0)]).rates_today().clear[0, 0]
    assert rate == pytest.approx(940.8, rel=0.002)


def test_a_lower_pressure_brings_gas_forward_as_in_a_tank():
    in_place = 2e6
    decline = 2 * EXPONENT * 800 / in_place * 1200**2 / (1200**2 - 500**2)
    well = replace(WELL, depletion=Depletion(decline, slowing=1 - 1 / (2 * EXPONENT)))
    as_is, cured = likely_gas(well, PRESENT, PRESENT._replace(pressure=250.0))
    true_as_is, true_cured = (tank_by_month(each, in_place, 360) for each in (500, 250))
    assert as_is[:60].sum() == pytest.approx(true_as_is[:60].sum(), rel=0.02)
    assert (cured - as_is)[:60].sum() == pytest.approx(
        (true_cured - true_as_is)[:60].sum(), rel=0.1
    )
    assert as_is.sum() < cured.sum() < in_place


def test_gas_won_back_from_liquid_is_not_made_again_later():
    well = replace(WELL, rate=500.0, depletion=Depletion(0.001, slowing=0.5))
    unloaded = PRESENT._replace(wins_back=(1, 1, 1), months=24)
    as_is, cured = likely_gas(well, PRESENT, unloaded)
    assert [as_is[0], cured[0]] == pytest.approx([500 * 30.44, 800 * 30.44], rel=0.02)
    assert ((cured - as_is)[24:120] < 0).all()
    assert (cured - as_is).sum() < 0.2 * (cured - as_is)[:24].sum()


def test_a_narrow_string_flows_where_its_curve_meets_the_inflow():
    def spare(rate):
        return 940.8 * max(1 - (500**2 + 2 * rate**2) / 1200**2, 0) ** EXPONENT - rate

    rate = Futures(WELL, [PRESENT._replace(friction=2.0)]).rates_today().clear[0, 0]
    assert rate == pytest.approx(brentq(spare, 0, 800), rel=0.02)


def test_a_range_holds_the_middle_four_fifths_and_the_likely_value():
    assert likely_and_range(np.array([50, *range(101)])).tolist() == [10, 50, 90]
    assert likely_and_range(np.array([95, *range(101)])).tolist() == [10, 95, 95]


@pytest.mark.parametrize(("rate", "value"), [(0, 23_840), (0.1, 22_277)])
def test_the_worked_cash_flow(rate, value):
    terms = Terms(np.full(12, 3.0), 0.8, 0.05, cost_of_gas=0.4, discount_rate=rate)
    gain = terms.cash_flow(np.full(12, 4500.0)) - terms.cash_flow(np.full(12, 3000.0))
    assert terms.discounted(gain).sum() - 10_000 == pytest.approx(value, abs=1)


def test_epas_plunger_example_once_its_cash_is_moved_to_each_years_end():
    cash = np.tile([0] * 11 + [63_168.0], 5)
    from_years_end = Terms(cash, discount_rate=0.1).discounted(cash).sum() / 1.1 ** (0.5 / 12)
    assert from_years_end - 7772 == pytest.approx(231_684, abs=1)
    evenly = np.full((1, 60), 63_168 / 12)
    assert payout_days(evenly, 7772) == 45  # 7772 / 63168 of a year, rounded up
    assert payout_days(evenly, 5 * 63_168 + 1) == np.inf


def test_a_forecast_ends_in_the_first_month_that_does_not_pay():
    terms = Terms(np.array([2.0, 2, 2, 9]), cost_of_gas=1, cost_per_month=60)
    gas = np.array([100.0, 70, 50, 40])
    assert terms.to_economic_limit(gas).tolist() == [100, 70, 0, 0]
    assert terms.to_economic_limit(gas, running_cost=20).tolist() == [100, 0, 0, 0]

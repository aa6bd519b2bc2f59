"""The monthly screen, on declines whose shape is known."""

import numpy as np
import pytest

from liqload.models.history.day import Day
from liqload.models.history.review import review

MONTHS = np.arange(48)
DECLINE = 20_000 * 0.98**MONTHS


def screened(rates, days=30, **more):
    rows = (Day(1 + days * n, float(q), days=days, **more) for n, q in enumerate(rates))
    return review(rows).verdicts


def calls(rates, **more):
    return [each.diagnosis for each in screened(rates, **more)]


def times(factor, start, end=None):
    factors = np.ones(len(MONTHS))
    factors[start:end] = factor
    return factors


@pytest.mark.parametrize(
    "rates",
    [
        DECLINE * times(0.1, 0, 1),  # a part first month
        250_000 / (1 + 1.2 * 0.35 * MONTHS) ** (1 / 1.2),  # 75% down in its first year
        1_200_000 * 0.85 ** np.maximum(MONTHS[:16] - 7, 0),  # the end of a plateau
        DECLINE * times(2, 20),  # a workover
        DECLINE * times(1.5, 20, 22),  # a flush
        DECLINE * times(1000, 20, 21),  # a wrong unit
        DECLINE * times(0.8, 20),
    ],
)
def test_what_is_no_fall(rates):
    assert set(calls(rates)) == {"unknown", "normal"}


def test_a_fall_is_not_learned_until_it_has_lasted_18_months():
    verdicts = screened(DECLINE * times(0.6, 20))
    assert [n for n in MONTHS if verdicts[n].diagnosis == "underperforming"] == list(range(20, 38))
    assert [each.expected_rate for each in verdicts[20:38]] == pytest.approx(DECLINE[20:38])


def test_a_slow_fall_is_listed():
    assert calls(DECLINE * 0.95 ** np.maximum(MONTHS - 20, 0))[28] == "underperforming"


def test_a_fall_after_a_workover_is_measured_from_the_new_rate():
    last = screened((DECLINE * times(2, 20) * times(0.6, 30))[:33])[-1]
    assert last.diagnosis == "underperforming"
    assert last.expected_rate == pytest.approx(2 * DECLINE[32])


def test_just_after_a_step_up_a_well_is_still_judged_by_its_old_decline():
    verdicts = screened((DECLINE * times(2, 20) * times(0.3, 24, 25))[:26])
    assert [each.diagnosis for each in verdicts[23:]] == ["normal", "underperforming", "normal"]
    assert verdicts[24].expected_rate == pytest.approx(DECLINE[24])


def test_a_month_is_judged_from_earlier_ones_alone():
    rates = DECLINE * times(0.6, 20) * np.random.default_rng(0).lognormal(0, 0.15, len(MONTHS))
    assert [calls(rates[: n + 1])[-1] for n in MONTHS] == calls(rates)


def test_a_well_with_no_gas_is_down_for_a_year_and_then_loses_no_more():
    verdicts = screened(DECLINE * times(0, 0, 2) * times(0, 20), has_pressure=False)
    assert [each.diagnosis for each in verdicts[:2]] == ["shut_in"] * 2
    assert [each.diagnosis for each in verdicts[20:]] == ["down"] * 12 + ["shut_in"] * 16
    assert [each.lost_rate for each in verdicts[20:]] == pytest.approx([*DECLINE[20:32], *[0] * 16])


@pytest.mark.parametrize("days", [91, 365])
def test_longer_rows_are_screened_once_there_are_enough(days):
    rates = (DECLINE * times(0.6, 8))[:9]
    assert calls(rates, days=days) == ["unknown"] * 7 + ["normal", "underperforming"]


@pytest.mark.parametrize(("over_critical", "call"), [(1.2, "loading"), (1.3, "underperforming")])
def test_a_fall_is_loading_only_near_or_below_the_critical_rate(over_critical, call):
    rates = (DECLINE * times(0.6, 20))[:21]
    assert calls(rates, pressure=1e6, critical_rate=rates[-1] / over_critical)[-1] == call

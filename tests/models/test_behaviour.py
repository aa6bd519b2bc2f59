"""Made-up wells, each with one thing that could be taken for a slump, or missed as one."""

from collections import Counter

import numpy as np
import pytest

from liqload.datasets.slumping import slumps
from liqload.models.history.day import Day
from liqload.models.history.evidence import behaviour_reason
from liqload.models.history.review import review

DAYS = np.arange(240)
AFTER = np.maximum(DAYS - 100, 0)


def during(first, last, value):
    return np.where((first <= DAYS) & (last >= DAYS), value, 1.0)


def well(
    rate=1.0, pressure=1.0, casing=None, hours=24.0, completion=0, scale=1000, kept=DAYS, line=None
):
    """Factors on a well that declines by 0.2% a day, with 2% of scatter."""
    random = np.random.default_rng(0)
    rates = scale * rate * np.exp(-0.002 * DAYS) * random.lognormal(0, 0.02, len(DAYS))
    pressures = 1.4e6 * pressure * random.lognormal(0, 0.005, len(DAYS))
    columns = np.broadcast_arrays(
        DAYS,
        rates,
        pressures,
        scale * 0.8,
        casing if casing is None else 7e3 * casing,
        hours,
        completion,
    )
    days = [Day(*values) for values in zip(*(column.tolist() for column in columns), strict=True)]
    return [days[number]._replace(line_pressure=line) for number in kept]


def calls(days):
    return [verdict.behaviour for verdict in review(days).verdicts]


SLUMP = during(100, 119, np.maximum(0.92 ** (AFTER + 1), 0.35))


@pytest.mark.parametrize("scale", [50, 50_000])
def test_a_slump_is_found_early_with_its_onset_and_its_lost_gas(scale):
    verdicts, (slump,), _ = review(well(SLUMP, scale=scale))
    trend = scale * np.exp(-0.002 * DAYS)
    assert slump.start in (100, 101) and slump.seen <= 102
    assert (slump.last, slump.ending) == (119, "recovered")
    assert slump.onset_rate == pytest.approx(trend[100], rel=0.03)
    assert slump.lost_gas == pytest.approx((trend * (1 - SLUMP)).sum(), rel=0.05)
    assert behaviour_reason(verdicts[110]).startswith(("down 59% in 1", "down 60% in 1"))


@pytest.mark.parametrize(
    "changes",
    [
        pytest.param({"rate": (1 + 0.02 * DAYS) ** -1.0}, id="steep decline"),
        pytest.param(
            {"rate": during(90, 99, 0) * during(100, 239, 1 + np.exp(-AFTER / 8))}, id="flush"
        ),
        pytest.param(
            {"rate": during(100, 239, 1 + np.exp(-AFTER / 6)), "pressure": during(100, 239, 0.8)},
            id="choke opened",
        ),
        pytest.param(
            {"rate": during(100, 160, 0.5), "pressure": during(100, 160, 1.4), "line": 1.2e6},
            id="choke",
        ),
        pytest.param(
            {"rate": during(100, 104, 0.8), "pressure": during(100, 104, 1.08)}, id="line pressure"
        ),
        pytest.param({"rate": during(100, 100, 0.3)}, id="one bad day"),
        pytest.param(
            {"rate": during(100, 103, 0.6), "hours": 24 * during(100, 103, 0.3)}, id="part days"
        ),
        pytest.param({"rate": during(100, 239, 0.5), "completion": DAYS >= 100}, id="new string"),
        pytest.param(
            {"rate": during(100, 239, 0.6), "kept": [*range(60), *range(100, 240)]}, id="gap"
        ),
        pytest.param({"kept": [n for n in DAYS if n % 5 < 3]}, id="missing days"),
        pytest.param(
            {
                "rate": (1 + 0.015 * AFTER) ** -1.0,
                "pressure": np.exp(-0.008 * np.minimum(DAYS, 100)),
            },
            id="end of a plateau",
        ),
    ],
)
def test_what_is_no_slump(changes):
    called = calls(well(**changes))
    assert not {"slumping", "cycling"} & set(called)
    assert called[-1] == "steady"


def test_a_choke_holds_a_well_back_and_a_slump_may_follow():
    choke = during(60, 239, 1.3)
    called = calls(well(SLUMP / choke, choke))
    assert {*called[60:75]} == {"held_back"} and {*called[104:120]} == {"slumping"}


def test_a_step_down_is_given_up_as_a_slump_and_teaches_nothing():
    verdicts, (step,), _ = review(well(during(100, 239, 0.75)))
    assert (step.ending, step.teaches) == ("not_a_slump", False)
    assert step.last < 118 and verdicts[-1].own.median < 0.8


def test_a_well_that_swings_is_cycling_and_loses_nothing():
    swing = during(100, 239, 1 + 0.4 * (-1.0) ** DAYS)
    verdicts, found, _ = review(well(swing, swing**-0.2))
    assert {each.behaviour for each in verdicts[110:]} == {"cycling"} and not found


def test_monthly_readings_are_unknown():
    assert set(calls(well(SLUMP, kept=DAYS[::30]))) == {"unknown"}


def test_a_slump_outlasts_a_short_shut_in():
    verdicts, (slump,), _ = review(well(SLUMP * during(110, 112, 0)))
    assert (verdicts[111].behaviour, slump.last) == ("shut_in", 119)


@pytest.mark.parametrize(
    ("changes", "is_rising"),
    [
        ({"casing": 260 + 2.0 * AFTER}, True),
        ({"casing": 20 + 1.0 * AFTER}, False),  # sealed off, below the tubing's
        ({"casing": 260.0, "pressure": during(100, 239, 0.6)}, False),  # stuck
        ({"casing": np.where(DAYS < 100, 0.0, 260)}, False),  # dead, and then mended
        (
            {"casing": 260 * during(100, 239, 1.15), "rate": during(100, 239, 1.8)},
            False,
        ),  # friction
    ],
)
def test_casing_pressure_that_builds_is_told_from_a_bad_gauge(changes, is_rising):
    rising = [each.signs.casing_rising for each in review(well(**changes)).verdicts]
    assert (any(rising[:100]), all(rising[120:160]), any(rising)) == (False, is_rising, is_rising)


def test_cutting_a_history_short_changes_no_earlier_day():
    days = well(SLUMP * during(60, 64, 0), casing=260 + 2.0 * AFTER)
    whole = [repr(each) for each in review(days).verdicts]
    for length in (30, 101, 110, 121):
        assert [repr(each) for each in review(days[:length]).verdicts] == whole[:length]


def test_a_steady_well_far_below_the_models_rate_learns_that_its_own_is_lower_still():
    last = review(well(rate=0.3)).verdicts[-1]
    assert last.own.median * last.day.critical_rate < last.day.rate


@pytest.mark.slow
def test_simulated_wells_teach_their_critical_rate_in_two_slumps():
    random, outcomes = np.random.default_rng(11), Counter()
    for _ in range(60):
        factor = random.uniform(0.4, 1.3)
        trend = 1000 * factor * np.exp(random.uniform(0.0005, 0.0015) * (150 - np.arange(400)))
        share, starts = slumps(random, trend, np.full(400, 1000 * factor))
        rates = (trend * share * random.lognormal(0, 0.03, 400)).tolist()
        verdicts, found, _ = review(Day(n, rate, 1.4e6, 1000) for n, rate in enumerate(rates))
        own, onset = verdicts[starts[2] - 1].own, trend[starts[2]] / 1000
        lost = sum(each.lost_gas for each in found) / (trend * np.maximum(1 - share, 0)).sum()
        outcomes.update(
            near=abs(own.median / factor - 1) < 0.1, held=int(own.low < onset < own.high)
        )
        assert lost == pytest.approx(1, abs=0.25)
    assert min(outcomes["near"], outcomes["held"]) >= 52


def test_the_same_daily_gas_over_more_hours_is_no_slump_but_less_gas_is():
    hours = np.where(DAYS < 100, 3.0, 5.0)
    assert review(well(3 / hours, hours=hours)).slumps == []
    (slump,) = review(well(3 / hours * SLUMP, hours=hours)).slumps
    assert 100 <= slump.start <= 104


def test_a_well_that_gets_nearly_back_can_slump_again():
    rate = during(100, 104, 0.6) * during(105, 106, 0.88) * during(107, 115, 0.55)
    assert [each.start for each in review(well(rate)).slumps] == [100, 107]


def test_a_well_that_is_already_short_can_slump_further():
    rate = np.maximum(1 - 0.008 * AFTER, 0.8) * during(135, 239, 0.55)
    assert [each.start for each in review(well(rate, casing=np.full(240, 300.0))).slumps] == [135]


@pytest.mark.parametrize(
    "rate", [during(100, 101, 0.3), during(100, 104, 0) * during(105, 105, 0.2)]
)
def test_a_dip_that_is_over_or_a_part_first_day_is_no_loss(rate):
    assert not any(each.diagnosis == "loading" for each in review(well(rate)).verdicts[102:])

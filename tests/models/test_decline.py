import numpy as np
import pytest

from liqload.models.history.decline import CONFIDENCE, NoForecastError, forecast_crossing
from liqload.models.history.own_critical import Factor
from tests.support.simulations import decline

KNOWN, UNTAUGHT = Factor(1, 1, 1), Factor(1, 0.4, 1.3)
DAYS = np.arange(300.0)
RATE = 1000 * np.exp(-0.002 * (DAYS - 299))  # 1000 today


def crossing(critical, own=KNOWN, rate=RATE, **more):
    return forecast_crossing(DAYS, rate, np.broadcast_to(critical, 300), own, **more)


@pytest.mark.parametrize("exponents", [[0], [0.3, 0.6, 1.0]])
@pytest.mark.slow
def test_on_a_true_arps_decline_the_range_holds_about_as_often_as_it_claims(exponents):
    random, held = np.random.default_rng(7), []
    for _ in range(200):
        *history, left = decline(random, random.choice(exponents))
        try:
            found = forecast_crossing(*history, KNOWN, stray=0)
        except NoForecastError:
            continue
        held.append(found.earliest <= left <= found.latest)
    assert len(held) > 170
    assert np.mean(held) == pytest.approx(CONFIDENCE, abs=0.12)


def test_a_clean_decline_runs_to_the_own_critical_rate():
    found = crossing(800, Factor(0.5, 0.5, 0.5), stray=0)
    assert found.likely == pytest.approx(np.log(2.5) / 0.002, abs=2)
    assert found.critical_rate == pytest.approx(400)
    assert found.rate_after(np.array([0, found.likely])) == pytest.approx([1000, 400])


def test_doubt_on_the_low_side_makes_the_range_run_late():
    found = crossing(400, UNTAUGHT, stray=0)
    # The 10% and 90% points are 1.2816 / 1.6449 of the way to the 5% and 95% ones.
    rates = 400 * np.array([1.3, 0.4]) ** 0.779
    assert [found.earliest, found.latest] == pytest.approx(np.log(1000 / rates) / 0.002, rel=0.03)


def test_straying_from_the_curve_widens_the_range_with_the_root_of_time():
    found = crossing(400, stray=0.2)
    # 0.002 t ± 1.2816 × 0.2 √(t / 365) = ln 2.5
    assert [found.earliest, found.latest] == pytest.approx([335, 626], rel=0.04)


def test_a_wandering_pressure_widens_the_range():
    calm, wandering = crossing(400, stray=0), crossing(400 + 40 * np.sin(DAYS / 20), stray=0)
    assert wandering.latest - wandering.earliest > calm.latest - calm.earliest + 100


def test_a_build_up_before_the_decline_is_not_fitted():
    rate = np.minimum(RATE, 600 + 7 * DAYS)
    assert crossing(400, rate=rate, stray=0).likely == pytest.approx(458, rel=0.1)


def test_the_further_a_well_falls_without_a_slump_the_less_is_promised():
    assert np.isfinite(crossing(500, UNTAUGHT, prior=UNTAUGHT).latest)
    assert np.isinf(crossing(1500, Factor(0.5, 0.3, 0.65), prior=UNTAUGHT).latest)
    with pytest.raises(NoForecastError, match="25% of the classifier's"):
        crossing(4000, Factor(0.2, 0.1, 0.25), prior=UNTAUGHT)


def test_a_well_at_its_own_critical_rate_gets_no_date():
    with pytest.raises(NoForecastError, match="already down"):
        crossing(900, Factor(1.2, 1.1, 1.3))


@pytest.mark.parametrize(
    ("length", "slope", "reason"),
    [
        (20, -0.01, "too little history"),
        (200, 0, "no trend"),
        (200, 0.002, "no trend"),
        (360, -1.5e-4, "too slow"),
    ],
)
def test_no_forecast_says_why(length, slope, reason):
    days = np.arange(float(length))
    rate = 1000 * np.exp(slope * days) * np.random.default_rng(0).lognormal(0, 0.02, length)
    with pytest.raises(NoForecastError, match=reason):
        forecast_crossing(days, rate, np.full(length, 300), KNOWN)

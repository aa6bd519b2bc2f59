import numpy as np
import pytest

from liqload.models.history.decline import CONFIDENCE, NoForecastError, forecast_crossing
from tests.support.simulations import decline


@pytest.mark.parametrize("exponents", [[0], [0.3, 0.6, 1.0]])
def test_the_range_holds_the_true_date_about_as_often_as_it_claims(exponents):
    random, held = np.random.default_rng(7), []
    for _ in range(200):
        *history, left = decline(random, random.choice(exponents))
        try:
            crossing = forecast_crossing(*history)
        except NoForecastError:
            continue
        held.append(crossing.earliest <= left <= crossing.latest)
    assert len(held) > 170
    assert np.mean(held) == pytest.approx(CONFIDENCE, abs=0.12)


def test_a_clean_exponential_decline_gives_its_crossing():
    days = np.arange(300.0)
    crossing = forecast_crossing(days, 1000 * np.exp(-0.002 * days), np.full(300, 400))
    assert crossing.likely == pytest.approx(np.log(2.5) / 0.002 - 299, abs=2)
    assert crossing.rate_after(np.array([crossing.likely])) == pytest.approx(400)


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
        forecast_crossing(days, rate, np.full(length, 300))

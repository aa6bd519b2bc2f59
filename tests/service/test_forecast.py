from datetime import date

import numpy as np
import pytest

from tests.support.asking import post
from tests.support.inputs import day, sized

SLIDE = 0.9 ** np.arange(1, 13)


def store(api, rates, every=1, **more):
    return post(api, [sized("A", n, rates[n], **more) for n in range(0, len(rates), every)])


def ask(api, **query):
    return api.get("/v1/wells/A/forecast", params=query).json()


def days_on(text):
    return (date.fromisoformat(text) - date.fromisoformat(day(0))).days


def falling(first, length, decline=0.003):
    return first * np.exp(-decline * np.arange(length))


def test_the_forecast_stands_up_to_shut_ins_outliers_and_a_completion_change(api):
    rates = falling(4000, 260)
    rates[:60], rates[100:115], rates[[130, 200, 259]] = 5000, 0, [90, 9000, 2600]
    rates[40:52] *= SLIDE
    bores = ["3.958 in"] * 60 + ["2.441 in"] * 200
    scored = post(api, [sized("A", n, rates[n], tubing_id=bores[n]) for n in range(260)])
    found = ask(api)
    meets = np.log(4000 / scored[-1]["critical_rate_mscf_d"]) / 0.003
    assert days_on(found["earliest_date"]) < meets < days_on(found["loading_date"]) < meets + 40
    assert (found["slumps"], found["last_slump_date"]) == (0, None)

    early = ask(api, time=day(70))
    assert (early["loading_date"], "completion changed" in early["reason"]) == (None, True)
    post(api, [sized("A", 400, 0)])
    assert "not flowed for 141 days" in ask(api)["reason"]


def test_a_slump_is_told_and_the_next_is_due_at_the_same_rate(api, cli):
    first = falling(800, 112)
    first[100:] *= SLIDE
    store(api, np.concatenate([first, falling(1200, 130)]))

    during = ask(api, time=day(108))
    assert (during["slumping"], during["loading_date"]) == (True, None)
    assert f"slumping now, since {day(100)}" in during["reason"]

    found, onset = ask(api), 800 * np.exp(-0.003 * 96)
    assert found["reason"] is None
    assert (found["slumping"], found["slumps"], found["last_slump_date"]) == (False, 1, day(100))
    assert found["critical_rate_mscf_d"] == pytest.approx(onset, rel=0.05)
    due = 112 + np.log(1200 / onset) / 0.003
    assert days_on(found["loading_date"]) == pytest.approx(due, abs=25)
    said = cli("forecast", "A").out
    assert f"critical rate began on {day(100)}. The next slump is expected" in said


def test_a_well_back_at_the_rate_at_which_it_slumped_may_slump_on_any_day(api):
    rates = falling(1200, 135)
    rates[100:112] *= SLIDE
    store(api, rates)
    found = ask(api)
    assert (found["last_slump_date"], "any day" in found["reason"]) == (day(100), True)


def test_a_steady_well_that_is_called_loaded_gets_a_date_but_no_latest(api):
    assert store(api, falling(1000, 150))[-1]["status"] == "loaded"
    found = ask(api)
    assert days_on(found["loading_date"]) > 150
    assert found["latest_date"] is None


def test_a_steady_well_far_below_its_critical_rate_is_promised_no_slump(api):
    store(api, falling(250, 150))
    assert "may flow on for years" in ask(api)["reason"]


def test_a_cycling_well_gets_no_date(api):
    store(api, falling(3000, 90) * np.where(np.arange(90) > 60, np.resize([0.5, 1.2], 90), 1))
    assert "cycling" in ask(api)["reason"]


def test_monthly_readings_still_give_a_date(api):
    scored = store(api, falling(4000, 361), every=30)
    meets = np.log(4000 / scored[-1]["critical_rate_mscf_d"]) / 0.003
    # A little late, since the doubt in the critical rate is mostly on its low side.
    assert meets < days_on(ask(api)["loading_date"]) < meets + 40

"""Rows of any spacing make one daily series, which every answer reads."""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from tests.support.asking import fleet, items, post
from tests.support.inputs import WELL, day, reading, sized

# Four weeks that fall to 800, 600, 450 and 350 lose 7 × 1,800 Mscf.
WEEKS = [1000] * 12 + [800, 600, 450, 350] + [1000] * 4


def write_rows(every, hours=None):
    header = "Well,Date,Gas rate (Mscf/d),THP (psia),Tubing ID (in)" + ",Hours on" * bool(hours)
    rows = [
        f"A,{day(n)},{WEEKS[n // 7]},150,2.441" + f",{hours}" * bool(hours)
        for n in range(0, 7 * len(WEEKS), every)
    ]
    Path("in.csv").write_text("\n".join([header, *rows]))


@pytest.mark.parametrize(("every", "hours"), [(1, None), (7, None), (7, 168), (7, 24)])
def test_a_slump_loses_the_same_gas_from_daily_and_weekly_rows(cli, every, hours):
    write_rows(every, hours)
    slumps = cli("review", "in.csv", "--episodes").rows
    assert sum(float(each["lost_gas_mscf"]) for each in slumps) == pytest.approx(12_600, rel=0.02)
    assert cli("review", "in.csv").rows[-1]["behaviour"] == "steady"


def test_a_day_of_quarter_hours_after_daily_rows_counts_as_one_day(api):
    api.put("/v1/wells/A", json=WELL)
    start = datetime.fromisoformat(f"{day(20)}T00:00:00Z")
    times = [(start + timedelta(minutes=15 * n)).isoformat() for n in range(96)]
    post(api, [reading("A", n, 700 - n) for n in range(20)])
    post(api, [reading("A", 20, 670 + n % 2 * 20) | {"time": t} for n, t in enumerate(times)])
    assert api.get("/wells/A").status_code == 200
    today = api.get("/v1/wells/A/what-if").json()["today"]
    assert today["gas_rate_mscf_d"] == pytest.approx(680, rel=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_a_days_total_stands_for_it_in_the_list_and_in_the_history(api, order):
    post(api, [sized("A", n, 1000) for n in range(20)])
    for each in [sized("A", 20, 990), sized("A", 20, 300) | {"time": f"{day(20)}T14:00Z"}][::order]:
        post(api, [each])
    history = api.get("/v1/wells/A/history").json()["items"]
    assert (fleet(api)["A"]["gas_rate_mscf_d"], history[-1]["gas_rate_mscf_d"]) == (990, 990)


def test_lift_gas_is_subtracted_from_the_own_critical_rate(api):
    api.put("/v1/wells/A", json=WELL | {"lift": "gas_lift"})
    rates = [600] * 30 + [600 * 0.85**n for n in range(1, 9)] + [600] * 12
    post(api, [reading("A", n, q, lift_gas_rate="200 Mscf/d") for n, q in enumerate(rates)])
    post(api, [reading("A", 50 + n, 600, lift_gas_rate="500 Mscf/d") for n in range(12)])
    own = fleet(api)["A"]["own_critical_rate_mscf_d"]
    assert own == pytest.approx(600 + 200 - 500, abs=0.03 * 800)
    today = api.get("/v1/wells/A/what-if").json()["today"]
    assert today["own_critical_rate_mscf_d"] == pytest.approx(own, rel=0.001)


def test_no_slump_is_forecast_where_the_lift_gas_alone_is_enough(api):
    rates = 900 * np.exp(-0.003 * np.arange(150))
    post(api, [sized("A", n, q, lift_gas_rate="1500 Mscf/d") for n, q in enumerate(rates)])
    found = api.get("/v1/wells/A/forecast").json()
    assert (found["loading_date"], "lift gas alone" in found["reason"]) == (None, True)


def test_a_workover_after_a_gap_that_ends_shut_in_starts_the_learning_afresh(api):
    rates = [500] * 30 + [500 * 0.85**n for n in range(1, 9)] + [500] * 10
    post(api, [sized("A", n, q) for n, q in enumerate(rates)] + [sized("A", 100, 0)])
    assert fleet(api)["A"]["has_slumped"]
    post(api, [sized("A", 101 + n, 900, tubing_id="1.995 in") for n in range(3)])
    (entry,) = items(api, "/v1/fleet")
    assert not entry["has_slumped"]
    assert entry["own_critical_rate_mscf_d"] == pytest.approx(entry["critical_rate_mscf_d"])

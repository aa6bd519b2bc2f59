"""Behaviour as users meet it: in files, frames, the store, the list and the events."""

import csv
import io
import json
import re
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

from liqload.service.language.times import now
from liqload.service.notebook import review
from tests.support.asking import events, fleet, items, post, select, upload
from tests.support.inputs import HEADER, LOADED, csv_of, sized

SLIDE = [1000 * 0.9**n for n in range(1, 9)]
SLUMPED_ONCE = [1000] * 20 + SLIDE + [1000] * 5
TODAY = (now().date() - date(2024, 1, 1)).days


def lately(rates_by_well):
    """Each history ends today."""
    parts = [
        csv_of({w: r}, TODAY + 1 - len(r)).partition("\n")[2] for w, r in rates_by_well.items()
    ]
    return HEADER + "\n" + "".join(parts)


@pytest.mark.slow
def test_the_file_the_store_and_the_notebook_agree(stored, cli):
    rates = np.array(SLUMPED_ONCE * 2 + [0, 0, 1000, 1, 900]) * np.random.default_rng(0).lognormal(
        0, 0.02, 71
    )
    content = csv_of({"A": rates.round(2)})
    Path("in.csv").write_text(content)
    header, *lines = content.splitlines()
    upload(stored, "\n".join([header, *lines[30:60]]))
    upload(stored, "\n".join([header, *lines[:30]]))
    for line in lines[60:]:
        upload(stored, f"{header}\n{line}")

    for path, flag in (("history", []), ("episodes", ["--episodes"])):
        printed = cli("review", "in.csv", *flag).out
        assert stored.get(f"/v1/wells/A/{path}", params={"format": "csv"}).text == printed
        assert review(pl.read_csv("in.csv"), episodes=bool(flag)).write_csv() == printed
    days = review(pd.read_csv("in.csv"))
    assert (len(days), days["reason"][69][:7]) == (71, "suspect")
    for name in ("behaviour", "expected_rate_mscf_d", "own_critical_rate_mscf_d"):
        assert fleet(stored)["A"][name] == days[name].iloc[-1]
    assert len(items_of(stored, "history", time="2024-01-25")) == 25


def items_of(api, path, **query):
    return api.get(f"/v1/wells/A/{path}", params=query).json()["items"]


def test_an_episode_has_its_onset_and_its_lost_gas_in_either_units(api):
    upload(api, csv_of({"A": SLUMPED_ONCE}))
    (slump,) = items_of(api, "episodes")
    assert (slump["start"], slump["seen_on"], slump["end"]) == (
        "2024-01-21",
        "2024-01-23",  # the first day that is 15% down, after one that was low
        "2024-01-28",
    )
    assert (slump["onset_rate_mscf_d"], slump["ending"]) == (1000, "recovered")
    assert slump["lost_gas_mscf"] == pytest.approx(8000 - sum(SLIDE), rel=0.05)
    assert items_of(api, "episodes", units="metric")[0]["lost_gas_sm3"] == pytest.approx(
        slump["lost_gas_mscf"] * 28.31685
    )
    assert items_of(api, "history")[24]["reason"] == "down 41% in 5 days"


def test_hourly_readings_are_rolled_up_to_days(cli):
    start = datetime.fromisoformat("2024-01-01T00:00:00Z")
    rows = [
        f"A,{start + timedelta(days=n, hours=hour)},{(rate + hour - 11.5) * is_on},5,150,2.441"
        for n, rate in enumerate(SLUMPED_ONCE)
        for hour, is_on in enumerate([True] * 6 + [n != 10] * 18)
    ]
    Path("in.csv").write_text("\n".join([HEADER, *rows]))
    days = cli("review", "in.csv").rows
    assert [float(each["gas_rate_mscf_d"]) for each in days[11:]] == pytest.approx(
        SLUMPED_ONCE[11:]
    )
    assert (days[10]["reason"], days[22]["behaviour"]) == ("on for 6 hours", "slumping")


def test_readings_without_dates_cannot_be_reviewed(cli):
    Path("in.csv").write_text("Gas (Mscf/d),THP (psia),Tubing ID (in)\n900,150,2\n")
    refused = cli("review", "in.csv")
    assert (refused.code, "date" in refused.err) == (2, True)


def test_the_list_goes_by_gas_being_lost_and_then_by_what_is_likely(stored, cli):
    rates = {
        "healthy": [9000] * 40,
        "steady below critical": [800] * 40,
        "just recovered": SLUMPED_ONCE,
        "small and dying": [rate / 10 for rate in [1000] * 20 + SLIDE],
        "slipping": [1000] * 20 + SLIDE[:3],
        "nearly dead": [1000] * 20 + SLIDE + [200, 50],
    }
    upload(stored, lately(rates))
    assert list(fleet(stored)) == [
        *("nearly dead", "slipping", "small and dying"),
        *("just recovered", "steady below critical", "healthy"),
    ]

    def listed(**query):
        return [each["well"] for each in items(stored, "/v1/fleet", **query)]

    assert listed(behaviour="slumping", min_lost_rate="0.2 MMscf/d") == ["nearly dead", "slipping"]
    assert listed(min_lost_gas="2000 Mscf", sort="lost_gas") == ["nearly dead", "just recovered"]
    assert stored.get("/v1/fleet", params={"min_lost_rate": "200"}).status_code == 422
    view = """select behaviour, lost_rate_mscf_d, lost_gas_30d_mscf from well_latest_status
        where well = 'slipping'"""
    assert select(stored, view) == [
        ("slumping", pytest.approx(271, 0.01), pytest.approx(271, 0.01))
    ]
    assert 'liqload_wells_by_behaviour{behaviour="slumping"} 3.0' in stored.get("/metrics").text
    exported = csv.DictReader(io.StringIO(stored.get("/v1/fleet?format=csv").text))
    assert float(next(exported)["lost_rate_mscf_d"]) == pytest.approx(950, rel=0.01)


@pytest.mark.slow
def test_a_slump_and_its_end_are_each_told_once_and_old_history_not_at_all(stored):
    def told():
        return [each for each in events(stored) if each[1] in ("well.slumping", "well.recovered")]

    upload(stored, csv_of({"old": [1000] * 20 + SLIDE}))
    upload(stored, csv_of({"old": [1000]}, first_day=28))
    upload(stored, lately({"over": SLUMPED_ONCE}))
    upload(stored, csv_of({"A": [1000] * 20}, TODAY - 31))
    assert told() == []
    for number, rate in enumerate([*SLIDE, 0, LOADED, 1000, 1000], TODAY - 11):
        post(stored, [sized("A", number, rate)])
    assert told() == [("A", "well.slumping"), ("A", "well.recovered")]
    began = next(each for each in items(stored, "/v1/events") if each["type"] == "well.slumping")
    assert began["data"]["lost_rate_mscf_d"] == pytest.approx(271, rel=0.01)


@pytest.mark.slow
def test_a_field_is_calibrated_from_its_slumps_with_each_well_counted_once(api):
    cycle = [rate / 2 for rate in SLUMPED_ONCE]
    rates = {f"W{n}": cycle for n in range(20)} | {
        "often": [2 * r for r in cycle] * 9,
        "never": [900] * 9,
    }
    for name in rates:
        api.put(f"/v1/wells/{name}", json={"field": "North", "tubing_id": "2.441 in"})
    upload(api, csv_of(rates))
    modelled = fleet(api)["never"]["critical_rate_mscf_d"]
    report = api.post("/v1/calibrations", json={"field": "North", "from_slumps": True}).json()[
        "report"
    ]
    assert (report["inferred"], report["labels"]) == (True, 21)
    assert report["left_out"] == ["never: it has not slumped"]
    assert report["methods"]["classifier"]["factor"] == pytest.approx(500 / modelled, rel=0.06)


@pytest.mark.slow
def test_the_page_charts_the_whole_history_and_opens_on_six_months(api):
    upload(api, csv_of({"A": [1000] * 1600 + [8] + SLUMPED_ONCE}, first_day=-1700))
    figure = json.loads(re.search(r'json">(.*?)</script>', api.get("/wells/A").text)[1])
    assert len(figure["data"][0]["x"]) == 1601 + len(SLUMPED_ONCE)
    assert {"Own critical rate", "Tubing", "Water"} <= {each["name"] for each in figure["data"]}
    assert "Slump" in [each["name"] for each in figure["layout"]["shapes"]]
    first, last = map(date.fromisoformat, figure["layout"]["xaxis"]["range"])
    assert 180 <= (last - first).days <= 190

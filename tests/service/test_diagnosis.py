"""The diagnosis as users meet it: in the list, the events, the pages and the cures."""

import json

import numpy as np
import polars as pl
import pytest

from tests.support import mature_wells
from tests.support.asking import events, fleet, items, metric, select, upload
from tests.support.inputs import STEADY, recent_csv

STUCK = [*[1000] * 60, 800, 600, *[450] * 130]


def of_losses(api):
    kinds = ("well.losing_gas", "well.down", "well.recovered")
    return [kind for _, kind in events(api) if kind in kinds]


def open_alerts(api):
    return {each["type"] for each in items(api, "/v1/alerts", open=True)} - {"well.loaded"}


def test_a_well_that_stays_loaded_leads_the_list_with_its_evidence(stored):
    upload(
        stored, recent_csv({"twin": [1000] * 192, "stuck": STUCK, "dead": [1200] * 30 + [4] * 3})
    )
    listed = fleet(stored)
    assert [(name, each["diagnosis"]) for name, each in listed.items()] == [
        *(("dead", "down"), ("stuck", "loading"), ("twin", "normal"))
    ]
    stuck = listed["stuck"]
    assert (stuck["behaviour"], stuck["lost_rate_mscf_d"]) == ("steady", pytest.approx(550, 0.06))
    assert {each["sign"]: each["points"] for each in stuck["evidence"]} == {
        "shortfall": "neither",
        "casing": "neither",
        "critical_rate": "for",
        "model": "neither",
    }
    assert [each["well"] for each in items(stored, "/v1/fleet", diagnosis="down")] == ["dead"]
    view = "select distinct diagnosis, evidence from well_latest_status where well = 'stuck'"
    ((diagnosis, evidence),) = select(stored, view)
    assert (diagnosis, json.loads(evidence)) == ("loading", stuck["evidence"])
    assert metric(stored, 'wells_by_diagnosis{diagnosis="down"}') == 1
    report = stored.get("/v1/report").json()
    assert (report["loading"], report["down"], report["new_losses"]["total"]) == (1, 1, 1)
    assert report["lost_rate_mscf_d"] == pytest.approx(1196 + 550, rel=0.02)
    page = stored.get("/wells/stuck").text
    assert "No casing pressure confirms it" in page and "needs no cure" not in page


def test_a_loss_a_death_and_a_recovery_are_each_told_once(stored):
    rates, alerts = STUCK[:-100], []
    for days_ago, more in enumerate([[], [450], [0], [0], [1000] * 2], -5):
        rates = rates + more
        upload(stored, recent_csv({"A": rates}, -days_ago - len(more[1:])))
        alerts.append(open_alerts(stored) - {"well.slumping", "well.at_risk"})
    assert of_losses(stored) == ["well.losing_gas", "well.down", "well.recovered"]
    assert alerts == [{"well.losing_gas"}] * 2 + [{"well.down"}] * 2 + [set()]


def test_a_slump_that_settles_low_is_not_called_a_recovery(api):
    slide = [1000] * 60 + [700] + [550] * 20
    upload(api, recent_csv({"A": slide}, days_ago=12))
    assert "well.slumping" in open_alerts(api)
    upload(api, recent_csv({"A": slide + [550] * 12}))
    assert (of_losses(api), open_alerts(api)) == (["well.losing_gas"], {"well.losing_gas"})


def test_a_stop_that_proves_to_be_a_shut_in_closes_its_alert(api):
    upload(api, recent_csv({"A": [*STEADY, 0, 0]}, days_ago=2))
    assert "well.down" in open_alerts(api)
    upload(api, recent_csv({"A": [0, 0]}).replace(",150,", ",600,"))
    assert (fleet(api)["A"]["diagnosis"], "well.down" in open_alerts(api)) == ("shut_in", False)


def test_a_snooze_until_worse_ends_when_the_well_goes_down(api):
    upload(api, recent_csv({"A": STUCK}, days_ago=1))
    api.put("/v1/wells/A/snooze", json={"until_worse": True})
    upload(api, recent_csv({"A": [0]}))
    assert "well.down" in open_alerts(api)


def test_cures_start_from_the_rate_free_of_liquid(api):
    upload(api, recent_csv({"A": [0.7 * rate for rate in STUCK]}))
    advice = api.get("/v1/wells/A/what-if").json()
    assert advice["today"]["gas_rate_mscf_d"] == pytest.approx(700, rel=0.04)
    assert advice["tubing_cure"]["gas_gained_mscf_d"] == pytest.approx(700 - 315, rel=0.06)


def test_a_bound_on_the_own_critical_rate_does_not_clear_a_well(api):
    upload(api, recent_csv({"A": [70] * 200}))
    last = api.get("/v1/wells/A/history").json()["items"][-1]
    assert last["own_critical_is_bound"] and last["own_critical_rate_mscf_d"] < 70
    today = api.get("/v1/wells/A/what-if").json()["today"]
    assert (today["unloads"], today["own_critical_rate_mscf_d"]) == (False, None)
    assert "own critical rate</a> is at most" in api.get("/wells/A/methods").text


@pytest.fixture(scope="module")
def simulated():
    wells = mature_wells.simulate(seed=7, each=3)
    daily = mature_wells.daily_rows(wells)
    return wells, daily, mature_wells.outcomes(wells, daily)


@pytest.mark.slow
def test_simulated_mature_wells_are_told_apart_and_their_loss_is_counted(simulated):
    found = simulated[2]
    assert found["is_called"].to_list() == found["loads"].to_list()
    loading = found.filter("loads")
    assert np.quantile((loading["lost_rate"] / loading["true_rate"] - 1).abs(), 0.75) < 0.35


@pytest.mark.parametrize("spaced", [mature_wells.weekly_rows, mature_wells.hourly_rows])
@pytest.mark.slow
def test_the_spacing_of_the_rows_changes_little(simulated, spaced):
    wells, daily, by_day = simulated
    wells = {name: each for name, each in wells.items() if name.endswith("0")}
    chosen = pl.col("^[Ww]ell$").is_in(list(wells))
    found, by_day = (
        mature_wells.outcomes(wells, spaced(daily.filter(chosen))),
        by_day.filter(chosen),
    )
    assert found["is_called"].to_list() == by_day["is_called"].to_list()
    assert (found["lost_gas"] / by_day["lost_gas"]).filter(found["loads"]).to_list() == (
        pytest.approx([1] * 4, abs=0.2)
    )


def test_a_well_that_is_held_back_has_not_recovered_until_it_is_normal(api):
    upload(api, recent_csv({"A": STUCK}, days_ago=8))
    upload(api, recent_csv({"A": [200] * 4}, days_ago=4).replace(",150,", ",900,"))
    assert (fleet(api)["A"]["diagnosis"], of_losses(api)) == ("held_back", ["well.losing_gas"])
    assert "well.losing_gas" not in open_alerts(api)
    upload(api, recent_csv({"A": [1000] * 4}))
    assert of_losses(api) == ["well.losing_gas", "well.recovered"]


def test_a_thousandth_of_the_gas_is_believed_if_the_water_stops_too(api):
    rows = recent_csv({"A": [*STEADY, 1, 1]}).replace(",1,5,", ",1,0,")
    assert (upload(api, rows)["suspect"], fleet(api)["A"]["diagnosis"]) == (0, "down")

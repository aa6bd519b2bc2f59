import json

import numpy as np
import pytest

from tests.support.asking import post
from tests.support.inputs import LOADED, UNLOADED, WELL, day, reading, sized


def test_a_well_that_is_losing_gas_ranks_above_one_that_is_steadily_loaded(stored):
    days = range(0, 1000, 10)
    rates = {
        "healthy": lambda _: 9000,
        "long dead": lambda _: 700,
        "just loaded": lambda number: 450 if number > 970 else UNLOADED,
        "small": lambda number: 90 if number > 970 else UNLOADED,
        "shut": lambda number: 0 if number > 900 else LOADED,
    }
    post(
        stored,
        [
            sized(well, number, rate(number), hours_on=f"{24 * bool(rate(number))} h")
            for well, rate in rates.items()
            for number in days
        ],
    )

    def listed(**query):
        page = stored.get("/v1/fleet", params=query | {"limit": 2}).json()
        rest = listed(**query | {"cursor": page["next_cursor"]}) if page["next_cursor"] else []
        return page["items"] + rest

    assert [(each["well"], each["days_in_state"]) for each in listed()] == [
        ("small", 10),  # it has lost the most
        ("just loaded", 10),
        ("long dead", 990),
        ("healthy", 990),
        ("shut", 80),
    ]
    assert [each["well"] for each in listed(status="loaded", sort="gas_rate")] == [
        "long dead",
        "just loaded",
        "small",
    ]
    assert [each["well"] for each in listed(search="L", sort="well", reverse=True)][:2] == [
        "small",
        "long dead",
    ]
    for order in (
        "probability",
        "rate_ratio",
        "days_in_state",
        "data_age",
        "lost_rate",
        "lost_gas",
    ):
        assert sorted(each["well"] for each in listed(sort=order)) == sorted(rates)
    assert stored.get("/v1/fleet", params={"format": "csv"}).text.count("\n") == 6


def test_the_profile_agrees_with_the_prediction(api):
    api.put("/v1/wells/A", json=WELL)
    (prediction,) = post(api, [reading("A", 0, 1150)])
    points = api.get("/v1/wells/A/profile").json()["points"]
    assert (points[0]["pressure_psia"], points[0]["md_ft"], points[-1]["md_ft"]) == (150, 0, 8200)
    assert points[-1]["pressure_psia"] == pytest.approx(prediction["bottomhole_pressure_psia"])
    margins = [p["critical_velocity_ft_s"]["barnea"] / p["gas_velocity_ft_s"] for p in points]
    worst = max(m for m, point in zip(margins, points, strict=True) if not point["below_tubing"])
    assert worst * 1150 == pytest.approx(
        prediction["methods"]["barnea"]["critical_rate_mscf_d"], rel=1e-5
    )
    assert [point["regime"] == "annular" for point in points] == [margin <= 1 for margin in margins]
    assert {point["regime"] for point in points} == {"annular", "slug_or_churn"}


def test_a_calibration_takes_effect_only_while_it_is_active(stored):
    wells = [f"W{number}" for number in range(20)]
    rates = 510 * np.random.default_rng(0).lognormal(0, 0.1, 20)
    post(
        stored,
        [sized(well, 0, rate, field="North") for well, rate in zip(wells, rates, strict=True)],
    )
    for well, when in (("W0", day(1)), ("W1", day(30))):
        recorded = stored.post(
            f"/v1/wells/{well}/observations", json={"time": when, "observed": "onset"}
        )
        assert recorded.status_code == 201
    first = stored.post("/v1/calibrations", json={"field": "North"}).json()
    assert (first["report"]["labels"], len(first["report"]["left_out"])) == (1, 1)

    lines = "Well,Date,Observed\n" + "".join(
        f"{well},{day(0)},began loading\n" for well in wells[1:]
    )
    assert (
        stored.post(
            "/v1/observations/import", files={"file": lines + "X,2024-01-01,loaded"}
        ).status_code
        == 422
    )
    assert stored.post("/v1/observations/import", files={"file": lines}).json() == {
        "observations": 19
    }
    second = stored.post("/v1/calibrations", json={"field": "North"}).json()
    for method in map(second["report"]["methods"].get, ("classifier", "turner", "barnea")):
        assert method["after"]["onset_error"] < method["before"]["onset_error"] / 2

    def state():
        here, elsewhere = post(stored, [sized("W0", 2, 700, field="North"), sized("X", 2, 700)])
        assert (elsewhere["calibration"], elsewhere["status"]) == (None, "loaded")
        return here["calibration"], here["status"]

    assert state() == (None, "loaded")
    for version, action, expected in (
        (first, "activate", (first["id"], "loaded")),
        (second, "activate", (second["id"], "unloaded")),
        (second, "rollback", (first["id"], "loaded")),
        (first, "rollback", (None, "loaded")),
    ):
        assert stored.post(f"/v1/calibrations/{version['id']}/{action}").status_code == 200
        assert state() == expected


def test_calibrating_from_a_file_needs_no_database(cli, samples, tmp_path):
    report = json.loads(cli("calibrate", "labelled.csv", "--output", "model.json", "--json").out)
    before, after = (
        cli("score", "labelled.csv", *model).rows[0] for model in ([], ["--model", "model.json"])
    )
    factor = float(after["critical_rate_mscf_d"]) / float(before["critical_rate_mscf_d"])
    assert factor == pytest.approx(report["methods"]["classifier"]["factor"], abs=0.001)
    assert 0.6 < factor < 0.8
    assert after["model_version"] == report["model_version"]
    assert report["left_out"] == ["row 13: no label"]
    assert not list(tmp_path.glob("*.db"))


def test_a_well_that_most_criteria_find_loaded_is_at_least_at_risk(api):
    string = {"tubing_id": "1.995 in", "tubing_depth": "8000 ft", "tubing_pressure": "115 psia"}
    (wet,) = post(api, [sized("wet", 0, 850, water_rate="500 bbl/d", **string)])
    assert wet["methods_loaded"] >= 4 and wet["probability_loaded"] < 0.2
    assert (wet["status"], wet["at_risk"]) == ("unloaded", True)
    page = api.get("/wells/wet/methods").text + api.get("/wells/wet").text
    assert "unloaded but at risk" in page and "needs no cure" not in page

import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from liqload.datasets.literature import LITERATURE_PATH
from liqload.models import LoadingModel
from liqload.models.criteria import droplet
from liqload.models.criteria.registry import CRITERIA, Criterion
from tests.support.inputs import CONDITIONS, LOADED, UNLOADED, WELL, reading, sized

URL = "/v1/predictions"


def test_a_prediction_is_stored_whole(stored):
    created = stored.post(
        URL, params={"units": "metric"}, json={"well": "007", "conditions": CONDITIONS}
    )
    answer = created.json()
    assert created.status_code == 201
    assert answer["methods"]["turner"] == {
        "status": "unloaded",
        "critical_velocity_m_s": pytest.approx(16.652, rel=2e-3),
    }
    assert answer["methods"]["barnea"]["status"] == "loaded"
    assert answer["inputs"] == {"conditions": CONDITIONS}
    assert answer["model_version"] == LoadingModel.shipped().version
    assert stored.get(created.headers["location"], params={"units": "metric"}).json() == answer
    in_feet = stored.get(created.headers["location"]).json()["methods"]["turner"]
    assert in_feet["critical_velocity_ft_s"] == pytest.approx(16.652 / 0.3048, rel=2e-3)


def test_no_gas_is_shut_in(api):
    for body in (
        {"conditions": CONDITIONS | {"vsg_m_s": 0}},
        sized("A", 0, 0, tubing_pressure="-3 psia"),
    ):
        assert api.post(URL, json=body).json()["status"] == "shut_in"


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"conditions": CONDITIONS | {"diameter_m": -1}}, "conditions.diameter_m"),
        ({"conditions": CONDITIONS | {"gas_density_kg_m3": 1200}}, "conditions.gas_density_kg_m3"),
        ({"conditions": CONDITIONS | {"vsg_m_s": float("nan")}}, "conditions.vsg_m_s"),
        ({"conditions": CONDITIONS | {"vsg_m_s": True}}, "conditions.vsg_m_s"),
        ({"conditions": CONDITIONS | {"colour": 1}}, "conditions.colour"),
        ({"conditions": CONDITIONS, "well": "a\0b"}, "well"),
        ({"conditions": CONDITIONS, "well": "\ud800"}, "well"),
        ({"conditions": CONDITIONS, "time": "03/04/2026"}, "time"),
        ({"conditions": CONDITIONS, "time": "2162-01-01"}, "time"),
        ({}, "body"),
        (sized("A", 0, 900, gas_rate=900), "reading.gas_rate"),
        (sized("A", 0, 900, gas_rate="1,450 Mscf/d"), "reading.gas_rate"),
        (sized("A", 0, 900, gas_rate="0.9 MMscf"), "reading.hours_on"),
        (sized("A", 0, 900, tubing_pressure="150 psi"), "reading.tubing_pressure"),
        (sized("A", 0, 900, tubing_pressure="150 ft"), "reading.tubing_pressure"),
        (sized("A", 0, -900), "reading.gas_rate"),
        (reading("nowhere", 0, 900), "well"),
    ],
)
def test_impossible_input_is_a_problem_that_names_the_field(api, body, field):
    refused = api.post(URL, content=json.dumps(body), headers={"content-type": "application/json"})
    assert (refused.status_code, refused.headers["content-type"]) == (
        422,
        "application/problem+json",
    )
    assert refused.json()["errors"][0]["field"] == field


def test_a_misspelt_parameter_is_refused(api):
    assert api.get(URL, params={"unit": "metric"}).json()["errors"][0]["field"] == "unit"


def test_a_batch_keeps_its_order_and_is_all_or_nothing(stored):
    items = [sized("A", 0, LOADED), {"conditions": CONDITIONS}, sized("B", 0, UNLOADED)]
    refused = stored.post(f"{URL}/batch", json={"items": [*items, sized("C", 0, -1)]})
    assert refused.json()["errors"][0]["field"] == "items.3.reading.gas_rate"
    assert stored.get(URL).json()["items"] == []
    answers = stored.post(f"{URL}/batch", json={"items": items}).json()["items"]
    assert [(each["id"], each["well"]) for each in answers] == [(1, "A"), (2, None), (3, "B")]


def test_a_retry_returns_the_first_answer_even_when_it_races(stored):
    def send(rate):
        return stored.post(URL, json=sized("A", 0, rate), headers={"Idempotency-Key": "k"})

    with ThreadPoolExecutor(4) as pool:
        first, *others = (each.json() for each in pool.map(send, [900] * 4))
    stored.post(URL, json=sized("A", 0, 950))
    assert [*others, send(900).json()] == [first] * 4
    assert send(901).status_code == 409
    assert len(stored.get(URL).json()["items"]) == 2


def test_filters_and_paging(stored):
    items = [sized(well, day, rate) for day in range(3) for well, rate in (("A", 100), ("B", 900))]
    items[-1]["time"] += "T23:00:00Z"
    stored.post(f"{URL}/batch", json={"items": items})

    def ids(**query):
        found = []
        while True:
            page = stored.get(URL, params=query | {"limit": 2}).json()
            found += [each["id"] for each in page["items"]]
            if not page["next_cursor"]:
                return found
            query["cursor"] = page["next_cursor"]

    assert ids() == [6, 5, 4, 3, 2, 1]
    assert ids(well="A", order="oldest") == [1, 3, 5]
    assert ids(status="unloaded") == ids(methods_disagree=True) == ids(at_risk=True) == [6, 4, 2]
    assert ids(time_from="2024-01-02", time_to="2024-01-03") == [6, 5, 4, 3]
    assert ids(time_from="2024-01-03T12:00:00Z") == [6]
    assert stored.get(URL, params={"cursor": "WyJ4Il0"}).status_code == 422


def test_the_export_holds_every_match(api, cli):
    cli("score", LITERATURE_PATH, "--store")
    rows = list(csv.DictReader(io.StringIO(api.get(URL, params={"format": "csv"}).text)))
    assert len(rows) == 246
    assert float(rows[-1]["barnea_critical_velocity_ft_s"]) == pytest.approx(
        29.501 / 0.3048, rel=2e-3
    )


@pytest.mark.parametrize("units", ["field", "metric"])
def test_the_api_an_upload_and_the_command_give_the_same_numbers(
    api, cli, samples, tmp_path, units
):
    files = {
        role: (tmp_path / f"{name}.csv").read_bytes()
        for role, name in (("file", "readings"), ("wells", "wells"), ("surveys", "surveys"))
    }
    run = api.post("/v1/runs", files=files).json()
    printed = cli(
        "score",
        "readings.csv",
        "--wells",
        "wells.csv",
        "--surveys",
        "surveys.csv",
        "--units",
        units,
    )
    assert api.get(f"/v1/runs/{run['id']}/results", params={"units": units}).text == printed.out

    values = {"gas_rate": "1.24 MMscf/d", "water_rate": "19 bbl/d", "tubing_pressure": "190 psig"}
    values["casing_pressure"] = "480 psig"
    answer = api.post(
        URL,
        params={"units": units},
        json={"well": "Sample 2H", "time": "2026-03-15", "reading": values},
    ).json()
    assert ";".join(answer["flags"]) == printed.rows[6]["flags"]
    for method, result in answer["methods"].items():
        for name, value in result.items():
            if isinstance(value, float) and name != "probability_loaded":
                assert float(printed.rows[6][f"{method}_{name}"]) == value


def test_a_new_method_needs_only_a_registry_entry(stored, monkeypatch):
    monkeypatch.setitem(CRITERIA, "newcomer", Criterion(droplet.li, "A test", "None", "None"))
    methods = stored.get(stored.post(URL, json=sized("A", 0, 900)).headers["location"]).json()[
        "methods"
    ]
    assert methods["newcomer"] == methods["li"]
    assert "newcomer" in [each["name"] for each in stored.get("/v1/methods").json()["methods"]]


@pytest.mark.parametrize("name", ["A/B #1", "Øst 7?", "50%2F", "import"])
@pytest.mark.slow
def test_wells_can_be_edited_and_retired_and_earlier_predictions_stay(stored, name):
    survey = {"unit": "ft", "md": [0, 7000, 8200], "inclination": [0, 0, 90]}
    url = stored.post("/v1/wells", json=WELL | {"name": name, "survey": survey}).headers["location"]
    assert stored.post("/v1/wells", json={"name": name}).status_code == 409
    before = stored.post(URL, json=reading(name, 0, 900)).json()

    document = stored.get(url, params={"units": "metric"}).json()
    assert document["completions"][0]["tubing_id"] == {"value": 62.0014, "unit": "mm"}
    assert document["survey"]["md"] == [0, 2133.6, 2499.36]
    document["completions"][0]["tubing_id"] = "1.995 in"
    assert stored.put(url, json=document).status_code == 200
    after = stored.post(URL, json=reading(name, 1, 900)).json()
    assert after["rate_ratio"] == pytest.approx(
        before["rate_ratio"] * (2.441 / 1.995) ** 2, rel=1e-5
    )
    assert stored.get(f"{url}/profile").json()["well"] == name

    assert stored.delete(url).status_code == 204
    assert stored.get("/v1/fleet").json()["items"] == []
    assert stored.get("/v1/wells").json()["items"][0]["retired"]
    assert stored.get(f"{URL}/{before['id']}").json() == before | {"superseded_by": 2}


def test_importing_wells_again_keeps_their_surveys(stored, samples, tmp_path):
    for role in ("wells", "surveys", "wells"):
        imported = stored.post(
            "/v1/wells/import", files={role: (tmp_path / f"{role}.csv").read_bytes()}
        )
        assert imported.status_code == 200
    well = stored.get("/v1/wells/Sample 2H").json()
    assert (len(well["completions"]), well["survey"]["inclination"][-1]) == (2, 90.8)


def test_barnea_lifts_condensed_water_where_no_liquid_or_depth_is_given(api):
    dry = {"gas_rate": "150 Mscf/d", "tubing_pressure": "150 psia", "tubing_id": "2.441 in"}
    assumed, deep = (
        api.post("/v1/predictions", json={"reading": dry | more}).json()
        for more in ({}, {"tubing_depth": "2000 m"})
    )
    assert assumed["methods"]["barnea"]["status"] == "loaded"
    assert ["assumed_condensed_water" in each["flags"] for each in (assumed, deep)] == [True, False]
    rates = [each["methods"]["barnea"]["critical_rate_mscf_d"] for each in (assumed, deep)]
    assert rates[0] == pytest.approx(rates[1], rel=0.2)


def test_an_impossible_line_pressure_is_flagged_and_not_used(api):
    body = sized("A", 0, LOADED, line_pressure="-500 psia", tubing_depth="8000 ft")
    assert "dropped:line_pressure" in api.post("/v1/predictions", json=body).json()["flags"]
    plunger = api.get("/v1/wells/A/what-if").json()["plunger"]
    assert plunger["line_pressure_psia"] == pytest.approx(150)

"""A change to a well, a calibration or the settings reaches every conclusion."""

from pathlib import Path

import pytest

from liqload.service.ingest.opening import grid
from liqload.service.use_cases import rescoring, run_execution
from tests.support.asking import (
    current_rates,
    empty_the_queue,
    events,
    fleet,
    items,
    post,
    select,
    upload,
)
from tests.support.inputs import LOADED, UNLOADED, WELL, csv_of, day, sized, unsized_csv

NARROW = WELL | {"tubing_id": "1.25 in"}
SOURCE = '[[sources]]\nname = "daily"\nfolder = "inbox"\ncron = "0 6 * * *"\nquiet_seconds = 0\n'


def test_an_edit_reaches_the_list_the_views_the_page_and_the_alerts(stored):
    stored.put("/v1/wells/A", json=WELL)
    upload(stored, unsized_csv({"A": [LOADED] * 50}))
    first = fleet(stored)["A"]
    stored.put("/v1/wells/A", json=NARROW)

    now = fleet(stored)["A"]
    assert (now["status"], now["days_in_state"], now["updating"]) == ("unloaded", 49, False)
    assert now["rate_ratio"] == pytest.approx(first["rate_ratio"] * (2.441 / 1.25) ** 2, rel=0.02)
    assert select(stored, "select status from well_latest_status") == [("unloaded",)]
    by_age = "select is_current, status, count(*) from prediction_results group by 1, 2 order by 1"
    assert select(stored, by_age) == [(False, "loaded", 50), (True, "unloaded", 50)]
    assert events(stored) == [("A", "well.loaded"), ("A", "well.unloaded")]
    assert "badge loaded" not in stored.get("/wells/A/methods").text.partition("Every method")[0]

    (before,) = items(stored, "/v1/wells/A/versions")
    stored.put("/v1/wells/A", json=before["well"])
    assert fleet(stored)["A"]["rate_ratio"] == pytest.approx(first["rate_ratio"])


@pytest.mark.slow
def test_many_wells_go_through_the_queue_and_rescore_does_the_rest(api, cli, monkeypatch):
    monkeypatch.setattr(rescoring, "FEW_WELLS", 2)
    wells = "Well,Tubing ID (in)\nA,{0}\nB,{0}\nC,{0}\n"
    upload(api, unsized_csv(dict.fromkeys("ABC", [LOADED] * 40)), wells=wells.format(2.441))
    empty_the_queue(api)
    api.post("/v1/wells/import", files={"wells": wells.format(1.25)})

    assert api.get("/v1/rescoring").json() == {"wells": 3, "waiting": 3, "waiting_for_status": 3}
    assert api.get("/").text.count("Being scored again") == 3
    assert "badge loaded" not in api.get("/wells/A/methods").text.partition("Every method")[0]
    next(rescoring.work_off(api.service))
    assert {(w["status"], w["updating"]) for w in fleet(api).values()} == {("unloaded", True)}
    empty_the_queue(api)
    assert [kind for _, kind in events(api)] == ["well.loaded"] * 3 + ["well.unloaded"] * 3

    def still_loaded():
        return len(items(api, "/v1/predictions", current=True, status="loaded"))

    assert still_loaded() == 3 * (40 - rescoring.RECENT_DAYS)
    assert "10 new predictions" in cli("rescore", "a").err
    assert "20 new predictions" in cli("rescore").err
    assert (still_loaded(), cli("rescore", "nowhere").code) == (0, 2)


def test_a_prediction_made_again_keeps_what_was_assumed_in_reading_it(api):
    content = "Well,Date,Gas (Mscf),THP (psig)\nA,2024-01-11,500,150\nA,2024-01-12,500,150\n"
    api.put("/v1/wells/A", json=WELL)
    upload(api, content)
    api.put("/v1/wells/A", json=NARROW)
    (new, *_, old) = items(api, "/v1/predictions")
    assert (new["id"], old["id"]) == (4, 1)
    assert {"assumed_24_hours", "assumed_atmospheric_pressure"} < {*old["flags"]} & {*new["flags"]}


@pytest.mark.slow
def test_another_decision_method_takes_effect_at_the_next_start(api, cli, monkeypatch):
    upload(api, csv_of({"A": [700] * 3}))
    assert fleet(api)["A"]["status"] == "loaded"
    monkeypatch.setenv("LIQLOAD_DECISION_METHOD", "li")
    assert '"status": "unloaded"' in cli("fleet", "--json").out
    assert items(api, "/v1/predictions")[0]["decided_by"] == "li"


@pytest.mark.slow
def test_an_edit_in_mid_run_reaches_the_rows_before_it_and_after_it(stored, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_ROWS", 4)
    monkeypatch.setattr(run_execution, "INLINE_BYTES", 0)
    stored.put("/v1/wells/A", json=WELL)
    run, real = upload(stored, unsized_csv({"A": [LOADED] * 20})), run_execution.store_batches

    def interrupted(*arguments):
        batches = real(*arguments)
        yield next(batches)
        stored.put("/v1/wells/A", json=NARROW)
        stored.post("/v1/wells/A/rename", json={"name": "B"})
        yield from batches

    monkeypatch.setattr(run_execution, "store_batches", interrupted)
    run_execution.carry_out(stored.service, run["id"])
    current = items(stored, "/v1/predictions", current=True)
    assert [(each["well"], each["status"]) for each in current] == [("B", "unloaded")] * 20
    assert (fleet(stored)["B"]["days_in_state"], events(stored)) == (19, [])


def test_rows_of_an_unknown_well_are_scored_once_it_exists(stored):
    run = upload(stored, unsized_csv({"new": [LOADED, LOADED, "text"]}))
    assert (run["state"], run["rejected"]) == ("failed", 3)
    assert "unknown well 'new'" in run["error"]
    post(stored, [sized("new", 1, 410)])
    stored.put("/v1/wells/NEW", json=WELL)

    assert current_rates(stored, "NEW") == [LOADED, 410]
    run = stored.get("/v1/runs/1").json()
    assert (run["state"], run["scored"], run["rejected"]) == ("failed", 0, 3)
    results = stored.get("/v1/runs/1/results", params={"format": "json"}).json()
    assert [each["status"] for each in results] == ["rejected"] * 3


@pytest.mark.slow
def test_readings_that_an_edit_leaves_unscorable_are_shown_and_come_back(stored):
    stored.put("/v1/wells/A", json=WELL)
    upload(stored, unsized_csv({"A": [LOADED] * 2}))
    stored.put("/v1/wells/A", json=WELL | {"flow_path": "casing"})
    assert fleet(stored) == {}
    assert "casing_pressure" in items(stored, "/v1/predictions/set-aside")[0]["reason"]
    assert "2 readings set aside" in stored.get("/").text
    assert "casing_pressure" in stored.get("/wells/A").text
    stored.put("/v1/wells/A", json=WELL)
    assert (current_rates(stored, "A"), len(items(stored, "/v1/predictions"))) == ([LOADED] * 2, 2)


@pytest.mark.slow
def test_an_unchanged_wells_file_does_not_undo_an_edit(api, cli):
    Path("inbox").mkdir()
    Path("liqload.toml").write_text(SOURCE + 'wells = "wells.csv"')

    def bore_after_a_tick(number, in_file):
        Path("wells.csv").write_text(f"Well,Tubing ID (in)\nA,{in_file}\n")
        Path(f"inbox/{number}.csv").write_text(unsized_csv({"A": [LOADED]}, number))
        assert cli("sources", "run", "daily").code == 0
        return api.get("/v1/wells/A").json()["completions"][0]["tubing_id"]["value"]

    assert bore_after_a_tick(0, 2.441) == 2.441
    api.put("/v1/wells/A", json=NARROW)
    assert bore_after_a_tick(1, 2.441) == 1.25
    with api.service.database.write() as connection:  # as after an upgrade
        connection.exec_driver_sql("delete from well_statements")
    assert bore_after_a_tick(2, 2.441) == 1.25
    assert bore_after_a_tick(3, 1.995) == 1.995
    assert bore_after_a_tick(4, 2.441) == 2.441


@pytest.mark.slow
def test_letter_case_never_makes_a_second_well(stored):
    upload(stored, csv_of({"c1": [LOADED], "C1": [LOADED] * 2}))
    for name in ("Case-1", "CASE-1"):
        stored.post("/v1/wells/import", files={"wells": f"Well,Tubing ID (in)\n{name},2.441\n"})
    assert stored.post("/v1/wells", json=WELL | {"name": "case-1"}).status_code == 409
    assert stored.post("/v1/wells", json=WELL | {"name": "C1"}).status_code == 201
    assert [each["name"] for each in items(stored, "/v1/wells")] == ["C1", "Case-1"]
    assert (list(fleet(stored)), current_rates(stored, "c1")) == (["C1"], [LOADED] * 2)


def test_a_renamed_or_merged_well_keeps_its_history_and_its_old_name_still_works(stored):
    survey = {"unit": "ft", "md": [0, 7000, 8200], "inclination": [0, 0, 90]}
    stored.put("/v1/wells/A", json=WELL | {"survey": survey})
    stored.put("/v1/wells/twin", json=NARROW)
    upload(stored, unsized_csv({"A": [401, 402, 403]}))
    upload(stored, unsized_csv({"twin": [413, 414]}, first_day=2))
    stored.post("/v1/wells/twin/observations", json={"time": day(3), "observed": "loaded"})

    assert stored.post("/v1/wells/A/rename", json={"name": "TWIN"}).status_code == 409
    assert stored.post("/v1/wells/A/rename", json={"name": "B"}).status_code == 200
    assert stored.post("/v1/wells/twin/merge", json={"into": "b"}).json() == {"name": "B"}
    upload(stored, unsized_csv({"A": [405]}, first_day=4))
    assert current_rates(stored, "B") == [401, 402, 413, 414, 405]
    assert {(w["well"], w["status"], w["days_in_state"]) for w in fleet(stored).values()} == {
        ("B", "loaded", 4)
    }
    assert stored.get("/v1/wells/B").json()["survey"]["md"] == survey["md"]
    assert len(items(stored, "/v1/wells/B/observations")) == len(items(stored, "/v1/wells")) == 1
    assert events(stored) == [("A", "well.loaded")]


@pytest.mark.parametrize("spelt", ["New", "NEW"])
@pytest.mark.slow
def test_a_well_may_take_a_name_that_only_rejected_rows_have_used(stored, spelt):
    stored.put("/v1/wells/Old", json=WELL)
    upload(stored, unsized_csv({"Old": [401]}))
    assert upload(stored, unsized_csv({spelt: [402]}, first_day=1))["rejected"] == 1
    assert stored.post("/v1/wells/Old/rename", json={"name": "New"}).status_code == 200
    assert (list(fleet(stored)), current_rates(stored, "New")) == (["New"], [401, 402])


def test_a_merge_keeps_the_only_description_that_there_is(api):
    api.put("/v1/wells/A", json=WELL)
    upload(api, unsized_csv({"A": [401]}))
    upload(api, csv_of({"B": [402]}, first_day=1))
    api.delete("/v1/wells/B")
    api.post("/v1/wells/A/merge", json={"into": "B"})
    assert (current_rates(api, "B"), api.get("/v1/wells/B").json()["retired"]) == ([401, 402], True)


def test_a_rejected_file_sent_again_with_its_wells_is_scored_like_a_new_one(stored, monkeypatch):
    monkeypatch.setattr(rescoring, "FEW_WELLS", 1)
    content = unsized_csv({"A": [LOADED], "B": [UNLOADED]})
    upload(stored, content)
    run = upload(stored, content, wells="Well,Tubing ID (in)\nA,2.441\nB,2.441\n")
    assert (run["stored"], run["overruled"], stored.get("/v1/runs/1").json()["scored"]) == (2, 0, 0)
    results = stored.get("/v1/runs/2/results", params={"format": "json"}).json()
    assert [each["status"] for each in results] == ["loaded", "unloaded"]

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from liqload.models import LoadingModel
from liqload.models.criteria.registry import CRITERIA
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.opening import grid
from liqload.service.language.read_options import ReadOptions
from liqload.service.store import alert_list, runs
from liqload.service.store.tables import metadata
from liqload.service.use_cases import alerts, rescoring, run_execution, storing, updaters
from liqload.service.use_cases.storing import store_batches
from tests.support.asking import events, select, upload
from tests.support.inputs import (
    AT_RISK,
    CONDITIONS,
    LOADED,
    UNLOADED,
    csv_of,
    sized,
    slumping_fleet,
)


def test_the_migrations_match_the_tables(stored):
    with stored.service.database.read() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": "liqload_version"})
        assert compare_metadata(context, metadata) == []


def test_the_views_hold_what_the_api_says(stored):
    answer = stored.post("/v1/predictions?units=metric", json=sized("A", 0, LOADED)).json()
    rate = answer["methods"]["barnea"]["critical_rate_sm3_d"]
    wide = """select well, turner_status, barnea_critical_rate_sm3_d, tubing_pressure_pa
        from prediction_results"""
    assert select(stored, wide) == [("A", "loaded", rate, pytest.approx(150 * 6894.757))]
    assert select(
        stored, "select critical_rate_sm3_d from prediction_methods where method = 'barnea'"
    ) == [(rate,)]
    assert select(stored, "select status, gas_rate_mscf_d from well_latest_status") == [
        ("loaded", pytest.approx(LOADED))
    ]


def test_a_stored_prediction_reads_back_as_it_was_answered_even_by_a_new_method(
    stored, monkeypatch
):
    monkeypatch.setitem(CRITERIA, "newcomer", CRITERIA["barnea"])
    giant = sized("B", 0, 400_000, tubing_id="9 in", tubing_pressure="9000 psia")
    for body in (sized("A", 0, LOADED), sized("A", 1, 0), giant, {"conditions": CONDITIONS}):
        answer = stored.post("/v1/predictions?units=metric", json=body).json()
        assert stored.get(f"/v1/predictions/{answer['id']}?units=metric").json() == answer
        assert answer["methods"]["newcomer"] == answer["methods"]["barnea"]
        listed = select(
            stored,
            "select method, status, critical_rate_sm3_d from prediction_methods"
            f" where prediction_id = {answer['id']}",
        )
        assert sorted(listed) == sorted(
            (name, each["status"], each.get("critical_rate_sm3_d"))
            for name, each in answer["methods"].items()
        )


@pytest.mark.slow
def test_what_is_stored_does_not_depend_on_the_number_of_processes(open_api, tmp_path, monkeypatch):
    monkeypatch.setattr(storing, "SHARED_FROM_ROWS", 0)
    monkeypatch.setattr(grid, "CHUNK_ROWS", 100)
    monkeypatch.setattr(updaters, "_WELLS_IN_A_GROUP", 2)
    monkeypatch.setattr(updaters, "_MOST_WAITING_BYTES", 1000)
    monkeypatch.setattr(rescoring, "_READINGS_IN_A_GROUP", 200)
    tables = [
        "well, diagnosis, due_at from well_status",
        "* from well_memory",
        "* from well_days",
    ]

    def stored_with(processes):
        (model := tmp_path / "model.json").write_text(LoadingModel.shipped().to_json())
        url = f"sqlite:///{tmp_path}/{processes}.db"
        api = open_api(database_url=url, processes=processes, model_file=model)
        model.unlink()  # the service goes on with the model that it started with
        upload(api, csv_of(slumping_fleet(wells=7, days=90)))
        followed = [select(api, f"select {each} order by 1, 2") for each in tables]
        done = rescoring.rescore(api.service, rescoring.wells_named(api.service, []))
        assert sum(wells for wells, _ in done) == 7
        return followed, [select(api, f"select {each} order by 1, 2") for each in tables]

    alone = stored_with(1)
    assert [len(rows) for rows in alone[0]] == [7, 7, 14]
    assert alone[0][2] == alone[1][2]
    assert stored_with(2) == stored_with(3) == alone


def test_a_file_stored_twice_adds_nothing_and_a_correction_becomes_current(stored):
    original = csv_of({"A": [UNLOADED, UNLOADED, "bad"]})
    assert upload(stored, original)["stored"] == 2
    assert upload(stored, csv_of({"A": [UNLOADED, LOADED]}))["stored"] == 1
    again = upload(stored, original)
    assert (again["stored"], again["scored"], again["rejected"]) == (0, 2, 1)

    found = stored.get("/v1/predictions", params={"order": "oldest"}).json()["items"]
    assert [(each["status"], each["superseded_by"]) for each in found] == [
        ("unloaded", None),
        ("unloaded", 3),
        ("loaded", None),
    ]
    assert stored.get("/v1/fleet").json()["items"][0]["status"] == "loaded"
    results = stored.get(f"/v1/runs/{again['id']}/results", params={"format": "json"}).json()
    assert [each["status"] for each in results] == ["unloaded", "unloaded", "rejected"]
    assert stored.get(f"/v1/runs/{again['id']}/rejections").json()["items"][0]["row"] == 3


def test_undoing_an_edit_to_a_well_scores_its_file_as_before(stored):
    content, statuses = csv_of({"A": [LOADED]}).replace("Tubing ID", "Old ID"), []
    for bore in ("2.441 in", "1.25 in", "2.441 in"):
        stored.put("/v1/wells/A", json={"tubing_id": bore})
        upload(stored, content)
        statuses.append(stored.get("/v1/fleet").json()["items"][0]["status"])
    assert statuses == ["loaded", "unloaded", "loaded"]


def test_a_well_left_shut_in_long_ago_raises_nothing_and_can_be_retired(stored):
    rows = csv_of({"old": [LOADED] * 3 + [0] * 30, "building up": [LOADED] * 3 + [0]})
    upload(stored, rows.replace(",0,5,150,", ",0,5,600,"))
    assert events(stored) == [("building up", "well.loaded")]
    assert [each["well"] for each in stored.get("/v1/fleet").json()["items"]] == [
        "building up",
        "old",
    ]
    assert stored.delete("/v1/wells/old").status_code == 204
    assert len(stored.get("/v1/fleet").json()["items"]) == 1


def test_rows_without_a_time_and_repeated_rows_are_stored_once_too(stored):
    timeless = "Gas (Mscf/d),THP (psia),Tubing ID (in)\n900,150,2\n900,150,2\n"
    assert [upload(stored, timeless)["stored"] for _ in range(2)] == [2, 0]
    repeated = csv_of({"A": [900]}) + "A,2024-01-01,950,5,150,2.441\n"
    assert [upload(stored, repeated + "\n" * padding)["stored"] for padding in range(2)] == [2, 0]


def test_a_change_must_hold_and_shut_in_days_do_not_count(stored):
    rates = [UNLOADED, LOADED, UNLOADED, AT_RISK, LOADED, 0, 0, LOADED, LOADED, UNLOADED, UNLOADED]
    for day, rate in enumerate(rates):
        stored.post("/v1/predictions", json=sized("A", day, rate))
    found = stored.get("/v1/events").json()["items"]
    assert [(each["type"], each["data"]["prediction_id"]) for each in found] == [
        ("well.at_risk", 5),
        ("well.loaded", 8),
        ("well.unloaded", 11),
    ]


def test_history_raises_at_most_the_present_state(stored, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_ROWS", 7)
    swings = ([UNLOADED] * 5 + [LOADED] * 5) * 4
    upload(stored, csv_of({"loaded": swings, "healthy": swings[::-1]}))
    upload(stored, csv_of({"loaded": swings[::-1], "healthy": swings}, first_day=-100))
    assert events(stored) == [("loaded", "well.loaded")]


@pytest.mark.slow
def test_polling_skips_no_event_under_concurrent_writers(open_api, database_url):
    clients = [open_api(database_url=database_url, confirm_readings=1) for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        writes = [
            pool.submit(clients[n % 3].post, "/v1/predictions", json=sized(f"W{n}", 0, LOADED))
            for n in range(60)
        ]
        seen, query, last = [], {}, False
        while not last:
            last = all(each.done() for each in writes)
            page = clients[0].get("/v1/events", params=query).json()
            seen += [each["data"]["well"] for each in page["items"]]
            query = {"cursor": page["next_cursor"]}
    assert sorted(seen) == sorted(f"W{n}" for n in range(60))


def test_a_run_that_is_taken_over_goes_on_and_its_first_owner_can_write_no_more(
    stored, monkeypatch
):
    monkeypatch.setattr(grid, "CHUNK_ROWS", 4)
    monkeypatch.setattr(run_execution, "INLINE_BYTES", 0)
    service, content = stored.service, csv_of({"A": [LOADED] * 18})
    run = upload(stored, content)
    assert run["state"] == "queued"
    Path("daily.csv").write_text(content)
    with service.database.write() as connection:
        mine = runs.take_up(connection, run["id"])
    catalogue = Catalogue(ReadOptions(), service.settings)
    stalled = store_batches(
        service, mine, catalogue.open_readings(NamedFile.at(Path("daily.csv"))), catalogue
    )
    next(stalled)

    run_execution.carry_out(service, run["id"])
    with pytest.raises(runs.TakenOverError):
        list(stalled)
    assert select(stored, "select state, rows_done, stored from runs") == [("succeeded", 18, 18)]
    assert select(stored, "select count(*), count(distinct as_of) from predictions") == [(18, 18)]
    assert events(stored) == [("A", "well.loaded")]


def test_a_queued_run_that_fails_raises_an_event(stored, monkeypatch):
    monkeypatch.setattr(run_execution, "INLINE_BYTES", 0)
    run = upload(stored, csv_of({"A": [900]}).replace("psia", "psi"))
    run_execution.carry_out(stored.service, run["id"])
    assert "--pressure" in stored.get(f"/v1/runs/{run['id']}").json()["error"]
    assert events(stored) == [(None, "run.failed")]
    assert 'liqload_runs{state="failed"} 1.0' in stored.get("/metrics").text


def test_a_wells_alerts_are_counted_under_any_spelling_of_its_name(api):
    upload(api, csv_of({"Alder": [LOADED] * 3}))
    assert alerts.count(api.service, alert_list.Filter(well="ALDER")) == 1

"""Corrections stay, and mistakes can be undone."""

import sqlite3
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from liqload.service.use_cases import sources
from tests.support.asking import (
    current_rates,
    events,
    fleet,
    items,
    post,
    upload,
)
from tests.support.inputs import HEADER, LOADED, UNLOADED, WELL, csv_of, day, sized, unsized_csv

SOURCE = '[[sources]]\nname = "daily"\nfolder = "inbox"\ncron = "0 6 * * *"\nquiet_seconds = 0\n'


@pytest.fixture
def drop(cli):
    """Puts a file in a source's folder, and has it read."""
    Path("inbox").mkdir()
    Path("liqload.toml").write_text(SOURCE)

    def dropped(name, content):
        Path("inbox", name).write_text(content)
        assert cli("sources", "run", "daily").code == 0

    return dropped


@pytest.mark.slow
def test_withdrawing_a_correction_brings_back_what_it_superseded(stored):
    upload(stored, csv_of({"A": [LOADED] * 3}))
    wrong = upload(stored, csv_of({"A": [UNLOADED] * 3}, first_day=1))
    assert stored.delete(f"/v1/runs/{wrong['id']}").status_code == 204
    assert (current_rates(stored, "A"), fleet(stored)["A"]["prediction_id"]) == ([LOADED] * 3, 3)
    assert stored.get("/v1/predictions/3").json()["superseded_by"] is None
    assert stored.get("/v1/predictions/6").json()["withdrawn"]
    assert stored.post("/v1/predictions/6/restore").status_code == 409

    assert stored.post(f"/v1/runs/{wrong['id']}/restore").json()["withdrawn_at"] is None
    assert stored.delete("/v1/predictions/4").status_code == 204
    assert current_rates(stored, "A") == [LOADED, LOADED, UNLOADED, UNLOADED]
    assert not stored.post("/v1/predictions/4/restore").json()["withdrawn"]
    assert current_rates(stored, "A") == [LOADED] + [UNLOADED] * 3
    assert [kind for _, kind in events(stored)] == ["well.loaded", "well.unloaded"] * 2


def test_a_reading_that_another_run_gave_too_outlives_a_withdrawal(stored):
    first = upload(stored, csv_of({"A": [401, 402]}))
    second = upload(stored, csv_of({"A": [402, 403]}, first_day=1))
    stored.delete(f"/v1/runs/{first['id']}")
    assert current_rates(stored, "A") == [402, 403]
    stored.delete(f"/v1/runs/{second['id']}")
    assert (current_rates(stored, "A"), fleet(stored)) == ([], {})
    upload(stored, csv_of({"A": [401, 402]}))
    assert current_rates(stored, "A") == [401, 402]


def test_overlapping_files_do_not_undo_a_correction_made_between_them(api, drop):
    drop("mon.csv", csv_of({"A": [401, 402]}))
    upload(api, csv_of({"A": [999]}, first_day=1))
    drop("tue.csv", csv_of({"A": [402, 403]}, first_day=1))
    assert upload(api, csv_of({"A": [402, 403, 404]}, first_day=1))["overruled"] == 1
    assert current_rates(api, "A") == [401, 999, 403, 404]


def test_an_old_file_scored_after_an_edit_does_not_undo_a_correction(stored):
    old = unsized_csv({"A": [401, 402]})
    stored.put("/v1/wells/A", json=WELL)
    upload(stored, old)
    upload(stored, unsized_csv({"A": [999]}, first_day=1))
    stored.put("/v1/wells/A", json=WELL | {"tubing_id": "1.995 in"})
    assert upload(stored, old)["stored"] == 0
    assert current_rates(stored, "A") == [401, 999]


@pytest.mark.slow
def test_a_source_does_not_bring_back_what_was_withdrawn(api, cli, drop):
    drop("mon.csv", csv_of({"A": [401]}))
    drop("tue.csv", csv_of({"A": [402]}, first_day=1))
    assert cli("runs", "withdraw", 1).code == cli("predictions", "withdraw", 2).code == 0
    drop("wed.csv", csv_of({"A": [401, 402, 403]}))
    assert current_rates(api, "A") == [403]
    assert "withdrawn" in cli("runs", "list").out
    assert cli("runs", "restore", 1).code == cli("predictions", "restore", 2).code == 0
    assert current_rates(api, "A") == [401, 402, 403]


def test_an_observation_is_withdrawn_and_restored(stored):
    upload(stored, csv_of({"A": [LOADED]}))
    url = "/v1/wells/A/observations"
    for observed in ("loaded", "onset"):
        stored.post(url, json={"time": day(0), "observed": observed})

    def seen(**query):
        return [each["observed"] for each in items(stored, url, **query)]

    assert seen() == ["onset"]
    stored.delete(f"{url}/2")
    assert (seen(), seen(withdrawn=True)) == (["loaded"], ["onset"])
    stored.post(f"{url}/2/restore")
    assert seen() == ["onset"]


def test_midnight_and_the_evening_before_are_two_readings(open_api, database_url):
    upload(open_api(database_url=database_url), f"{HEADER}\nA,2024-01-02T00:00Z,401,5,150,2.441\n")
    api = open_api(database_url=database_url, timezone="America/Chicago")
    for time, rate in (("2024-01-01 18:00", 401), ("2024-01-02 00:00", 402), ("2024-01-02", 403)):
        upload(api, f"{HEADER}\nA,{time},{rate},5,150,2.441\n")
    current = items(api, "/v1/predictions", current=True, order="oldest")
    assert [(each["time"], each["gas_rate_mscf_d"]) for each in current] == [
        ("2024-01-02T00:00:00Z", 401),
        ("2024-01-02", 403),  # the date corrects its own midnight
    ]
    assert fleet(api)["A"]["gas_rate_mscf_d"] == 403


def test_withdrawing_a_reading_that_was_sent_twice_leaves_the_first(api):
    upload(api, csv_of({"A": [LOADED]}))
    api.delete(f"/v1/predictions/{post(api, [sized('A', 0, LOADED)])[0]['id']}")
    assert fleet(api)["A"]["prediction_id"] == 1


def with_column(content, header, value):
    first, *rows = content.splitlines()
    return "\n".join([f"{first},{header}", *(f"{row},{value}" for row in rows), ""])


@pytest.mark.parametrize(
    ("gas", "header", "value", "rate"),
    [
        ("Gas rate (Mscf/d)", "Casing pressure (psia)", 300, 403),
        ("Gas (Mscf)", "Hours on", 12, 806),
    ],
)
@pytest.mark.slow
def test_another_column_revives_nothing_and_is_added_elsewhere(stored, gas, header, value, rate):
    content = csv_of({"A": [401, 402, 403]}).replace("Gas rate (Mscf/d)", gas)
    upload(stored, content)
    post(stored, [sized("A", 0, 500)])
    stored.delete("/v1/predictions/2")
    run = upload(stored, with_column(content, header, value))
    assert (run["stored"], run["overruled"], current_rates(stored, "A")) == (1, 2, [500, rate])


def test_a_column_that_was_added_can_be_corrected(api):
    content = csv_of({"A": [401]})
    upload(api, content)
    upload(api, with_column(content, "Casing pressure (psia)", 300))
    assert upload(api, with_column(content, "Casing pressure (psia)", 320))["stored"] == 1


def timed_csv(rates, hours_apart, first_day="2024-01-01"):
    start = datetime.fromisoformat(first_day)
    rows = [
        f"A,{start + timedelta(hours=n * hours_apart)},{rate},5,150,2.441"
        for n, rate in enumerate(rates)
    ]
    return "\n".join([HEADER, *rows, ""])


def current_times(api):
    return sorted(each["time"][:13] for each in items(api, "/v1/predictions", current=True))


@pytest.mark.parametrize("rates", [range(400, 431), [400] * 31], ids=["changing", "constant"])
@pytest.mark.parametrize("hours_apart", [1, 24])
@pytest.mark.slow
def test_rows_with_no_zone_move_when_the_zone_is_corrected(
    open_api, database_url, rates, hours_apart
):
    def hours_from(start):
        times = (
            datetime.fromisoformat(start) + timedelta(hours=n * hours_apart) for n in range(31)
        )
        return [time.isoformat()[:13] for time in times]

    content, in_utc = timed_csv(rates, hours_apart), open_api(database_url=database_url)
    upload(in_utc, content)
    api = open_api(database_url=database_url, timezone="America/Chicago")
    assert [upload(api, content)["stored"] for _ in range(2)] == [31, 0]
    assert (current_times(api), current_rates(api, "A")) == (hours_from("2024-01-01T06"), [*rates])

    api.delete("/v1/runs/2")
    api.delete("/v1/runs/3")
    assert (current_times(api), current_rates(api, "A")) == (hours_from("2024-01-01"), [*rates])
    api.post("/v1/runs/2/restore")
    upload(in_utc, content)
    assert (current_times(api), current_rates(api, "A")) == (hours_from("2024-01-01"), [*rates])


def test_a_corrected_zone_revives_nothing(open_api):
    content, in_utc = timed_csv([401, 402, 403], 24), open_api()
    upload(in_utc, content)
    post(in_utc, [sized("A", 0, 500) | {"time": "2024-01-01T00:00:00Z"}])
    in_utc.delete("/v1/predictions/2")
    run = upload(api := open_api(timezone="America/Chicago"), content)
    assert (run["overruled"], current_rates(api, "A")) == (2, [500, 403])


def test_leaving_out_a_corrected_column_does_not_undo_the_correction(api):
    content = csv_of({"A": [401]})
    for casing in (300, 320):
        upload(api, with_column(content, "Casing pressure (psia)", casing))
    assert upload(api, content)["overruled"] == 1


def test_a_row_in_an_hour_that_the_wrong_zone_skips_is_not_lost(open_api):
    content = timed_csv(range(400, 406), 1, "2024-03-10")
    upload(open_api(timezone="America/Chicago"), content)
    upload(api := open_api(), content)
    assert current_rates(api, "A") == [*range(400, 406)]


def test_new_rows_of_a_steady_well_are_not_taken_for_those_that_move(open_api):
    upload(open_api(timezone="America/Chicago"), timed_csv([400] * 8, 1))
    api = open_api()
    assert [upload(api, timed_csv([400] * 16, 1))["stored"] for _ in range(2)] == [16, 0]
    assert current_rates(api, "A") == [400] * 16


def test_a_row_that_has_moved_can_gain_a_column_and_be_corrected(open_api):
    content = timed_csv([401], 1)
    upload(open_api(), content)
    upload(api := open_api(timezone="America/Chicago"), content)
    again = [with_column(content, "Casing pressure (psia)", casing) for casing in (300, 320)]
    assert [upload(api, each)["stored"] for each in [*again, content]] == [1, 1, 0]


@pytest.mark.slow
def test_a_row_that_moves_does_not_undo_a_correction_at_its_right_time(open_api, database_url):
    content = timed_csv([401, 402], 24)
    upload(open_api(database_url=database_url), content)
    api = open_api(database_url=database_url, timezone="America/Chicago")
    post(api, [sized("A", 0, 500) | {"time": "2024-01-01T00:00:00-06:00"}])
    for each in (content, content, with_column(content, "Casing pressure (psia)", 300)):
        assert (upload(api, each)["overruled"], current_rates(api, "A")) == (1, [500, 402])


@pytest.mark.slow
def test_a_query_moves_all_its_rows_when_the_zone_is_corrected(open_api, monkeypatch, tmp_path):
    def read(**settings):
        query = "select * from hourly where time >= :since"
        source = {"name": "sql", "url_env": "SOURCE", "query": query, "cron": "0 6 * * *"}
        api = open_api(sources=[source | {"look_back_days": 1, "catch_up_days": 0}], **settings)
        (run,) = sources.read_now(api.service, api.service.settings.sources[0])
        return run["rows_done"], current_rates(api, "A")

    monkeypatch.setenv("SOURCE", f"sqlite:///{tmp_path}/source.db")
    rows = [line.split(",") for line in timed_csv(range(400, 460), 1).splitlines()[1:]]
    with closing(sqlite3.connect("source.db", isolation_level=None)) as source:
        source.execute("create table hourly (well, time, gas_mscfd, bwpd, thp_psia, tubing_id_in)")
        source.executemany("insert into hourly values (?, ?, ?, ?, ?, ?)", rows)
        read(timezone="America/Chicago")
        source.execute("update hourly set gas_mscfd = 500 where gas_mscfd = '459'")
    assert read() == (60, [*range(400, 459), 500])
    assert read()[0] < 60

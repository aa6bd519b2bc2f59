"""Corrections stay, and mistakes can be undone."""

from pathlib import Path

import pytest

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

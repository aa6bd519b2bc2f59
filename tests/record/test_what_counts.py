"""What may, and may not, move a well's standing or raise an alert."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from liqload.service.ingest.opening import grid
from liqload.service.language import times
from liqload.service.use_cases import rescoring, run_execution
from tests.support.asking import (
    empty_the_queue,
    events,
    fleet,
    post,
    upload,
)
from tests.support.inputs import (
    AT_RISK,
    LOADED,
    UNLOADED,
    csv_of,
    day,
    sized,
)


def test_a_reading_dated_ahead_waits_for_its_day(stored, monkeypatch):
    ahead = datetime.now(UTC) + timedelta(days=400)
    post(stored, [sized("A", 0, LOADED), sized("A", 0, UNLOADED) | {"time": str(ahead.date())}])
    post(stored, [sized("A", 1, LOADED)])
    entry = fleet(stored)["A"]
    assert (entry["time"], entry["updating"], events(stored)) == (
        day(1),
        False,
        [("A", "well.loaded")],
    )

    for module in (times, rescoring.status):
        monkeypatch.setattr(module, "now", lambda: ahead)
    empty_the_queue(stored)
    assert fleet(stored)["A"]["status"] == "unloaded"


@pytest.mark.parametrize("typo", [200_500, 60_000, 0.2])
@pytest.mark.slow
def test_a_reading_hundreds_of_times_off_counts_only_once_accepted(stored, typo):
    upload(stored, csv_of({"A": [200] * 5}))
    run = upload(stored, csv_of({"A": [typo] * 3}, first_day=4))
    assert (run["stored"], run["suspect"]) == (3, 3)
    run = upload(stored, csv_of({"A": [typo] * 2}, first_day=5))
    assert (run["stored"], run["suspect"]) == (0, 2)
    assert "has had about 200 Mscf/d" in stored.get(f"/runs/{run['id']}").text
    latest = stored.get("/v1/predictions/8").json()
    assert (latest["suspect"], "suspect_magnitude:gas_rate" in latest["flags"]) == (True, True)
    assert (fleet(stored)["A"]["time"], fleet(stored)["A"]["gas_rate_mscf_d"]) == (day(4), 200)
    assert events(stored) == [("A", "well.loaded")]

    assert not stored.post("/v1/predictions/6/accept").json()["suspect"]
    assert (fleet(stored)["A"]["time"], fleet(stored)["A"]["gas_rate_mscf_d"]) == (day(6), typo)
    assert stored.get(f"/v1/runs/{run['id']}").json()["suspect"] == 0


@pytest.mark.slow
def test_a_suspect_reading_sent_alone_says_so_and_can_be_withdrawn_on_a_page(api):
    post(api, [sized("A", 0, 200)])
    assert post(api, [sized("A", 1, 200_500)])[0]["suspect"]
    assert "Nothing is set aside" in api.post("/set-aside/2", data={"decision": "withdraw"}).text


@pytest.mark.parametrize(
    "rates",
    [
        [200_500] * 3 + [200],
        [0.5, 0.7, 3000],
        [5000, 100, 4000],
        [1200] * 9 + [4, 3, 0.5],
        [2000] * 9 + [300, 40] + [10] * 20 + [3000],
    ],
)
@pytest.mark.slow
def test_an_odd_start_or_a_bad_day_does_not_put_sound_readings_in_doubt(api, rates):
    assert upload(api, csv_of({"A": rates}))["suspect"] == 0


def test_a_well_that_loaded_while_retired_alerts_when_it_returns(api, cli):
    upload(api, csv_of({"A": [UNLOADED]}))
    api.delete("/v1/wells/A")
    upload(api, csv_of({"A": [LOADED] * 3}, first_day=1))
    assert events(api) == []
    cli("wells", "retire", "A", "--undo")
    assert events(api) == [("A", "well.loaded")]


@pytest.mark.slow
def test_an_interrupted_backfill_raises_nothing_until_it_is_finished(api, cli, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK_ROWS", 10)
    rates = {"still loaded": [LOADED] * 10, "cured": [LOADED] * 40 + [UNLOADED] * 10}
    Path("history.csv").write_text(csv_of(rates))
    real = run_execution.store_batches

    def interrupted(*arguments):
        batches = real(*arguments)
        yield next(batches)
        batches.close()
        raise OSError("the terminal went away")

    with monkeypatch.context() as patch:
        patch.setattr(run_execution, "store_batches", interrupted)
        assert cli("score", "history.csv", "--store").code == 2
    empty_the_queue(api)
    assert fleet(api)["cured"]["status"] == "loaded"
    upload(api, csv_of({"cured": [LOADED]}))
    post(api, [sized("cured", 50, UNLOADED)])
    assert events(api) == [(None, "run.failed")]
    cli("score", "history.csv", "--store")
    assert events(api)[1:] == [("still loaded", "well.loaded")]


def test_a_run_cut_off_after_its_last_row_leaves_its_wells_to_the_queue(api, monkeypatch):
    def killed(*_):
        raise SystemExit

    monkeypatch.setattr(run_execution, "INLINE_BYTES", 0)
    monkeypatch.setattr(rescoring, "FEW_WELLS", 1)
    run = upload(api, csv_of({"A": [LOADED] * 3, "B": [UNLOADED] * 3}))["id"]
    with monkeypatch.context() as patch:
        patch.setattr(rescoring, "rescore", killed)
        with pytest.raises(SystemExit):
            run_execution.carry_out(api.service, run)
        run_execution.carry_out(api.service, run)
    assert api.get(f"/v1/runs/{run}").json()["state"] == "succeeded"
    empty_the_queue(api)
    assert [fleet(api)[name]["status"] for name in "AB"] == ["loaded", "unloaded"]
    assert events(api) == [("A", "well.loaded")]


@pytest.mark.slow
def test_hourly_readings_confirm_a_change_by_the_day(api):
    start = datetime.fromisoformat("2024-01-01T00:00:00Z")
    flapping = ([UNLOADED] * 5 + [LOADED] * 3) * 9
    slugging = ([LOADED] * 5 + [UNLOADED] * 3) * 9
    told = []
    for hour, rate in enumerate(flapping + slugging):
        post(api, [sized("A", 0, rate) | {"time": (start + timedelta(hours=hour)).isoformat()}])
        told.append(len(events(api)))
    assert events(api) == [("A", "well.loaded")]
    assert told.index(1) == len(flapping) + 48


def test_one_borderline_day_does_not_reset_the_days_in_state(stored):
    upload(stored, csv_of({"A": [LOADED] * 365 + [AT_RISK, LOADED]}))
    assert fleet(stored)["A"]["days_in_state"] == 366
    upload(stored, csv_of({"A": [AT_RISK, AT_RISK, LOADED]}, first_day=367))
    assert fleet(stored)["A"]["days_in_state"] == 0


@pytest.mark.parametrize(("first_day", "wrong"), [(-365, [30_000]), (0, [200_500] * 31)])
@pytest.mark.slow
def test_wild_readings_at_the_start_of_a_history_do_not_take_it_over(api, first_day, wrong):
    upload(api, csv_of({"A": [100] * 30}))
    assert upload(api, csv_of({"A": wrong}, first_day))["suspect"] == len(wrong)
    assert (fleet(api)["A"]["gas_rate_mscf_d"], events(api)) == (100, [("A", "well.loaded")])

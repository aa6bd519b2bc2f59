"""The report, and what people do about alerts."""

import csv
import io
import json
from datetime import UTC, datetime, timedelta

import openpyxl
import pytest

from tests.support.asking import events, fleet, items, upload
from tests.support.inputs import AT_RISK, LOADED, SLUMPING, STEADY, UNLOADED, csv_of, recent_csv

TODAY = datetime.now(UTC).date()
RECOVERED = [*SLUMPING, 500, 450, 1000, 1000, 1000]


def names(report, part):
    return [each["well"] for each in report[part]["wells"]]


def open_alerts(api, **query):
    return [(each["well"], each["type"]) for each in items(api, "/v1/alerts", open=True, **query)]


@pytest.fixture
def morning(stored):
    """Back was slumping three days ago, and has regained the rate that it fell from."""
    big = [1.2 * rate for rate in SLUMPING]
    upload(stored, recent_csv({"Back": RECOVERED[:-3]}, days_ago=3, field="North"))
    north = {"Back": RECOVERED, "=Small": SLUMPING, "Fine": [UNLOADED] * 20}
    upload(stored, recent_csv(north, field="North"))
    upload(stored, recent_csv({"Big": big}, field="South"))
    quiet = {"Quiet": [UNLOADED] * 20, "Left": [UNLOADED] * 9 + [0] * 20}
    closed = recent_csv(quiet, days_ago=5, field="South").replace(",0,5,150,", ",0,5,600,")
    upload(stored, closed)
    monthly = recent_csv({"Monthly": [UNLOADED] * 121}, days_ago=20).splitlines()
    upload(stored, "\n".join([monthly[0], *monthly[1::30]]))
    return stored


def test_the_report_lists_each_kind_of_well_once(morning):
    report = morning.get("/v1/report").json()
    assert names(report, "new_slumps") == ["Big", "=Small"]
    assert names(report, "recoveries") == ["Back"]
    assert names(report, "largest_losses") == ["Big", "=Small", "Back"]
    assert names(report, "due_to_load") == ["Back"]
    assert names(report, "gone_silent") == ["Quiet"]
    assert (report["day"], report["wells"], report["slumping"]) == (str(TODAY), 7, 2)
    assert report["lost_rate_mscf_d"] == pytest.approx((1000 - 600) + (1200 - 720), rel=0.01)
    assert report["new_slumps"]["wells"][0]["slump_start"] == str(TODAY - timedelta(2))

    north = morning.get("/v1/report?field=North&limit=1").json()
    assert (names(north, "largest_losses"), north["largest_losses"]["total"]) == (["=Small"], 2)
    assert morning.get("/v1/report?field=Nowhere").status_code == 404


def test_old_news_is_in_a_longer_report_only(morning):
    with morning.service.database.write() as connection:
        then = f"{TODAY - timedelta(4)} 12:00:00.000000"
        connection.exec_driver_sql(f"update events set created_at = '{then}' where well = 'Big'")
    assert names(morning.get("/v1/report").json(), "new_slumps") == ["=Small"]
    assert names(morning.get("/v1/report?days=7").json(), "new_slumps") == ["Big", "=Small"]


@pytest.mark.slow
def test_the_command_and_the_workbook_say_the_same(morning, database_url, cli, monkeypatch):
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", database_url)
    assert json.loads(cli("report", "--json").out) == morning.get("/v1/report").json()
    assert "New slumps: 2" in cli("report").out
    assert cli("report", "--output", "report.xlsx").code == 0
    for source in ("report.xlsx", io.BytesIO(morning.get("/v1/report?format=xlsx").content)):
        heading, big, small = openpyxl.load_workbook(source)["New slumps"].rows
        assert (heading[5].value, big[5].value) == (
            "Deferred now (Mscf/d)",
            pytest.approx(480, rel=0.01),
        )
        assert (small[0].value, small[0].data_type) == ("=Small", "s")


def test_an_acknowledgement_records_its_key_and_the_first_stands(
    stored, database_url, cli, monkeypatch
):
    upload(stored, csv_of({"A": [LOADED] * 2, "B": [LOADED] * 2}))
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", database_url)
    (first,) = items(stored, "/v1/alerts", well="a")
    for name, notes in (("ann", "ann"), ("bo", "ann\nbo: bo")):
        stored.headers["Authorization"] = f"Bearer {cli('keys', 'create', name).out.strip()}"
        done = stored.post(f"/v1/events/{first['id']}/acknowledge", json={"note": name}).json()
        assert (done["acknowledged_by"], done["note"], done["open"]) == ("ann", notes, False)
    assert open_alerts(stored) == [("B", "well.loaded")]
    assert stored.post("/v1/events/99/acknowledge").status_code == 404


def test_an_alert_is_open_only_while_it_holds_and_follows_a_rename(stored):
    upload(stored, csv_of({name: [LOADED] * 2 for name in "ABC"}))
    upload(stored, csv_of({"A": [UNLOADED] * 2}, first_day=2))
    stored.delete("/v1/wells/B")
    stored.post("/v1/wells/C/rename", json={"name": "D"})
    assert open_alerts(stored) == [("D", "well.loaded")]
    assert len(items(stored, "/v1/alerts", open=False)) == 3


def test_a_snooze_until_worse_ends_with_a_worse_state_or_a_deeper_slump(stored):
    upload(stored, recent_csv({"Risk": [AT_RISK] * 2, "Slump": SLUMPING}, days_ago=4))
    for name in ("Risk", "Slump"):
        assert stored.put(f"/v1/wells/{name}/snooze", json={"until_worse": True}).status_code == 200
    upload(stored, recent_csv({"Risk": [AT_RISK] * 2, "Slump": [550, 480]}, days_ago=2))
    assert open_alerts(stored) == []

    upload(stored, recent_csv({"Risk": [LOADED] * 2}))
    deeper = {"gas_rate": "300 Mscf/d", "tubing_pressure": "150 psia", "tubing_id": "2.441 in"}
    stored.post("/v1/predictions", json={"well": "Slump", "time": str(TODAY), "reading": deeper})
    assert {("Risk", "well.loaded"), ("Slump", "well.worsened")} < set(open_alerts(stored))
    assert stored.get("/v1/snoozes").json()["items"] == []


def test_a_snooze_until_a_date_holds_whatever_happens_and_hides_nothing_from_programs(stored):
    upload(stored, recent_csv({"A": STEADY}, days_ago=3))
    for refused in ({}, {"until": str(TODAY)}):
        assert stored.put("/v1/wells/A/snooze", json=refused).status_code == 422
    stored.put("/v1/wells/A/snooze", json={"until": str(TODAY + timedelta(1))})
    upload(stored, recent_csv({"A": SLUMPING}))
    assert (open_alerts(stored), ("A", "well.slumping") in events(stored)) == ([], True)
    with stored.service.database.write() as connection:
        connection.exec_driver_sql("update snoozes set ends_at = created_at")
    assert ("A", "well.slumping") in open_alerts(stored)


def test_actions_are_noted_and_withdrawn(stored):
    upload(stored, csv_of({"A": STEADY}))
    noted = stored.post(
        "/v1/wells/a/actions", json={"day": "2024-01-05", "action": "soaped"}
    ).json()
    assert items(stored, "/v1/wells/A/actions") == [noted]
    stored.delete(f"/v1/wells/A/actions/{noted['id']}")
    assert items(stored, "/v1/wells/A/actions") == []


def test_the_fleet_has_recent_rates_and_its_files_say_at_risk(api, cli):
    upload(api, csv_of({"A": [AT_RISK + 40 - n for n in range(40)]}))
    entry = fleet(api)["A"]
    assert entry["recent_rates_mscf_d"] == [AT_RISK + 30 - n for n in range(30)]
    assert (entry["status"], entry["at_risk"]) == ("unloaded", True)
    (exported,) = csv.DictReader(io.StringIO(api.get("/v1/fleet?format=csv").text))
    assert (exported["status"], cli("fleet", "--csv").rows) == ("at_risk", [exported])


def test_at_80_columns_no_word_or_date_is_broken(api, cli, monkeypatch):
    upload(api, recent_csv({"Henderson-Smith 14-2H": SLUMPING}))
    for command in (["fleet"], ["report"], ["runs", "list"], ["profile", "Henderson-Smith 14-2H"]):
        monkeypatch.setenv("COLUMNS", "300")
        wide = cli(*command).out
        monkeypatch.setenv("COLUMNS", "80")
        narrow = cli(*command).out
        assert max(map(len, narrow.splitlines())) <= 80
        assert {w for w in narrow.split() if w[0] != "─"} == {
            w for w in wide.split() if w[0] != "─"
        }

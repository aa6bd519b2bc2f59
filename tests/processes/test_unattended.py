"""Schedules and alerts, with real processes."""

import json
import time
from datetime import UTC, datetime, timedelta

import psycopg
import pytest

from liqload.service.store import sources
from tests.support.environment import fresh_postgres
from tests.support.inputs import LOADED, UNLOADED, csv_of, sized, slumping_fleet
from tests.support.network import SECRET, Receiver, free_port
from tests.support.processes import eventually, server

FOLDER = '[[sources]]\nname = "daily"\nfolder = "inbox"\ncron = "{cron}"\nquiet_seconds = {quiet}\n'
HOOK = '[[webhooks]]\nurl = "{url}"\nsecret_env = "HOOK_SECRET"\n'
EVERY_SECOND = "* * * * * *"


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def items(running, path, **query):
    return running.client.get(path, params=query).json()["items"]


def test_a_dropped_file_is_scored_and_its_alert_reaches_a_receiver_that_was_down(tmp_path, inbox):
    port = free_port()
    hook = HOOK.format(url=f"http://127.0.0.1:{port}/secret-path")
    (tmp_path / "liqload.toml").write_text(FOLDER.format(cron=EVERY_SECOND, quiet=0.2) + hook)
    with server(tmp_path, HOOK_SECRET=SECRET, webhook_retry_seconds=0.3) as running:
        running.ready()
        (inbox / "a-broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
        (inbox / "b-daily.csv").write_text(csv_of({"A": [UNLOADED, LOADED, LOADED]}))
        eventually(
            lambda: sum(bool(each["attempts"]) for each in items(running, "/v1/deliveries")) == 2
        )
        events = {each["type"]: each for each in items(running, "/v1/events")}
        assert events.keys() == {"run.failed", "well.loaded"}

        with Receiver(port) as receiver:
            eventually(lambda: len(items(running, "/v1/deliveries", state="delivered")) == 2)
            running.client.post(f"/v1/events/{events['well.loaded']['id']}/replay")
            eventually(lambda: len(receiver.received) == 3)
        alerts = [
            (id_, event) for _, id_, event in receiver.received if event["type"] == "well.loaded"
        ]
        assert alerts == [(events["well.loaded"]["message_id"], events["well.loaded"])] * 2

        (inbox / "b-daily.csv").touch()
        time.sleep(2)
        assert [each["state"] for each in items(running, "/v1/runs")] == ["succeeded", "failed"]
        assert sorted(path.name for path in inbox.iterdir()) == ["a-broken.xlsx", "b-daily.csv"]
        metrics = running.client.get("/metrics").text
        assert 'liqload_wells{status="loaded"} 1.0' in metrics
        assert 'liqload_requests_total{method="GET",route="/v1/runs",status="200"}' in metrics
        assert 'liqload_newest_reading_age_seconds{source="daily"} +Inf' not in metrics

        running.client.get("/v1/fleet", headers={"X-Request-ID": "mine"})
        eventually(lambda: '"request_id":"mine"' in running.log)
        lines = [line for line in running.log.splitlines() if not line.startswith("liqload is")]
        assert all("level" in json.loads(line) for line in lines)
        shown = running.log + running.client.get("/v1/deliveries").text
        assert "secret-path" not in shown
        assert SECRET[6:] not in shown


def test_a_redirect_is_not_followed(tmp_path):
    with Receiver(status=307) as receiver:
        (tmp_path / "liqload.toml").write_text(HOOK.format(url=receiver.url))
        with server(tmp_path, HOOK_SECRET=SECRET, confirm_readings=1) as running:
            running.ready().client.post("/v1/predictions", json=sized("A", 0, LOADED))
            (delivery,) = eventually(
                lambda: [d for d in items(running, "/v1/deliveries") if d["attempts"]]
            )
    assert (delivery["state"], delivery["attempts"][0]["status_code"]) == ("pending", 307)
    assert {path for path, *_ in receiver.received} == {"/hook"}


def test_a_file_still_being_written_waits(tmp_path, inbox):
    (tmp_path / "liqload.toml").write_text(FOLDER.format(cron=EVERY_SECOND, quiet=2))
    with server(tmp_path) as running, (inbox / "slow.csv").open("w", buffering=1) as file:
        for line in csv_of({"A": [900] * 40}).splitlines(keepends=True):
            file.write(line)
            time.sleep(0.2)
        running.ready()
        eventually(lambda: items(running, "/v1/runs", state="succeeded"))
        assert [each["stored"] for each in items(running, "/v1/runs")] == [40]


def test_ticks_missed_in_downtime_are_made_up_once(tmp_path, api):
    query = "select 'A' as well, '2024-01-01' as time, 0 as gas_mscfd, 0 as thp_psia where :since"
    source = f'[[sources]]\nname = "sql"\nurl_env = "SOURCE"\nquery = "{query}"\n'
    hour = (datetime.now(UTC).hour + 12) % 24
    (tmp_path / "liqload.toml").write_text(
        f'{source}cron = "0 {hour} * * *"\ntimezone = "Europe/Oslo"'
    )
    with api.service.database.write() as connection:
        long_ago = datetime.now(UTC) - timedelta(days=5)
        connection.execute(sources.sources.insert().values(name="sql", polled_at=long_ago))
    with server(tmp_path, SOURCE="sqlite://") as running:
        running.ready()
        eventually(lambda: items(running, "/v1/runs", source="sql"))
        time.sleep(1.5)
        assert len(items(running, "/v1/runs")) == 1
        assert running.client.post("/v1/sources/sql/run").status_code == 202
        eventually(lambda: len(items(running, "/v1/runs")) == 2)


def test_a_sql_source_picks_up_new_rows_and_a_late_correction(tmp_path, postgres_url):
    (tmp_path / "wells.csv").write_text("Well,Tubing ID (in)\nA,2.441\n")
    (tmp_path / "liqload.toml").write_text(f"""
        [[sources]]
        name = "historian"
        url_env = "HISTORIAN_URL"
        query = "select well, t, q, thp_psia from daily where t >= :since::date"
        cron = "{EVERY_SECOND}"
        look_back_days = 3
        wells = "wells.csv"
        columns = {{ q = "gas_rate:Mscf/d" }}
    """)
    with fresh_postgres() as url, psycopg.connect(url, autocommit=True) as historian:
        historian.execute("create table daily (well text, t date, q numeric, thp_psia real)")
        historian.execute(
            "insert into daily select 'A', date '2024-01-01' + n, 2000, 150"
            " from generate_series(0, 9) n"
        )
        with server(tmp_path, database_url=postgres_url, HISTORIAN_URL=url) as running:
            running.ready()
            eventually(lambda: len(items(running, "/v1/predictions")) == 10)
            historian.execute("""
                update daily set q = 400 where t in ('2024-01-10', '2024-01-02');
                insert into daily values ('A', '2024-01-11', 390, 150)""")
            (event,) = eventually(lambda: items(running, "/v1/events"))
            assert (event["type"], event["data"]["time"]) == ("well.loaded", "2024-01-11")
            # The 2nd is beyond the look-back.
            loaded = items(running, "/v1/predictions", status="loaded")
            assert sorted(each["time"] for each in loaded) == ["2024-01-10", "2024-01-11"]
            assert len(items(running, "/v1/predictions")) == 12
            assert items(running, "/v1/sources")[0]["newest_reading"] == "2024-01-11T00:00:00Z"


def test_a_source_can_be_run_from_the_command_line(tmp_path, inbox, cli, api):
    settings = FOLDER.format(cron="0 6 * * *", quiet=0)
    (tmp_path / "liqload.toml").write_text(settings)
    for number, rate in enumerate([LOADED, UNLOADED, LOADED]):
        content = csv_of({"A": [rate] * 3}, first_day=3 * number)
        (inbox / f"{number}.csv").write_text(content.replace("psia", "psi"))
    assert cli("sources", "run", "daily").code == 1
    assert cli("sources", "run", "daily").code == 0
    (tmp_path / "liqload.toml").write_text(settings + 'pressure = "absolute"')
    assert cli("sources", "run", "daily").out.count("succeeded") == 3
    kinds = [each["type"] for each in api.get("/v1/events").json()["items"]]
    assert kinds == ["run.failed"] * 3 + ["well.loaded"]


def test_a_source_may_change_its_mind_but_does_not_undo_a_correction(tmp_path, inbox, cli, api):
    (tmp_path / "liqload.toml").write_text(FOLDER.format(cron="0 6 * * *", quiet=0))

    def first_day_after(name, rates):
        (inbox / name).write_text(csv_of({"A": rates}))
        cli("sources", "run", "daily")
        (current,) = api.get("/v1/predictions?current=true&time_to=2024-01-01").json()["items"]
        return current["gas_rate_mscf_d"]

    assert [first_day_after("month.csv", [rate]) for rate in (100, 200, 100)] == [100, 200, 100]
    assert first_day_after("fix.csv", [300]) == 300
    assert first_day_after("month.csv", [100, 150]) == 300


def test_a_running_service_learns_its_early_warning_unasked(tmp_path):
    with server(tmp_path, worker_timeout_seconds=4) as running:
        client = running.ready().client
        client.post("/v1/runs", files={"file": csv_of(slumping_fleet())}, timeout=60)
        (version,) = eventually(lambda: client.get("/v1/warning-models").json()["items"])
    assert version["active"]

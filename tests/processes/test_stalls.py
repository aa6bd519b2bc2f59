"""Faults that stop the work without a crash. Each shows while it lasts, and ends by itself."""

import signal
import sys
import time
from contextlib import contextmanager

import psycopg

from tests.support.asking import events, items, metric, select, upload
from tests.support.inputs import STEADY, UNLOADED, csv_of, recent_csv, sized
from tests.support.long_run import HISTORY, assert_stored_exactly_once, run_of
from tests.support.platforms import not_on_windows
from tests.support.processes import Process, eventually, server, worker

QUICK = {"worker_timeout_seconds": 2}
FOLDER = """
[[sources]]
name = "daily"
folder = "inbox"
cron = "{cron}"
quiet_seconds = 0
retry_seconds = 1
"""
QUERY = """
[[sources]]
name = "{name}"
url_env = "SOURCE"
query = "select * from daily where time >= :since and well = '{name}'"
cron = "* * * * * *"
timeout_seconds = 6
"""
LOCKS = """from pg_locks join pg_stat_activity using (pid)
where locktype = 'advisory' and datname = current_database()"""
HELD_LOCKS = f"select state {LOCKS} and granted"
FREEZE_WHILE_COPYING = """
import os, signal
from liqload.service.store.database import Database
with Database(os.environ["LIQLOAD_DATABASE_URL"]).write() as connection:
    with connection.connection.driver_connection.cursor().copy("COPY workers FROM STDIN"):
        print("liqload is working", flush=True)
        os.kill(os.getpid(), signal.SIGSTOP)
"""


@contextmanager
def full_disk(running):
    """The kernel refuses every write of that process to a file, as a full disk would."""
    import resource

    pid, limit = running.process.pid, resource.RLIMIT_FSIZE
    before = resource.prlimit(pid, limit, (0, resource.RLIM_INFINITY))
    yield
    resource.prlimit(pid, limit, before)


@not_on_windows("SIGSTOP")
def test_a_worker_that_freezes_with_the_write_lock_is_taken_over(tmp_path, open_api, postgres_url):
    api = open_api(database_url=postgres_url, **QUICK)
    with worker(tmp_path, database_url=postgres_url, **QUICK) as frozen:
        frozen.ready()
        upload(api, HISTORY)
        eventually(lambda: run_of(api)["rows_done"])
        with api.service.database.write():  # the worker is next in line for the lock
            eventually(lambda: (False,) in select(api, "select granted " + LOCKS))
            frozen.process.send_signal(signal.SIGSTOP)
        assert eventually(lambda: select(api, HELD_LOCKS) == [("idle in transaction",)])
        with worker(tmp_path, database_url=postgres_url, **QUICK):
            eventually(lambda: metric(api, "run_stalled_seconds") > 5)
            assert metric(api, "workers") == 0
            eventually(lambda: run_of(api)["attempt"] > 1, 40)
            frozen.process.send_signal(signal.SIGCONT)
            assert_stored_exactly_once(api)
            eventually(lambda: metric(api, "workers") == 2)


@not_on_windows("SIGSTOP")
def test_a_writer_that_freezes_halfway_through_sending_is_ended(tmp_path, open_api, postgres_url):
    api, script = open_api(database_url=postgres_url), (sys.executable, "-c", FREEZE_WHILE_COPYING)
    with Process(tmp_path, *script, database_url=postgres_url) as frozen:
        frozen.ready()
        assert select(api, HELD_LOCKS) == [("active",)]
        assert api.post("/v1/predictions", json=sized("A", 0, 900)).status_code == 201


def test_queries_on_a_locked_table_starve_nothing_and_are_news_once(tmp_path, postgres_url):
    (tmp_path / "liqload.toml").write_text("".join(QUERY.format(name=name) for name in "AB"))
    with psycopg.connect(postgres_url) as source:
        source.execute("""create table daily as select well, date '2024-01-01' as time,
            2000 as gas_mscfd, 150 as thp_psia, 2.441 as tubing_id_in
            from unnest('{A,B}'::text[]) well""")
        source.commit()
        source.execute("lock table daily")
        with server(tmp_path, SOURCE=postgres_url, **QUICK) as running:
            client = running.ready().client
            eventually(lambda: len(items(client, "/v1/runs", state="running")) == 2)
            queued = upload(client, csv_of({"U" * 100: [UNLOADED] * 5000}, -9000))
            eventually(lambda: client.get(f"/v1/runs/{queued['id']}").json()["stored"] == 5000)

            eventually(lambda: len(items(client, "/v1/runs", state="failed")) >= 4)
            assert "timeout_seconds" in items(client, "/v1/runs", state="failed")[0]["error"]
            assert metric(client, 'source_failing_seconds{source="A"}') > 0
            waiting = "select count(*) from pg_locks where relation = 'daily'::regclass"
            assert source.execute(f"{waiting} and not granted").fetchone() <= (2,)

            source.commit()
            failing = [f'source_failing_seconds{{source="{name}"}}' for name in "AB"]
            eventually(lambda: not any(metric(client, each) for each in failing))
            assert [len(items(client, "/v1/predictions", well=name)) for name in "AB"] == [1, 1]
            assert events(client) == [(None, "run.failed")] * 2
            assert items(client, "/v1/alerts", open=True) == []


@not_on_windows("prlimit")
def test_a_run_goes_on_when_a_full_sqlite_disk_is_freed(tmp_path, api):
    with server(tmp_path, **QUICK) as running:
        client = running.ready().client
        upload(client, HISTORY)
        eventually(lambda: run_of(api)["rows_done"])
        with full_disk(running):
            assert client.post("/v1/predictions", json=sized("A", 0, 900)).status_code == 503
            assert client.get("/readyz").status_code == 503
            assert metric(client, 'disk_full{folder="database"}') == 1
            eventually(lambda: metric(client, "run_stalled_seconds") > 6)
        assert client.get("/readyz").status_code == 200
        assert metric(client, 'disk_full{folder="database"}') == 0
        assert_stored_exactly_once(api)


@not_on_windows("prlimit")
def test_a_full_temporary_folder_fails_no_file(tmp_path, open_api, postgres_url):
    api = open_api(database_url=postgres_url)
    (tmp_path / "inbox").mkdir()
    (tmp_path / "liqload.toml").write_text(FOLDER.format(cron="* * * * * *"))
    with server(tmp_path, database_url=postgres_url, **QUICK) as running:
        client = running.ready().client
        with full_disk(running):
            for content in (HISTORY, HISTORY[:1000]):
                refused = client.post("/v1/runs", files={"file": content})
                assert (refused.status_code, "disk" in refused.text) == (503, True)
            assert metric(client, 'disk_full{folder="temporary"}') == 1
            assert client.get("/readyz").status_code == 200
            (tmp_path / "history.csv").write_text(HISTORY)
            (tmp_path / "history.csv").rename(tmp_path / "inbox" / "history.csv")
            eventually(lambda: run_of(api).get("attempt", 0) > 1 and run_of(api)["error"])
            assert metric(client, "run_stalled_seconds") > 2
        assert_stored_exactly_once(api)


def test_a_missing_folder_is_news_once_and_is_read_when_it_appears(tmp_path):
    (tmp_path / "liqload.toml").write_text(FOLDER.format(cron="0 6 1 1 *"))
    with server(tmp_path) as running:
        client = running.ready().client
        client.post("/v1/sources/daily/run")
        eventually(lambda: len(items(client, "/v1/runs", state="failed")) >= 3)
        assert metric(client, 'source_failing_seconds{source="daily"}') > 0
        (tmp_path / "inbox").mkdir()
        (tmp_path / "inbox" / "a.csv").write_text(csv_of({"A": [UNLOADED]}))
        eventually(lambda: items(client, "/v1/predictions"))
        assert events(client) == [(None, "run.failed")]
        assert metric(client, 'source_failing_seconds{source="daily"}') == 0


def test_a_well_goes_silent_once_and_an_old_history_does_not(tmp_path):
    with server(tmp_path, **QUICK) as running:
        client = running.ready().client
        for name, days_ago in {"Heard": 1, "Old": 400, "Quiet": 5}.items():
            upload(client, recent_csv({name: [2 * rate for rate in STEADY]}, days_ago))
        eventually(lambda: events(client))
        time.sleep(2.5)
        assert events(client) == [("Quiet", "well.silent")]
        assert metric(client, "wells_silent") == 2
        upload(client, recent_csv({"Quiet": [UNLOADED]}))
        eventually(lambda: not items(client, "/v1/alerts", open=True))

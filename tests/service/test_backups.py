"""Backups and restores, by the commands and on a schedule."""

import os
import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa

from liqload.service.language.times import now
from liqload.service.store import backups as stored_backups
from liqload.service.store.database import Database
from liqload.service.use_cases import backups
from tests.support import old_databases
from tests.support.asking import items, upload
from tests.support.environment import room_for
from tests.support.inputs import LOADED, csv_of
from tests.support.old_databases import run
from tests.support.processes import eventually, server, worker

pytestmark = pytest.mark.unmigrated

FILE = Path("liqload.backup")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")


def contents(url):
    """Every table's rows, and the views' names."""
    engine = Database(url).engine
    tables, views = sa.inspect(engine).get_table_names(), sa.inspect(engine).get_view_names()
    with engine.connect() as connection:
        rows = {
            t: sorted(map(repr, connection.exec_driver_sql(f"select * from {t}"))) for t in tables
        }
    engine.dispose()
    return rows, sorted(views)


def refused(outcome, words):
    return outcome.code == 2 and words in outcome.err


@pytest.fixture
def url(database_url, monkeypatch):
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", database_url)
    return database_url


@pytest.fixture
def backed_up(cli, url):
    """A database that has changed since its backup."""
    old_databases.restore("0.3.0", url)
    assert cli("backup", FILE).code == 0
    run(url, "create table later (id integer)")
    return url


@pytest.fixture
def on_postgres(postgres_url, monkeypatch):
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", postgres_url)
    old_databases.restore("0.3.0", postgres_url)
    return postgres_url


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0"])
def test_an_upgrade_can_be_taken_back(cli, url, release):
    old_databases.restore(release, url)
    before = contents(url)
    assert cli("backup", FILE).code == 0
    assert contents(url) == before
    (database := Database(url)).migrate()
    database.engine.dispose()
    upgraded = contents(url)
    assert upgraded != before and cli("backup", "upgraded").code == 0

    assert refused(cli("restore", FILE), "--overwrite") and contents(url) == upgraded
    assert cli("restore", FILE, "--overwrite").code == 0 and contents(url) == before
    assert cli("restore", "upgraded", "--overwrite").code == 0 and contents(url) == upgraded


def test_a_backup_leaves_out_a_write_that_is_under_way(cli, url, stored):
    upload(stored, csv_of({"A": [LOADED] * 3}))
    with stored.service.database.write() as connection:
        connection.exec_driver_sql("update readings set well = 'B'")
        assert cli("backup", FILE).code == 0
    assert refused(cli("restore", FILE, "--overwrite"), "in use")
    stored.service.database.engine.dispose()
    assert cli("restore", FILE, "--overwrite").code == 0
    assert upload(stored, csv_of({"C": [LOADED]}))["id"] == 2
    assert [row["well"] for row in run(url, "select well from readings order by id")] == [*"AAAC"]


def test_no_database_is_made_for_a_backup(cli, url, tmp_path):
    assert refused(cli("backup", FILE), "check database_url")
    assert not list(tmp_path.iterdir()) and contents(url) == ({}, [])


@posix_only
def test_only_the_owner_can_read_a_backup(backed_up):
    assert FILE.stat().st_mode & 0o777 == 0o600


@posix_only
def test_running_out_of_room_keeps_the_last_backup_and_the_data(cli, backed_up, tmp_path):
    before, last, names = contents(backed_up), FILE.read_bytes(), set(tmp_path.iterdir())
    with room_for(len(last) // 2):
        assert cli("backup", FILE).code == 2
    assert FILE.read_bytes() == last and set(tmp_path.iterdir()) == names
    with room_for(len(last) // 2):
        outcome = cli("restore", FILE, "--overwrite")
    assert outcome.code == 2 and "damaged" not in outcome.err and contents(backed_up) == before


def test_a_bad_file_is_named_for_what_it_is_and_changes_nothing(cli, backed_up):
    whole, is_sqlite = FILE.read_bytes(), backed_up.startswith("sqlite")
    run(backed_up, "update liqload_version set version_num = '9999'")
    cli("backup", "newer")
    run(backed_up, "delete from liqload_version")
    before = contents(backed_up)
    for content, words in [
        (b"", "not a liqload backup"),
        (b"well,date\n", "not a liqload backup"),
        (whole[:200], "cut short"),
        (whole[: len(whole) // 2], "cut short"),
        (whole[:-10], "cut short"),
        (Path("newer").read_bytes(), "newer liqload"),
        (b"PGDMP" if is_sqlite else b"SQLite format 3\0", "but database_url names"),
    ]:
        FILE.write_bytes(content)
        assert refused(cli("restore", FILE, "--overwrite"), words), len(content)
    assert refused(cli("restore", "missing", "--overwrite"), "no such file")
    assert contents(backed_up) == before


def test_another_programs_database_is_not_a_backup(cli):
    run("sqlite:///other.db", "create table other (id integer)")
    assert refused(cli("restore", "other.db"), "not a liqload backup")
    assert not Path("liqload.db").exists()


def test_sqlite_is_never_its_own_backup(cli, api):
    os.link("liqload.db", "linked")
    for name in ("liqload.db", "linked", "liqload.db-wal", "liqload.db.jobs"):
        assert refused(cli("backup", name), "database itself")
    assert refused(cli("restore", "liqload.db", "--overwrite"), "database itself")
    assert refused(cli("backup", "."), "not a file")


@pytest.mark.parametrize("main_file", ["whole", "deleted", "cut short", "overwritten"])
def test_sqlite_is_restored_over_what_a_crash_left(cli, main_file):
    url, path, log = "sqlite:///liqload.db", Path("liqload.db"), Path("liqload.db-wal")
    old_databases.restore("0.3.0", url)
    before = contents(url)
    cli("backup", FILE)
    whole = path.read_bytes()
    with closing(sqlite3.connect(path, isolation_level=None)) as live:
        live.execute("delete from readings")
        written = log.read_bytes()
    log.write_bytes(written)
    left = {"whole": whole, "deleted": b"", "cut short": whole[:5000], "overwritten": b"x" * 5000}
    path.write_bytes(left[main_file])
    if main_file == "deleted":
        path.unlink()
    Path("liqload.db.jobs").touch()

    assert cli("restore", FILE, *["--overwrite"] * path.exists()).code == 0
    assert contents(url) == before and not Path("liqload.db.jobs").exists()
    assert Path("liqload.db.damaged").exists() == (main_file in ("cut short", "overwritten"))


def test_postgresql_keeps_grants_and_other_schemas_and_drops_the_schedulers(cli, on_postgres):
    run(on_postgres, "grant select on well_latest_status to public")
    run(on_postgres, "create schema dbos create table jobs (id integer)")
    cli("backup", FILE)
    run(on_postgres, "create schema own create view wells as select * from well_latest_status")
    run(on_postgres, "create table later (id integer)")
    before = contents(on_postgres)
    assert refused(cli("restore", FILE, "--overwrite"), "own.wells")
    assert contents(on_postgres) == before

    run(on_postgres, "drop view own.wells")
    assert cli("restore", FILE, "--overwrite").code == 0
    with psycopg.connect(on_postgres) as connection:
        assert connection.execute(
            "select has_table_privilege('public', 'well_latest_status', 'select'),"
            " to_regnamespace('own')::text, to_regnamespace('dbos')"
        ).fetchone() == (True, "own", None)


def test_a_restore_that_fails_halfway_is_rolled_back(cli, on_postgres):
    run(on_postgres, "create type mood as enum ('good'); create table own (mood mood)")
    cli("backup", FILE)
    run(on_postgres, "drop type mood cascade")
    before = contents(on_postgres)
    assert refused(cli("restore", FILE, "--overwrite"), "mood")
    assert contents(on_postgres) == before


def test_the_password_is_not_on_pg_dumps_command_line(cli, on_postgres, monkeypatch):
    given = sa.make_url(on_postgres)
    password = given.password or os.environ.get("PGPASSWORD") or "open sesame"
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", given.set(password=password).render_as_string(False))
    calls, real = [], subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda c, **k: calls.append((c, k)) or real(c, **k))
    assert cli("backup", FILE).code == 0
    ((command, keywords),) = calls
    assert "password=" not in " ".join(command) and keywords["env"]["PGPASSWORD"] == password


@posix_only
def test_a_missing_or_old_pg_dump_is_explained(cli, on_postgres, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert refused(cli("backup", FILE), "pg_dump was not found")
    said = "pg_dump: error: aborting because of server version mismatch"
    Path("pg_dump").write_text(f"#!/bin/sh\necho {said} >&2\nexit 1\n")
    Path("pg_dump").chmod(0o700)
    assert refused(cli("backup", FILE), "pg_dump is too old") and not FILE.exists()


def metric(api, name):
    (line,) = (e for e in api.get("/metrics").text.splitlines() if e.startswith(f"liqload_{name} "))
    return float(line.split()[1])


def test_a_due_backup_is_taken_once_and_old_ones_go(open_api, database_url, monkeypatch):
    (folder := Path("backups")).mkdir()
    old = [f"liqload-2020010{day}T000000Z.backup" for day in (1, 2, 3)]
    for name in (*old, "liqload-mine.backup"):
        (folder / name).touch()
    (killed := folder / f"{stored_backups.UNFINISHED}x").mkdir()
    os.utime(killed, (1e9, 1e9))
    schedule = {"cron": "0 0 1 1 *", "folder": folder, "keep": 2}
    apis = [open_api(database_url=database_url, backup=schedule) for _ in range(3)]
    taken, real = [], stored_backups.back_up
    monkeypatch.setattr(stored_backups, "back_up", lambda d, f: taken.append(f) or real(d, f))
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(backups.back_up_if_due, [api.service for api in apis] * 2))
    (new,) = taken
    assert {path.name for path in folder.iterdir()} == {new.name, old[-1], "liqload-mine.backup"}
    assert metric(apis[0], "backup_age_seconds") < 60


def test_a_failing_backup_raises_one_alert_until_it_works(open_api, monkeypatch):
    api = open_api(backup={"cron": "0 0 1 1 *", "folder": "backups"})
    backups.back_up_if_due(api.service)
    backups.back_up_if_due(api.service)
    assert len(items(api, "/v1/runs")) == 1
    monkeypatch.setattr(backups, "now", lambda: now() + timedelta(hours=2))
    backups.back_up_if_due(api.service)
    assert len(items(api, "/v1/runs")) == 2
    (event,) = items(api, "/v1/events")
    assert event["type"] == "run.failed" and "no folder" in event["data"]["error"]
    assert "Scheduled backup" in api.get("/alerts").text
    assert "no folder" in api.get(f"/runs/{event['data']['run_id']}").text
    assert metric(api, "backup_failing_seconds") > 0

    Path("backups").mkdir()
    backups.back_up_if_due(api.service)
    assert metric(api, "backup_failing_seconds") == 0
    assert "Nothing needs attention" in api.get("/alerts").text


@pytest.mark.slow
def test_workers_back_up_on_schedule_and_the_service_starts_on_the_copy(cli, url, tmp_path):
    (folder := Path("backups")).mkdir()
    Path("liqload.toml").write_text('[backup]\ncron = "*/2 * * * * *"\nfolder = "backups"\n')
    with server(tmp_path, database_url=url) as first, worker(tmp_path, database_url=url) as second:
        upload(first.ready().client, csv_of({"A": [LOADED] * 3}))
        second.ready()
        seen = (first.log + second.log).count("backed up to")
        eventually(lambda: (first.log + second.log).count("backed up to") > seen + 1)
        shutil.copy(max(folder.glob("*.backup")), FILE)
        assert refused(cli("restore", FILE, "--overwrite"), "in use")
    eventually(lambda: cli("restore", FILE, "--overwrite").code == 0, 20)
    with server(tmp_path, database_url=url) as restored:
        assert [each["well"] for each in items(restored.ready().client, "/v1/fleet")] == ["A"]

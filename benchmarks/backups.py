"""Back up while fifty clients write and a file is scored, restore, and check the copy."""

import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import sqlalchemy as sa

from benchmarks.fleet import write_fleet
from benchmarks.kills import settled_fleet
from benchmarks.report import print_table
from benchmarks.writers import write_during_a_run
from liqload.service.store.database import Database
from tests.support.environment import fresh_postgres
from tests.support.processes import LIQLOAD, environment, eventually, server

WELLS, DAYS, SECONDS, WRITES_BEFORE = 500, 400, 40, 200
_WRITES = "select id from predictions where run_id is null"


def _column(url: str, query: str) -> list[Any]:
    database = Database(url)
    with database.read() as connection:
        found = list(connection.scalars(sa.text(query)))
    database.engine.dispose()
    return found


def _seconds_of(url: str, *arguments: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run([LIQLOAD, *arguments], env=environment(database_url=url), check=True)
    return time.perf_counter() - started


def _fresh_fleet(
    folder: Path, files: dict[str, Path], writes: list[httpx.Response]
) -> dict[str, dict]:
    """Return the fleet list of a new database that is given these files and writes."""
    with server(folder, database_url=f"sqlite:///{folder}/{time.time_ns()}.db") as running:
        client = running.ready().client
        for answer in writes:
            body, headers = answer.request.content, {"content-type": "application/json"}
            client.post("/v1/predictions", content=body, headers=headers).raise_for_status()
        parts = {"file" if k == "readings" else k: path.read_bytes() for k, path in files.items()}
        client.post("/v1/runs", files=parts).raise_for_status()
        return settled_fleet(client)


def _trial(folder: Path, url: str, copy_url: str, files: dict[str, Path]) -> list[object]:
    backup = folder / "liqload.backup"
    with server(folder, database_url=url) as running, ThreadPoolExecutor(1) as pool:
        load = pool.submit(write_during_a_run, running.ready(), files, SECONDS)
        eventually(lambda: len(_column(url, _WRITES)) >= WRITES_BEFORE, 180)
        before = _column(url, _WRITES)
        backup_s = _seconds_of(url, "backup", backup)
        _, writes, probes = load.result()
    restore_s = _seconds_of(copy_url, "restore", backup)

    present, (rows_done,) = (
        set(_column(copy_url, _WRITES)),
        _column(copy_url, "select rows_done from runs"),
    )
    by_id = {answer.json()["id"]: answer for answer in writes if answer.is_success}
    # Ids rise in the order of commits, so the copy must have every write up to its last one.
    last = max(present | set(before))
    assert last < max(by_id) and rows_done < WELLS * DAYS, "the load ended before the backup"
    expected = sorted(id_ for id_ in by_id if id_ <= last)

    with server(folder, database_url=copy_url) as running:  # which finishes the run
        fleet = settled_fleet(running.ready().client)
    lost, doubled = len(set(expected) - present), len(present - set(expected))
    for table in ("readings", "predictions"):
        stored = Counter(_column(copy_url, f"select well || as_of from {table} where run_id = 1"))
        lost, doubled = lost + WELLS * DAYS - len(stored), doubled + stored.total() - len(stored)
    fresh = _fresh_fleet(folder, files, [by_id[id_] for id_ in expected])
    assert len(fresh) > WELLS
    return [
        f"{len(present):,} of {len(writes):,}",
        f"{rows_done:,}",
        f"{backup.stat().st_size / 1e6:.1f}",
        f"{backup_s:.1f}, {restore_s:.1f}",
        sum(not answer.is_success for answer in (*writes, *probes)),
        lost,
        doubled,
        sum(fleet.get(name) != fresh.get(name) for name in fleet | fresh),
    ]


def check(folder: Path) -> bool:
    """Run the backup test on SQLite and PostgreSQL, and return whether both copies were right."""
    files = write_fleet(folder, WELLS, DAYS)
    with fresh_postgres() as postgres, fresh_postgres() as copy:
        urls = {
            "SQLite": (f"sqlite:///{folder}/live.db", f"sqlite:///{folder}/copy.db"),
            "PostgreSQL": (postgres, copy),
        }
        rows = [[name, *_trial(folder, *pair, files)] for name, pair in urls.items()]
    header = ["Database", "Writes in it", "Run's rows in it", "MB", "Backup, restore (s)"]
    header += ["Refused", "Lost", "Doubled", "Wells unlike a fresh fleet's"]
    print_table("A backup under load", header, rows)
    return not any(any(row[-4:]) for row in rows)

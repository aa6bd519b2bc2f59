"""Test the service with fifty clients writing while a large file is being scored."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import numpy as np
import sqlalchemy as sa

from benchmarks.fleet import write_fleet
from benchmarks.report import print_table
from liqload.service.store.database import Database
from tests.support.environment import fresh_postgres
from tests.support.inputs import sized
from tests.support.processes import Process, eventually, server

CLIENTS, SECONDS, ROWS, MOST_REQUESTS = 50, 60, 1_000_000, 10_000


def write_during_a_run(
    running: Process, files: dict[str, Path], seconds: float
) -> tuple[str, list[httpx.Response], list[httpx.Response]]:
    """Send writes and health checks during a run, and return its address and their responses."""
    client = running.ready().client
    parts = {"file" if role == "readings" else role: p.read_bytes() for role, p in files.items()}
    run = client.post("/v1/runs", files=parts).headers["location"]
    eventually(lambda: client.get(run).json()["rows_done"], 120)
    # The clients are made beforehand, since each takes a moment to load its certificates.
    clients = [
        httpx.Client(base_url=running.url, timeout=150, trust_env=False) for _ in range(CLIENTS + 1)
    ]
    deadline = time.monotonic() + seconds

    def repeat(number: int) -> list[httpx.Response]:
        answers = []
        with clients[number] as own:
            while time.monotonic() < deadline and (n := len(answers)) < MOST_REQUESTS:
                if number:
                    answers.append(
                        own.post("/v1/predictions", json=sized(f"C{number}", n, 500 + n))
                    )
                else:
                    answers.append(own.get(("/healthz", "/readyz")[n % 2]))
                    time.sleep(0.1)
        return answers

    with ThreadPoolExecutor(CLIENTS + 1) as pool:
        probes, *by_client = pool.map(repeat, range(CLIENTS + 1))
    return run, [answer for answers in by_client for answer in answers], probes


def writer_rows(folder: Path) -> Iterator[list[str]]:
    files = write_fleet(folder / "writers", 1000, 300)
    with fresh_postgres() as url, server(folder, database_url=url) as running:
        run, writes, _ = write_during_a_run(running, files, 20)
        done = running.client.get(run).json()
    assert done["rows_done"] < done["rows_total"] and all(each.is_success for each in writes)
    # Each client waits for one answer at a time, so its waits add up to the time that it ran.
    seconds = sum(each.elapsed.total_seconds() for each in writes) / CLIENTS
    yield [
        "Writes a second from fifty clients, during a backfill into PostgreSQL",
        f"{len(writes) / max(seconds, 20):.0f}; the run got to row {done['rows_done']:,}",
    ]


def _stress(folder: Path, url: str, files: dict[str, Path]) -> list[object]:
    with server(folder, database_url=url) as running:
        run, writes, probes = write_during_a_run(running, files, SECONDS)
        during = running.client.get(run).json()["rows_done"]
        eventually(lambda: running.client.get(run).json()["state"] == "succeeded", 600)
        locked = running.log.count("database is locked")

    acknowledged = {answer.json()["id"] for answer in writes if answer.status_code == 201}
    with Database(url).read() as connection:
        present = set(
            connection.scalars(sa.text("select id from predictions where run_id is null"))
        )
        from_run = connection.scalar(sa.text("select count(*) from predictions where run_id = 1"))
    refused = sum(not answer.is_success for answer in (*writes, *probes))
    lost = len(acknowledged - present) + ROWS - from_run
    health = np.quantile([answer.elapsed.total_seconds() * 1000 for answer in probes], [0.5, 1])
    return [len(writes), f"{during:,}", f"{health[0]:.0f}, {health[1]:.0f}", refused, lost, locked]


def check(folder: Path) -> bool:
    """Run the load test on SQLite and PostgreSQL, and return whether every write was kept."""
    files = write_fleet(folder, 2000, ROWS // 2000)
    with fresh_postgres() as postgres:
        urls = {"SQLite": f"sqlite:///{folder}/stress.db", "PostgreSQL": postgres}
        rows = [[name, *_stress(folder, url, files)] for name, url in urls.items()]
    header = ["Database", "Writes", "Run's rows by then", "Health check: median, worst (ms)"]
    print_table("Fifty writers and a run", [*header, "Refused", "Lost", "Locked"], rows)
    return not any(any(row[-3:]) for row in rows)

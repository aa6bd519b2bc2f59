"""Fifty clients write for a minute while a large run is going."""

import time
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
from tests.support.processes import eventually, server

CLIENTS, SECONDS, ROWS, MOST_REQUESTS = 50, 60, 1_000_000, 10_000


def _stress(folder: Path, url: str, files: dict[str, Path]) -> list[object]:
    with server(folder, database_url=url) as running:
        client = running.ready().client
        parts = {
            "file" if role == "readings" else role: path.read_bytes()
            for role, path in files.items()
        }
        run = client.post("/v1/runs", files=parts).headers["location"]
        eventually(lambda: client.get(run).json()["rows_done"], 120)
        deadline = time.monotonic() + SECONDS

        def repeat(name: str | None) -> list[httpx.Response]:
            answers = []
            with httpx.Client(base_url=running.url, timeout=150, trust_env=False) as own:
                while time.monotonic() < deadline and (n := len(answers)) < MOST_REQUESTS:
                    if name:
                        answers.append(own.post("/v1/predictions", json=sized(name, n, 500 + n)))
                    else:
                        answers.append(own.get(("/healthz", "/readyz")[n % 2]))
                        time.sleep(0.1)
            return answers

        with ThreadPoolExecutor(CLIENTS + 1) as pool:
            probes, *by_client = pool.map(repeat, [None, *(f"C{n}" for n in range(CLIENTS))])
        during = client.get(run).json()["rows_done"]
        eventually(lambda: client.get(run).json()["state"] == "succeeded", 600)
        locked = running.log.count("database is locked")

    writes = [answer for answers in by_client for answer in answers]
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
    files = write_fleet(folder, 2000, ROWS // 2000)
    with fresh_postgres() as postgres:
        urls = {"SQLite": f"sqlite:///{folder}/stress.db", "PostgreSQL": postgres}
        rows = [[name, *_stress(folder, url, files)] for name, url in urls.items()]
    header = ["Database", "Writes", "Run's rows by then", "Health check: median, worst (ms)"]
    print_table("Fifty writers and a run", [*header, "Refused", "Lost", "Locked"], rows)
    return not any(any(row[-3:]) for row in rows)

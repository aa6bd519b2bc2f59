"""Time one stored prediction over HTTP, and the start-up of commands."""

import http.client
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.physics import fastest
from liqload.datasets import SAMPLES
from tests.support.environment import PROJECT, fresh_postgres
from tests.support.inputs import CONDITIONS, WELL, day, reading
from tests.support.network import free_port
from tests.support.processes import LIQLOAD, Process, eventually, server

REQUESTS = 500


def medians_ms(folder: Path, url: str) -> list[float]:
    """Return the median latency of a bare route, of flow conditions and of a field reading.

    The three kinds of request are sent in turn.
    """
    port, bare_route = free_port(), (sys.executable, "-m", "benchmarks.bare_route")
    with (
        Process(folder, *bare_route, str(port), database_url=url, PYTHONPATH=PROJECT) as bare,
        server(folder, database_url=url) as running,
    ):
        eventually(lambda: "Uvicorn running" in bare.log)
        client = running.ready().client
        for number in range(10):
            client.put(f"/v1/wells/F{number}", json=WELL).raise_for_status()
        # A light client, since its own time would flatter the ratio.
        theirs, ours = (
            http.client.HTTPConnection("127.0.0.1", p) for p in (port, client.base_url.port)
        )
        seconds: list[list[float]] = [[], [], []]
        for n in range(REQUESTS):
            point = {
                "well": f"C{n % 10}",
                "time": day(n),
                "conditions": CONDITIONS | {"vsg_m_s": 5 + n / 10},
            }
            requests = (
                (theirs, point),
                (ours, point),
                (ours, reading(f"F{n % 10}", n, 3000 - 5 * n)),
            )
            for times, (connection, body) in zip(seconds, requests, strict=True):
                content, started = json.dumps(body).encode(), time.perf_counter()
                connection.request(
                    "POST", "/v1/predictions", content, {"Content-Type": "application/json"}
                )
                answer = connection.getresponse()
                assert answer.read() and answer.status == 201
                times.append(time.perf_counter() - started)
    return [statistics.median(times) * 1000 for times in seconds]


def latency_rows(folder: Path) -> Iterator[list[str]]:
    with fresh_postgres() as postgres:
        for name, url in (("SQLite", f"sqlite:///{folder}/latency.db"), ("PostgreSQL", postgres)):
            bare, point, field = medians_ms(folder, url)
            yield [
                f"Flow conditions and a field reading over HTTP, over a bare route, {name}",
                f"{point / bare:.1f} ×, {field / bare:.1f} × "
                f"({point:.1f} and {field:.1f} against {bare:.1f} ms)",
            ]


def start_rows() -> Iterator[list[str]]:
    def seconds(*arguments: object) -> float:
        return fastest(
            lambda: subprocess.run([LIQLOAD, *arguments], capture_output=True, check=True)
        )

    scoring = seconds("score", SAMPLES / "readings.csv", "--wells", SAMPLES / "wells.csv")
    yield [
        "`liqload --help`; scoring a small file",
        f"{seconds('--help'):.2f} s; {scoring:.2f} s",
    ]

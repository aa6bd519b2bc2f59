"""Time the fitting of the early warning to a large fleet, while readings go on being scored."""

import os
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.fleet import write_fleet
from benchmarks.history import seconds_of
from liqload.datasets.slumping import slumps
from liqload.service.settings import Settings
from liqload.service.store import status
from liqload.service.use_cases.service import Service
from tests.support.inputs import sized
from tests.support.processes import LIQLOAD, environment, server

WELLS, SCORED_WELLS, DAYS = 10_000, 250, 365


def learning_rows(folder: Path) -> Iterator[list[str]]:
    url = f"sqlite:///{folder}/learning.db"
    _store_fleet(folder / "learning", url)
    with server(folder, database_url=url) as running:
        client, waits, started = running.ready().client, [], time.perf_counter()
        learning = subprocess.Popen(
            [LIQLOAD, "learn"], env=environment(database_url=url), stdout=subprocess.DEVNULL
        )
        while not (ended := os.wait4(learning.pid, os.WNOHANG))[0]:
            answer = client.post("/v1/predictions", json=sized("New", len(waits), 900))
            waits.append(answer.raise_for_status().elapsed.total_seconds())
            time.sleep(0.2)
        seconds, (_, code, usage) = time.perf_counter() - started, ended
        assert code == 0 and client.get("/v1/warning-models").json()["items"][0]["report"]["onsets"]
    yield [
        "`liqload learn`, 10,000 stored wells with a year each",
        f"{seconds:.0f} s in {usage.ru_maxrss / 1024:.0f} MB; readings meanwhile took a median "
        f"{np.median(waits) * 1000:.0f} ms, and {max(waits):.1f} s at worst",
    ]


def _store_fleet(folder: Path, url: str) -> None:
    """Fill a database with a large fleet, by scoring some wells and copying their saved states.

    Learning reads those states, and no readings.
    """
    paths, random = write_fleet(folder, SCORED_WELLS, DAYS), np.random.default_rng(0)
    trend = np.exp(-0.001 * np.arange(DAYS))
    shares = [
        slumps(random, trend, np.full(DAYS, random.uniform(0.4, 0.95))).share
        for _ in range(SCORED_WELLS)
    ]
    slumping = pl.col("Gas rate (Mscf/d)") * pl.Series(np.transpose(shares).ravel())
    pl.read_csv(paths["readings"]).with_columns(slumping).write_csv(paths["readings"])
    seconds_of("score", paths["readings"], "--wells", paths["wells"], "--store", database_url=url)
    service = Service(Settings(database_url=url))
    with service.database.write() as connection:
        saved = list(status.saved(connection, status.every_well(connection)).values())
        copies = {f"copy {n}": saved[n % len(saved)].memory for n in range(WELLS - len(saved))}
        status.start(connection, copies, service.basis)
        status.save(connection, [{"name": name, "memory": each} for name, each in copies.items()])

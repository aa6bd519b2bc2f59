"""Time the home page and the report, for a large fleet of which a tenth has begun to slump."""

import statistics
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl

from benchmarks.fleet import write_fleet
from benchmarks.history import seconds_of
from tests.support.environment import fresh_postgres
from tests.support.processes import server

WELLS, DAYS = 10_000, 30


def morning_rows(folder: Path) -> Iterator[list[str]]:
    today = datetime.now(UTC).date()
    paths = write_fleet(folder / "morning", WELLS, DAYS, first_day=today - timedelta(DAYS - 1))
    is_slumping = pl.col("Well").str.ends_with("0") & (pl.col("Date") > str(today - timedelta(3)))
    readings = pl.read_csv(paths["readings"])
    rates = pl.col("Gas rate (Mscf/d)") * pl.when(is_slumping).then(0.5).otherwise(1)
    readings.with_columns(rates).write_csv(paths["readings"])

    with fresh_postgres() as postgres:
        for name, url in (("SQLite", f"sqlite:///{folder}/morning.db"), ("PostgreSQL", postgres)):
            files = paths["readings"], "--wells", paths["wells"], "--surveys", paths["surveys"]
            seconds_of("score", *files, "--store", database_url=url)
            with server(folder, database_url=url) as running:
                client = running.ready().client
                assert client.get("/v1/report").json()["new_slumps"]["total"] > WELLS / 20
                answers = [
                    [client.get(path).raise_for_status().elapsed.total_seconds() for _ in range(9)]
                    for path in ("/", "/report", "/alerts")
                ]
            times = ", ".join(f"{statistics.median(each) * 1000:.0f}" for each in answers)
            yield [f"Home page, report and alerts, 10,000 wells on {name}", f"{times} ms"]

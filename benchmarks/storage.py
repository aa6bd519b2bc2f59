"""Time the storing of a history, a well's page and an upgrade, in SQLite and PostgreSQL."""

import sqlite3
import statistics
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
import psycopg

from benchmarks.database import backfill
from benchmarks.fleet import write_fleet
from benchmarks.history import seconds_of
from benchmarks.physics import peer_rate
from liqload.service.store.database import Database
from tests.support.environment import fresh_postgres
from tests.support.old_databases import add_copies, restore
from tests.support.processes import server

WELLS, DAYS, OLD_PREDICTIONS = 200, 730, 100_000
_PUBLIC_BYTES = """select sum(pg_total_relation_size(oid)) from pg_class
    where relnamespace = 'public'::regnamespace and relkind = 'r'"""


@contextmanager
def _empty_databases(folder: Path) -> Iterator[dict[str, str]]:
    with fresh_postgres() as postgres:
        yield {"SQLite": f"sqlite:///{folder}/{time.time_ns()}.db", "PostgreSQL": postgres}


def _size(url: str) -> int:
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.partition(":///")[2])) as database:
            query = "select page_count * page_size from pragma_page_count, pragma_page_size"
            return database.execute(query).fetchone()[0]
    with psycopg.connect(url) as database:
        return int(database.execute(_PUBLIC_BYTES).fetchone()[0])


def store_rows(folder: Path) -> Iterator[list[str]]:
    paths, count = write_fleet(folder / "store", WELLS, DAYS), WELLS * DAYS
    quarter = write_fleet(folder / "quarter", WELLS, DAYS // 4)
    with _empty_databases(folder) as urls, _empty_databases(folder) as others:
        for name, url in urls.items():
            seconds, megabytes = backfill(paths, url)
            yield [
                f"`score --store`, {count:,} readings into {name}, over the traverse",
                f"{count / seconds / peer_rate(paths):.1f} × ({count / seconds:,.0f} a second); "
                f"{megabytes:.0f} MB, {megabytes / backfill(quarter, others[name])[1]:.2f} × "
                "that of a quarter of the days",
            ]
            yield [f"Bytes for a reading in {name}, with indexes", f"{_size(url) / count:.0f}"]


def page_rows(folder: Path) -> Iterator[list[str]]:
    paths, url = write_fleet(folder / "page", 2, 365), f"sqlite:///{folder}/page.db"
    days = pl.read_csv(paths["readings"]).filter(pl.col("Well") == "W000000")
    start, step = datetime.fromisoformat(days["Date"][0]), timedelta(minutes=1)
    minutes = days.select(pl.all().gather(np.arange(len(days)).repeat(1440)))
    noise = pl.Series(np.random.default_rng(0).lognormal(0, 0.02, len(minutes)))
    minutes = minutes.with_columns(
        (pl.col("Gas rate (Mscf/d)") * noise).round(1),
        Well=pl.lit("Minutes"),
        Date=pl.datetime_range(start, start + (len(minutes) - 1) * step, step, eager=True),
    )
    well = pl.read_csv(paths["wells"]).head(1)
    pl.concat([well, well.with_columns(Well=pl.lit("Minutes"))]).write_csv(paths["wells"])
    for readings in (days, minutes):
        readings.write_csv(paths["readings"], datetime_format="%Y-%m-%d %H:%M")
        seconds_of(
            "score", paths["readings"], "--wells", paths["wells"], "--store", database_url=url
        )
    with server(folder, database_url=url) as running:
        client = running.ready().client
        turns = [
            [client.get(f"/wells/{name}").raise_for_status() for name in ("W000000", "Minutes")]
            for _ in range(9)
        ]
    by_day, by_minute = (
        statistics.median(answer.elapsed.total_seconds() for answer in each) * 1000
        for each in zip(*turns, strict=True)
    )
    yield [
        "A well's page with a year of minute readings, over one with a year of days",
        f"{by_minute / by_day:.2f} × ({by_minute:.0f} against {by_day:.0f} ms)",
    ]


def upgrade_rows(folder: Path) -> Iterator[list[str]]:
    with _empty_databases(folder) as urls:
        for name, url in urls.items():
            restore("0.2.0", url)
            add_copies(url, OLD_PREDICTIONS)
            started = time.perf_counter()
            Database(url).migrate()
            yield [
                f"Upgrading {OLD_PREDICTIONS:,} predictions of 0.2.0 in {name}",
                f"{time.perf_counter() - started:.1f} s",
            ]

"""Time the review of wells' histories, and the storing of a new day as the database grows."""

import subprocess
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import psycopg

from benchmarks.fleet import write_fleet
from benchmarks.physics import fastest, peer_rate
from liqload.service.store.tables import metadata
from tests.support.processes import LIQLOAD, environment

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}


def seconds_of(*command: object, **settings: str) -> float:
    """Run a liqload command, and return the seconds that it took."""
    started = time.perf_counter()
    subprocess.run([LIQLOAD, *map(str, command)], env=environment(**settings), **_QUIET)
    return time.perf_counter() - started


def review_rows(folder: Path) -> Iterator[list[str]]:
    paths, output = write_fleet(folder / "review", 200, 730), folder / "review.parquet"
    files = [paths["readings"], "--wells", paths["wells"], "--surveys", paths["surveys"]]
    seconds = fastest(lambda: seconds_of("review", *files, "--output", output))
    yield [
        "`review`, 146,000 readings from CSV to Parquet, over the traverse",
        f"{146_000 / seconds / peer_rate(paths):.1f} × ({seconds:.1f} s)",
    ]


def new_day_rows(paths: dict[str, Path], url: str) -> Iterator[list[str]]:
    """Yield the time to store one new day, with one year and then ten years already stored.

    The database must already hold the year of readings in `paths`.
    """
    readings = pl.read_csv(paths["readings"])
    last = readings.filter(pl.col("Date") == readings["Date"].max())
    days = (date.fromisoformat(last["Date"][0]) + timedelta(n) for n in range(1, 7))

    def next_day() -> float:
        file = paths["readings"].with_name("day.csv")
        last.with_columns(Date=pl.lit(str(next(days)))).write_csv(file)
        return seconds_of("score", file, "--store", database_url=url)

    one_year = min(next_day() for _ in range(3))
    _add_nine_years(url)
    ten_years = min(next_day() for _ in range(3))
    yield [
        "One new day for 10,000 wells, with ten years stored over one",
        f"{ten_years / one_year:.2f} × ({ten_years:.1f} s against {one_year:.1f} s)",
    ]


def _add_nine_years(url: str) -> None:
    """Add nine earlier years to the database, as copies of its readings and predictions."""
    shifted = {name: f"{name} - 10000000 * back" for name in ("id", "prediction_id", "reading_id")}
    shifted |= {
        "as_of": "as_of - back * interval '8760 hours'",
        "slot": "slot - back * 2 * 365 * 86400000000",
    }
    with psycopg.connect(url, autocommit=True) as database:
        database.execute("set maintenance_work_mem = '2GB'")
        for table in ("readings", "predictions"):
            columns = metadata.tables[table].c.keys()
            names = ", ".join(f'"{name}"' for name in columns)
            values = ", ".join(shifted.get(name, f'"{name}"') for name in columns)
            indexes = database.execute(
                "select indexname, indexdef from pg_indexes where tablename = %s"
                " and indexname not like '%%pkey'",
                [table],
            ).fetchall()
            for name, _ in indexes:
                database.execute(f"drop index {name}")
            database.execute(
                f"insert into {table} ({names}) select {values}"
                f" from generate_series(1, 9) back, {table} where run_id = 1"
            )
            for _, definition in indexes:
                database.execute(definition)
        database.execute("vacuum analyze")
        database.execute("checkpoint")

"""What reading the history costs: beside scoring, and as the store grows."""

import subprocess
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import polars as pl
import psycopg

from benchmarks.fleet import write_fleet
from tests.support.processes import LIQLOAD, environment

_QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "check": True}
_OLDER = {
    "readings": "id, well, as_of, time_kind, slot, digest, kind, given, flags,"
    " is_current, prediction_id",
    "predictions": "id, well, as_of, time_kind, status, at_risk, methods_loaded, methods_disagree,"
    " decided_by, model_version, reading_id, created_at, flags, methods, inputs",
}


def seconds_of(*command: object, **settings: str) -> float:
    started = time.perf_counter()
    subprocess.run([LIQLOAD, *map(str, command)], env=environment(**settings), **_QUIET)
    return time.perf_counter() - started


def review_rows(folder: Path) -> Iterator[list[str]]:
    paths = write_fleet(folder / "review", 500, 730)
    files = [paths["readings"], "--wells", paths["wells"], "--surveys", paths["surveys"]]
    for suffix in ("csv", "parquet"):
        output = ["--output", folder / f"out.{suffix}"]
        turns = [
            [seconds_of(name, *files, *output) for name in ("score", "review")] for _ in range(3)
        ]
        score, review = map(min, zip(*turns, strict=True))
        yield [
            f"`review` over `score`, 365,000 readings to {suffix}",
            f"{review / score:.2f} × ({review:.1f} s against {score:.1f} s)",
        ]


def new_day_rows(paths: dict[str, Path], url: str) -> Iterator[list[str]]:
    """For a database that holds the year in `paths`."""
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
    """Copies of the first year, further back. Every row and index entry is there, but the copied
    predictions are without their JSON, which would take 70 GB.
    """
    shifted = {
        "id": "id - 10000000 * back",
        "prediction_id": "id - 10000000 * back",
        "reading_id": "id - 10000000 * back",
        "as_of": "as_of - back * interval '8760 hours'",
        "slot": "slot - back * 2 * 365 * 86400000000",
        "methods": "'{}'",
        "inputs": "'{}'",
    }
    with psycopg.connect(url, autocommit=True) as database:
        database.execute("set maintenance_work_mem = '2GB'")
        for table, names in _OLDER.items():
            columns = [each.strip() for each in names.split(",")]
            values = ", ".join(
                "'[]'" if (table, n) == ("predictions", "flags") else shifted.get(n, n)
                for n in columns
            )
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

"""Time a backfill into PostgreSQL, and the listings once the database is full."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import psycopg

from benchmarks.fleet import write_fleet
from benchmarks.history import new_day_rows
from benchmarks.watching import seconds_and_megabytes
from liqload.service.store.paging import encode
from tests.support.environment import fresh_postgres
from tests.support.processes import LIQLOAD, environment, server

WELLS = 10_000


def backfill(paths: dict[str, Path], url: str) -> tuple[float, float]:
    """Run `liqload score --store`, and return its seconds and peak megabytes.

    The time includes writing its CSV output.
    """
    command = [LIQLOAD, "score", paths["readings"], "--store", "--strict"]
    command += ["--wells", paths["wells"], "--surveys", paths["surveys"]]
    return seconds_and_megabytes(command, env=environment(database_url=url))


def backfill_rows(folder: Path) -> Iterator[list[str]]:
    """Yield the speed and memory of storing a million readings in PostgreSQL."""
    with fresh_postgres() as url:
        small_s, small_mb = backfill(write_fleet(folder / "small", WELLS, 10), url)
    with fresh_postgres() as url:
        seconds, megabytes = backfill(write_fleet(folder / "large", WELLS, 100), url)
    yield [
        "1,000,000 readings from CSV into PostgreSQL",
        f"{1e6 / seconds:,.0f} a second, {megabytes:.0f} MB; "
        f"{seconds / small_s:.1f} × and {megabytes / small_mb:.2f} × those of 100,000",
    ]


def database_rows(folder: Path) -> Iterator[list[str]]:
    """Yield the times of listings, edits and a new day, with a year of 10,000 wells stored."""
    with fresh_postgres() as url:
        backfill(year := write_fleet(folder / "full", WELLS, 365), url)
        with server(folder, database_url=url, scheduler=False) as running:
            client = running.ready().client

            def milliseconds(paths: list[str]) -> str:
                answers = [client.get(path).raise_for_status() for path in paths]
                assert all(answer.json()["items"] for answer in answers)
                return (
                    f"{statistics.median(a.elapsed.total_seconds() for a in answers) * 1000:.0f} ms"
                )

            fleet = milliseconds(["/v1/fleet"] * 9)
            history = milliseconds([f"/v1/predictions?well=W00{n}000&limit=365" for n in range(9)])
            last = milliseconds([f"/v1/predictions?cursor={encode(101)}"] * 9)
        yield from change_rows(folder, url)
        yield from new_day_rows(year, url)
    yield [
        "Fleet list, a well's history and the last page, at 3,650,000 predictions",
        f"{fleet}, {history}, {last}",
    ]


def change_rows(folder: Path, url: str) -> Iterator[list[str]]:
    """Yield how long an edit, and a calibration of every well, take to reach the fleet list."""
    with server(folder, database_url=url) as running:
        client, edits = running.ready().client, []
        for name in (f"W00{n}000" for n in range(5)):
            before = client.get("/v1/fleet", params={"search": name}).json()["items"]
            well = client.get(f"/v1/wells/{name}").json()
            well["completions"][0]["tubing_id"] = "1.61 in"
            edits.append(client.put(f"/v1/wells/{name}", json=well).elapsed.total_seconds())
            (after,) = client.get("/v1/fleet", params={"search": name}).json()["items"]
            assert not after["updating"] and after["rate_ratio"] > before[0]["rate_ratio"]
            onset = {"time": after["time"], "observed": "onset"}
            client.post(f"/v1/wells/{name}/observations", json=onset).raise_for_status()
        yield [
            "One well's edit, among 10,000 with a year each",
            f"{max(edits):.2f} s at worst",
        ]

        fitted = client.post("/v1/calibrations", json={"field": "Simulated"}).json()
        started, seconds = time.perf_counter(), []
        client.post(f"/v1/calibrations/{fitted['id']}/activate").raise_for_status()
        for count in ("waiting_for_status", "waiting"):
            while client.get("/v1/rescoring").json()[count]:
                assert time.perf_counter() - started < 1800
                time.sleep(0.5)
            seconds.append(time.perf_counter() - started)
            with psycopg.connect(url) as database:
                calibrated = database.execute(
                    "select count(*) from well_latest_status s join predictions p"
                    " on p.id = s.prediction_id where calibration is not null"
                ).fetchone()
            assert calibrated == (WELLS,)
        yield [
            "A calibration of all of them: each present status; every figure",
            "{:.0f} s; {:.0f} s".format(*seconds),
        ]

"""Time the noting of an action on a well with ten years of days, and on one with a year."""

import statistics
from collections.abc import Iterator
from datetime import timedelta
from itertools import product
from pathlib import Path

import polars as pl

from benchmarks.fleet import write_fleet
from benchmarks.history import seconds_of
from liqload.service.language.times import now
from tests.support.processes import server

PAIRS, YEAR = 12, 365
_ROUTES = {"the API": ("/v1/wells", "json"), "the page": ("/wells", "data")}
_DAYS_AGO = {"today": 0, "a month ago": 30}


def action_rows(folder: Path) -> Iterator[list[str]]:
    today, url = now().date(), f"sqlite:///{folder}/actions.db"
    paths = write_fleet(folder / "actions", 2 * PAIRS, 10 * YEAR, 0, today - timedelta(10 * YEAR))
    names = pl.read_csv(paths["wells"])["Well"].to_list()
    old, young = names[:PAIRS], names[PAIRS:]
    is_kept = pl.col("Well").is_in(old) | (pl.col("Date") >= str(today - timedelta(YEAR)))
    pl.read_csv(paths["readings"]).filter(is_kept).write_csv(paths["readings"])
    seconds_of("score", paths["readings"], "--wells", paths["wells"], "--store", database_url=url)
    with server(folder, database_url=url, scheduler=False) as running:
        client = running.ready().client

        def milliseconds(well: str, route: str, when: str) -> float:
            action = {"action": "soaped", "day": str(today - timedelta(_DAYS_AGO[when]))}
            start, form = _ROUTES[route]
            answer = client.post(f"{start}/{well}/actions", **{form: action})
            assert answer.status_code in (201, 303), answer.text
            return answer.elapsed.total_seconds() * 1000

        for route, when in product(_ROUTES, _DAYS_AGO):
            pairs = zip(old, young, strict=True)
            turns = [[milliseconds(well, route, when) for well in pair] for pair in pairs]
            ten_years, one_year = map(statistics.median, zip(*turns, strict=True))
            yield [
                f"Noting an action dated {when} through {route}, with ten years of days over one",
                f"{ten_years / one_year:.1f} × ({ten_years:.0f} against {one_year:.0f} ms)",
            ]

"""Time the search for every well's best job, against a review of the same wells."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import cycle, islice
from pathlib import Path
from typing import get_args

import numpy as np
import polars as pl

from benchmarks.history import seconds_of
from liqload.datasets.mature import DEPTH_FT, Story, mature_well
from liqload.service.cli.demo import EXAMPLE_PRICES
from liqload.service.settings import Settings
from liqload.service.use_cases.actions import set_prices
from liqload.service.use_cases.service import Service

WELLS, DAYS = 1000, 730


def best_job_rows(folder: Path) -> Iterator[list[str]]:
    files, url = store_fleet(folder / "best_jobs", WELLS)
    output = folder / "best_jobs.parquet"
    review = seconds_of("review", *files, "--output", folder / "reviewed.parquet")
    seconds = seconds_of("what-if", "--all", "--output", output, database_url=url)
    with_a_job = pl.read_parquet(output)["npv"].count()
    assert with_a_job > WELLS / 3
    yield [
        f"`what-if --all`, {WELLS:,} wells of which {with_a_job} get a job, over their `review`",
        f"{seconds / review:.1f} × ({seconds:.0f} s against {review:.0f} s)",
    ]


def store_fleet(folder: Path, count: int) -> tuple[list[Path | str], str]:
    """Store mature wells and prices, and return the files' arguments and the database's URL.

    Half of the wells begin to load, at some time in their second year.
    """
    random, today = np.random.default_rng(0), datetime.now(UTC).date()
    wells = {
        f"W{number:04}": mature_well(story, random, DAYS, onset=random.integers(365, DAYS - 60))
        for number, story in enumerate(islice(cycle(get_args(Story)), count))
    }
    dates = [today - timedelta(ago) for ago in range(DAYS, 0, -1)]
    readings = pl.concat(
        pl.DataFrame(
            {
                "Well": name,
                "Date": dates,
                "Hours on": well.hours_on,
                "Gas volume (Mscf)": well.gas_mscf.round(1),
                "Water volume (bbl)": well.water_bbl.round(1),
                "Tubing pressure (psia)": well.tubing_psia.round(1),
                "Casing pressure (psia)": well.casing_psia.round(1),
            }
        )
        for name, well in wells.items()
    )
    described = {
        "Well": list(wells),
        "Tubing ID (in)": [well.tubing_id_in for well in wells.values()],
        "Tubing depth (ft)": DEPTH_FT,
        "Casing ID (in)": 4.778,
        "Packer": "no",
    }
    folder.mkdir()
    readings.write_csv(folder / "readings.csv")
    pl.DataFrame(described).write_csv(folder / "wells.csv")

    files = [folder / "readings.csv", "--wells", folder / "wells.csv"]
    url = f"sqlite:///{folder}/wells.db"
    seconds_of("score", *files, "--store", database_url=url)
    set_prices(Service(Settings(database_url=url)), EXAMPLE_PRICES)
    return files, url

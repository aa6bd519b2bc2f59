"""Time the command as it rolls up ten million historian samples into days and scores them."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.watching import seconds_and_megabytes
from tests.support.processes import LIQLOAD, environment

WELLS, DAYS, SAMPLES_A_DAY = 100, 87, 288
_TAGS = {
    "FT": ("gas_rate", "Mscf/d", 1400),
    "PT1": ("tubing_pressure", "psig", 150),
    "PT2": ("casing_pressure", "psig", 310),
    "TT": ("wellhead_temperature", "degF", 90),
}
_START = datetime.fromisoformat("2026-01-01")


def roll_up_rows(folder: Path) -> Iterator[list[str]]:
    count = _write(folder)
    files = ["samples.csv", "--tags", "tag_map.csv", "--wells", "tag_wells.csv"]
    command = [LIQLOAD, "score", *files, "--output", "days.csv"]
    seconds, megabytes = seconds_and_megabytes(command, cwd=folder, env=environment())
    rates = pl.read_csv(folder / "days.csv")["gas_rate_mscf_d"]
    assert len(rates) == WELLS * DAYS and rates.is_between(1390, 1410).all()
    yield [
        f"{count:,} tag samples in CSV, rolled up to {len(rates):,} days and scored",
        f"{seconds:.0f} s, {megabytes:.0f} MB",
    ]


def _write(folder: Path) -> int:
    """Write simulated historian samples with their tag map and wells, and return their count.

    Each sample has its own timestamp. Days come in random order, and so do a day's rows.
    """
    tags = pl.DataFrame(
        [(f"W{n}.{key}.PV", f"Well {n}", *tag) for n in range(WELLS) for key, tag in _TAGS.items()],
        schema=["Tag", "Well", "Quantity", "Unit", "level"],
        orient="row",
    )
    tags.drop("level").write_csv(folder / "tag_map.csv")
    sizes = pl.lit(2.441).alias("Tubing ID (in)"), pl.lit(8000).alias("Tubing depth (ft)")
    tags.select(pl.col("Well").unique(), *sizes).write_csv(folder / "tag_wells.csv")

    random, size = np.random.default_rng(0), len(tags) * SAMPLES_A_DAY
    with (folder / "samples.csv").open("wb") as file:
        for day in random.permutation(DAYS):
            tag, step = np.divmod(random.permutation(size), SAMPLES_A_DAY)
            seconds = (day + (step + random.random(size) * 0.9) / SAMPLES_A_DAY) * 86_400
            samples = {
                "Tag": tags["Tag"].gather(tag),
                "Timestamp": np.datetime64(_START) + (seconds * 1000).astype("timedelta64[ms]"),
                "Value": (tags["level"].to_numpy()[tag] * random.normal(1, 0.02, size)).round(2),
                "Quality": np.where(random.random(size) < 0.002, "Bad", "Good"),
            }
            pl.DataFrame(samples).write_csv(
                file, include_header=not file.tell(), datetime_format="%Y-%m-%d %H:%M:%S%.3f"
            )
    return size * DAYS

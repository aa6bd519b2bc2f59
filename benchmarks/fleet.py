"""Simulated fleets of any size, in which no two wells or readings are alike."""

from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

BORES_IN = np.array([1.995, 2.441, 2.992])


def write_fleet(
    folder: Path, wells: int, days: int, seed: int = 0, first_day: date = date(2023, 1, 1)
) -> dict[str, Path]:
    """Write a simulated fleet's wells, surveys and readings as CSV files, and return their paths.

    Half of the wells are horizontal, with a survey. The readings are in order of date.
    """
    random, names = np.random.default_rng(seed), np.array([f"W{n:06}" for n in range(wells)])
    depth = random.uniform(5000, 12_000, wells).round()
    tables = {
        "wells": {
            "Well": names,
            "Field": np.full(wells, "Simulated"),
            "Tubing ID (in)": random.choice(BORES_IN, wells),
            "Tubing depth (ft)": depth,
            "Casing ID (in)": np.full(wells, 4.778),
            "Top perforation (ft)": depth + random.uniform(20, 400, wells).round(),
            "Gas gravity": random.uniform(0.57, 0.75, wells).round(3),
            "WHT (degF)": random.uniform(70, 130, wells).round(),
            "BHT (degF)": (70 + 0.015 * depth).round(),
        }
    }
    along = np.linspace(0, 1.05, 30)
    md = depth[::2, None] * along
    build = np.clip((along - random.uniform(0.7, 0.9, (len(md), 1))) * 450, 0, 90)
    tables["surveys"] = {
        "Well": names[::2].repeat(len(along)),
        "MD (ft)": md.ravel().round(),
        "Inclination (deg)": (build + random.uniform(0, 1.5, md.shape)).ravel().round(2),
    }

    def varied(low: float, high: float, decline: float) -> np.ndarray:
        level = np.exp(random.uniform(np.log(low), np.log(high), wells))
        trend = np.exp(-decline * np.arange(days))[:, None]
        return (level * trend * random.lognormal(0, 0.05, (days, wells))).ravel().round(1)

    tables["readings"] = {
        "Well": np.tile(names, days),
        "Date": np.repeat([str(first_day + timedelta(n)) for n in range(days)], wells),
        "Gas rate (Mscf/d)": varied(200, 6000, 0.001),
        "Water rate (bbl/d)": varied(1, 80, 0.001),
        "THP (psia)": varied(80, 1500, 0),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, columns in tables.items():
        pl.DataFrame(columns).write_csv(folder / f"{name}.csv")
    return {name: folder / f"{name}.csv" for name in tables}

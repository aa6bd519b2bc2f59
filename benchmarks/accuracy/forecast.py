"""Backtest the loading forecast against a straight line."""

import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.report import print_table
from liqload.datasets.simulated import write_simulated_fleet
from liqload.models import LoadingModel
from liqload.models.history.decline import (
    HISTORY_DAYS,
    HORIZON_DAYS,
    NoForecastError,
    forecast_crossing,
)
from liqload.service.advice.forecast import forecast_from
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.inputs import string_of
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from tests.support.environment import CHECK_DATA
from tests.support.simulations import decline
from tests.support.spe import scored_wells

LEADS = (30, 60, 90, 180, 270, 365)
HEADER = ["Wells", "Tries", "Forecasts", "Median error, days", "Straight line", "Range held"]
Trial = tuple[float, float, bool] | None  # the errors of the forecast and the line; and if it held


def straight_line(days: Any, rate: Any, critical: Any) -> float:
    """Least squares through the same year of rates, to the same critical rate."""
    recent = days >= days[-1] - HISTORY_DAYS
    slope, level = np.polyfit(days[recent] - days[-1], rate[recent], 1)
    target = np.median(critical[days >= days[-1] - 30])
    return float(np.clip((target - level) / slope, 0, HORIZON_DAYS)) if slope < 0 else HORIZON_DAYS


def known_crossings(exponents: list[float], memory: float) -> Iterator[Trial]:
    random = np.random.default_rng(2026)
    for _ in range(500):
        *history, left = decline(random, random.choice(exponents), memory=memory)
        try:
            found = forecast_crossing(*history)
        except NoForecastError:
            yield None
        else:
            held = found.earliest <= left <= found.latest
            yield found.likely - left, straight_line(*history) - left, held


def backtest(scored: list[Any]) -> Iterator[Trial]:
    """On each completion, the onset is the first loaded day with 25 of the next 30 loaded too."""
    flowing = [each for each in scored if each["status"] in ("loaded", "unloaded")]
    for _, spell in groupby(flowing, key=string_of):
        history = list(spell)
        loaded = np.array([each["status"] == "loaded" for each in history])
        onsets = [
            i for i in range(len(history) - 30) if loaded[i] and loaded[i : i + 30].sum() >= 25
        ]
        for lead in LEADS if onsets else ():
            onset = history[onsets[0]]["time"]
            known = [each for each in history if each["time"] <= onset - timedelta(lead)]
            if not known:
                continue
            found = forecast_from("", known)
            if found.loading_date is None:
                yield None
                continue
            columns = [
                (p["time"].toordinal(), p["gas_rate_sm3_d"], p["critical_rate_sm3_d"])
                for p in known
            ]
            line = straight_line(*np.array(columns).T) - (onset - known[-1]["time"]).days
            held = found.earliest_date <= onset <= (found.latest_date or date.max)
            yield (found.loading_date - onset).days, line, held


def simulated_fleet() -> list[list[Any]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = write_simulated_fleet(Path(folder), date(2026, 1, 1))
        catalogue = Catalogue(ReadOptions(), Settings())
        catalogue.add_files(NamedFile.at(paths["wells"]), NamedFile.at(paths["surveys"]))
        batches = catalogue.open_readings(NamedFile.at(paths["readings"])).batches(catalogue.find)
        scorer = Scorer(Settings(), LoadingModel.shipped())
        scored = [each for batch in batches for each in scorer.score(*batch).predictions()]
    return [list(well) for _, well in groupby(scored, key=lambda each: each["well"])]


def summary(name: str, by_well: list[list[Trial]]) -> list[object]:
    trials = [trial for well in by_well for trial in well]
    ours, line, held = np.array([trial for trial in trials if trial]).T
    errors = (f"{np.median(np.abs(each)):.0f}" for each in (ours, line))
    wells = sum(any(well) for well in by_well)
    return [name, wells, len(trials), len(held), *errors, f"{held.mean():.0%}"]


def main() -> None:
    studies = {
        "Simulated, exponential": [[each] for each in known_crossings([0], 0)],
        "Simulated, hyperbolic": [[each] for each in known_crossings([0.3, 0.6, 1], 0)],
        "Simulated, wandering noise": [[each] for each in known_crossings([0, 0.5, 1], 0.9)],
        "The demo's simulated fleet": [list(backtest(well)) for well in simulated_fleet()],
    }
    if CHECK_DATA.is_dir():
        studies["Real: SPE data set 1"] = [
            list(backtest(w)) for _, w, _ in scored_wells(CHECK_DATA)
        ]
    print_table("Forecast", ["Data", *HEADER], (summary(*each) for each in studies.items()))


if __name__ == "__main__":
    main()

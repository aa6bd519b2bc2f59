"""Move each threshold of the diagnosis and each prior of the well model, and see what changes.

Then leave out each Sulige well in turn, choose the best of those moves on the others, and measure
it on that well. This tests the values. It cannot test the rules, which were written with every one
of these wells in view.
"""

from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.recfunctions import repack_fields

from benchmarks.report import print_table
from liqload.models.compiled import blank
from liqload.models.history.daily import Memory, take_days
from liqload.models.history.day import Day
from liqload.models.history.diagnosis import IS_CHRONIC, IS_LOSING, RULES
from liqload.models.history.review import PRIORS, THRESHOLDS
from liqload.models.history.thresholds import Thresholds
from liqload.models.well.model import Priors
from tests.support import sulige
from tests.support.early_warning import histories
from tests.support.environment import CHECK_DATA

FACTORS = (0.8, 1.25)
DIAGNOSES = np.array([rule.diagnosis for rule in RULES])
HEADER = ["Build-ups: error", "Planned: error", "Falls: margin", "Loaded windows", "Clear ones"]
KEY = ["well", "time"]
Settings = tuple[Thresholds, Priors]


class Outcome(NamedTuple):
    """What one choice of settings says of the Sulige stops, windows and clear days."""

    stops: pd.DataFrame
    windows: pd.DataFrame
    clear_days: pd.DataFrame

    def of(self, wells: list[str]) -> "Outcome":
        return Outcome(*(each[each["well"].isin(wells)] for each in self))

    def figures(self) -> list[float]:
        build_ups, planned = (
            self.stops[self.stops["reason"] == why] for why in ("build-up", "planned")
        )
        called = self.windows.groupby("is_clear")["called"].mean()
        return [
            sulige.error(build_ups)[0],
            sulige.error(planned)[0],
            build_ups["called"].mean() - planned["called"].mean(),
            called[False],
            called[True],
            self.clear_days["is_losing"].mean(),
        ]

    def cost(self) -> float:
        """Return the sum of the errors and false calls, less the margin and the true calls."""
        return float(np.dot(self.figures(), [1, 1, -1, -1, 1, 1]))

    def row(self) -> list[str]:
        return [f"{each:.1%}" for each in self.figures()]


def days_of(field: str) -> dict[str | None, list[Day]]:
    paths = (CHECK_DATA / field / f"{name}.csv" for name in ("readings", "wells", "surveys"))
    found = histories(*(each for each in paths if each.exists()))
    return {history.well: [each.day for each in history.series] for history in found}


def judged(days: list[Day], settings: Settings) -> np.ndarray:
    return take_days(blank(Memory), days, *settings)["figures"]


def moves() -> Iterator[tuple[str, Settings]]:
    """Yield the shipped settings, and then each with one value moved."""
    yield "As shipped", (THRESHOLDS, PRIORS)
    for shipped in (THRESHOLDS, PRIORS):
        for field in fields(shipped):
            for factor in FACTORS:
                value = getattr(shipped, field.name) * factor
                value = round(value) if field.type is int else value
                moved = replace(shipped, **{field.name: value})
                settings = (moved, PRIORS) if shipped is THRESHOLDS else (THRESHOLDS, moved)
                yield f"{field.name} = {value:.3g}", settings


def outcomes() -> Iterator[tuple[str, Outcome, np.ndarray]]:
    """Yield each move's outcome, and its rule and lost gas for every day of both fields."""
    tight, shale, given = days_of("sulige"), days_of("histories"), sulige.given_days(CHECK_DATA)
    keys = [(well, str(date.fromordinal(day.number))) for well in tight for day in tight[well]]
    windows = sulige.windows(given, every=10)
    alone = [_window(tight[well], last) for well, last in given.loc[windows["end"], KEY].values]
    for name, settings in moves():
        found = np.concatenate([judged(days, settings) for days in (tight | shale).values()])
        own = found[: len(keys)]
        said = pd.DataFrame(keys, columns=KEY).assign(
            is_losing=IS_LOSING[own["rule"]],
            loading_is_chronic=IS_CHRONIC[own["rule"]],
            expected_rate_sm3_d=own["expected_gas"] * 24 / own["usual_hours"],
        )
        days = given.merge(said, how="left")
        days["is_losing"] = days["is_losing"].eq(True)  # a suspect reading has no verdict
        called = [IS_LOSING[judged(each, settings)["rule"][-1]] for each in alone]
        outcome = Outcome(
            sulige.stops(CHECK_DATA, days), windows.assign(called=called), sulige.clear_days(days)
        )
        yield name, outcome, repack_fields(found[["rule", "lost_gas"]])


def _window(days: list[Day], last_day: str) -> list[Day]:
    last = date.fromisoformat(last_day).toordinal()
    return [day for day in days if last - sulige.WINDOW_DAYS < day.number <= last]


def with_each_well_left_out(found: list[Outcome]) -> Outcome:
    """Return each well's outcome under the move that did best on all the other wells."""
    wells, parts = list(found[0].stops["well"].unique()), []
    for well in wells:
        others = [each for each in wells if each != well]
        parts.append(min(found, key=lambda each: each.of(others).cost()).of([well]))
    return Outcome(*map(pd.concat, zip(*parts, strict=True)))


def changes(shipped: np.ndarray, moved: np.ndarray) -> list[str]:
    """Return how many diagnoses a move changes, and by how much it changes the total loss."""
    changed = (DIAGNOSES[shipped["rule"]] != DIAGNOSES[moved["rule"]]).sum()
    return [f"{changed:,}", f"{moved['lost_gas'].sum() / shipped['lost_gas'].sum() - 1:+.1%}"]


def main() -> None:
    names, found, days = zip(*outcomes(), strict=True)
    rows = (
        [name, *changes(days[0], own), *outcome.row()]
        for name, outcome, own in zip(names, found, days, strict=True)
    )
    changed = [f"Of {len(days[0]):,} diagnoses, changed", "Lost gas"]
    print_table("Each value moved", ["Move", *changed, *HEADER, "Clear days"], rows)
    figures = np.array([each.figures() for each in found])
    rows = [
        ["As shipped", *found[0].row()],
        ["Least of any move", *(f"{each:.1%}" for each in figures.min(axis=0))],
        ["Most of any move", *(f"{each:.1%}" for each in figures.max(axis=0))],
        ["Chosen with each well left out", *with_each_well_left_out(list(found)).row()],
    ]
    print_table("Sulige, with a window every ten days", ["", *HEADER, "Clear days"], rows)


if __name__ == "__main__":
    main()

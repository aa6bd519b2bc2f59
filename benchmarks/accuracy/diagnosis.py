"""Measure the diagnosis on two real fields, and on simulated wells whose loss is known."""

from collections.abc import Iterator

import pandas as pd
import polars as pl

from benchmarks.report import print_table
from tests.support import histories, mature_wells, sulige
from tests.support.environment import CHECK_DATA

# The thresholds were chosen with another seed.
SEED, WELLS_OF_EACH_KIND, WELLS_AT_ONCE = 2027, 50, 40
NOISY_COPIES = 10


def expected_rates(stops: pd.DataFrame) -> Iterator[list[object]]:
    """Yield the error of the expected rate and of its rivals, before each kind of stop."""
    for reason in ("build-up", "planned"):
        own = stops[stops["reason"] == reason].dropna(subset="truth")
        errors = (sulige.error(own, each) for each in ("expected", "upper_quartile", "no_change"))
        held = own["truth"].between(own["low"], own["high"]).mean()
        yield [
            reason,
            len(own),
            *(f"{off:.1%}, {ratio:.2f}" for off, ratio in errors),
            f"{held:.0%}",
        ]


def calls(days: pd.DataFrame, stops: pd.DataFrame, windows: pd.DataFrame) -> Iterator[list[object]]:
    """Yield how often each group of Sulige stops, windows and days is called, and by the rival."""
    for name, group in {
        "Falls before a build-up": stops[stops["reason"] == "build-up"],
        "Falls before a planned stop": stops[stops["reason"] == "planned"],
        "90 days alone, moderate or severe": windows[~windows["is_clear"]],
        "90 days alone, dry or lifting": windows[windows["is_clear"]],
    }.items():
        yield [
            name,
            len(group),
            *(f"{group[each].mean():.1%}" for each in ("called", "rival_called")),
        ]
    told = sulige.reviewed_days(CHECK_DATA, **{"Downhole choke": "yes"})
    groups = {
        "dry or lifting": sulige.clear_days(days),
        "so, told of chokes": sulige.clear_days(told),
    }
    for label in ("mild", *sulige.LOADED):
        groups[label] = days[days["is_full"] & (days["label"] == label)]
    for name, group in groups.items():
        yield [
            f"Full days labelled {name}",
            f"{len(group):,}",
            f"{group['is_losing'].mean():.1%}",
            "",
        ]


def by_well(
    days: pd.DataFrame, stops: pd.DataFrame, windows: pd.DataFrame
) -> Iterator[list[object]]:
    """Yield each Sulige well's own figures, with the number of cases behind each."""

    def share(called: pd.Series) -> str:
        return f"{called.mean():.0%} of {len(called)}" if len(called) else ""

    for well, own_days in days.groupby("well"):
        build_ups = stops[(stops["well"] == well) & (stops["reason"] == "build-up")]
        tested, own = build_ups.dropna(subset="truth"), windows[windows["well"] == well]
        errors = (sulige.error(tested, each)[0] for each in ("expected", "upper_quartile"))
        yield [
            well,
            "{:.0%} ({:.0%}) of {}".format(*errors, len(tested)) if len(tested) else "",
            share(build_ups["called"]),
            share(own["called"][~own["is_clear"]]),
            share(own["called"][own["is_clear"]]),
            share(sulige.clear_days(own_days)["is_losing"]),
        ]


def with_noise() -> Iterator[list[object]]:
    """Yield the most that 1% of noise on the rates moves a well's total loss, in each field."""
    for field in ("sulige", "histories"):
        files = histories.files(CHECK_DATA, field)
        moves = pd.concat(
            histories.moves_with_noise(*files, seed=seed) for seed in range(NOISY_COPIES)
        )
        wells = moves.index.nunique()
        yield [field, wells, f"{moves.median():.1%}", f"{moves.max():.1%} ({moves.idxmax()})"]


def shale() -> Iterator[list[object]]:
    """Yield how often each labelled group of shale well days is diagnosed loading or down."""
    days = histories.labelled_days(CHECK_DATA)
    is_steady = days["label"] == "steady"
    for name, chosen in {
        "Deep days of slumping spans": (days["label"] == "slumping") & days["deep"],
        "Steady days above the critical rate": is_steady & (days["status"] == "unloaded"),
        "Steady days below it": is_steady & (days["status"] == "loaded"),
        "Cycling spans": days["label"] == "cycling",
    }.items():
        called = days["diagnosis"][chosen].isin(histories.LOSING)
        yield [name, f"{len(called):,}", f"{called.mean():.2%}"]


def simulated() -> dict[str, pl.DataFrame]:
    """Diagnose simulated wells from daily, weekly and hourly rows, a month, and a packer."""
    wells = list(mature_wells.simulate(SEED, WELLS_OF_EACH_KIND).items())
    found: dict[str, list[pl.DataFrame]] = {}
    for start in range(0, len(wells), WELLS_AT_ONCE):
        some = dict(wells[start : start + WELLS_AT_ONCE])
        daily = mature_wells.daily_rows(some)
        for name, rows, packer in (
            ("daily", daily, False),
            ("weekly", mature_wells.weekly_rows(daily), False),
            ("hourly", mature_wells.hourly_rows(daily), False),
            ("packer", daily, True),
            ("month", daily.group_by("Well", maintain_order=True).tail(30), False),
        ):
            found.setdefault(name, []).append(mature_wells.outcomes(some, rows, packer))
    return {name: pl.concat(parts) for name, parts in found.items()}


def by_story(found: dict[str, pl.DataFrame]) -> Iterator[list[object]]:
    """Yield how often each kind of simulated well is called loading, and its loss is near right."""
    for story in mature_wells.STORIES:
        row: list[object] = [story]
        for name in ("daily", "packer"):
            wells = found[name].filter(story=story)
            is_near = (wells["lost_rate"] / wells["true_rate"] - 1).abs() < 0.35
            row += [f"{wells['is_called'].mean():.0%}", f"{is_near.mean():.0%}" * wells["loads"][0]]
        yield [*row, f"{found['month'].filter(story=story)['is_called'].mean():.0%}"]


def by_spacing(found: dict[str, pl.DataFrame]) -> Iterator[list[object]]:
    """Yield how closely hourly and weekly rows reproduce the results from daily ones."""
    daily = found["daily"]
    for name in ("hourly", "weekly"):
        same = (found[name]["diagnosis"] == daily["diagnosis"]).mean()
        error = (found[name]["lost_gas"] / daily["lost_gas"] - 1).filter(daily["loads"]).abs()
        yield [name, f"{same:.1%}", f"{error.median():.1%}"]


def main() -> None:
    days, windows = sulige.reviewed_days(CHECK_DATA), sulige.reviewed_windows(CHECK_DATA)
    stops = sulige.stops(CHECK_DATA, days)
    header = ["Stop", "Number", "liqload", "Upper quartile", "No change", "80% range held"]
    print_table("Sulige: median error, and estimate over truth", header, expected_rates(stops))
    print_table("Sulige: called", ["", "Number", "liqload", "Rival"], calls(days, stops, windows))
    header = ["Well", "Error (rival's)", "Build-ups", "Loaded windows", "Clear ones", "Clear days"]
    print_table("Sulige, by well", header, by_well(days, stops, windows))
    print_table("Shale", ["", "Days", "Loading or down"], shale())
    print_table("Total loss, with noise", ["Field", "Wells", "Median move", "Most"], with_noise())
    found = simulated()
    header = ["Story", "Called", "Lost rate within 35%", "With a packer: called", "within 35%"]
    print_table("Simulated, nine months on", [*header, "Last 30 days alone"], by_story(found))
    header = ["Rows", "Same diagnosis as daily", "Median difference in lost gas"]
    print_table("Simulated, by spacing", header, by_spacing(found))


if __name__ == "__main__":
    main()

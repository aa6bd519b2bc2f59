"""Measure the diagnosis on two real fields, and on simulated wells whose loss is known."""

from collections.abc import Iterator

import polars as pl

from benchmarks.report import print_table
from tests.support import histories, mature_wells
from tests.support.environment import CHECK_DATA

# The thresholds were chosen with another seed.
SEED, WELLS_OF_EACH_KIND, WELLS_AT_ONCE = 2027, 50, 40


def tight_gas() -> Iterator[list[object]]:
    """Yield how often each labelled group of Sulige days is diagnosed loading or down."""
    days = histories.sulige_days(CHECK_DATA)
    stops = histories.calls_before_shut_ins(CHECK_DATA, days)
    groups = {f"Before a {why} shut-in": each["called"] for why, each in stops.groupby("Reason")}
    groups["Full days labelled dry or lifting"] = histories.calls_on_dry_days(days)
    full = days[days["is_full"]]
    for label in ("mild", "moderate", "severe"):
        groups[f"Full days labelled {label}"] = full["is_losing"][full["label"] == label]
    for name, called in groups.items():
        yield [name, f"{len(called):,}", f"{called.mean():.1%}"]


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
    """Diagnose simulated wells from daily, weekly and hourly rows, and with a packer."""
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
        yield row


def by_spacing(found: dict[str, pl.DataFrame]) -> Iterator[list[object]]:
    """Yield how closely hourly and weekly rows reproduce the results from daily ones."""
    daily = found["daily"]
    for name in ("hourly", "weekly"):
        same = (found[name]["diagnosis"] == daily["diagnosis"]).mean()
        error = (found[name]["lost_gas"] / daily["lost_gas"] - 1).filter(daily["loads"]).abs()
        yield [name, f"{same:.1%}", f"{error.median():.1%}"]


def main() -> None:
    print_table("Sulige", ["", "Number", "Loading or down"], tight_gas())
    print_table("Shale", ["", "Days", "Loading or down"], shale())
    found = simulated()
    header = ["Story", "Called", "Lost rate within 35%", "With a packer: called", "within 35%"]
    print_table("Simulated, nine months on", header, by_story(found))
    header = ["Rows", "Same diagnosis as daily", "Median difference in lost gas"]
    print_table("Simulated, by spacing", header, by_spacing(found))


if __name__ == "__main__":
    main()

"""Measure the accuracy of behaviour and the own critical rate, on real and simulated wells."""

from collections.abc import Iterator

import numpy as np

from benchmarks.report import print_table
from liqload.datasets.slumping import slumps
from liqload.models import LoadingModel
from liqload.models.history.day import Day
from liqload.models.history.review import review
from tests.support import histories
from tests.support.environment import CHECK_DATA

WELLS, DAYS = 300, 400


def behaviour(days) -> Iterator[list[object]]:
    """Yield the share of days given each behaviour, for each labelled group of days."""
    slumping = days[days["label"] == "slumping"]
    groups = {"Deep days of slumping spans": slumping[slumping["deep"]]}
    groups["Steady spans"] = days[days["label"] == "steady"]
    groups |= {
        f"Cycling span, {w}": own for w, own in days[days["label"] == "cycling"].groupby("well")
    }
    for name, group in groups.items():
        shares = ((group["behaviour"] == each).mean() for each in ("slumping", "cycling", "steady"))
        loaded = (group["status"] == "loaded").mean()
        yield [name, f"{len(group):,}", *(f"{share:.2%}" for share in shares), f"{loaded:.0%}"]


def onsets(days) -> Iterator[list[object]]:
    """Yield the error of the own critical rate just before each set of real slumps."""
    found = histories.shale_wells(CHECK_DATA, episodes=True)
    spans = set(
        days[days["label"] == "slumping"]
        .astype({"time": str})[["well", "time"]]
        .itertuples(index=False)
    )
    in_span = [each in spans for each in zip(found["well"], found["seen_on"], strict=True)]
    sets = {
        "The plain rule's, in the spans": histories.plain_rule_onsets(CHECK_DATA),
        "Its own, in the spans": found[in_span],
        "Its own of three days or more, anywhere": found[found["teaches"]],
        "Its own, anywhere": found,
    }
    for name, each in sets.items():
        before = histories.before_onsets(days, each)
        means = before[["error", "model_error", "held"]].mean()
        yield [name, len(before), *(f"{mean:.1%}" for mean in means)]


def simulated(noise: float) -> list[object]:
    """Return the error of the own critical rate after two slumps, on simulated wells."""
    random, model, outcomes = np.random.default_rng(0), LoadingModel.shipped(), []
    for _ in range(WELLS):
        factor = random.uniform(0.4, 1.3)
        trend = 1000 * factor * np.exp(random.uniform(0.0005, 0.002) * (150 - np.arange(DAYS)))
        share, starts = slumps(random, trend, np.full(DAYS, 1000 * factor))
        rates, pressures = (
            trend * share * random.lognormal(0, noise, DAYS),
            random.lognormal(5, 0.01, DAYS),
        )
        spreads = model.spread_low, model.spread
        verdicts, found, _ = review(
            Day(n, rates[n], pressures[n], 1000, spreads=spreads) for n in range(DAYS)
        )
        if len(starts) > 2:
            own, onset = verdicts[starts[2] - 1].own, trend[starts[2]] / 1000
            lost = sum(each.lost_gas for each in found) / (trend * np.maximum(1 - share, 0)).sum()
            error = abs(own.median / factor - 1)
            outcomes.append([error, error < 0.1, own.low < onset < own.high, abs(lost - 1) < 0.25])
    return [f"{noise:.0%}", len(outcomes), *(f"{mean:.1%}" for mean in np.mean(outcomes, axis=0))]


def main() -> None:
    days = histories.labelled_days(CHECK_DATA)
    print_table(
        "Behaviour",
        ["Labelled", "Days", "Slumping", "Cycling", "Steady", "Status loaded"],
        behaviour(days),
    )
    header = ["Slumps", "Onsets", "Own rate's error", "Classifier's", "90% interval held"]
    print_table("Own critical rate, three days before", header, onsets(days))
    shares = [f"{each:.0%}" for each in histories.tight_gas_flags(CHECK_DATA)]
    print_table("Tight gas: days flagged", ["Not labelled", "Labelled"], [shares])
    header = [
        "Daily scatter",
        "Wells",
        "Mean error",
        "Within 10%",
        "90% interval held",
        "Lost gas within 25%",
    ]
    print_table("Simulated wells, after two slumps", header, map(simulated, (0.02, 0.05, 0.08)))


if __name__ == "__main__":
    main()

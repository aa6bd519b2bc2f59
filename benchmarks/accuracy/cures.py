"""Check forecasts and cures on real and simulated wells, and the rules of advice."""

import sys
import tempfile
from collections import Counter, defaultdict
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.report import print_table
from liqload.service.cli.demo import EXAMPLE_PRICES
from liqload.service.language.units import MSCF_M3
from tests.support import cures
from tests.support.environment import CHECK_DATA
from tests.support.subjects import shale_wells, sulige_wells

FIELDS = {"Sulige": sulige_wells, "Shale": shale_wells}
# The first 20 seeds were looked at while the forecast was being built.
TANK_SEEDS = range(100, 140)


def untreated() -> None:
    """Print the error of the next six months' gas, beside that of repeating the last six."""
    rows = []
    for name, load in FIELDS.items():
        made, before, low, forecast, high = np.array(list(cures.half_years(load(CHECK_DATA)))).T
        errors = (f"{np.median(np.abs(each / made - 1)):.0%}" for each in (forecast, before))
        rows.append([name, len(made), *errors, f"{np.mean((low <= made) & (made <= high)):.0%}"])
    print_table("Six months", ["Wells", "Cases", "Forecast", "Last six", "Range held"], rows)


def build_ups() -> None:
    """Print how often the best job keeps its value five days into a stop."""
    rows = []
    for name, load in FIELDS.items():
        before, after = np.array(list(cures.build_ups(load(CHECK_DATA), EXAMPLE_PRICES))).T
        rows.append([name, len(before), int(np.sum(np.abs(after / before - 1) <= 0.25))])
    print_table("Build-ups", ["Wells", "Stops with a best job", "Within a quarter"], rows)


def jobs() -> None:
    """Print the predicted and the actual gas rate after each real tubing job."""
    found = list(cures.tubing_jobs(shale_wells(CHECK_DATA)))
    rows = [[job.well, *(f"{rate / MSCF_M3:,.0f}" for rate in job[1:])] for job in found]
    print_table(
        "Tubing jobs, Mscf/d", ["Well", "Before", "Low", "Predicted", "High", "After"], rows
    )
    before, low, predicted, high, after = np.array([job[1:] for job in found]).T
    for name, rates in {"Predicted": predicted, "No change": before}.items():
        errors = np.abs(rates / after - 1)
        print(f"{name}: median error {np.median(errors):.0%}, mean {errors.mean():.0%}")
    print(f"The range held {np.sum((low <= after) & (after <= high))} times in {len(found)}")
    print(f"Its top was a median {np.median(high / low):.2f} times its bottom")


def tank() -> None:
    """Print the error of a cure's five-year gain in simulated tanks."""
    found = defaultdict(list)
    for loads, is_known, seed in product((True, False), (True, False), TANK_SEEDS):
        with tempfile.TemporaryDirectory() as folder:
            for kind, cure in cures.tank_cures(seed, Path(folder), loads, is_known):
                found[kind, "loaded" if loads else "clear", is_known].append(cure)
    rows = []
    for key, alike in sorted(found.items()):
        true, low, predicted, high, left, in_all = np.array(alike).T
        errors, held = np.abs(predicted / true - 1), (low <= true) & (true <= high)
        shares = np.median(predicted / true), np.median(errors), np.mean(errors <= 0.3), held.mean()
        rows.append([*key, len(true), *(f"{e:.0%}" for e in shares), int(np.sum(in_all > left))])
    header = ["Cure", "Well", "Reservoir pressure given", "Tanks", "Of the truth", "Median error"]
    print_table("Simulated tanks", [*header, "Within 30%", "Range held", "Over gas left"], rows)


def sweep() -> None:
    """Print the advice given to the shale wells every 30 days, and any rules that it breaks."""
    advised, broken = Counter(), Counter()
    for advice, rules in cures.sweep(shale_wells(CHECK_DATA), 30):
        advised[advice.best_option or advice.advice.partition(". ")[0]] += 1
        broken.update(rules)
    print_table("Every 30 days", ["Advice", "Times"], advised.most_common())
    print(f"Broken rules in {advised.total()} answers: {dict(broken) or 'none'}")


if __name__ == "__main__":
    studies = {each.__name__: each for each in (untreated, build_ups, jobs, tank, sweep)}
    for chosen in sys.argv[1:] or studies:
        studies[chosen]()

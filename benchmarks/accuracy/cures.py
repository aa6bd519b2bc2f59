"""Check the rate predicted after a cure on real and simulated wells, and the rules of advice."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.report import print_table
from liqload.service.language.units import MSCF_M3
from tests.support import cures
from tests.support.environment import CHECK_DATA
from tests.support.subjects import shale_wells

SIMULATED_WELLS = 100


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


def simulated() -> None:
    """Print the error of the rate predicted after a cure, on simulated wells."""
    rows = []
    for name, is_known in {"Reservoir pressure": True, "Initial pressure only": False}.items():
        with tempfile.TemporaryDirectory() as folder:
            tried = (
                cures.simulated_cure(n, Path(folder), is_known) for n in range(SIMULATED_WELLS)
            )
            found = list(filter(None, tried))
        held = [cure.gas_rate_low_sm3_d <= true <= cure.gas_rate_high_sm3_d for cure, true in found]
        errors = [abs(cure.gas_rate_sm3_d / true - 1) for cure, true in found]
        rows.append([name, len(found), f"{np.median(errors):.1%}", f"{np.mean(held):.0%}"])
    print_table("Simulated wells", ["Given", "Cures", "Median error", "Range held"], rows)


def sweep() -> None:
    """Print the advice given to the shale wells every 30 days, and any rules that it breaks."""
    advised, broken = Counter(), Counter()
    for advice, rules in cures.sweep(shale_wells(CHECK_DATA), 30):
        advised[advice.recommended or advice.advice] += 1
        broken.update(rules)
    print_table("Every 30 days", ["Advice", "Times"], advised.most_common())
    print(f"Broken rules in {advised.total()} answers: {dict(broken) or 'none'}")


if __name__ == "__main__":
    studies = {each.__name__: each for each in (jobs, simulated, sweep)}
    for chosen in sys.argv[1:] or studies:
        studies[chosen]()

"""Cross-validate forms of the classifier with more terms, leaving out each source in turn."""

from typing import Any

import numpy as np
from scipy.optimize import minimize

from benchmarks.report import print_table
from liqload.datasets import load_literature
from liqload.models import barnea, barnea_fore, belfroid, turner
from liqload.models.classifier import low_angle_feature
from liqload.models.learning.metrics import Answers, measure
from liqload.models.learning.training import ANGLE_PRIOR_SD
from liqload.models.learning.validation import source_folds

FLOW, LABELS = load_literature()
UNIT = FLOW.kutateladze_velocity_m_s
BOND = 9.80665 * FLOW.density_difference_kg_m3 * FLOW.diameter_m**2 / FLOW.surface_tension_n_m
EXTRAS = {
    "Belfroid's angle term": np.log(belfroid(FLOW).velocity_m_s / turner(FLOW).velocity_m_s),
    "the angle": FLOW.angle_from_horizontal_deg,
    "the Bond number": np.log(BOND),
    "the liquid rate, fitted across sources": np.log(FLOW.vsl_m_s + 1e-4),
    "the density ratio": np.log(FLOW.gas_density_kg_m3 / FLOW.liquid_density_kg_m3),
    "Barnea's velocity": np.log(barnea(FLOW).velocity_m_s / UNIT + 1),
    "Barnea–Fore's velocity": np.log(barnea_fore(FLOW).velocity_m_s / UNIT + 1),
}


def left_out(features: list[Any]) -> list[str]:
    """Return the accuracy and onset error with these features, leaving out each source in turn.

    Each coefficient is shrunk as the shipped one is.
    """
    design = np.column_stack([np.ones(len(FLOW)), *(ANGLE_PRIOR_SD * each for each in features)])
    log_ku, ratio = np.log(FLOW.vsg_m_s / UNIT), np.zeros(len(FLOW))

    def cost(parameters: Any, rows: Any) -> float:
        margin = design[rows] @ parameters[1:] - log_ku[rows]
        fit = LABELS[rows].log_likelihood(margin, np.exp(parameters[0])).sum()
        return (parameters[2:] ** 2).sum() / 2 - fit

    for train, test in source_folds(LABELS):
        best = minimize(cost, [-1.4, 1.6] + [0] * len(features), (train[~LABELS.suspect[train]],)).x
        ratio[test] = np.exp(design[test] @ best[1:] - log_ku[test])
    summary = measure(Answers.of(ratio > 1, ratio=ratio), LABELS).summary(intervals=False)
    return [summary["right"], summary["onset error"]]


def main() -> None:
    shipped = [low_angle_feature(FLOW)]
    scaled = {name: (each - each.mean()) / each.std() for name, each in EXTRAS.items()}
    forms = {"One constant": [], "Plus a fall below 35°": shipped}
    forms |= {f"That, plus {name}": [*shipped, each] for name, each in scaled.items()}
    forms["All of these"] = [*shipped, *scaled.values()]
    rows = ([name, *left_out(features)] for name, features in forms.items())
    print_table("Forms of ln Ku", ["Form", "Right", "Onset error"], rows)


if __name__ == "__main__":
    main()

"""Test the loading methods on data that nothing was fitted to, and draw the README's plot."""

import csv
from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np

from benchmarks.report import print_table
from liqload.datasets import load_literature
from liqload.models import FlowConditions, LoadingModel, turner
from liqload.models.conditions import REQUIRED_FIELDS
from liqload.models.criteria.registry import CRITERIA
from liqload.models.learning import validation
from liqload.service.advice import scorecard
from liqload.service.advice.labelled import Labelled
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings
from tests.support.environment import CHECK_DATA, PROJECT
from tests.support.spe import scored_wells

MODEL = LoadingModel.shipped()


def independent_checks() -> Iterator[list[object]]:
    """Yield each method's accuracy on Turner's annulus tests and Shoham's flow patterns."""
    catalogue = Catalogue(ReadOptions(), Settings())
    file = NamedFile.at(CHECK_DATA / "checks" / "turner_1969_field_units.csv")
    batches = catalogue.open_readings(file, labelled=True).batches(catalogue.find)
    card = scorecard.evaluate(Labelled.of(batches, Scorer(Settings(), MODEL)), MODEL)
    with (CHECK_DATA / "checks" / "shoham_1982_upward.csv").open(encoding="utf-8") as shoham:
        rows = list(csv.DictReader(shoham))
    flow = FlowConditions(**{name: [float(row[name]) for row in rows] for name in REQUIRED_FIELDS})
    annular = np.array([row["flow_pattern"] == "A" for row in rows])
    methods = {name: each.function(flow).loaded(flow) for name, each in CRITERIA.items()}
    methods |= {"classifier": MODEL.critical(flow).loaded(flow), "always_loaded": annular | True}
    for name, loaded in methods.items():
        annulus = card.methods[name]["fixed"].by_source["annulus"]
        shares = (loaded != annular).mean(), (~loaded[annular]).mean(), loaded[~annular].mean()
        yield [name, f"{annulus.right}/{annulus.status_rows}", *(f"{s:.0%}" for s in shares)]


def bottomhole_pressures() -> Iterator[list[object]]:
    """Yield the error of the computed bottomhole pressure, for each real well and for all."""
    wells = {name: errors for name, _, errors in scored_wells(CHECK_DATA) if errors}
    for name, errors in (wells | {"All": np.concatenate(list(wells.values()))}).items():
        yield [name, f"{len(errors):,}", *(f"{q:.1%}" for q in np.quantile(errors, [0.5, 0.9]))]


def plot() -> None:
    """Save the plot of predicted critical velocity against observed gas velocity in docs/."""
    conditions, labels = load_literature()
    learner, folds = validation.LEARNERS["classifier"], validation.source_folds(labels)
    left_out = validation.out_of_fold(learner, conditions, labels, folds).ratio * conditions.vsg_m_s
    panels = {
        "Classifier, each source left out": left_out,
        "Turner": turner(conditions).velocity_m_s,
    }
    figure, axes = plt.subplots(1, 2, figsize=(9, 4.4), sharey=True, layout="constrained")
    kinds = (
        ("Onset: belongs on the line", labels.onset, "o", "#1b2733"),
        ("Loaded: belongs above it", labels.status & labels.loaded, "v", "#c2410c"),
        ("Unloaded: belongs below it", labels.status & ~labels.loaded, "s", "#0369a1"),
    )
    for axis, (title, predicted) in zip(axes, panels.items(), strict=True):
        axis.axline((1, 1), (10, 10), color="#8796a5", linewidth=1)
        for label, rows, marker, colour in kinds:
            axis.scatter(
                conditions.vsg_m_s[rows],
                predicted[rows],
                14,
                colour,
                marker=marker,
                label=label,
                alpha=0.7,
            )
        axis.set(xscale="log", yscale="log", title=title, xlabel="Observed gas velocity (m/s)")
    axes[0].set_ylabel("Predicted critical velocity (m/s)")
    axes[0].legend(frameon=False, fontsize=9)
    figure.savefig(PROJECT / "docs" / "predicted-observed.png", dpi=110)


def main() -> None:
    plot()
    header = [
        "Method",
        "Annulus tests",
        "Shoham: agrees",
        "Annular called unloaded",
        "Others called loaded",
    ]
    print_table("Independent checks", header, independent_checks())
    print_table(
        "Bottomhole pressure", ["Well", "Days", "Median", "90th percentile"], bottomhole_pressures()
    )


if __name__ == "__main__":
    main()

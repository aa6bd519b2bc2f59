"""Measure the effect of calibration on sources left out of training, and on simulated fields."""

from collections.abc import Iterator

import numpy as np

from benchmarks.report import print_table
from liqload.datasets import load_literature
from liqload.models import LoadingModel
from liqload.models.classifier import Z_90
from liqload.models.learning import training
from liqload.models.learning.calibration import calibrate, estimate_shift
from liqload.models.learning.labels import Labels
from liqload.models.learning.metrics import Answers, measure
from tests.support.simulations import field

DRAWS = 200


def literature_sources() -> Iterator[list[object]]:
    """Yield each left-out source's accuracy before and after calibrating on ten of its rows."""
    conditions, labels = load_literature()
    random = np.random.default_rng(0)
    for source in dict.fromkeys(labels.source[~labels.suspect]):
        own = labels.source == source
        base, results = training.fit(conditions[~own], labels[~own]), []
        for _ in range(DRAWS):
            given, rest = np.split(random.permutation(own.nonzero()[0]), [10])
            local = calibrate(base, Answers.of_model(base, conditions[given]).ratio, labels[given])
            both = [
                measure(Answers.of_model(m, conditions[rest]), labels[rest]) for m in (base, local)
            ]
            figures = [m.onset_error if m.onset_rows else m.right / m.status_rows for m in both]
            results.append([np.exp(local.field_shift), *figures])
        factor, before, after = np.mean(results, axis=0)
        what = "onset error" if labels.onset[own].any() else "right"
        yield [source, len(rest), f"{factor:.2f}", what, f"{before:.1%}", f"{after:.1%}"]


def simulated_fields() -> Iterator[list[object]]:
    """Yield the factor found and the accuracy gained by calibrating simulated fields."""
    model, random = LoadingModel.shipped(), np.random.default_rng(0)
    for factor, size in ((0.4, 20), (0.6, 3), (0.6, 20), (0.6, 30), (1, 3), (1, 20), (1.3, 20)):
        row: list[object] = [factor, size]
        for onset in (False, True):
            shifts = [
                estimate_shift(model, *field(random, factor, size, onset))[0] for _ in range(DRAWS)
            ]
            ratio, labels = field(random, factor, 2000)
            before, after = (
                np.mean([(ratio * np.exp(shift) > 1) == labels.loaded for shift in each])
                for each in ([0], shifts)
            )
            row += [f"{np.exp(np.median(shifts)):.2f}", f"{before:.0%} → {after:.0%}"]
        yield row


def doubt_left() -> Iterator[list[object]]:
    """Yield a new well's 90% interval after calibrating on each of several sets of labels.

    The figures are multiples of the uncalibrated critical velocity.
    """
    model = LoadingModel.shipped()
    for name, size, velocity, loaded, onset in (
        ("None", 0, 1, True, True),
        ("3 onsets at 0.6", 3, 0.6, True, True),
        ("6 onsets at 0.6", 6, 0.6, True, True),
        ("20 onsets at 1", 20, 1, True, True),
        ("20 onsets at 0.5", 20, 0.5, True, True),
        ("20 unloaded at 1.5", 20, 1.5, False, False),
        ("20 unloaded at 0.7", 20, 0.7, False, False),
        ("20 loaded at 0.7", 20, 0.7, True, False),
    ):
        labels = Labels(*(np.full(size, each) for each in (loaded, onset, False, 0)))
        local = calibrate(model, np.full(size, 1 / velocity), labels) if size else model
        reach = np.array([0, -local.spread_low, local.spread]) * Z_90
        yield [name, *(f"{each:.2f}" for each in np.exp(local.field_shift + reach))]


def main() -> None:
    header = ["Source", "Rows tested", "Factor", "Measure", "Before", "After"]
    print_table("Ten rows of a source that training left out", header, literature_sources())
    header = ["True factor", "Labels", "Found from statuses", "Right", "Found from onsets", "Right"]
    print_table("Simulated fields", header, simulated_fields())
    print_table("The doubt that is left", ["Labels", "Factor", "Low", "High"], doubt_left())


if __name__ == "__main__":
    main()

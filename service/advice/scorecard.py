"""Compare the accuracy of the loading methods, on readings whose true state is known."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from liqload.datasets.literature import LITERATURE_PATH
from liqload.models.classifier import LoadingModel
from liqload.models.learning.labels import Labels
from liqload.models.learning.metrics import Answers, Metrics, measure
from liqload.models.limits import ImpossibleInputError
from liqload.service.advice.labelled import Labelled
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.scorer import Scorer
from liqload.service.settings import Settings

Validation = Literal["fixed", "shuffled", "source_left_out"]
VALIDATIONS: dict[Validation, str] = {
    "fixed": "not fitted here",
    "source_left_out": "source left out",
    "shuffled": "shuffled 10-fold",
}
_FEWEST_TO_REFIT = 30


@dataclass(frozen=True)
class Score:
    """The accuracy of one method, on all the rows and on those of each source."""

    overall: Metrics
    by_source: dict[str, Metrics]


@dataclass(frozen=True)
class Scorecard:
    """The accuracy of every loading method, under each kind of validation that applies to it.

    "fixed" tests a method as it is. The others refit it and score it on rows that it did not see.
    """

    rows: int
    left_out: list[str]
    methods: dict[str, dict[Validation, Score]]


def evaluate(data: Labelled, model: LoadingModel | None) -> Scorecard:
    """Measure each method's accuracy. With enough rows, learned ones are cross-validated too.

    Leave out `model` if it was trained on these readings: only a refit is then a fair test.
    """
    from liqload.models.learning import validation  # brings in scikit-learn

    labels = data.labels
    fixed = {name: Answers.of(ratio > 1, ratio=ratio) for name, ratio in data.ratios.items()}
    fixed["always_loaded"] = Answers.of(np.ones(len(labels), dtype=bool))
    if model:
        fixed["classifier"] = Answers.of_model(model, data.conditions)
    methods: dict[str, dict[Validation, Score]] = {
        name: {"fixed": _score(answers, labels)} for name, answers in fixed.items()
    }

    folds: dict[Validation, list[validation.Fold]] = {}
    if len(labels) >= _FEWEST_TO_REFIT:
        if len(set(labels.source)) > 1:
            folds["source_left_out"] = validation.source_folds(labels)
        folds["shuffled"] = validation.shuffled_folds(labels)
    for name, learner in validation.LEARNERS.items():
        for kind, split in folds.items():
            with suppress(ImpossibleInputError):  # a fold with too little to learn from
                answers = validation.out_of_fold(learner, data.conditions, labels, split)
                methods.setdefault(name, {})[kind] = _score(answers, labels)
    return Scorecard(len(labels), data.left_out, methods)


def _score(answers: Answers, labels: Labels) -> Score:
    groups = {source: labels.source == source for source in dict.fromkeys(labels.source.tolist())}
    by_source = {source: measure(answers[rows], labels[rows]) for source, rows in groups.items()}
    return Score(measure(answers, labels), by_source)


def literature() -> Labelled:
    """Return the published loading data that comes with liqload, as a labelled data set."""
    catalogue = Catalogue(ReadOptions(), Settings())
    table = catalogue.open_readings(NamedFile(LITERATURE_PATH, "literature"), labelled=True)
    return Labelled.of(table.batches(catalogue.find), Scorer(Settings(), LoadingModel.shipped()))


@cache
def literature_scorecard() -> Scorecard:
    return evaluate(literature(), model=None)

"""Cross-validate the classifier and the baseline models."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import KFold, LeaveOneGroupOut

from liqload.models.conditions import FlowConditions
from liqload.models.learning import training
from liqload.models.learning.labels import Labels
from liqload.models.learning.metrics import Answers

Fold = tuple[NDArray[np.intp], NDArray[np.intp]]
Learner = Callable[[FlowConditions, Labels, FlowConditions], Answers]


def _critical_velocity_model(
    train: FlowConditions, labels: Labels, test: FlowConditions, angle_prior_sd: float
) -> Answers:
    return Answers.of_model(training.fit(train, labels, angle_prior_sd), test)


def _random_forest(train: FlowConditions, labels: Labels, test: FlowConditions) -> Answers:
    """Return the answers of a default forest, on the raw conditions and the labels as printed."""
    forest = RandomForestClassifier(random_state=0).fit(train.to_matrix(), labels.loaded)
    probability = forest.predict_proba(test.to_matrix()) @ forest.classes_
    return Answers.of(probability > 0.5, probability=probability)


LEARNERS: dict[str, Learner] = {
    "classifier": partial(_critical_velocity_model, angle_prior_sd=training.ANGLE_PRIOR_SD),
    "one_constant": partial(_critical_velocity_model, angle_prior_sd=0),
    "random_forest": _random_forest,
}


def shuffled_folds(labels: Labels) -> list[Fold]:
    return list(KFold(10, shuffle=True, random_state=0).split(labels.loaded))


def source_folds(labels: Labels) -> list[Fold]:
    """Return cross-validation folds that each leave out one source of data."""
    return list(LeaveOneGroupOut().split(labels.loaded, groups=labels.source))


def out_of_fold(
    learner: Learner, conditions: FlowConditions, labels: Labels, folds: Iterable[Fold]
) -> Answers:
    answers = Answers.of(np.zeros(len(labels), dtype=bool))
    for train, test in folds:
        train = train[~labels.suspect[train]]
        answers.put(test, learner(conditions[train], labels[train], conditions[test]))
    return answers

"""The classifier as a scikit-learn estimator. Scoring does not import this module."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_consistent_length, check_is_fitted, validate_data

from liqload.models.conditions import REQUIRED_FIELDS, FlowConditions
from liqload.models.criteria.result import Critical
from liqload.models.learning import training
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats, Mask

__all__ = ["LoadingClassifier"]

_MEANS_LOADED = {1: True, 0: False, "loaded": True, "unloaded": False}


class LoadingClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A scikit-learn classifier of flow as loaded or unloaded, by a learned critical velocity.

    `X` has the nine fields of `FlowConditions`, in that order or as named columns.
    `y` is true, 1 or "loaded" for a loaded point, and false, 0 or "unloaded" otherwise.
    `angle_prior_sd` says how freely the velocity may fall below 35°; 0 fits one constant.
    """

    def __init__(self, angle_prior_sd: float = training.ANGLE_PRIOR_SD) -> None:
        self.angle_prior_sd = angle_prior_sd

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        onset: ArrayLike | None = None,
        source: ArrayLike | None = None,
    ) -> Self:
        """Fit the critical velocity to loaded and unloaded rows.

        `onset` marks rows that measure the critical velocity; the others only bound it. `source`
        groups the rows, to learn how much fields differ. It is never a feature.
        """
        matrix, classes = validate_data(self, X, y)
        check_consistent_length(matrix, onset, source)
        loaded, none = _means_loaded(classes), np.zeros(len(matrix), dtype=bool)
        labels = Labels(
            loaded=loaded,
            onset=none if onset is None else np.asarray(onset, dtype=bool),
            suspect=none,
            source=none if source is None else np.asarray(source),
        )
        self.classes_ = np.unique(classes)
        if len(self.classes_) == 1:  # onset rows alone: all are printed as loaded
            named = isinstance(self.classes_[0], str)
            self.classes_ = np.array(["loaded", "unloaded"] if named else [0, 1])
        self.model_ = training.fit(self._conditions(matrix), labels, self.angle_prior_sd)
        return self

    def predict_critical(self, X: ArrayLike) -> Critical:
        """Return each row's critical velocity, with its 90% interval in `details`."""
        check_is_fitted(self)
        return self.model_.critical(self._conditions(validate_data(self, X, reset=False)))

    def predict_proba(self, X: ArrayLike) -> Floats:
        loaded = self.predict_critical(X).details["probability_loaded"][:, None]
        return np.where(_means_loaded(self.classes_), loaded, 1 - loaded)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]

    def _conditions(self, matrix: Floats) -> FlowConditions:
        names = list(getattr(self, "feature_names_in_", []))
        if set(REQUIRED_FIELDS) <= set(names):
            matrix = matrix[:, [names.index(name) for name in REQUIRED_FIELDS]]
        if matrix.shape[1] != len(REQUIRED_FIELDS):
            raise ValueError(f"X needs the columns {', '.join(REQUIRED_FIELDS)}")
        return FlowConditions(**dict(zip(REQUIRED_FIELDS, matrix.T, strict=True)))


def _means_loaded(classes: NDArray[Any]) -> Mask:
    try:
        return np.array(
            [_MEANS_LOADED[c.lower() if isinstance(c, str) else c] for c in classes.tolist()]
        )
    except KeyError as error:
        raise ValueError(f"y must say loaded or unloaded, not {error}") from None

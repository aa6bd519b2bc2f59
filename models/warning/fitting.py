"""Fit the early warning to a fleet's examples."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from liqload.models.limits import Floats
from liqload.models.warning.examples import Examples
from liqload.models.warning.inputs import TERMS
from liqload.models.warning.model import WarningModel

# The starting model weighs as much as this many of the fleet's own onsets.
PRIOR_ONSETS = 10
_PRIOR_ROWS = 2000
_LEAST_SPREAD = 0.1
_FOLDS = 10


def fit(examples: Examples, start: WarningModel | None) -> WarningModel:
    """Fit the early warning by logistic regression, shrunk toward the `start` model if given."""
    terms, loaded, weights = examples.terms, examples.loaded, np.ones(len(examples))
    typical, spread = terms.mean(axis=0), np.maximum(terms.std(axis=0), _LEAST_SPREAD)
    if start:
        # scikit-learn cannot shrink toward given weights. So the starting model adds examples of
        # its own, each counted as loading and as not loading, in the shares that it expects.
        random = np.random.default_rng(0)
        made_up = random.choice(terms, _PRIOR_ROWS) + random.normal(
            0, spread / 2, (_PRIOR_ROWS, len(TERMS))
        )
        each = len(examples) * PRIOR_ONSETS / max(examples.onset_count, 1) / _PRIOR_ROWS
        chance = start.chances(made_up)
        terms = np.vstack([terms, made_up, made_up])
        loaded = np.concatenate([loaded, np.repeat([True, False], _PRIOR_ROWS)])
        weights = np.concatenate([weights, each * chance, each * (1 - chance)])
    regression, scaled = LogisticRegression(solver="newton-cholesky"), (terms - typical) / spread
    directions = np.array([term.direction for term in TERMS.values()])
    while True:
        regression.fit(scaled, loaded, sample_weight=weights)
        is_backwards = regression.coef_[0] * directions < -1e-9
        if not is_backwards.any():
            break
        scaled[:, is_backwards] = 0  # a reason that runs against physics would only mislead
    return WarningModel(
        intercept=round(float(regression.intercept_[0]), 4),
        weights=_by_term(regression.coef_[0] / spread),
        typical=_by_term(typical),
        onsets=examples.onset_count if start else 0,
        wells=examples.wells_with_onsets if start else 0,
    )


def chances_with_wells_left_out(examples: Examples, start: WarningModel) -> Floats:
    """Return each example's chance of loading, from a model fitted without its well.

    Days of one well are far from independent, so leaving out days would flatter the model.
    """
    wells, positions = np.unique(examples.well, return_inverse=True)
    # The wells with onsets are dealt out first, so that the folds share them evenly.
    has_onset = np.bincount(positions, examples.onset > 0) > 0
    folds = (np.argsort(np.argsort(~has_onset, kind="stable")) % _FOLDS)[positions]
    chances = np.empty(len(examples))
    for fold in range(min(len(wells), _FOLDS)):
        left_out = folds == fold
        chances[left_out] = fit(examples[~left_out], start).chances(examples.terms[left_out])
    return chances


def _by_term(values: Floats) -> dict[str, float]:
    return dict(zip(TERMS, values.round(4).tolist(), strict=True))

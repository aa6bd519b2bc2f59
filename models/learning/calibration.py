"""Shift a critical velocity to fit one field's observations.

The shift is the posterior mean of ln(field's / model's critical velocity) under three guards:
a heavy-tailed prior, so that enough labels can carry it far; a chance that any label is wrong;
and a discount on the first few labels, which tend to be the odd wells that caught someone's eye.
"""

from dataclasses import replace

import numpy as np

from liqload.models.classifier import LoadingModel
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats

WRONG_LABEL_RATE = 0.03
_HALF_TRUSTED_LABELS = 5
_PRIOR_DEGREES_OF_FREEDOM = 3
_SHIFTS = np.linspace(-2, 2, 801)
_BLOCK = 1000


def estimate_shift(model: LoadingModel, ratio: Floats, labels: Labels) -> tuple[float, float]:
    """The shift and its standard deviation, given each row's critical over actual velocity."""
    log_margin = np.log(np.clip(ratio, 1e-9, 1e9))
    evidence = np.zeros_like(_SHIFTS)
    for start in range(0, len(labels), _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, len(labels)))
        right = labels[rows].log_likelihood(log_margin[rows] + _SHIFTS[:, None], model.well_spread)
        # A wrong label is a coin toss, or an onset anywhere in a range of e² to one.
        mixed = (1 - WRONG_LABEL_RATE) * np.exp(right) + WRONG_LABEL_RATE / 2
        evidence += np.log(mixed).sum(axis=1)

    trust = len(labels) / (len(labels) + _HALF_TRUSTED_LABELS)
    freedom = _PRIOR_DEGREES_OF_FREEDOM
    prior = -(freedom + 1) / 2 * np.log1p((_SHIFTS / model.field_spread) ** 2 / freedom)
    posterior = prior + trust * evidence
    weights = np.exp(posterior - posterior.max())
    shift = np.average(_SHIFTS, weights=weights)
    return float(shift), float(np.sqrt(np.average((_SHIFTS - shift) ** 2, weights=weights)))


def calibrate(model: LoadingModel, ratio: Floats, labels: Labels) -> LoadingModel:
    shift, uncertainty = estimate_shift(model, ratio, labels)
    return replace(
        model,
        field_shift=round(model.field_shift + shift, 4) + 0.0,
        field_spread=max(round(uncertainty, 4), 0.01),
        calibration_labels=model.calibration_labels + len(labels),
    )

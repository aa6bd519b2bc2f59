"""Shift a critical velocity to fit one field's observations.

The shift is the posterior median of ln(field's / model's critical velocity) under three guards:
a heavy-tailed prior, so that enough labels can carry it far; a chance that any label is wrong;
and a discount on the first few labels, which tend to be the odd wells that caught someone's eye.
Each side of the shift has its own uncertainty, since labels may bound it from one side only.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from liqload.models.classifier import Z_90, LoadingModel
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats

WRONG_LABEL_RATE = 0.03
_HALF_TRUSTED_LABELS = 10
_FORMAT_1_HALF_TRUSTED_LABELS = 5
_PRIOR_DEGREES_OF_FREEDOM = 3
_LEAST_SPREAD = 0.01
_SHIFTS, _STEP = np.linspace(-2, 2, 801, retstep=True)
_EDGES = np.append(_SHIFTS - _STEP / 2, _SHIFTS[-1] + _STEP / 2)
_BLOCK = 1000


class Shift(NamedTuple):
    """A field's shift in ln(critical velocity), with its spreads above and below."""

    value: float
    spread: float
    spread_low: float | None


def estimate_shift(model: LoadingModel, ratio: Floats, labels: Labels) -> Shift:
    """Estimate a field's shift, from each row's critical over actual velocity and its label."""
    evidence = _log_evidence(model, ratio, labels)
    if model.field_spread_low is None:
        return _format_1_shift(evidence, len(labels), model.field_spread)

    # Student's t on each side, scaled to the model's own 90% interval, so that labels that say
    # nothing do not widen it.
    freedom = _PRIOR_DEGREES_OF_FREEDOM
    spreads = np.where(_EDGES < 0, model.field_spread_low, model.field_spread)
    cumulative = stdtr(freedom, _EDGES / spreads * stdtrit(freedom, 0.95) / Z_90)
    prior = np.diff(cumulative[1:-1], prepend=0, append=1)  # the end cells hold the tails
    # The long side hardly resists a label, so only a steep discount keeps a few from carrying it.
    trust = len(labels) ** 2 / (len(labels) ** 2 + _HALF_TRUSTED_LABELS**2)
    below = np.append(0, np.cumsum(prior * np.exp(trust * (evidence - evidence.max()))))
    # Not the mean: the long side would drag it down with no evidence at all.
    low, median, high = np.interp([0.05, 0.5, 0.95], below / below[-1], _EDGES).tolist()
    return Shift(median, (high - median) / Z_90, (median - low) / Z_90)


def calibrate(model: LoadingModel, ratio: Floats, labels: Labels) -> LoadingModel:
    """Return the classifier with its critical velocity and its doubt fitted to one field."""
    shift = estimate_shift(model, ratio, labels)
    return replace(
        model,
        field_shift=round(model.field_shift + shift.value, 4) + 0.0,
        field_spread=_rounded_spread(shift.spread),
        field_spread_low=None if shift.spread_low is None else _rounded_spread(shift.spread_low),
        calibration_labels=model.calibration_labels + len(labels),
    )


def _log_evidence(model: LoadingModel, ratio: Floats, labels: Labels) -> Floats:
    """Return the log likelihood of each candidate shift, allowing for a few wrong labels."""
    log_margin = np.log(np.clip(ratio, 1e-9, 1e9))
    evidence = np.zeros_like(_SHIFTS)
    for start in range(0, len(labels), _BLOCK):
        rows = np.arange(start, min(start + _BLOCK, len(labels)))
        right = labels[rows].log_likelihood(log_margin[rows] + _SHIFTS[:, None], model.well_spread)
        # A wrong label is a coin toss, or an onset anywhere in a range of e² to one.
        mixed = (1 - WRONG_LABEL_RATE) * np.exp(right) + WRONG_LABEL_RATE / 2
        evidence += np.log(mixed).sum(axis=1)
    return evidence


def _format_1_shift(evidence: Floats, count: int, spread: float) -> Shift:
    """Return the posterior mean and deviation under the symmetric prior of format 1 models."""
    freedom = _PRIOR_DEGREES_OF_FREEDOM
    trust = count / (count + _FORMAT_1_HALF_TRUSTED_LABELS)
    prior = -(freedom + 1) / 2 * np.log1p((_SHIFTS / spread) ** 2 / freedom)
    posterior = prior + trust * evidence
    weights = np.exp(posterior - posterior.max())
    shift = np.average(_SHIFTS, weights=weights)
    variance = np.average((_SHIFTS - shift) ** 2, weights=weights)
    return Shift(float(shift), float(np.sqrt(variance)), None)


def _rounded_spread(spread: float) -> float:
    return max(round(spread, 4), _LEAST_SPREAD)

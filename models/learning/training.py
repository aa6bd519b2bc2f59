"""Fit the classifier by maximum a posteriori likelihood, in three stages.

First the effect of the liquid rate, within each source. Then the median critical velocity, with
every row weighing the same. Then the scatter about it, split into a part between wells and a part
between sources, which stands for an unseen field.
The low side of that part is not fitted: it comes from fields that the table does not hold.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from liqload.models.classifier import (
    RANGED_FIELDS,
    Z_90,
    LoadingModel,
    liquid_feature,
    low_angle_feature,
)
from liqload.models.conditions import FlowConditions
from liqload.models.learning.labels import Labels
from liqload.models.limits import Floats, ImpossibleInputError

MINIMUM_ROWS = 10
ANGLE_PRIOR_SD = 0.1
# The prior doubt in the liquid rate's exponent, how far it differs between sources (the two labs
# give 0.05 and 0.10), and the scatter of ln Ku in one source.
_LIQUID_PRIOR_SD, _LIQUID_SOURCE_SD, _REPEAT_SCATTER = 0.1, 0.05, 0.1
# Published well sets put the best constant Ku between about 2 and 6, which is ±2 of this spread.
# A handful of sources cannot settle it alone, so it is the centre of a log-normal prior.
_SPREAD_PRIOR = 0.25
_SPREAD_PRIOR_SD = 0.5
# A Sichuan field loaded at 0.4 of the median. Taking that as the low end of the 90% interval for
# fields puts one well in eight under 0.5, where 2 of 14 shale wells first slumped.
_LOW_FIELD_FACTOR = 0.4
_FIELD_SPREAD_LOW = -math.log(_LOW_FIELD_FACTOR) / Z_90
_DIGITS = 4  # so that the version does not depend on the machine's rounding

_FIELD_OFFSETS = np.linspace(-5, 5, 161)
_FIELD_WEIGHTS = np.exp(-0.5 * _FIELD_OFFSETS**2) / np.exp(-0.5 * _FIELD_OFFSETS**2).sum()


def fit(
    conditions: FlowConditions, labels: Labels, angle_prior_sd: float = ANGLE_PRIOR_SD
) -> LoadingModel:
    """Fit the classifier. With `angle_prior_sd` of 0, it is one Kutateladze number."""
    conditions, labels = conditions[~labels.suspect], labels[~labels.suspect]
    _require_enough(conditions, labels)
    log_ku = np.log(conditions.vsg_m_s / conditions.kutateladze_velocity_m_s)
    liquid = liquid_effect(conditions, labels, log_ku) if angle_prior_sd else 0.0
    log_ku -= liquid * liquid_feature(conditions)
    feature = low_angle_feature(conditions)

    def median_cost(parameters: Floats) -> float:
        intercept, scaled_slope, log_spread = parameters
        margin = intercept + scaled_slope * angle_prior_sd * feature - log_ku
        likelihood = labels.log_likelihood(margin, np.exp(log_spread)).sum()
        return 0.5 * scaled_slope**2 + _spread_penalty(log_spread) - likelihood

    start = [np.median(log_ku), 0, np.log(_SPREAD_PRIOR)]
    intercept, scaled_slope, _ = _minimise(median_cost, start)
    low_angle = scaled_slope * angle_prior_sd
    well_spread, field_spread = split_scatter(intercept + low_angle * feature - log_ku, labels)
    return LoadingModel(
        _rounded(intercept),
        _rounded(low_angle),
        _rounded(well_spread),
        _rounded(field_spread),
        training_rows=len(labels),
        training_range={
            name: [float(bound(getattr(conditions, name))) for bound in (np.min, np.max)]
            for name in RANGED_FIELDS
        },
        field_spread_low=_rounded(max(field_spread, _FIELD_SPREAD_LOW)),
        liquid=_rounded(liquid),
    )


def liquid_effect(conditions: FlowConditions, labels: Labels, log_ku: Floats) -> float:
    """Return the exponent of the liquid rate in Ku at onset, which is at least 0.

    Only onsets of one source at one angle are compared, since across sources each field's own level
    hides the effect. The sources' exponents differ, so none counts for much more than another, and
    their mean is shrunk toward 0.
    """
    total, weight = 0.0, _LIQUID_PRIOR_SD**-2
    for source in np.unique(labels.source):
        rows = labels.onset & (labels.source == source)
        _, angle = np.unique(
            conditions.angle_from_horizontal_deg[rows].round(), return_inverse=True
        )
        x, y = (
            each - (np.bincount(angle, each) / np.bincount(angle))[angle]
            for each in (liquid_feature(conditions)[rows], log_ku[rows])
        )
        # x·y / x·x is the source's exponent, with a variance of this over x·x.
        doubt = _REPEAT_SCATTER**2 + _LIQUID_SOURCE_SD**2 * (x @ x)
        total, weight = total + x @ y / doubt, weight + x @ x / doubt
    return max(float(total / weight), 0.0)


def split_scatter(log_margin: Floats, labels: Labels) -> tuple[float, float]:
    """Split the scatter about the median into that between a field's wells and between fields."""
    members = labels.source[:, None] == np.unique(labels.source)

    def cost(log_spreads: Floats) -> float:
        within, between = np.exp(log_spreads)
        by_row = labels.log_likelihood(log_margin + between * _FIELD_OFFSETS[:, None], within)
        by_source = logsumexp(by_row @ members, b=_FIELD_WEIGHTS[:, None], axis=0)
        return _spread_penalty(log_spreads).sum() - by_source.sum()

    within, between = np.exp(_minimise(cost, [np.log(_SPREAD_PRIOR)] * 2))
    # The median itself rests on only this many sources.
    return within, between * np.sqrt(1 + 1 / members.shape[1])


def _rounded(value: float) -> float:
    return round(float(value), _DIGITS) + 0.0  # never −0.0


def _spread_penalty(log_spread: Floats) -> Floats:
    return 0.5 * ((log_spread - np.log(_SPREAD_PRIOR)) / _SPREAD_PRIOR_SD) ** 2


def _minimise(cost: Callable[[Floats], float], start: list[float]) -> Floats:
    return minimize(cost, start, method="BFGS", jac="3-point", options={"gtol": 1e-5}).x


def _require_enough(conditions: FlowConditions, labels: Labels) -> None:
    if len(labels) < MINIMUM_ROWS:
        raise ImpossibleInputError("labels", f"number {len(labels)}; a fit needs {MINIMUM_ROWS}")
    if not labels.onset.any() and labels.loaded.all() == labels.loaded.any():
        raise ImpossibleInputError("labels", "need onset rows, or both loaded and unloaded ones")
    if not conditions.vsg_m_s.all():
        raise ImpossibleInputError("vsg_m_s", "must be above zero in training rows")

"""Fit a new early warning model, test it against the active one, and score the winner."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from sklearn.metrics import average_precision_score, log_loss, roc_auc_score

from liqload.models.limits import Floats, Mask
from liqload.models.warning.examples import Examples
from liqload.models.warning.fitting import chances_with_wells_left_out, fit
from liqload.models.warning.model import WarningModel
from liqload.models.warning.scorecard import Band, LearningReport, Ranking, WarningScorecard
from liqload.models.warning.watch import CRITERIA

LISTED = 10
_BAND_EDGES = (0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 1)
_FEWEST_UNSEEN_ONSETS = 5


class Learned(NamedTuple):
    """The new model, better or not, or the present one if none could be fitted; and a report."""

    model: WarningModel
    report: LearningReport


def learn(examples: Examples, present: WarningModel, is_unseen: Mask | None = None) -> Learned:
    """Fit an early warning, and report whether it beats the present one on unseen examples.

    `is_unseen` marks the examples that the present model was not fitted to; by default, all.
    """
    onsets, wells = examples.onset_count, examples.wells_with_onsets
    model, chances, is_better = present, present.chances(examples.terms), False
    kept = "the present model is kept" if present.onsets else "the starting model is kept"
    if obstacle := _why_no_fit(examples, is_unseen):
        reason = f"{obstacle} {kept}."
    else:
        start = WarningModel.starting()
        model, new = fit(examples, start), chances_with_wells_left_out(examples, start)
        tested = slice(None) if is_unseen is None else is_unseen
        losses = [
            log_loss(examples.loaded[tested], p[tested], labels=[0, 1]) for p in (new, chances)
        ]
        is_better = bool(losses[0] < losses[1])
        chances = new if is_better else chances
        reason = f"A model fitted to {onsets} onsets in {wells} wells " + (
            "does better than the one before on wells that it had not seen."
            if is_better
            else f"does no better on wells that it had not seen, so {kept}."
        )
    if is_unseen is not None and not is_better:
        examples, chances = examples[is_unseen], chances[is_unseen]
    report = LearningReport(
        wells=len(examples.names),
        onsets=onsets,
        wells_with_onsets=wells,
        is_better=is_better,
        scored="new" if is_better else "earlier" if present.onsets else "starting",
        reason=reason,
        scorecard=score(examples, chances) if 0 < examples.loaded.sum() < len(examples) else None,
    )
    return Learned(model, report)


def _why_no_fit(examples: Examples, is_unseen: Mask | None) -> str | None:
    """Return the start of a sentence on why no model can be fitted and tested, if none can."""
    if not len(examples):
        return "No well has over a month of daily or weekly readings to learn from, so"
    if not examples.onset_count:
        return "No well has begun to load with a month of readings after it, so"
    if examples.wells_with_onsets < 2:
        return "Only one well has loaded, so a new model could not be tested on another, and"
    if is_unseen is not None and examples[is_unseen].onset_count < _FEWEST_UNSEEN_ONSETS:
        return "There have been too few onsets since the last fit to test a new one, so"
    return None


def score(examples: Examples, chances: Floats) -> WarningScorecard:
    """Score the chances against what the wells did, beside ranking them by each criterion."""
    loaded = examples.loaded
    _, week, sizes = np.unique(examples.day // 7, return_inverse=True, return_counts=True)
    listed, week_starts = np.clip(sizes // 3, 1, LISTED), np.cumsum(sizes) - sizes

    def ranking(scores: Floats) -> Ranking:
        order = np.lexsort((-scores, week))
        is_listed = np.arange(len(order)) - week_starts[week[order]] < listed[week[order]]
        return Ranking(
            auc=round(float(roc_auc_score(loaded, scores)), 3),
            average_precision=round(float(average_precision_score(loaded, scores)), 3),
            loaded_of_listed=round(float(loaded[order][is_listed].sum() / len(sizes)), 2),
        )

    rankers = {"warning": chances} | dict(zip(CRITERIA, -examples.ratios.T, strict=True))
    return WarningScorecard(
        examples=len(examples),
        share_loaded=round(float(loaded.mean()), 3),
        listed=round(float(listed.mean()), 1),
        loaded_by_chance=round(float((np.bincount(week, loaded) / sizes * listed).mean()), 2),
        brier_skill=round(float(1 - np.mean((chances - loaded) ** 2) / loaded.var()), 3),
        rankings={name: ranking(scores) for name, scores in rankers.items()},
        bands=bands(examples, chances),
    )


def bands(examples: Examples, chances: Floats) -> list[Band]:
    """Return the mean stated chance and the share that loaded, in each band of chance."""
    band = np.digitize(chances, _BAND_EDGES[1:-1])
    return [
        Band(
            low=low,
            high=high,
            examples=int(inside.sum()),
            onsets=examples[inside].onset_count,
            stated=round(float(chances[inside].mean()), 3),
            happened=round(float(examples.loaded[inside].mean()), 3),
        )
        for number, (low, high) in enumerate(pairwise(_BAND_EDGES))
        if (inside := band == number).any()
    ]

"""Calibrate the critical rate to one field, and test the result on wells left out of the fit."""

import math

import numpy as np

from liqload.models.classifier import LoadingModel
from liqload.models.learning.calibration import calibrate, estimate_shift
from liqload.models.learning.labels import Labels
from liqload.models.learning.metrics import Answers, measure
from liqload.models.learning.report import CalibrationReport, MethodCalibration
from liqload.service.advice.labelled import Labelled
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import counted
from liqload.service.scoring.readings import Record

_FOLDS = 10
_FEW_WELLS = 5


def fit_field(data: Labelled, base: LoadingModel) -> tuple[LoadingModel, CalibrationReport]:
    """Calibrate the classifier to one field's labels, less the suspect ones, and report on it.

    For the accuracy after, each well is scored by a fit that left it out.
    """
    usable = ~data.labels.suspect
    if not usable.any():
        raise InputError("every labelled row is marked suspect", "kind")
    conditions, labels = data.conditions[usable], data.labels[usable]
    names, well = np.unique(data.wells[usable], return_inverse=True)
    folds = [well % _FOLDS == fold for fold in range(min(len(names), _FOLDS))]
    before = {name: Answers.of(r[usable] > 1, ratio=r[usable]) for name, r in data.ratios.items()}
    before["classifier"] = Answers.of_model(base, conditions)

    methods = {}
    for name, answers in before.items():
        after = Answers.of(np.zeros(len(labels), dtype=bool))
        for held_out in folds if len(folds) > 1 else ():
            local = calibrate(base, answers.ratio[~held_out], labels[~held_out])
            if name == "classifier":
                after.put(held_out, Answers.of_model(local, conditions[held_out]))
            else:
                ratio = answers.ratio[held_out] * math.exp(local.field_shift - base.field_shift)
                after.put(held_out, Answers.of(ratio > 1, ratio=ratio))
        methods[name] = MethodCalibration(
            factor=round(math.exp(estimate_shift(base, answers.ratio, labels)[0]), 3),
            before=measure(answers, labels),
            after=measure(after, labels) if len(folds) > 1 else None,
        )

    model = calibrate(base, before["classifier"].ratio, labels)
    report = CalibrationReport(
        inferred=False,
        labels=len(labels),
        wells=len(names),
        base_version=base.version,
        model_version=model.version,
        methods=methods,
        left_out=data.left_out,
        warnings=_warnings(labels, len(names)),
    )
    return model, report


def _warnings(labels: Labels, well_count: int) -> list[str]:
    warnings = []
    if well_count < _FEW_WELLS:
        warnings.append(
            f"Labels on only {counted(well_count, 'well')} may not speak for the field. "
            "Fewer than ten labels move the critical rate little."
        )
    if not labels.onset.any() and labels.loaded.all() == labels.loaded.any():
        warnings.append("All labels agree, so they bound the critical rate from one side only.")
    return warnings


def typical_onset(study: WellStudy) -> Record | None:
    """Return the first day of a well's median slump as a reading labelled "onset", if any."""
    slumps = [each for each in study.history.slumps if each.teaches]
    if not slumps:
        return None
    slump = sorted(slumps, key=lambda each: each.onset_ratio)[len(slumps) // 2]
    first = next(each for each in study.history.series if each.day.number == slump.start)
    reading = study.readings[first.reading_id]
    label = {"gas_rate": slump.onset_rate, "observed": "onset", "source": "field"}
    return Record(study.name, reading.time, reading.given | label)

"""Fit a field's calibration, and put versions of it in and out of force."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from liqload.service.actions import questions, rescoring
from liqload.service.actions.service import Definitions, Service
from liqload.service.advice.calibration import fit_field, typical_onset
from liqload.service.advice.labelled import Labelled
from liqload.service.ingest.readings_table import Batch
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import time_text
from liqload.service.language.times import instant
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scorer import Scorer
from liqload.service.store import calibrations, fleet, names, observations, predictions, status
from liqload.service.store.paging import Page, Window

NEAREST_READING = timedelta(days=3)


def fit(service: Service, field: str, from_slumps: bool = False) -> calibrations.Calibration:
    """A new version, which has no effect until it is activated."""
    labels, left_out = (_inferred if from_slumps else _observed)(service, field)
    if not labels:
        what = "well that has slumped" if from_slumps else "observation that can be used"
        raise InputError("; ".join([f"field '{field}' has no {what}", *left_out[:3]]), "field")
    wells = Definitions(service).described({each.well or "" for each in labels})
    by_kind: dict[Kind, list[Record]] = defaultdict(list)
    for each in labels:
        by_kind["reading" if "gas_rate" in each.values else "conditions"].append(each)
    batches = [Batch(Readings.of(kind, alike), wells) for kind, alike in by_kind.items()]
    data = Labelled.of(batches, Scorer(service.settings, service.model))
    model, report = fit_field(replace(data, left_out=left_out + data.left_out), service.model)
    if from_slumps:
        report["inferred"] = True
        report["warnings"].append(
            "The onsets are inferred from slumps, one for each well. Wells that have not slumped "
            "are left out, so where many flow steadily below critical, the factor is too high."
        )
    with service.database.write() as connection:
        return calibrations.add(connection, field, model, report)


def _observed(service: Service, field: str) -> tuple[list[Record], list[str]]:
    """Each observation labels the well's last flowing reading at or shortly before its time."""
    labels, left_out = [], []
    with service.database.read() as connection:
        for seen in observations.of_field(connection, field):
            well, time = seen["well"], seen["time"]
            found = predictions.last_flowing(connection, well, time)
            if (
                found
                and instant(time) - instant(found["time"] or found["created_at"]) <= NEAREST_READING
            ):
                labels.append(as_record(found, observed=seen["observed"], source="field"))
            else:
                left_out.append(
                    f"{well} at {time_text(time)}: no flowing reading in the "
                    f"{NEAREST_READING.days} days up to then"
                )
    return labels, left_out


def _inferred(service: Service, field: str) -> tuple[list[Record], list[str]]:
    with service.database.read() as connection:
        in_field = fleet.wells_of(connection, field)
    onsets = {name: typical_onset(questions.subject(service, name)) for name in in_field}
    left_out = [f"{name}: it has not slumped" for name, onset in onsets.items() if onset is None]
    return [onset for onset in onsets.values() if onset], left_out


def listing(
    service: Service, window: Window, field: str | None = None
) -> Page[calibrations.Calibration]:
    with service.database.read() as connection:
        return calibrations.listing(connection, window, field)


def get(service: Service, id_: int) -> calibrations.Calibration:
    with service.database.read() as connection:
        return calibrations.get(connection, id_)


def activate(service: Service, id_: int) -> calibrations.Calibration:
    return _switch(service, id_, calibrations.activate)


def roll_back(service: Service, id_: int) -> calibrations.Calibration:
    return _switch(service, id_, calibrations.roll_back)


def _switch(
    service: Service, id_: int, change: Callable[[sa.Connection, int], calibrations.Calibration]
) -> calibrations.Calibration:
    with service.database.write() as connection:
        changed = change(connection, id_)
        names.revise(connection)
        due = status.make_field_due(connection, changed["field"])
    rescoring.at_once(service, due, whole=True)
    return changed

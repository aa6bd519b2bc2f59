"""Fit a field's calibration, and put versions of it in and out of force."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from liqload.service.actions import rescoring
from liqload.service.actions.service import Definitions, Service
from liqload.service.advice.calibration import fit_field
from liqload.service.advice.labelled import Labelled
from liqload.service.ingest.readings_file import Batch
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import time_text
from liqload.service.language.times import instant
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scorer import Scorer
from liqload.service.store import calibrations, names, observations, predictions, status
from liqload.service.store.paging import Page, Window

NEAREST_READING = timedelta(days=3)


def fit(service: Service, field: str) -> calibrations.Calibration:
    """A new version, which has no effect until it is activated.

    Each observation labels the well's last flowing reading at or shortly before its time.
    """
    records: dict[Kind, list[Record]] = {"reading": [], "conditions": []}
    unmatched = []
    with service.database.read() as connection:
        for seen in observations.of_field(connection, field):
            well, time = seen["well"], seen["time"]
            found = predictions.last_flowing(connection, well, time)
            if (
                found
                and instant(time) - instant(found["time"] or found["created_at"]) <= NEAREST_READING
            ):
                kind: Kind = "reading" if "reading" in found["inputs"] else "conditions"
                records[kind].append(as_record(found, observed=seen["observed"], source="field"))
            else:
                unmatched.append(
                    f"{well} at {time_text(time)}: no flowing reading in the "
                    f"{NEAREST_READING.days} days up to then"
                )
    if not any(records.values()):
        raise InputError(
            "; ".join([f"field '{field}' has no observation that can be used", *unmatched[:3]]),
            "field",
        )
    wells = Definitions(service).described(
        {each.well or "" for group in records.values() for each in group}
    )
    batches = [Batch(Readings.of(kind, group), wells) for kind, group in records.items() if group]
    data = Labelled.of(batches, Scorer(service.settings, service.model))
    fitted = fit_field(replace(data, left_out=unmatched + data.left_out), service.model)
    with service.database.write() as connection:
        return calibrations.add(connection, field, *fitted)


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

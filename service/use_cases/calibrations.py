"""Fit the loading model to one field, and activate or roll back versions of that calibration."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from liqload.service.advice.calibration import fit_field, typical_onset
from liqload.service.advice.labelled import Labelled
from liqload.service.ingest.reading.readings_table import Batch
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import time_text
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scorer import Calibrated, Scorer
from liqload.service.store import calibrations, changes, fleet, observations, readings, versions
from liqload.service.store.bulk import groups
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases import well_studies
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.observations import NO_READING, labelled_reading
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.well_state.replay import score_stored


class Change(NamedTuple):
    well: str
    now: str
    then: str


class Effect(NamedTuple):
    """The wells that would change status, out of the field's `wells` in service."""

    wells: int
    changes: list[Change]


def fit(service: Service, field: str, from_slumps: bool = False) -> calibrations.Calibration:
    """Store an inactive calibration, fitted to a field's observations or its slumps' onsets."""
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
    """Return a field's observed readings, and a note on each observation that matches none."""
    labels, left_out = [], []
    with service.database.read() as connection:
        for seen in observations.of_field(connection, field):
            if found := labelled_reading(connection, seen):
                labels.append(as_record(found, observed=seen["observed"], source="field"))
            else:
                left_out.append(f"{seen['well']} at {time_text(seen['time'])}: {NO_READING}")
    return labels, left_out


def _inferred(service: Service, field: str) -> tuple[list[Record], list[str]]:
    """Return each well's typical reading as a slump starts, and notes on those with none."""
    with service.database.read() as connection:
        in_field = fleet.wells_of(connection, field)
    onsets = {name: typical_onset(well_studies.study(service, name)) for name in in_field}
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


def effect(service: Service, id_: int) -> Effect:
    """Return what activating a calibration, or rolling back an active one, would change."""
    with service.database.read() as connection:
        chosen, (_, active) = calibrations.get(connection, id_), calibrations.active(connection)
        field, other = chosen["field"], chosen["replaced"] if chosen["active"] else id_
        instead = {field: calibrations.calibrated(connection, other)} if other else {}
        ids = fleet.last_flowing_readings(connection, field)
        stored = [each for group in groups(ids) for each in readings.by_id(connection, group)]
    wells = Definitions(service).described({each.well for each in stored})

    def statuses(by_field: Mapping[Any, Calibrated]) -> dict[str, str]:
        scorer = Scorer(service.settings, service.model, dict(by_field))
        return {
            each.well: "at_risk" if at_risk else state
            for alike, scored in score_stored(stored, scorer, wells)
            for each, state, at_risk in zip(
                alike, scored.results.status, scored.results.at_risk, strict=True
            )
        }

    before, after = statuses(active), statuses(instead)
    found = [Change(name, before[name], after[name]) for name in sorted(before)]
    return Effect(len(before), [each for each in found if each.now != each.then])


def activate(service: Service, id_: int) -> calibrations.Calibration:
    field = get(service, id_)["field"]
    with making(service, "activation", whole=True) as change:
        change.call(f"Activated calibration {id_} of {field}")
        old = change.read("calibration", [field])[field]
        change.set("calibration", {field: versions.activated(old, id_)})
    return get(service, id_)


def roll_back(service: Service, id_: int) -> calibrations.Calibration:
    """Return a field to the calibration that it used before this one."""
    field = get(service, id_)["field"]
    with making(service, "activation", whole=True) as change:
        change.call(f"Rolled back calibration {id_} of {field}")
        old = change.read("calibration", [field])[field]
        since = changes.activated_at(change.connection, field, id_)
        change.set("calibration", {field: versions.rolled_back(old, id_, f"calibration {id_}")})
        change.rewind(since)
    return get(service, id_)

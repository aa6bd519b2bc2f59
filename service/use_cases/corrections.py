"""Correct stored readings: one by hand, or many with a file that has only some of their values."""

from datetime import date
from typing import NamedTuple

import numpy as np
import orjson

from liqload.service.ingest.reading.amounts import AMOUNTS
from liqload.service.language.presentation import round_all
from liqload.service.language.times import slot_of
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.readings import Readings
from liqload.service.store import readings, recording, runs
from liqload.service.use_cases import predictions
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.intake import Prepared
from liqload.service.use_cases.service import Service
from liqload.service.well_state.repeats import Earlier, Origin
from liqload.service.well_state.replay import StoredReading


class Effect(NamedTuple):
    """What storing some rows would do. An `overruled` one repeats a value since taken back."""

    new: int
    same: int
    replaced: list[tuple[str, date | None]]
    overruled: list[tuple[str, date | None]]


def reading(service: Service, prediction_id: int) -> StoredReading:
    with service.database.read() as connection:
        return readings.behind(connection, prediction_id)[0]


def correct(service: Service, corrected: Readings) -> None:
    """Store one reading in place of that for its well and time. Undoing this withdraws it."""
    old = _current(service, corrected).get(0)
    (answer,) = predictions.predict(service, [corrected])
    with making(service, "correction") as change:
        new, change.entry["created_at"] = readings.behind(change.connection, answer["id"])
        change.call(f"Corrected {predictions.in_words(new)}")
        before = {"withdrawn": True, "values": orjson.loads(old.given) if old else {}}
        after, key = {"withdrawn": False, "values": new.given}, str(new.id)
        change.log("reading", {key: before}, {key: after}, {key: new.well})


def keep_other_values(service: Service, batch: Readings) -> None:
    """Fill in what a batch's rows leave out, from the readings that they would replace."""
    old = {at: orjson.loads(each.given) for at, each in _current(service, batch).items()}
    gas, had_hours = batch.number("gas_rate"), ~np.isnan(batch.number("hours_on"))
    own = {name: ~np.isnan(batch.number(name)) for name in AMOUNTS}
    has_wellhead = batch.number("wellhead_pressure") > 0
    for at, values in old.items():
        # The hours of a day of flow say nothing of a shut-in, or the other way round.
        if not (gas[at] > 0 and values.get("gas_rate")):
            values = {
                n: v for n, v in values.items() if not n.startswith("hours") and n not in AMOUNTS
            }
        if has_wellhead[at] and "wellhead_pressure" not in values:
            values.pop("tubing_pressure", None)  # or it would overrule the new pressure
        for name, value in values.items():
            if isinstance(value, str):
                words = batch.text.setdefault(name, batch.words(name))
                words[at] = words[at] or value
            elif np.isnan(batch.number(name)[at]) and at not in batch.unreadable.get(name, ()):
                batch.numbers.setdefault(name, batch.number(name))[at] = value
    # A volume that was spread over its whole period flowed only for the hours that are kept.
    hours = batch.number("hours_on")
    whole = np.nan_to_num(batch.number("hours_covered"), nan=24)
    for flag in batch.findings.flags.keys() & {"assumed_24_hours", "assumed_whole_period"}:
        is_timed = batch.findings.flags[flag] & ~had_hours & (hours > 0)
        batch.findings.flags[flag] &= ~is_timed
        for name in own.keys() & batch.numbers.keys():
            rows = is_timed & own[name]
            batch.numbers[name][rows] = round_all(
                batch.numbers[name][rows] * whole[rows] / hours[rows], INPUT_DIGITS
            )


def effect(service: Service, batch: Prepared, zone: str) -> Effect:
    """Return what storing a batch of an upload would do, by the rules that storing follows."""
    with service.database.read() as connection:
        origin = Origin(0, None, False, set(), runs.other_zones(connection, zone))
        plan = recording.plan(
            connection, batch.given, batch.answers, batch.kept, origin, recording.marks(connection)
        )
    given, repeats = batch.scored.readings, plan.added.repeats
    replaced = [(given.well[at] or "", given.time[at]) for at in sorted(plan.replacing)]
    old = [
        (given.well[at] or "", given.time[at])
        for at in plan.added.overruled(batch.scored.rejections)
    ]
    new = plan.added.readings.keys() & plan.added.predictions.keys() - plan.replacing
    return Effect(len(new), len(repeats) - len(old), replaced, old)


def _current(service: Service, batch: Readings) -> dict[int, Earlier]:
    """Return the reading that now counts at each row's well and time, if there is one."""
    twin_of = service.settings.calendar.twin_of
    slots = {t: [slot_of(e) for e in (t, twin_of(t)) if e] for t in set(batch.time) if t}
    rows = enumerate(zip(batch.well, batch.time, strict=True))
    places = {
        at: [(well, slot) for slot in slots[time]] for at, (well, time) in rows if well and time
    }
    with service.database.read() as connection:
        stored = readings.at_places(connection, {p for each in places.values() for p in each}, {})
    return {
        at: each
        for at, own in places.items()
        for place in own
        for each in stored.get(place, ())
        if each.is_current and each.stands
    }

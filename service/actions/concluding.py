"""Conclude a few wells afresh. The work is done outside the lock, and stored only for wells
that nobody has written to meanwhile; the others stay due.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta, tzinfo
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.actions.service import Definitions, Service
from liqload.service.following.replay import Replay, StoredReading, replay, score_stored
from liqload.service.language.times import local_start, now
from liqload.service.scoring.scored import Scored
from liqload.service.store import alerts, moments, readings, recording, runs, status
from liqload.service.store.encoding import PredictionColumns, bases


class _Answers(NamedTuple):
    readings: list[StoredReading]
    scored: Scored
    columns: PredictionColumns


class _Look:
    """Some wells as they were at one moment, and the way to store what follows from that."""

    def __init__(self, service: Service, names: Collection[str]) -> None:
        with service.database.read() as connection:
            self._marks, self.saved = recording.marks(connection), status.saved(connection, names)
        definitions = Definitions(service)
        self.scorer, self.wells = definitions.scorer, definitions.described(self.saved)

    def answer(self, stored: Sequence[StoredReading]) -> list[_Answers]:
        """New predictions for those readings whose latest one would now be different."""
        outdated = [
            reading
            for alike, scored in score_stored(stored, self.scorer, self.wells)
            for index, (reading, basis) in enumerate(
                zip(
                    alike,
                    bases(scored.inputs_json(), scored.results, self.scorer.basis),
                    strict=True,
                )
            )
            if basis != reading.basis and index not in scored.rejections
        ]
        return [
            _Answers(alike, scored, PredictionColumns.of(scored, self.scorer.basis))
            for alike, scored in score_stored(outdated, self.scorer, self.wells)
        ]

    def untouched(self, connection: sa.Connection) -> set[str]:
        """Any change to a well's facts raises its version, or adds a reading."""
        versions = status.versions(connection, self.saved)
        same = {name for name, each in self.saved.items() if versions.get(name) == each.version}
        return same - recording.wells_written_since(connection, self._marks)


def redo_present(service: Service, names: Collection[str]) -> set[str]:
    """Score each well's latest readings again, and leave the rest due. Returns those done."""
    look = _Look(service, names)
    latest = {
        id_ for s in look.saved.values() for id_ in (s.reading_id, s.flowing_reading_id) if id_
    }
    with service.database.read() as connection:
        stored = [each for each in readings.by_id(connection, latest) if each.is_current]
    answers = look.answer(stored)
    standings = {
        reading.id: "at_risk" if at_risk else state
        for alike, scored, _ in answers
        for reading, state, at_risk in zip(
            alike, scored.results.status, scored.results.at_risk, strict=True
        )
    }
    with service.database.write() as connection:
        done = look.untouched(connection)
        _store(connection, answers, done)
        status.save(connection, [{"name": name, "is_outdated": False} for name in done])
        moved = [
            {"name": name, "standing": standings[id_]}
            for name in done
            if (id_ := look.saved[name].reading_id) and id_ in standings
        ]
        status.save(connection, moved)
    return done


def redo_history(
    service: Service, names: Collection[str], days: int | None
) -> tuple[set[str], int]:
    """Go through each well's whole history, and store new predictions for its last `days`, or for
    all of it. Returns the wells that were done, and how many predictions that added.
    """
    look = _Look(service, names)
    with service.database.read() as connection:
        stored = readings.of_wells(connection, look.saved)
    found = replay(look.saved, stored, look.scorer, look.wells)
    zone, rows = service.settings.zone, {}
    for name, sifted in found.wells.items():
        outcome = sifted.follower(service.settings.confirm_readings).finish()
        due_at = local_start(date.fromordinal(sifted.next_day), zone) if sifted.next_day else None
        rows[name] = status.conclusion(name, outcome, service.basis, due_at)
    answers = look.answer(_to_predict(stored, found, rows.values(), days))

    with service.database.write() as connection:
        done = look.untouched(connection)
        latest = _store(connection, answers, done)
        _mark_readings(
            connection, [each for each in stored if each.well in done], found, latest, zone
        )
        status.save(connection, [rows[name] for name in done])
        alerts.announce(connection, done)
    return done, len(latest)


def _to_predict(
    stored: Sequence[StoredReading], found: Replay, rows: Iterable[dict[str, Any]], days: int | None
) -> list[StoredReading]:
    """The recent, those that a well's row shows, and any that are only now coming to count."""
    shown = {row[name] for row in rows for name in ("reading_id", "flowing_reading_id")}
    since = {
        name: sifted.counted[-1].stamp - timedelta(days).total_seconds()
        for name, sifted in found.wells.items()
        if sifted.counted and days is not None
    }

    def is_wanted(reading: StoredReading) -> bool:
        if reading.id not in found.wells[reading.well].current:
            return reading.stands and reading.prediction_id is None
        is_recent = reading.well not in since or reading.as_of.timestamp() > since[reading.well]
        return is_recent or reading.id in shown or not reading.is_current

    return [each for each in stored if each.id not in found.problems and is_wanted(each)]


def _store(connection: sa.Connection, answers: list[_Answers], wells: set[str]) -> dict[int, int]:
    """Returns the new predictions' ids, by reading."""
    last_id, created_at = recording.marks(connection).prediction_id, now()
    latest: dict[int, int] = {}
    for alike, scored, columns in answers:
        chosen = {index: each for index, each in enumerate(alike) if each.well in wells}
        ids = {index: id_ for id_, index in enumerate(chosen, last_id + len(latest) + 1)}
        latest |= {each.id: ids[index] for index, each in chosen.items()}
        sources = [
            recording.Source(
                each.id, *moments.to_columns(each.time, each.as_of), each.run_id, each.row
            )
            for each in chosen.values()
        ]
        recording.add_predictions(connection, columns, ids, sources, created_at)
        earlier = {each.prediction_id: ids[i] for i, each in chosen.items() if each.prediction_id}
        recording.supersede(connection, earlier)
        changes = [
            {"reading": each.id, "prediction_id": ids[index], "basis": columns.basis[index]}
            for index, each in chosen.items()
        ]
        readings.update(connection, changes)
        late = {
            each.id: (ids[index], scored.results.status[index] != "shut_in")
            for index, each in chosen.items()
            if each.prediction_id is None
        }
        runs.credit(connection, late)
    return latest


def _mark_readings(
    connection: sa.Connection,
    stored: list[StoredReading],
    found: Replay,
    latest: dict[int, int],
    zone: tzinfo,
) -> None:
    """Note which readings are current or set aside, and point the others at the current one."""
    changes, unsettled = [], set()
    for each in stored:
        sifted = found.wells[each.well]
        is_current, doubt = each.id in sifted.current, sifted.doubts.get(each.id)
        reason = (
            doubt.reason if doubt else found.problems.get(each.id) if each.prediction_id else None
        )
        if (is_current, reason) != (each.is_current, each.reason):
            marks = {
                "is_current": is_current,
                "reason": reason,
                "suspect": doubt and doubt.quantity,
            }
            changes.append({"reading": each.id} | marks)
        if is_current != each.is_current or (each.id in latest and not is_current):
            unsettled.add(each.place(zone))
    readings.update(connection, changes)

    rivals = defaultdict(list)
    for each in stored if unsettled else ():
        if (place := each.place(zone)) in unsettled:
            rivals[place].append(each)
    superseded: dict[int, int | None] = {}
    for alike in rivals.values():
        ids = {each.id: latest.get(each.id) or each.prediction_id for each in alike}
        holds = found.wells[alike[0].well].current
        if current := next((ids[each.id] for each in alike if each.id in holds), None):
            superseded |= {id_: None if id_ == current else current for id_ in ids.values() if id_}
    recording.supersede(connection, superseded)

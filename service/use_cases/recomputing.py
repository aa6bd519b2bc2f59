"""Recompute the predictions and states of a few wells from their stored readings.

The work is done outside the lock, and stored only for wells that nobody has written to meanwhile.
The others stay due.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.language.times import Calendar, now
from liqload.service.scoring.scored import Scored
from liqload.service.store import (
    alerts,
    observations,
    readings,
    recording,
    rewinding,
    runs,
    status,
    time_columns,
    well_actions,
    well_days,
)
from liqload.service.store.encoding import PredictionColumns, bases
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.well_state.actions import as_actions
from liqload.service.well_state.conclusion import conclusion
from liqload.service.well_state.replay import Replay, StoredReading, replay, score_stored
from liqload.service.well_state.updater import StateUpdater


class _Answers(NamedTuple):
    readings: list[StoredReading]
    scored: Scored
    columns: PredictionColumns


class _Snapshot:
    """The saved states and descriptions of some wells at one moment, to recompute them from."""

    def __init__(self, service: Service, names: Collection[str]) -> None:
        with service.database.read() as connection:
            self._marks, self.saved = recording.marks(connection), status.saved(connection, names)
        definitions = Definitions(service)
        self.scorer, self.wells = definitions.scorer, definitions.described(self.saved)

    def answer(self, stored: Sequence[StoredReading]) -> list[_Answers]:
        """Return new predictions for the readings whose stored prediction is out of date."""
        outdated = [
            alike[index]
            for alike, scored in score_stored(stored, self.scorer, self.wells)
            for index, basis in enumerate(bases(scored, self.scorer.basis))
            if basis != alike[index].basis and index not in scored.rejections
        ]
        return [
            _Answers(alike, scored, PredictionColumns.of(scored, self.scorer.basis))
            for alike, scored in score_stored(outdated, self.scorer, self.wells)
        ]

    def untouched(self, connection: sa.Connection) -> set[str]:
        """Return the wells not changed since. Any change raises a version or adds a reading."""
        versions = status.versions(connection, self.saved)
        same = {name for name, each in self.saved.items() if versions.get(name) == each.version}
        return same - recording.wells_written_since(connection, self._marks)


def redo_present(service: Service, names: Collection[str]) -> set[str]:
    """Rescore only the wells' latest readings, and return those done. They stay due."""
    snapshot = _Snapshot(service, names)
    latest = {
        id_ for s in snapshot.saved.values() for id_ in (s.reading_id, s.flowing_reading_id) if id_
    }
    with service.database.read() as connection:
        stored = [each for each in readings.by_id(connection, latest) if each.is_current]
    answers = snapshot.answer(stored)
    statuses = {
        reading.id: "at_risk" if at_risk else state
        for alike, scored, _ in answers
        for reading, state, at_risk in zip(
            alike, scored.results.status, scored.results.at_risk, strict=True
        )
    }
    with service.database.write() as connection:
        done = snapshot.untouched(connection)
        _store(connection, answers, done)
        status.save(connection, [{"name": name, "is_outdated": False} for name in done])
        moved = [
            {"name": name, "standing": statuses[id_]}
            for name in done
            if (id_ := snapshot.saved[name].reading_id) and id_ in statuses
        ]
        status.save(connection, moved)
    return done


def redo_actions(service: Service, versions: Mapping[str, int]) -> set[str]:
    """Give wells their new actions without scoring any reading, and return those that were done.

    `versions` are those at which their states were up to date, just before the actions made them
    due. A well that anything else has changed since is left due.
    """
    snapshot, calendar, rows = _Snapshot(service, versions), service.settings.calendar, {}
    today = calendar.today()
    with service.database.read() as connection:
        actions = well_actions.of_wells(connection, snapshot.saved)
        for name, saved in snapshot.saved.items():
            if saved.memory and saved.version == versions[name] + 1:
                updater, own = StateUpdater.from_json(saved.memory), actions.get(name, [])
                blocks = partial(well_days.of_well, connection, name, updater.block_count)
                updater.take_actions(as_actions(own, snapshot.wells.get(name), today), blocks)
                ahead = [each["day"] for each in own if each["day"] > today]
                due_at = calendar.start_of(min(ahead)) if ahead else None
                rows[name] = conclusion(name, updater.finish(), service.basis, due_at)
    with service.database.write() as connection:
        done = snapshot.untouched(connection) & rows.keys()
        status.save(connection, [rows[name] for name in done])
        alerts.announce(connection, done)
    return done


def redo_history(
    service: Service, names: Collection[str], days: int | None
) -> tuple[set[str], int]:
    """Recompute wells from all their readings. Return those done, and the predictions added.

    Predictions are renewed for the `days` up to each well's last reading, or with None for all.
    """
    snapshot = _Snapshot(service, names)
    with service.database.read() as connection:
        stored = readings.of_wells(connection, snapshot.saved)
        actions = well_actions.of_wells(connection, snapshot.saved)
        seen = observations.seen_in(connection, snapshot.saved, service.settings.calendar)
    found = replay(snapshot.saved, stored, snapshot.scorer, snapshot.wells)
    calendar, rows = service.settings.calendar, {}
    today = calendar.today()
    for name, selection in found.wells.items():
        own = actions.get(name, [])
        taken = as_actions(own, snapshot.wells.get(name), today)
        so_far = [each for each in seen[name] if each.day <= today.toordinal()]
        outcome = selection.updater(service.settings.confirm_readings, taken, so_far).finish()
        # The well is recomputed when the day of a future action, observation or reading comes.
        ahead = [each["day"] for each in own if each["day"] > today]
        ahead += [date.fromordinal(each.day) for each in seen[name][len(so_far) :]]
        ahead += [date.fromordinal(selection.next_day)] if selection.next_day else []
        due_at = calendar.start_of(min(ahead)) if ahead else None
        rows[name] = conclusion(name, outcome, service.basis, due_at)
    answers = snapshot.answer(_to_predict(stored, found, rows.values(), days))

    with service.database.write() as connection:
        done = snapshot.untouched(connection)
        latest = _store(connection, answers, done)
        _mark_readings(
            connection, [each for each in stored if each.well in done], found, latest, calendar
        )
        status.save(connection, [rows[name] for name in done])
        rewinding.rewind(connection, done)
        alerts.announce(connection, done)
    return done, len(latest)


def _to_predict(
    stored: Sequence[StoredReading], found: Replay, rows: Iterable[dict[str, Any]], days: int | None
) -> list[StoredReading]:
    """Select the readings that are recent, are in the fleet list, or only now count or score."""
    shown = {row[name] for row in rows for name in ("reading_id", "flowing_reading_id")}
    since = {
        name: selection.counted[-1].stamp - timedelta(days).total_seconds()
        for name, selection in found.wells.items()
        if selection.counted and days is not None
    }

    def is_wanted(reading: StoredReading) -> bool:
        if reading.id not in found.wells[reading.well].current:
            return reading.stands and reading.prediction_id is None
        is_recent = reading.well not in since or reading.as_of.timestamp() > since[reading.well]
        return is_recent or reading.id in shown or not reading.is_current

    return [each for each in stored if each.id not in found.problems and is_wanted(each)]


def _store(connection: sa.Connection, answers: list[_Answers], wells: set[str]) -> dict[int, int]:
    """Store the new predictions of these wells, and return their ids by reading id.

    Each supersedes its reading's earlier prediction or, if there was none, is credited to the run
    that could not score the reading.
    """
    last_id, created_at = recording.marks(connection).prediction_id, now()
    latest: dict[int, int] = {}
    for alike, scored, columns in answers:
        chosen = {index: each for index, each in enumerate(alike) if each.well in wells}
        ids = {index: id_ for id_, index in enumerate(chosen, last_id + len(latest) + 1)}
        latest |= {each.id: ids[index] for index, each in chosen.items()}
        sources = [
            recording.Source(
                each.id, *time_columns.to_columns(each.time, each.as_of), each.run_id, each.row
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
    calendar: Calendar,
) -> None:
    """Store which readings count, why any are set aside, and which are superseded."""
    changes, changed_places = [], set()
    for each in stored:
        selection = found.wells[each.well]
        is_current, doubt = each.id in selection.current, selection.doubts.get(each.id)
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
            changed_places.add(each.place(calendar))
    readings.update(connection, changes)

    by_place = defaultdict(list)
    for each in stored if changed_places else ():
        if (place := each.place(calendar)) in changed_places:
            by_place[place].append(each)
    _supersede(connection, by_place.values(), found, latest)


def _supersede(
    connection: sa.Connection,
    same_time: Iterable[list[StoredReading]],
    found: Replay,
    latest: dict[int, int],
) -> None:
    """Mark each time's predictions as superseded by that of the reading that counts."""
    superseded: dict[int, int | None] = {}
    for alike in same_time:
        ids = {each.id: latest.get(each.id) or each.prediction_id for each in alike}
        holds = found.wells[alike[0].well].current
        if current := next((ids[each.id] for each in alike if each.id in holds), None):
            superseded |= {id_: None if id_ == current else current for id_ in ids.values() if id_}
    recording.supersede(connection, superseded)

"""Write readings and predictions. A prediction's results never change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import sqlalchemy as sa

from liqload.service.language.times import slot_of
from liqload.service.store import bulk, readings, tables
from liqload.service.store.encoding import PredictionColumns, ReadingColumns, take
from liqload.service.store.tables import predictions
from liqload.service.well_state.repeats import (
    Earlier,
    Origin,
    misplaced,
    repeated,
    without_neighbours,
)

_P, _R = predictions.c, tables.readings.c
_MARKS = sa.select(
    sa.select(tables.revision.c.number).scalar_subquery(),
    *(sa.select(sa.func.coalesce(sa.func.max(id_), 0)).scalar_subquery() for id_ in (_R.id, _P.id)),
)
_SUPERSEDE = (
    predictions.update()
    .where(_P.id == sa.bindparam("old"))
    .values(superseded_by=sa.bindparam("new"))
)


class Marks(NamedTuple):
    """The database's revision number, and the last reading id and prediction id in use."""

    revision: int
    reading_id: int
    prediction_id: int


class Source(NamedTuple):
    """The reading that a prediction is made of, as the prediction's own row repeats it."""

    reading_id: int
    as_of: datetime
    time_kind: str
    run_id: int | None
    row: int | None


@dataclass
class Added:
    """The ids of what a batch stored, and the readings that it only repeated, by row position.

    `superseded` is by prediction id. `moved` has the readings that a row took to the right time.
    """

    readings: dict[int, int] = field(default_factory=dict)
    predictions: dict[int, int] = field(default_factory=dict)
    repeats: dict[int, Earlier] = field(default_factory=dict)
    superseded: dict[int, int | None] = field(default_factory=dict)
    moved: dict[int, list[int]] = field(default_factory=dict)

    def overruled(self, rejected: Collection[int]) -> list[int]:
        """Return the rows that repeat a value which has since been corrected or withdrawn."""
        old = (at for at, match in self.repeats.items() if not (match.is_current and match.stands))
        return [at for at in old if at not in self.predictions and at not in rejected]


def marks(connection: sa.Connection) -> Marks:
    return Marks(*connection.execute(_MARKS).one())


def wells_written_since(connection: sa.Connection, then: Marks) -> set[str]:
    query = sa.union_all(
        sa.select(_R.well).where(_R.id > then.reading_id),
        sa.select(_P.well).where(_P.id > then.prediction_id),
    )
    return set(connection.scalars(query))


def add(
    connection: sa.Connection,
    given: ReadingColumns,
    answers: PredictionColumns,
    kept: Mapping[int, bool],
    origin: Origin | None,
    last: Marks,
    created_at: datetime,
) -> Added:
    planned = plan(connection, given, answers, kept, origin, last)
    _write_readings(connection, planned)
    _write_predictions(connection, planned, created_at)
    return planned.added


def plan(
    connection: sa.Connection,
    given: ReadingColumns,
    answers: PredictionColumns,
    kept: Mapping[int, bool],
    origin: Origin | None,
    last: Marks,
) -> "_Plan":
    """Decide what to store of a batch, and write nothing.

    `kept` gives the positions of the rows to store, and whether each was scored. A run, which has
    an `origin`, adds only what is new.
    """
    plan = _Plan(given, answers, origin, last)
    places, dates = _places(given, kept)
    last_rows = {place: index for index, place in places.items() if place[1] is not None}
    stored = readings.at_places(connection, last_rows, dates) if last_rows else {}
    elsewhere = _in_other_zones(connection, given, kept, origin) if origin else {}
    for index, place in places.items():
        earlier, is_last_row = stored.get(place, []), last_rows.get(place, index) == index
        plan.add_row(index, kept[index], earlier, elsewhere.get(index), is_last_row)
        if not is_last_row and index in plan.added.readings:
            stored[place] = plan.readings_after(index, earlier)
    return plan


def _places(
    given: ReadingColumns, rows: Collection[int]
) -> tuple[dict[int, readings.Place], dict[int, int]]:
    """Return each row's well and slot, and each midnight's date, whose slot stands for both."""
    dates = {a if b % 2 else b: b if b % 2 else a for a, b in given.twins.items()}
    places = {i: (given.well[i], dates.get(given.slot[i] or 0, given.slot[i])) for i in rows}
    return places, dates


@dataclass
class _Plan:
    """The changes that a batch makes, decided row by row before anything is written.

    `replaced` has the ids of the stored readings that will no longer be current, and `replacing`
    the rows that take their place.
    """

    given: ReadingColumns
    answers: PredictionColumns
    origin: Origin | None
    last: Marks
    added: Added = field(default_factory=Added)
    replaced: set[int] = field(default_factory=set)
    replacing: set[int] = field(default_factory=set)

    @property
    def run_id(self) -> int | None:
        return self.origin.run_id if self.origin else None

    def add_row(
        self,
        index: int,
        is_scored: bool,
        earlier: list[Earlier],
        elsewhere: list[Earlier] | None,
        is_last_row: bool,
    ) -> None:
        """Plan a row's new reading, its new prediction, both or neither.

        `earlier` are the readings at its well and time, and `elsewhere` those at its clock time in
        another zone. It `is_last_row` if no later row of the batch has the same well and time.
        """
        added, match = self.added, None
        if self.origin and (earlier or elsewhere is not None):
            match, moved = _compare(self.given, index, earlier, elsewhere, self.origin, is_last_row)
            if moved:
                added.moved[index] = moved
        if match:
            added.repeats[index] = match
        else:
            added.readings[index] = self.last.reading_id + len(added.readings) + 1
        if is_scored and (not match or (is_last_row and self._is_outdated(index, match, earlier))):
            self._add_prediction(index, match, earlier)

    def _is_outdated(self, index: int, match: Earlier, earlier: list[Earlier]) -> bool:
        """Return whether a reading that was sent again still counts, and needs a new prediction."""
        was_waiting = match.prediction_id is None and [match] == earlier[-1:]
        return (
            match.stands
            and (match.is_current or was_waiting)
            and match.basis != self.answers.basis[index]
            and match.id not in self.replaced
        )

    def _add_prediction(self, index: int, match: Earlier | None, earlier: list[Earlier]) -> None:
        """Give a row's prediction its id, and have it supersede the one for that well and time."""
        added = self.added
        added.predictions[index] = id_ = self.last.prediction_id + len(added.predictions) + 1
        for each in earlier:
            if each.is_current and each.id not in self.replaced and each.prediction_id:
                added.superseded[each.prediction_id] = id_
                if each is not match:
                    self.replaced.add(each.id)
                    self.replacing.update(
                        [index] if each.stands and each.id <= self.last.reading_id else []
                    )

    def readings_after(self, index: int, earlier: list[Earlier]) -> list[Earlier]:
        """Return the readings at a row's well and time, as they will be once it is stored."""
        new = Earlier(
            id=self.added.readings[index],
            digest=self.given.digest[index],
            given=self.given.given[index],
            run_id=self.run_id,
            is_withdrawn=False,
            moved_by=None,
            stands=True,
            is_current=index in self.added.predictions,
            prediction_id=self.added.predictions.get(index),
            basis=self.answers.basis[index],
        )
        old = [e._replace(is_current=False) if e.id in self.replaced else e for e in earlier]
        return [*old, new]


def _in_other_zones(
    connection: sa.Connection, given: ReadingColumns, rows: Collection[int], origin: Origin
) -> dict[int, list[Earlier]]:
    """Return, by row, the readings that may be the same row read in another time zone.

    Only rows with no zone of their own have any. Corrections that were posted are included.
    """
    found: dict[int, list[Earlier]] = {}
    for zone in sorted(set(origin.other_zones.values())):
        places = {
            index: (given.well[index], slot_of(time.replace(tzinfo=ZoneInfo(zone))))
            for index, time in given.clock_times.items()
            if index in rows
        }
        stored = readings.at_places(connection, set(places.values()), {}) if places else {}
        for index, place in places.items():
            there = stored.get(place, []) if place[1] != given.slot[index] else []
            if len(there) > 1:
                # An hour that the clocks skipped was stored on top of the hour after it.
                clock = given.clock_times[index].replace(tzinfo=ZoneInfo(zone))
                if place[1] in (slot_of(clock + timedelta(hours=n)) for n in (-1, 1)):
                    there = without_neighbours(given.given[index], there)
            if any(origin.other_zones.get(each.run_id) == zone for each in there):
                found[index] = found.get(index, []) + [
                    e for e in there if not e.run_id or origin.other_zones.get(e.run_id) == zone
                ]
    return {index: sorted(each) for index, each in found.items()}


def _compare(
    given: ReadingColumns,
    index: int,
    earlier: list[Earlier],
    elsewhere: list[Earlier] | None,
    origin: Origin,
    is_last_row: bool,
) -> tuple[Earlier | None, list[int]]:
    """Return the reading that a row repeats, and the ids of those in a wrong zone that it moves."""
    values, digest = given.given[index], given.digest[index]
    if elsewhere and (found := misplaced(values, digest, earlier, elsewhere, origin, is_last_row)):
        return found
    match = repeated(values, digest, earlier, origin, is_last_row)
    time, zone = given.clock_times.get(index), match and origin.other_zones.get(match.run_id)
    if match and match.is_current and match.stands and time and zone:
        # A steady well's reading of another hour may look the same, and be about to move away.
        is_shifted = time.replace(tzinfo=ZoneInfo(zone)).utcoffset() != time.utcoffset()
        return None if is_shifted else match, []
    return match, []


def _write_readings(connection: sa.Connection, plan: _Plan) -> None:
    """Insert the new readings, and update those that are corrected, moved or scored again."""
    given, answers, added, run_id = plan.given, plan.answers, plan.added, plan.run_id
    new, scored = list(added.readings), added.predictions
    columns = take(given.cells, new)
    columns |= {
        "id": list(added.readings.values()),
        "run_id": [run_id] * len(new),
        "is_current": np.array([index in scored for index in new]),
        "prediction_id": list(map(scored.get, new)),
        "basis": [answers.basis[index] if index in scored else None for index in new],
    }
    bulk.insert(connection, tables.readings, columns)
    readings.update(connection, [{"reading": id_, "is_current": False} for id_ in plan.replaced])
    moved = [id_ for ids in added.moved.values() for id_ in ids]
    readings.update(
        connection, [{"reading": id_, "moved_by": run_id, "stands": False} for id_ in moved]
    )
    rescored = [
        {
            "reading": match.id,
            "is_current": True,
            "prediction_id": scored[index],
            "basis": answers.basis[index],
        }
        for index, match in added.repeats.items()
        if index in scored
    ]
    readings.update(connection, rescored)


def _write_predictions(connection: sa.Connection, plan: _Plan, created_at: datetime) -> None:
    given, added = plan.given, plan.added
    sources = [
        Source(
            added.readings.get(index) or added.repeats[index].id,
            given.as_of[index],
            given.time_kind[index],
            plan.run_id,
            given.row[index],
        )
        for index in added.predictions
    ]
    add_predictions(connection, plan.answers, added.predictions, sources, created_at)
    supersede(connection, added.superseded)


def add_predictions(
    connection: sa.Connection,
    answers: PredictionColumns,
    ids: Mapping[int, int],
    sources: Sequence[Source],
    created_at: datetime,
) -> None:
    """Insert predictions. `ids` are by position in `answers`, in order, each with a source."""
    if ids:
        columns = take(answers.cells, list(ids))
        columns |= zip(Source._fields, map(list, zip(*sources, strict=True)), strict=True)
        columns |= {"id": list(ids.values()), "created_at": [created_at] * len(ids)}
        setups = {id_: answers.setups[id_] for id_ in set(columns["setup_id"])}
        flag_sets = {id_: [answers.flag_sets[id_]] for id_ in set(columns["flag_set_id"])}
        bulk.insert_missing(connection, tables.prediction_setups, setups)
        bulk.insert_missing(connection, tables.flag_sets, flag_sets)
        bulk.insert(connection, predictions, columns)


def supersede(connection: sa.Connection, by: Mapping[int, int | None]) -> None:
    """Mark each old prediction as superseded by a new one, or with None as current again."""
    if by and connection.dialect.name == "sqlite":
        connection.execute(_SUPERSEDE, [{"old": old, "new": new} for old, new in by.items()])
    elif by:
        connection.exec_driver_sql(
            "UPDATE predictions SET superseded_by = pairs.new"
            " FROM unnest(%s::bigint[], %s::bigint[]) AS pairs (old, new) WHERE id = pairs.old",
            (list(by), list(by.values())),
        )

"""Write readings and predictions. A prediction never changes, but to name what superseded it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from liqload.service.following.repeats import Earlier, Origin, repeated
from liqload.service.store import bulk, readings, tables
from liqload.service.store.encoding import PredictionColumns, ReadingColumns, take
from liqload.service.store.tables import predictions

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
    """How far the database has got: its revision, and the last ids in use."""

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
    """By position in the batch: the ids of what was stored, and what a row only repeated.

    `superseded` is by prediction id.
    """

    readings: dict[int, int] = field(default_factory=dict)
    predictions: dict[int, int] = field(default_factory=dict)
    repeats: dict[int, Earlier] = field(default_factory=dict)
    superseded: dict[int, int | None] = field(default_factory=dict)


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
    """Store the `kept` rows, each of which has been scored or not. A run adds only what is new."""
    # Where a time has two slots, the date's stands for both.
    dates = {a if b % 2 else b: b if b % 2 else a for a, b in given.twins.items()}
    places = {i: (given.well[i], dates.get(given.slot[i] or 0, given.slot[i])) for i in kept}
    last_word = {place: index for index, place in places.items() if place[1] is not None}
    stored = readings.at_places(connection, last_word, dates) if last_word else {}
    run_id, added = origin.run_id if origin else None, Added()
    replaced: set[int] = set()

    for index, place in places.items():
        earlier, is_scored = stored.get(place, []), kept[index]
        is_last_word = last_word.get(place, index) == index
        match = (
            repeated(given.digest[index], earlier, origin, is_last_word)
            if origin and earlier
            else None
        )
        if match:
            added.repeats[index] = match
            was_waiting = match.prediction_id is None and match is earlier[-1]
            is_outdated = (
                match.stands
                and (match.is_current or was_waiting)
                and match.basis != answers.basis[index]
            )
            if not (is_scored and is_outdated and is_last_word) or match.id in replaced:
                continue
        else:
            added.readings[index] = last.reading_id + len(added.readings) + 1
        prediction_id = None
        if is_scored:
            prediction_id = added.predictions[index] = (
                last.prediction_id + len(added.predictions) + 1
            )
            for each in earlier:
                if each.is_current and each.id not in replaced and each.prediction_id:
                    added.superseded[each.prediction_id] = prediction_id
                    replaced.update(() if each is match else [each.id])
        if not is_last_word:
            new = Earlier(
                id=added.readings[index],
                digest=given.digest[index],
                run_id=run_id,
                is_withdrawn=False,
                stands=True,
                is_current=is_scored,
                prediction_id=prediction_id,
                basis=answers.basis[index],
            )
            still = [e._replace(is_current=False) if e.id in replaced else e for e in earlier]
            stored[place] = [*still, new]

    _write_readings(connection, given, answers, added, replaced, run_id)
    sources = [
        Source(
            added.readings.get(index) or added.repeats[index].id,
            given.as_of[index],
            given.time_kind[index],
            run_id,
            given.row[index],
        )
        for index in added.predictions
    ]
    add_predictions(connection, answers, added.predictions, sources, created_at)
    supersede(connection, added.superseded)
    return added


def _write_readings(
    connection: sa.Connection,
    given: ReadingColumns,
    answers: PredictionColumns,
    added: Added,
    replaced: set[int],
    run_id: int | None,
) -> None:
    new, scored = list(added.readings), added.predictions
    columns = take(given.cells, new)
    columns |= {
        "id": list(added.readings.values()),
        "run_id": [run_id] * len(new),
        "is_current": [index in scored for index in new],
        "prediction_id": list(map(scored.get, new)),
        "basis": [answers.basis[index] if index in scored else None for index in new],
    }
    bulk.insert(connection, tables.readings, columns)
    readings.update(connection, [{"reading": id_, "is_current": False} for id_ in replaced])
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


def add_predictions(
    connection: sa.Connection,
    answers: PredictionColumns,
    ids: Mapping[int, int],
    sources: Sequence[Source],
    created_at: datetime,
) -> None:
    """`ids` are by position in `answers`, in order, and there is a source for each."""
    if ids:
        columns = take(answers.cells, list(ids))
        columns |= zip(Source._fields, map(list, zip(*sources, strict=True)), strict=True)
        columns |= {"id": list(ids.values()), "created_at": [created_at] * len(ids)}
        bulk.insert(connection, predictions, columns)


def supersede(connection: sa.Connection, by: Mapping[int, int | None]) -> None:
    """None makes a prediction the current one again."""
    if by and connection.dialect.name == "sqlite":
        connection.execute(_SUPERSEDE, [{"old": old, "new": new} for old, new in by.items()])
    elif by:
        connection.exec_driver_sql(
            "UPDATE predictions SET superseded_by = pairs.new"
            " FROM unnest(%s::bigint[], %s::bigint[]) AS pairs (old, new) WHERE id = pairs.old",
            (list(by), list(by.values())),
        )

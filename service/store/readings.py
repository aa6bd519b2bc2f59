"""The readings that users gave, and whether each still stands."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any, cast

import orjson
import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.following.repeats import Earlier
from liqload.service.following.replay import StoredReading
from liqload.service.language.errors import ConflictError, NotFoundError
from liqload.service.language.times import now
from liqload.service.scoring.rows import to_json
from liqload.service.store import moments
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import predictions, readings, run_rows, runs

Place = tuple[str, int | None]
_R = readings.c
_STORED = sa.select(
    _R.time_kind, *(_R[name] for name in StoredReading._fields if name != "time")
).order_by(_R.id)
_EARLIER = f"SELECT r.well, r.slot, {', '.join(f'r.{name}' for name in Earlier._fields)} FROM"
_AT_PLACES = {
    "sqlite": f"{_EARLIER} json_each(?) AS p CROSS JOIN readings AS r"
    " ON r.well = json_extract(p.value, '$[0]') AND r.slot = json_extract(p.value, '$[1]')",
    "postgresql": f"{_EARLIER} json_array_elements(%s::json) AS p, LATERAL (SELECT * FROM readings"
    " WHERE well = p ->> 0 AND slot = (p ->> 1)::bigint OFFSET 0) AS r",
}
_SET_ASIDE = _R.reason.is_not(None) & _R.stands


class SetAside(TypedDict):
    """A reading that does not count: it is `suspect`, or its well as edited cannot score it."""

    prediction_id: int
    well: str
    time: datetime | date | None
    run_id: int | None
    row: int | None
    suspect: bool
    reason: str


def at_places(
    connection: sa.Connection, places: Collection[Place], dates: Mapping[int, int]
) -> dict[Place, list[Earlier]]:
    """What is stored for each well and slot, oldest first. `dates` gives the slot of the date
    that each midnight belongs to.
    """
    midnights: dict[int | None, int] = {day: midnight for midnight, day in dates.items()}
    wanted = [*places, *((well, midnights[slot]) for well, slot in places if slot in midnights)]
    rows = connection.exec_driver_sql(_AT_PLACES[connection.dialect.name], (to_json(wanted),))
    found: dict[Place, list[Earlier]] = defaultdict(list)
    for well, slot, *rest in sorted(rows, key=lambda row: row.id):
        found[well, dates.get(slot, slot)].append(Earlier._make(rest))
    return found


def of_wells(connection: sa.Connection, names: Collection[str]) -> list[StoredReading]:
    # "+ 0" stops a walk down all the ids.
    query = _STORED.where(_R.well.in_(names)).order_by(None).order_by(_R.id + 0)
    return list(map(_as_stored, connection.execute(query)))


def by_id(connection: sa.Connection, ids: Collection[int]) -> list[StoredReading]:
    return list(map(_as_stored, connection.execute(_STORED.where(_R.id.in_(ids)))))


def _as_stored(row: Any) -> StoredReading:
    time_kind, id_, well, as_of, slot, kind, given, flags, *rest = row
    time = moments.from_columns(as_of, time_kind)
    return StoredReading(
        id_, well, time, as_of, slot, kind, orjson.loads(given), flags.split(), *rest
    )


def count_by_well(connection: sa.Connection, names: Collection[str]) -> dict[str, int]:
    query = sa.select(_R.well, sa.func.count()).where(_R.well.in_(names)).group_by(_R.well)
    return dict.fromkeys(names, 0) | dict(connection.execute(query).all())


def update(connection: sa.Connection, changes: Sequence[dict[str, Any]]) -> None:
    """Each has the reading's id as `reading`, and all have the same columns."""
    if changes:
        connection.execute(readings.update().where(_R.id == sa.bindparam("reading")), changes)


def set_aside(
    connection: sa.Connection, window: Window, well: str | None, run_id: int | None
) -> Page[SetAside]:
    shown = (_R[name] for name in ("prediction_id", "well", "as_of", "time_kind", "run_id", "row"))
    query = sa.select(*shown, _R.suspect.is_not(None).label("suspect"), _R.reason).where(_SET_ASIDE)
    chosen = [*([_R.well == well] if well else []), *([_given_by(run_id)] if run_id else [])]
    return page(
        connection,
        query.where(*chosen),
        [_R.well, _R.id],
        window,
        lambda row: cast(SetAside, moments.with_time(row)),
    )


def count_set_aside(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.count()).where(_SET_ASIDE)).scalar_one()


def suspects_by_run(connection: sa.Connection) -> dict[int | None, int]:
    repeating = run_rows.c.run_id.label("again")
    query = sa.select(_R.id, _R.run_id, repeating).outerjoin(
        run_rows, run_rows.c.reading_id == _R.id
    )
    rows = connection.execute(query.where(_SET_ASIDE, _R.suspect.is_not(None)))
    return Counter(run for _, run in {(r.id, run) for r in rows for run in (r.run_id, r.again)})


def withdraw(connection: sa.Connection, prediction_id: int, withdrawn: bool) -> set[str]:
    """The reading behind a prediction. This and the functions below return the wells touched."""
    chosen = _behind(connection, prediction_id)
    connection.execute(readings.update().where(chosen).values(is_withdrawn=withdrawn))
    wells = _settle(connection, chosen)
    if not withdrawn and not connection.scalar(sa.select(_R.id).where(chosen, _R.stands)):
        run = connection.scalar(sa.select(_R.run_id).where(chosen))
        raise ConflictError(f"the reading is from run {run}, which is withdrawn; restore that")
    return wells


def withdraw_run(connection: sa.Connection, run_id: int, withdrawn: bool) -> set[str]:
    change = runs.update().where(runs.c.id == run_id, runs.c.withdrawn_at.is_(None) == withdrawn)
    connection.execute(change.values(withdrawn_at=now() if withdrawn else None))
    vouched = sa.select(run_rows.c.reading_id).where(run_rows.c.run_id == run_id)
    return _settle(connection, _R.run_id == run_id) | _settle(connection, _R.id.in_(vouched))


def accept(connection: sa.Connection, prediction_id: int) -> set[str]:
    return _accept(connection, _behind(connection, prediction_id))


def accept_run(connection: sa.Connection, run_id: int) -> set[str]:
    return _accept(connection, _given_by(run_id) & _SET_ASIDE & _R.suspect.is_not(None))


def _accept(connection: sa.Connection, chosen: sa.ColumnElement[bool]) -> set[str]:
    change = readings.update().where(chosen).values(is_accepted=True)
    return set(connection.scalars(change.returning(_R.well))) - {""}


def _behind(connection: sa.Connection, prediction_id: int) -> sa.ColumnElement[bool]:
    query = sa.select(predictions.c.reading_id).where(predictions.c.id == prediction_id)
    if (reading_id := connection.scalar(query)) is None:
        raise NotFoundError(f"there is no prediction {prediction_id}")
    return _R.id == reading_id


def _given_by(run_id: int) -> sa.ColumnElement[bool]:
    """For use among the few that are set aside; "+ 0" keeps to their small index."""
    vouched = sa.exists().where(run_rows.c.reading_id == _R.id, run_rows.c.run_id + 0 == run_id)
    return (_R.run_id + 0 == run_id) | vouched


def _settle(connection: sa.Connection, chosen: sa.ColumnElement[bool]) -> set[str]:
    """Work out again whether these readings stand."""
    gone = sa.select(runs.c.id).where(runs.c.withdrawn_at.is_not(None))
    vouched = sa.exists().where(run_rows.c.reading_id == _R.id, run_rows.c.run_id.not_in(gone))
    stands = ~_R.is_withdrawn & (_R.run_id.is_(None) | _R.run_id.not_in(gone) | vouched)
    change = readings.update().where(chosen, _R.stands != stands).values(stands=stands)
    return set(connection.scalars(change.returning(_R.well))) - {""}

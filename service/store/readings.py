"""Read, withdraw, restore and accept the stored readings."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any

import orjson
import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import ConflictError, NotFoundError
from liqload.service.scoring.rows import to_json
from liqload.service.store import time_columns
from liqload.service.store.bulk import groups, rows_in
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import WITHDRAWN_RUNS, predictions, readings, run_rows
from liqload.service.well_state.repeats import Earlier
from liqload.service.well_state.replay import StoredReading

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
    """Return the readings at each well and slot, in the order of storing.

    `dates` maps each midnight's slot to its date's, under which its readings are listed.
    """
    midnights: dict[int | None, int] = {day: midnight for midnight, day in dates.items()}
    wanted = [*places, *((well, midnights[slot]) for well, slot in places if slot in midnights)]
    rows = connection.exec_driver_sql(_AT_PLACES[connection.dialect.name], (to_json(wanted),))
    found: dict[Place, list[Earlier]] = defaultdict(list)
    for well, slot, *rest in sorted(rows, key=lambda row: row.id):
        found[well, dates.get(slot, slot)].append(Earlier._make(rest))
    return found


def of_wells(connection: sa.Connection, names: Collection[str]) -> list[StoredReading]:
    """Return all of these wells' readings, even withdrawn ones, in the order of storing."""
    # "+ 0" makes the database use the index of wells, and not scan every id in order.
    query = _STORED.where(_R.well.in_(names)).order_by(None).order_by(_R.id + 0)
    return list(map(_as_stored, connection.execute(query)))


def by_id(connection: sa.Connection, ids: Collection[int]) -> list[StoredReading]:
    return list(map(_as_stored, rows_in(connection, _STORED, _R.id, ids)))


def suspect(connection: sa.Connection, well: str) -> list[StoredReading]:
    query = _STORED.where(_R.well == well, _SET_ASIDE, _R.suspect.is_not(None)).order_by(None)
    return list(map(_as_stored, connection.execute(query)))


def has_more_than(connection: sa.Connection, well: str, count: int) -> bool:
    """Return whether a well has more than this many readings, without counting them all."""
    query = sa.select(_R.well).where(_R.well == well).offset(count).limit(1)
    return connection.scalar(query) is not None


def _as_stored(row: Any) -> StoredReading:
    time_kind, id_, well, as_of, slot, kind, given, flags, *rest = row
    time = time_columns.from_columns(as_of, time_kind)
    return StoredReading(
        id_, well, time, as_of, slot, kind, orjson.loads(given), flags.split(), *rest
    )


def count_by_well(connection: sa.Connection, names: Collection[str]) -> dict[str, int]:
    query = sa.select(_R.well, sa.func.count()).where(_R.well.in_(names)).group_by(_R.well)
    return dict.fromkeys(names, 0) | dict(connection.execute(query).all())


def update(connection: sa.Connection, changes: Sequence[dict[str, Any]]) -> None:
    """Change readings. Each change has the id as `reading`, and all have the same columns."""
    if changes:
        connection.execute(readings.update().where(_R.id == sa.bindparam("reading")), changes)


def set_aside(
    connection: sa.Connection, window: Window, well: str | None, run_id: int | None
) -> Page[SetAside]:
    shown = (_R[name] for name in ("prediction_id", "well", "as_of", "time_kind", "run_id", "row"))
    query = sa.select(*shown, _R.suspect.is_not(None).label("suspect"), _R.reason).where(_SET_ASIDE)
    chosen = [*([_R.well == well] if well else []), *([_given_by(run_id)] if run_id else [])]
    return page(connection, query.where(*chosen), [_R.well, _R.id], window, time_columns.with_time)


def count_set_aside(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.count()).where(_SET_ASIDE)).scalar_one()


def suspects_by_run(connection: sa.Connection) -> dict[int | None, int]:
    """Return how many suspect readings each run stored or sent again."""
    repeating = run_rows.c.run_id.label("again")
    query = sa.select(_R.id, _R.run_id, repeating).outerjoin(
        run_rows, run_rows.c.reading_id == _R.id
    )
    rows = connection.execute(query.where(_SET_ASIDE, _R.suspect.is_not(None)))
    return Counter(run for _, run in {(r.id, run) for r in rows for run in (r.run_id, r.again)})


def mark(connection: sa.Connection, ids: Collection[int], **marks: bool) -> set[str]:
    """Set whether readings are withdrawn or accepted, and return their wells."""
    wells: set[str] = set()
    for group in groups(ids):
        change = readings.update().where(_R.id.in_(group)).values(marks)
        wells.update(connection.scalars(change.returning(_R.well)))
        _update_stands(connection, _R.id.in_(group))
    return wells - {""}


def check_restored(connection: sa.Connection, id_: int) -> None:
    """Raise `ConflictError` if a restored reading's run is withdrawn, or a run has moved it."""
    query = sa.select(_R.stands, _R.run_id, _R.moved_by).where(_R.id == id_)
    stands, run, moved_by = connection.execute(query).one()
    if not stands and moved_by:
        raise ConflictError(f"run {moved_by} moved it to another time zone; withdraw that run")
    if not stands:
        raise ConflictError(f"the reading is from run {run}, which is withdrawn; restore that")


def follow_run(connection: sa.Connection, run_id: int) -> set[str]:
    """Let a run's readings count or not, as it now does, and return the wells affected.

    A reading that another run also gave still counts, unless that run is withdrawn too. Readings
    that a withdrawn run had moved to another time zone count again at their old time.
    """
    repeated = sa.select(run_rows.c.reading_id).where(run_rows.c.run_id == run_id)
    touched = _R.run_id == run_id, _R.id.in_(repeated), _R.moved_by == run_id
    return set().union(*(_update_stands(connection, each) for each in touched))


def suspects_of_run(connection: sa.Connection, run_id: int) -> list[int]:
    chosen = _given_by(run_id) & _SET_ASIDE & _R.suspect.is_not(None)
    return list(connection.scalars(sa.select(_R.id).where(chosen)))


def behind(connection: sa.Connection, prediction_id: int) -> tuple[StoredReading, datetime]:
    """Return the reading behind a prediction, and when its first prediction was made."""
    p = predictions.c
    query = sa.select(p.reading_id, p.as_of).where(p.id == prediction_id)
    if not (row := connection.execute(query).first()):
        raise NotFoundError(f"there is no prediction {prediction_id}")
    first = sa.select(sa.func.min(p.created_at)).where(
        p.as_of == row.as_of, p.reading_id == row.reading_id
    )
    return by_id(connection, [row.reading_id])[0], connection.execute(first).scalar_one()


def _given_by(run_id: int) -> sa.ColumnElement[bool]:
    """Select the set-aside readings that a run stored or sent again. "+ 0" forces their index."""
    repeated = sa.exists().where(run_rows.c.reading_id == _R.id, run_rows.c.run_id + 0 == run_id)
    return (_R.run_id + 0 == run_id) | repeated


def _update_stands(connection: sa.Connection, chosen: sa.ColumnElement[bool]) -> set[str]:
    """Work out whether the chosen readings stand, and return the wells in which that changed."""
    repeats = run_rows.c.reading_id == _R.id, run_rows.c.run_id.not_in(WITHDRAWN_RUNS)
    is_given = _R.run_id.is_(None) | _R.run_id.not_in(WITHDRAWN_RUNS) | sa.exists().where(*repeats)
    is_in_place = _R.moved_by.is_(None) | _R.moved_by.in_(WITHDRAWN_RUNS)
    stands = ~_R.is_withdrawn & is_in_place & is_given
    change = readings.update().where(chosen, _R.stands != stands).values(stands=stands)
    return set(connection.scalars(change.returning(_R.well))) - {""}

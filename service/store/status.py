"""What is concluded about each well, and which wells are due to be concluded afresh."""

from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.following.follower import Outcome
from liqload.service.following.standing import ALERT_STATES
from liqload.service.language.times import now
from liqload.service.store.bulk import groups
from liqload.service.store.tables import run_wells, well_status

_S = well_status.c
_NAMES: sa.BindParameter[Any] = sa.bindparam("names", expanding=True)
_UPDATE = well_status.update().where(_S.well == sa.bindparam("name")).values(version=_S.version + 1)
# While SQLAlchemy encodes rows the transaction is idle, and must not be taken for frozen.
_SAVED_AT_ONCE = 2000
_CONCLUDED = ("reading_id", "flowing_reading_id", "field", "standing", "since", "days_in_state")


class Saved(NamedTuple):
    well: str
    version: int
    due_at: datetime | None
    basis: str | None
    memory: str | None
    reading_id: int | None
    flowing_reading_id: int | None
    announced_state: str
    announced_slump: bool


_SAVED = sa.select(*(_S[name] for name in Saved._fields)).where(_S.well.in_(_NAMES))
_VERSIONS = sa.select(_S.well, _S.version).where(_S.well.in_(_NAMES))


def saved(connection: sa.Connection, names: Collection[str]) -> dict[str, Saved]:
    rows = (row for group in groups(names) for row in connection.execute(_SAVED, {"names": group}))
    return {row.well: Saved(*row) for row in rows}


def versions(connection: sa.Connection, names: Collection[str]) -> dict[str, int]:
    found = (connection.execute(_VERSIONS, {"names": group}) for group in groups(names))
    return {well: version for rows in found for well, version in rows}


def start(connection: sa.Connection, names: Collection[str], basis: str) -> dict[str, Saved]:
    """For wells that are getting their first reading."""
    if names:
        connection.execute(well_status.insert(), [{"well": each, "basis": basis} for each in names])
    return {
        name: Saved(name, 0, None, basis, None, None, None, "unloaded", False) for name in names
    }


def conclusion(well: str, outcome: Outcome, basis: str, due_at: datetime | None) -> dict[str, Any]:
    """A well's row, for `save`."""
    memory, state, _ = outcome
    row: dict[str, Any] = dict.fromkeys((*_CONCLUDED, "priority", "heard_s")) | {
        "name": well,
        "due_at": due_at,
        "is_outdated": False,
        "basis": basis,
        "memory": memory,
        "has_moved": state.has_moved,
        "is_slumping": state.is_slumping,
        "slump_start": state.slump_start,
        "has_slumped": bool(state.reviewer.own.slumps),
        "recent_rates_sm3_d": [round(rate, 3) for _, rate in state.recent],
        "usual_gap_s": state.usual_gap_days * 86_400,
        **state.present._asdict(),
        "alert_state": ALERT_STATES[state.status.alert],
    }
    if state.latest:
        row |= {
            "reading_id": state.latest.reading_id,
            "field": state.latest.field,
            "standing": state.status.current,
            "since": datetime.fromtimestamp(state.status.spell.stamp, UTC),
            "days_in_state": state.days_in_state,
            "priority": state.priority,
            "heard_s": state.latest.moment if state.latest.is_dated else None,
        }
    if state.latest_flowing:
        row["flowing_reading_id"] = state.latest_flowing.reading_id
    return row


def save(connection: sa.Connection, rows: Sequence[Mapping[str, Any]]) -> None:
    """Each has its well as `name`, and all have the same columns."""
    for start in range(0, len(rows), _SAVED_AT_ONCE):
        connection.execute(_UPDATE, rows[start : start + _SAVED_AT_ONCE])


def make_due(connection: sa.Connection, names: Collection[str], outdated: bool = False) -> set[str]:
    """Returns those of the wells that have readings, as the two functions below do."""
    marked = (_make_due(connection, _S.well.in_(group), outdated) for group in groups(names))
    return set().union(*marked)


def make_field_due(connection: sa.Connection, field: str) -> set[str]:
    """A well whose row is not yet written, or is due anyway, may turn out to be in the field."""
    unsure = _S.has_moved | _S.due_at.is_not(None) | _S.well.in_(sa.select(run_wells.c.well))
    return _make_due(connection, (_S.field == field) | unsure, outdated=True)


def make_others_due(connection: sa.Connection, basis: str) -> set[str]:
    return _make_due(connection, _on_another(basis), outdated=True)


def any_on_another(connection: sa.Connection, basis: str) -> bool:
    return connection.scalar(sa.select(_S.well).where(_on_another(basis)).limit(1)) is not None


def _on_another(basis: str) -> sa.ColumnElement[bool]:
    return (_S.basis != basis) & ~_S.is_outdated


def _make_due(
    connection: sa.Connection, chosen: sa.ColumnElement[bool], outdated: bool
) -> set[str]:
    change = well_status.update().where(chosen).values(version=_S.version + 1, due_at=now())
    if outdated:
        change = change.values(is_outdated=True)
    return set(connection.scalars(change.returning(_S.well)))


def due(connection: sa.Connection, most: int | None = None, outdated: bool = False) -> list[str]:
    """Those that have waited longest come first."""
    query = sa.select(_S.well).where(_S.due_at <= now(), _S.is_outdated | (not outdated))
    return list(connection.scalars(query.order_by(_S.due_at, _S.well).limit(most)))


def due_since(connection: sa.Connection) -> datetime | None:
    return connection.scalar(sa.select(sa.func.min(_S.due_at)))


def progress(connection: sa.Connection) -> tuple[int, int, int]:
    """How many wells there are, how many are due, and how many of those are outdated."""
    count = sa.func.count
    query = sa.select(count(), count().filter(_S.due_at <= now()), count().filter(_S.is_outdated))
    wells, waiting, outdated = connection.execute(query.select_from(well_status)).one()
    return wells, waiting, outdated


def every_well(connection: sa.Connection) -> list[str]:
    return list(connection.scalars(sa.select(_S.well)))

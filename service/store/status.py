"""Store each well's state, and track which wells are due to have it worked out again."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.models.warning.inputs import Inputs
from liqload.models.warning.model import WarningModel
from liqload.service.language.times import now
from liqload.service.store import campaigns, warning_models, well_days
from liqload.service.store.bulk import groups, rows_in
from liqload.service.store.tables import as_dict, run_wells, well_memory, well_status
from liqload.service.well_state.state import priority_by_chance
from liqload.service.well_state.warning import warning_fields

_S, _M = well_status.c, well_memory.c
_NAMES: sa.BindParameter[Any] = sa.bindparam("names", expanding=True)
_UPDATE = well_status.update().where(_S.well == sa.bindparam("name")).values(version=_S.version + 1)
_UPDATE_MEMORY = well_memory.update().where(_M.well == sa.bindparam("name"))
# While SQLAlchemy encodes rows the transaction is idle, and must not be ended as frozen.
_SAVED_AT_ONCE = 2000


class Saved(NamedTuple):
    """The part of a well's stored state that is needed to carry on with new readings."""

    well: str
    version: int
    due_at: datetime | None
    basis: str | None
    memory: str | None
    reading_id: int | None
    flowing_reading_id: int | None
    announced_state: str
    announced_slump: bool
    announced_loss: str

    @property
    def is_due(self) -> bool:
        return self.due_at is not None and self.due_at <= now()


_SAVED = (
    sa.select(*(_M.memory if name == "memory" else _S[name] for name in Saved._fields))
    .join_from(well_status, well_memory, _M.well == _S.well)
    .where(_S.well.in_(_NAMES))
)
_VERSIONS = sa.select(_S.well, _S.version).where(_S.well.in_(_NAMES))


def saved(connection: sa.Connection, names: Collection[str]) -> dict[str, Saved]:
    rows = (row for group in groups(names) for row in connection.execute(_SAVED, {"names": group}))
    return {row.well: Saved(*row) for row in rows}


def versions(connection: sa.Connection, names: Collection[str]) -> dict[str, int]:
    found = (connection.execute(_VERSIONS, {"names": group}) for group in groups(names))
    return {well: version for rows in found for well, version in rows}


def up_to_date(connection: sa.Connection, names: Collection[str], basis: str) -> dict[str, int]:
    """Return the versions of those states that hold all their wells' facts, with none ahead."""
    is_being_stored = sa.exists().where(run_wells.c.well == _S.well)
    chosen = _S.basis == basis, _S.due_at.is_(None), ~is_being_stored
    return dict(rows_in(connection, sa.select(_S.well, _S.version).where(*chosen), _S.well, names))


def start(connection: sa.Connection, names: Collection[str], basis: str) -> dict[str, Saved]:
    if names:
        connection.execute(well_status.insert(), [{"well": each, "basis": basis} for each in names])
        connection.execute(well_memory.insert(), [{"well": each} for each in names])
    return {
        name: Saved(name, 0, None, basis, None, None, None, "unloaded", False, "none")
        for name in names
    }


def save(connection: sa.Connection, rows: Sequence[Mapping[str, Any]]) -> None:
    """Store wells' states. Each row has its well as `name`, and all have the same columns.

    Any memory, campaigns and blocks of daily history in the rows go to their own tables.
    The early warning is worked out here, under the write lock, so that it is never an old model's.
    """
    if rows and "memory" in rows[0]:
        memories = [{"name": row["name"], "memory": row["memory"]} for row in rows]
        _update(connection, _UPDATE_MEMORY, memories)
        rows = [{name: row[name] for name in row if name != "memory"} for row in rows]
    if rows and "campaigns" in rows[0]:
        rows = _save_campaigns_and_days(connection, rows)
    if rows and "warning_inputs" in rows[0]:
        model = warning_models.in_force(connection)
        rows = [_with_warning(row, model) for row in rows]
    _update(connection, _UPDATE, rows)


def _update(
    connection: sa.Connection, statement: sa.Update, rows: Sequence[Mapping[str, Any]]
) -> None:
    for start in range(0, len(rows), _SAVED_AT_ONCE):
        connection.execute(statement, rows[start : start + _SAVED_AT_ONCE])


def _save_campaigns_and_days(
    connection: sa.Connection, rows: Sequence[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    digests = campaigns.replace(connection, {row["name"]: row["campaigns"] for row in rows})
    well_days.save(connection, {row["name"]: row["blocks"] for row in rows})
    return [
        {name: row[name] for name in row if name not in ("campaigns", "blocks")}
        | {"campaigns_digest": digests[row["name"]]}
        for row in rows
    ]


def warn_again(connection: sa.Connection) -> None:
    """Work out every well's chance of loading and its priority again, with the active model."""
    query = sa.select(_S.well.label("name"), _S.priority, _S.warning_inputs)
    save(connection, [as_dict(row) for row in connection.execute(query)])


def _with_warning(row: Mapping[str, Any], model: WarningModel) -> dict[str, Any]:
    fields = warning_fields(model, Inputs(*inputs) if (inputs := row["warning_inputs"]) else None)
    chance, is_low = fields["probability_loading_30d"], fields["warning_level"] == "low"
    priority = row["priority"] if chance is None else priority_by_chance(chance, is_low)
    return {**row, **fields, "priority": priority, "warning_inputs": inputs and list(inputs)}


def onsets(connection: sa.Connection) -> tuple[int, int]:
    """Return how many onsets of loading the fleet has had, and in how many wells."""
    total, wells = connection.execute(
        sa.select(sa.func.sum(_S.onsets), sa.func.count()).where(_S.onsets > 0)
    ).one()
    return total or 0, wells


def make_due(connection: sa.Connection, names: Collection[str], outdated: bool = False) -> set[str]:
    """Queue wells, with `outdated` for new predictions too, and return those that have a state."""
    marked = (_make_due(connection, _S.well.in_(group), outdated) for group in groups(names))
    return set().union(*marked)


def make_field_due(connection: sa.Connection, field: str) -> set[str]:
    """Queue a field's wells to be scored again, and return their names.

    A well that has changed field, is still being imported or is queued anyway may turn out to be
    in the field, and so is queued too.
    """
    unsure = _S.has_moved | _S.due_at.is_not(None) | _S.well.in_(sa.select(run_wells.c.well))
    return _make_due(connection, (_S.field == field) | unsure, outdated=True)


def make_others_due(connection: sa.Connection, basis: str) -> set[str]:
    """Queue the wells that were last scored with other settings or models, and return them."""
    return _make_due(connection, _on_another(basis), outdated=True)


def any_on_another(connection: sa.Connection, basis: str) -> bool:
    """Return whether any well was scored with other settings or models, and is not yet queued."""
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
    """Return the due wells, the longest wait first. With `outdated`, only those to be rescored."""
    query = sa.select(_S.well).where(_S.due_at <= now(), _S.is_outdated | (not outdated))
    return list(connection.scalars(query.order_by(_S.due_at, _S.well).limit(most)))


def due_since(connection: sa.Connection) -> datetime | None:
    return connection.scalar(sa.select(sa.func.min(_S.due_at)))


def progress(connection: sa.Connection) -> tuple[int, int, int]:
    """Return how many wells there are, how many are due, and how many are outdated."""
    count = sa.func.count
    query = sa.select(count(), count().filter(_S.due_at <= now()), count().filter(_S.is_outdated))
    wells, waiting, outdated = connection.execute(query.select_from(well_status)).one()
    return wells, waiting, outdated


def every_well(connection: sa.Connection) -> list[str]:
    return list(connection.scalars(sa.select(_S.well)))

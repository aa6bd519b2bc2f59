"""Store the names that wells go by. Case does not matter, and an old name still finds its well."""

from collections import defaultdict
from collections.abc import Collection, Mapping

import sqlalchemy as sa

from liqload.service.scoring.wells import name_key
from liqload.service.store import bulk, status, tables
from liqload.service.store.tables import predictions, readings, well_names, well_status

_N, _S = well_names.c, well_status.c
_FILED_BY_NAME = (
    *(readings, tables.observations, tables.well_versions, tables.events),
    *(tables.snoozes, tables.well_actions, tables.change_parts),
)


def revise(connection: sa.Connection) -> None:
    """Tell the scoring processes that a well or a calibration has changed."""
    connection.execute(tables.revision.update().values(number=tables.revision.c.number + 1))


def add(connection: sa.Connection, names: Collection[str]) -> None:
    """Register each name as a well's current name, even if it was another well's old name."""
    for group in bulk.groups(names):
        connection.execute(well_names.delete().where(_N.name.in_(group)))
        folded = [name_key(name) for name in group]
        bulk.insert(connection, well_names, {"name": group, "folded": folded, "well": group})


def wells_of(connection: sa.Connection, names: Collection[str]) -> dict[str, str]:
    """Return the well that each of these exact names leads to."""
    return dict(bulk.rows_in(connection, sa.select(_N.name, _N.well), _N.name, names))


def of_well(connection: sa.Connection, well: str) -> list[str]:
    """Return a well's own name, and those that it had before a rename or a merge."""
    return list(connection.scalars(sa.select(_N.name).where(_N.well == well)))


def old_ones_like(connection: sa.Connection, name: str) -> list[str]:
    """Return the old names of any well that are spelt like this one."""
    query = sa.select(_N.name).where(_N.folded == name_key(name), _N.name != _N.well)
    return list(connection.scalars(query))


def point(connection: sa.Connection, targets: Mapping[str, str | None]) -> set[str]:
    """Make each name lead to a well or to none, and return the wells that are then due.

    The records that were filed under a name go with it, so that a merge can be taken apart again.
    """
    old, moves = wells_of(connection, targets), defaultdict(list)
    for name, well in targets.items():
        if well and old.get(name, well) != well:
            moves[old[name], well].append(name)
    # A well that loses its own name goes whole to one other, by preference one spelt alike.
    heirs = dict(sorted(moves, key=lambda pair: name_key(pair[0]) == name_key(pair[1])))
    for (source, target), moved in sorted(moves.items(), key=lambda e: heirs[e[0][0]] == e[0][1]):
        if source in targets and heirs[source] == target:
            _move_all(connection, source, target, is_renamed_back=not targets[source])
        else:
            _move_some(connection, source, target, moved)
    # A well with readings or actions keeps its name.
    is_unused = ~sa.exists().where(_S.well == _N.name)
    is_unused &= ~sa.exists().where(tables.well_actions.c.well == _N.name)
    for group in bulk.groups(targets):
        given = [name for name in group if targets[name]]
        chosen = _N.name.in_(group), _N.name.in_(given) | is_unused
        connection.execute(well_names.delete().where(*chosen))
        if rows := [{"name": n, "folded": name_key(n), "well": targets[n]} for n in given]:
            connection.execute(well_names.insert(), rows)
    revise(connection)
    return status.make_due(connection, {well for pair in moves for well in pair}, outdated=True)


def _move_all(connection: sa.Connection, old: str, new: str, is_renamed_back: bool) -> None:
    """Give all of a well's records to another, which may have some of its own."""
    keys = list(map(name_key, of_well(connection, old)))
    has_own = sa.select(_S.well).where(_S.well == new, _S.reading_id.is_not(None))
    if is_merge := connection.scalar(has_own):  # what was said of the one is no longer news
        events = tables.events
        connection.execute(events.update().where(events.c.well == old).values(is_current=False))
    for table in _FILED_BY_NAME:
        own, named = table.update().where(table.c.well == old).values(well=new), table.c.named
        if not is_renamed_back:
            connection.execute(
                table.update().where(table.c.well == new, named.in_(keys)).values(named=None)
            )
            own = own.values(named=sa.case((named.in_(keys), named), else_=name_key(old)))
        connection.execute(own)
    connection.execute(predictions.update().where(predictions.c.well == old).values(well=new))
    connection.execute(well_names.update().where(_N.well == old).values(well=new))
    _forget_series(connection, old, new)
    is_taken = bool(is_merge) or not status.versions(connection, [old])
    muted, other = tables.run_wells, tables.run_wells.alias()
    is_twice = sa.exists().where(other.c.well == new, other.c.run_id == muted.c.run_id)
    connection.execute(muted.delete().where(muted.c.well == old, is_twice))
    for table in (well_status, tables.well_memory, muted):
        if table is not muted:
            connection.execute(table.delete().where(table.c.well == (old if is_taken else new)))
        connection.execute(table.update().where(table.c.well == old).values(well=new))


def _move_some(connection: sa.Connection, old: str, new: str, names: list[str]) -> None:
    """Give another well the records that were filed under some of a well's old names."""
    keys = list(map(name_key, names))
    for table in _FILED_BY_NAME:
        chosen = table.c.well == old, table.c.named.in_(keys)
        connection.execute(table.update().where(*chosen).values(well=new))
    moved = sa.select(readings.c.id).where(readings.c.well == new)
    chosen = predictions.c.well == old, predictions.c.reading_id.in_(moved)
    connection.execute(predictions.update().where(*chosen).values(well=new))
    _forget_series(connection, old, new)
    if connection.scalar(moved.limit(1)) and not status.versions(connection, [new]):
        status.start(connection, [new], basis="")


def _forget_series(connection: sa.Connection, *wells: str) -> None:
    """Delete wells' campaigns and daily series, which are then worked out again."""
    for table in (tables.campaigns, tables.well_days):
        connection.execute(table.delete().where(table.c.well.in_(wells)))
    connection.execute(well_status.update().where(_S.well.in_(wells)).values(campaigns_digest=None))


def every_name(connection: sa.Connection) -> list[str]:
    return list(connection.scalars(sa.select(_N.name)))

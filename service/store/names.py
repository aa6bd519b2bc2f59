"""Store the names that wells go by. Case does not matter, and an old name still finds its well."""

from collections.abc import Collection

import sqlalchemy as sa

from liqload.service.scoring.wells import name_key
from liqload.service.store import bulk, tables
from liqload.service.store.tables import well_names

_N = well_names.c
_WITH_A_WELL = (
    *(tables.readings, tables.predictions, tables.observations),
    *(tables.well_versions, tables.events, tables.snoozes, tables.well_actions, well_names),
)


def revise(connection: sa.Connection) -> None:
    """Increase the database's revision number, to tell the scoring processes that a well or a
    calibration has changed.
    """
    connection.execute(tables.revision.update().values(number=tables.revision.c.number + 1))


def add(connection: sa.Connection, names: Collection[str]) -> None:
    """Register each name as a well's current name, even if it was another well's old name."""
    for group in bulk.groups(names):
        connection.execute(well_names.delete().where(_N.name.in_(group)))
        folded = [name_key(name) for name in group]
        bulk.insert(connection, well_names, {"name": group, "folded": folded, "well": group})


def free(connection: sa.Connection, name: str) -> None:
    """Forget a renamed well's old name, in any letter case, so that it no longer finds the well."""
    connection.execute(well_names.delete().where(_N.folded == name_key(name), _N.name != _N.well))


def move(connection: sa.Connection, old: str, new: str) -> None:
    """Give all of a well's history to another name, which may have a history of its own.

    Both names' campaigns and daily series are deleted, to be worked out again. The well's present
    description is not moved.
    """
    for table in _WITH_A_WELL:
        connection.execute(table.update().where(table.c.well == old).values(well=new))
    status, memory, muted = tables.well_status, tables.well_memory, tables.run_wells
    # These are worked out again under the new name.
    for table in (tables.campaigns, tables.well_days):
        connection.execute(table.delete().where(table.c.well.in_([old, new])))
    connection.execute(
        status.update().where(status.c.well.in_([old, new])).values(campaigns_digest=None)
    )
    other = muted.alias()
    taken = {
        status: sa.exists().where(status.alias().c.well == new),
        memory: sa.exists().where(memory.alias().c.well == new),
        muted: sa.exists().where(other.c.well == new, other.c.run_id == muted.c.run_id),
    }
    for table, is_taken in taken.items():
        connection.execute(table.delete().where(table.c.well == old, is_taken))
        connection.execute(table.update().where(table.c.well == old).values(well=new))
    add(connection, [new])


def every_name(connection: sa.Connection) -> list[str]:
    """Return every name that any well has or used to have."""
    return list(connection.scalars(sa.select(_N.name)))

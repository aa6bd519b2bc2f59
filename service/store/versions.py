"""Choose the active one among the stored versions of a model.

A table of versions has `active`, and `replaced`, which is the version that a rollback puts back.
"""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError

# The active version's id, and what each version replaced.
Choice = dict[str, Any]


def choice(connection: sa.Connection, table: sa.Table, *among: sa.ColumnElement[bool]) -> Choice:
    query = sa.select(table.c.id, table.c.active, table.c.replaced).where(*among)
    rows = connection.execute(query.order_by(table.c.id)).all()
    return {
        "active": next((row.id for row in rows if row.active), None),
        "replaced": {str(row.id): row.replaced for row in rows if row.replaced},
    }


def choose(
    connection: sa.Connection,
    table: sa.Table,
    new: Mapping[str, Any],
    *among: sa.ColumnElement[bool],
) -> None:
    change = table.update().where(*among)
    connection.execute(change.values(active=table.c.id == (new["active"] or 0), replaced=None))
    for id_, replaced in new["replaced"].items():
        connection.execute(change.where(table.c.id == int(id_)).values(replaced=replaced))


def activated(old: Choice, id_: int) -> Choice:
    return old if old["active"] == id_ else _with(id_, old, id_, old["active"])


def rolled_back(old: Choice, id_: int, name: str) -> Choice:
    """Return the choice with the version that this one replaced, which must be active."""
    if old["active"] != id_:
        raise ConflictError(f"{name} is not active")
    return _with(old["replaced"].get(str(id_)), old, id_, None)


def _with(active: int | None, old: Choice, id_: int, replaced: int | None) -> Choice:
    all_replaced = old["replaced"] | {str(id_): replaced}
    return {"active": active, "replaced": {k: v for k, v in all_replaced.items() if v}}

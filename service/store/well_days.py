"""Store each well's daily series, in the blocks that `well_state/packed_days.py` makes."""

from collections.abc import Mapping

import sqlalchemy as sa

from liqload.service.store.tables import well_days

_D = well_days.c
_DELETE = well_days.delete().where(
    _D.well == sa.bindparam("name"), _D.number >= sa.bindparam("first")
)


def save(connection: sa.Connection, blocks: Mapping[str, Mapping[int, bytes]]) -> None:
    """Store numbered, compressed blocks of wells' daily history.

    Each well's stored blocks are first deleted from the lowest new number on.
    """
    if firsts := [{"name": well, "first": min(own)} for well, own in blocks.items() if own]:
        connection.execute(_DELETE, firsts)
        rows = [
            {"well": well, "number": number, "content": content}
            for well, own in blocks.items()
            for number, content in own.items()
        ]
        connection.execute(well_days.insert(), rows)


def of_well(connection: sa.Connection, well: str, count: int) -> list[bytes]:
    """Return the first `count` compressed blocks of a well's stored daily history.

    Any further blocks are left over from a time when the history was longer.
    """
    query = sa.select(_D.content).where(_D.well == well, _D.number < count).order_by(_D.number)
    return list(connection.scalars(query))

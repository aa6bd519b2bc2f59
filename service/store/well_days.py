"""Store each well's daily series, in the blocks that `well_state/packed_days.py` makes."""

from collections.abc import Mapping

import sqlalchemy as sa

from liqload.service.store.tables import well_days
from liqload.service.well_state.packed_days import CHECKPOINTS_KEPT, Block

_D = well_days.c
_DELETE = well_days.delete().where(
    _D.well == sa.bindparam("name"), _D.number >= sa.bindparam("first")
)
_DROP_CHECKPOINTS = (
    well_days.update()
    .where(_D.well == sa.bindparam("name"), _D.checkpoint.is_not(None))
    .where(_D.number <= sa.bindparam("last") - CHECKPOINTS_KEPT)
    .values(checkpoint=None)
)


def save(connection: sa.Connection, blocks: Mapping[str, Mapping[int, Block]]) -> None:
    """Store wells' numbered blocks, in place of all from the lowest new number on."""
    if changed := {well: own for well, own in blocks.items() if own}:
        connection.execute(_DELETE, [{"name": w, "first": min(own)} for w, own in changed.items()])
        if lasts := [{"name": well, "last": max(own)} for well, own in changed.items() if min(own)]:
            connection.execute(_DROP_CHECKPOINTS, lasts)
        rows = [
            {"well": well, "number": number, **block._asdict()}
            for well, own in changed.items()
            for number, block in own.items()
        ]
        connection.execute(well_days.insert(), rows)


def of_well(connection: sa.Connection, well: str, count: int) -> list[Block]:
    """Return a well's first `count` blocks. Any more are left over from a longer history."""
    query = sa.select(_D.content, _D.checkpoint).where(_D.well == well, _D.number < count)
    return list(map(Block._make, connection.execute(query.order_by(_D.number))))

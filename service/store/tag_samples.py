"""Store a historian's samples, so that a later upload can finish a day that an earlier began."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from liqload.service.ingest.historian.joining import Earlier
from liqload.service.ingest.readings_file import Packet
from liqload.service.language.times import slot_of
from liqload.service.store.tables import WITHDRAWN_RUNS, readings, runs, tag_samples

_S, _R = tag_samples.c, readings.c
_RUNS = sa.select(runs.c.id).where(sa.exists().where(_S.run_id == runs.c.id))


def around(
    connection: sa.Connection, tags: Collection[str], first: int, last: int, reach: int
) -> Earlier:
    """Return the samples needed for the days that new ones, from `first` to `last`, could change.

    Those days begin with the newest earlier sample, which will no longer be its tag's last.
    """
    of_tags = _S.tag.in_(tags) & _S.run_id.not_in(WITHDRAWN_RUNS)
    newest = connection.scalar(sa.select(sa.func.max(_S.day)).where(of_tags, _S.day < first))
    start, end = (first if newest is None else newest) - reach, last + 2 * reach
    query = sa.select(_S.tag, _S.day, _S.content).where(of_tags, _S.day.between(start - reach, end))
    packets = list(map(Packet._make, connection.execute(query.order_by(_S.id))))
    later = connection.scalars(sa.select(_S.tag).where(of_tags, _S.day > end).distinct())
    return Earlier(packets, start, set(later))


def last_id(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.max(_S.id))) or 0


def tags_added_since(connection: sa.Connection, id_: int) -> set[str]:
    return set(connection.scalars(sa.select(_S.tag).where(_S.id > id_).distinct()))


def add(connection: sa.Connection, run_id: int, packets: list[Packet]) -> None:
    if packets:
        rows = [each._asdict() | {"run_id": run_id} for each in packets]
        connection.execute(tag_samples.insert(), rows)


def run_ids(connection: sa.Connection) -> set[int]:
    return set(connection.scalars(_RUNS))


def scored_days(
    connection: sa.Connection, well: str, days: Collection[date], without_samples: bool
) -> set[date]:
    """Return the days with a scored reading. `without_samples` omits any with stored samples."""
    slots = {slot_of(day): day for day in days}
    chosen = [_R.well == well, _R.slot.in_(slots), _R.stands, _R.prediction_id.is_not(None)]
    if without_samples:
        chosen += [_R.is_current, ~sa.exists().where(_S.run_id == _R.run_id)]
    return {slots[slot] for slot in connection.scalars(sa.select(_R.slot).where(*chosen))}

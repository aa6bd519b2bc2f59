"""Store a historian's samples, so that a later upload can finish a day that an earlier began."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from liqload.service.ingest.historian.joining import Earlier
from liqload.service.ingest.readings_file import Packet
from liqload.service.language.times import slot_of
from liqload.service.store.tables import readings, runs, tag_samples

_S, _R = tag_samples.c, readings.c
_STANDING = _S.run_id.not_in(sa.select(runs.c.id).where(runs.c.withdrawn_at.is_not(None)))
_RUNS = sa.select(runs.c.id).where(sa.exists().where(_S.run_id == runs.c.id))


def around(
    connection: sa.Connection, tags: Collection[str], first: int, last: int, reach: int
) -> Earlier:
    """Return the stored historian samples needed to recompute the days that new samples, dated from
    day `first` to day `last`, could change.

    Those days begin with the newest earlier sample, which will no longer be its tag's last.
    """
    of_tags = _S.tag.in_(tags) & _STANDING
    newest = connection.scalar(sa.select(sa.func.max(_S.day)).where(of_tags, _S.day < first))
    start, end = (first if newest is None else newest) - reach, last + 2 * reach
    query = sa.select(_S.tag, _S.day, _S.content).where(of_tags, _S.day.between(start - reach, end))
    packets = list(map(Packet._make, connection.execute(query.order_by(_S.id))))
    later = connection.scalars(sa.select(_S.tag).where(of_tags, _S.day > end).distinct())
    return Earlier(packets, start, set(later))


def last_id(connection: sa.Connection) -> int:
    """Return the id of the newest stored packet (one tag's historian samples for a day), or 0."""
    return connection.scalar(sa.select(sa.func.max(_S.id))) or 0


def tags_added_since(connection: sa.Connection, id_: int) -> set[str]:
    """Return the tags that have had samples stored since the packet with this id."""
    return set(connection.scalars(sa.select(_S.tag).where(_S.id > id_).distinct()))


def add(connection: sa.Connection, run_id: int, packets: list[Packet]) -> None:
    """Store an import run's raw historian samples, in packets of one tag and one day."""
    if packets:
        rows = [each._asdict() | {"run_id": run_id} for each in packets]
        connection.execute(tag_samples.insert(), rows)


def run_ids(connection: sa.Connection) -> set[int]:
    """Return the ids of the import runs whose raw historian samples are still stored."""
    return set(connection.scalars(_RUNS))


def scored_days(
    connection: sa.Connection, well: str, days: Collection[date], without_samples: bool
) -> set[date]:
    """Return which of the given days already have a scored daily reading for this well.

    With `without_samples`, a day whose raw historian samples are still stored does not count.
    """
    slots = {slot_of(day): day for day in days}
    chosen = [_R.well == well, _R.slot.in_(slots), _R.stands, _R.prediction_id.is_not(None)]
    if without_samples:
        chosen += [_R.is_current, ~sa.exists().where(_S.run_id == _R.run_id)]
    return {slots[slot] for slot in connection.scalars(sa.select(_R.slot).where(*chosen))}

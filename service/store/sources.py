"""Store how far each scheduled source has been read, and which workers are alive."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.language.times import from_unix, now
from liqload.service.store.tables import (
    readings,
    runs,
    source_files,
    sources,
    well_status,
    wells,
    workers,
)

BEGINNING = datetime(1900, 1, 2, tzinfo=UTC)
_S, _F = sources.c, source_files.c


class Progress(NamedTuple):
    """The time up to which a source has been read, its last poll, and whether it is failing."""

    polled_at: datetime
    watermark: datetime | None
    failing_since: datetime | None
    read_to: datetime | None
    read_with: str | None
    caught_up_at: datetime | None


def progress(connection: sa.Connection) -> dict[str, Progress]:
    query = sa.select(_S.name, *(_S[name] for name in Progress._fields))
    return {name: Progress(*rest) for name, *rest in connection.execute(query)}


def mark(connection: sa.Connection, name: str, **values: Any) -> None:
    connection.execute(sources.update().where(_S.name == name).values(values))


def mark_failing(connection: sa.Connection, name: str, is_failing: bool) -> bool:
    """Record whether a source is failing, and return whether that is a change."""
    change = sources.update().where(_S.name == name, _S.failing_since.is_(None) == is_failing)
    since = now() if is_failing else None
    return bool(connection.execute(change.values(failing_since=since)).rowcount)


def mark_polled(connection: sa.Connection, name: str) -> None:
    change = sources.update().where(_S.name == name).values(polled_at=now())
    if not connection.execute(change).rowcount:
        connection.execute(sources.insert().values(name=name, polled_at=now()))


def advance(connection: sa.Connection, name: str, **newest: datetime) -> None:
    """Move a source's times, such as `watermark`, forward but never back."""
    for column, time in newest.items():
        behind = sa.or_(_S[column].is_(None), _S[column] < time)
        if time > BEGINNING:
            connection.execute(
                sources.update().where(_S.name == name, behind).values({column: time})
            )


def furthest_behind(connection: sa.Connection, name: str, after: datetime) -> datetime | None:
    """Return the oldest last reading, from `after` on, among a source's wells in service."""
    status = well_status.c
    query = (
        sa.select(sa.func.min(status.heard_s))
        .join_from(well_status, readings, readings.c.id == status.reading_id)
        .join(runs, runs.c.id == readings.c.run_id)
        .outerjoin(wells, wells.c.name == status.well)
        .where(runs.c.source == name, wells.c.retired.is_not(True))
        .where(status.heard_s >= after.timestamp())
    )
    seconds = connection.scalar(query)
    return None if seconds is None else from_unix(seconds)


def seen_files(connection: sa.Connection, source: str) -> dict[str, Any]:
    """Return each file that a source has read, by name, with its run's state and reports."""
    query = (
        sa.select(source_files, runs.c.state, runs.c.files).join(runs).where(_F.source == source)
    )
    return {row.name: row for row in connection.execute(query)}


def mark_file(connection: sa.Connection, source: str, name: str, **values: Any) -> None:
    connection.execute(source_files.delete().where(_F.source == source, _F.name == name))
    connection.execute(source_files.insert().values(source=source, name=name, **values))


def forget_files(connection: sa.Connection, run_id: int) -> None:
    """Delete the record that this run's files were read, so that they are read again."""
    connection.execute(source_files.delete().where(_F.run_id == run_id))


def count_workers(connection: sa.Connection, dead_before: datetime) -> int:
    alive = sa.select(sa.func.count()).where(workers.c.seen_at >= dead_before)
    return connection.execute(alive).scalar_one()


def beat(connection: sa.Connection, worker: str, dead_before: datetime) -> set[str]:
    """Record a worker's heartbeat, forget the dead workers, and return the live ones."""
    leave(connection, worker)
    connection.execute(workers.delete().where(workers.c.seen_at < dead_before))
    connection.execute(workers.insert().values(id=worker, seen_at=now()))
    return set(connection.execute(sa.select(workers.c.id)).scalars())


def leave(connection: sa.Connection, worker: str) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker))

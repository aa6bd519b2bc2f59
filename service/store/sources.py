"""How far each scheduled source has been read, and which workers are alive."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.language.times import now
from liqload.service.store.tables import runs, source_files, sources, workers

BEGINNING = datetime(1900, 1, 2, tzinfo=UTC)
_S, _F = sources.c, source_files.c


class Progress(NamedTuple):
    polled_at: datetime
    watermark: datetime | None


def progress(connection: sa.Connection) -> dict[str, Progress]:
    return {name: Progress(*rest) for name, *rest in connection.execute(sources.select())}


def mark_polled(connection: sa.Connection, name: str) -> None:
    if not connection.execute(
        sources.update().where(_S.name == name).values(polled_at=now())
    ).rowcount:
        connection.execute(sources.insert().values(name=name, polled_at=now()))


def advance(connection: sa.Connection, name: str, newest: datetime) -> None:
    behind = sa.or_(_S.watermark.is_(None), _S.watermark < newest)
    connection.execute(sources.update().where(_S.name == name, behind).values(watermark=newest))


def seen_files(connection: sa.Connection, source: str) -> dict[str, Any]:
    query = sa.select(source_files, runs.c.state).join(runs).where(_F.source == source)
    return {row.name: row for row in connection.execute(query)}


def mark_file(connection: sa.Connection, source: str, name: str, **values: Any) -> None:
    connection.execute(source_files.delete().where(_F.source == source, _F.name == name))
    connection.execute(source_files.insert().values(source=source, name=name, **values))


def beat(connection: sa.Connection, worker: str, dead_before: datetime) -> set[str]:
    """Say that this worker is alive, and return all that are."""
    leave(connection, worker)
    connection.execute(workers.delete().where(workers.c.seen_at < dead_before))
    connection.execute(workers.insert().values(id=worker, seen_at=now()))
    return set(connection.execute(sa.select(workers.c.id)).scalars())


def leave(connection: sa.Connection, worker: str) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker))

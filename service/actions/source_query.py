"""Readings from another database."""

import os
import pickle
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError

from liqload.service.actions.service import Service
from liqload.service.ingest.table import Row, Table
from liqload.service.language.errors import InputError
from liqload.service.settings import Source
from liqload.service.store import sources
from liqload.service.store.database import parse_url

_FETCHED_AT_ONCE = 5000


def window_start(service: Service, source: Source) -> datetime:
    with service.database.read() as connection:
        progress = sources.progress(connection).get(source.name)
    if not (progress and progress.watermark):
        return sources.BEGINNING
    # A second more, since as text a plain date sorts before its own midnight.
    return progress.watermark - timedelta(days=source.look_back_days, seconds=1)


def fetch(service: Service, source: Source, scratch: Path, since: datetime | None = None) -> Table:
    """Runs the query once, into a private file that can be read as often as needed."""
    since = since or window_start(service, source)
    zone = ZoneInfo(source.data_timezone or service.settings.timezone)
    # The earlier of local time and UTC, since the column may hold either, or plain dates.
    naive = min(since.astimezone(each).replace(tzinfo=None) for each in (zone, UTC))
    text = (source.query or "").replace(":since::", "(:since)::")  # or SQLAlchemy misses it
    statement = sa.text(text).bindparams(sa.bindparam("since", naive, sa.DateTime()))

    spool, parts = scratch / "rows", 0
    try:
        engine = sa.create_engine(url_of(source), poolclass=sa.NullPool)
        with engine.connect() as remote, spool.open("wb") as file:
            result = remote.execution_options(yield_per=_FETCHED_AT_ONCE).execute(statement)
            header = list(result.keys())
            for part in result.partitions(_FETCHED_AT_ONCE):
                pickle.dump([tuple(map(_plain, row)) for row in part], file)
                parts += 1
    except (SQLAlchemyError, ImportError) as error:
        raise InputError(f"the query failed: {getattr(error, 'orig', error)}") from None

    def rows() -> Iterator[Row]:
        yield header
        with spool.open("rb") as file:
            for _ in range(parts):
                yield from pickle.load(file)

    return Table(rows, decimal=".")


def url_of(source: Source) -> sa.URL:
    if not (text := os.environ.get(source.url_env or "")):
        raise InputError(f"source '{source.name}': the variable {source.url_env} is not set")
    return parse_url(text)


def _plain(cell: object) -> object:
    return "a nested value" if isinstance(cell, list | dict | memoryview) else cell

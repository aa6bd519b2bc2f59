"""Readings from another database."""

import hashlib
import os
import pickle
import threading
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from itertools import takewhile
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.exc import SQLAlchemyError

from liqload.service.actions.deadline import within
from liqload.service.actions.service import Service
from liqload.service.ingest.table import Row, Table, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.times import instant, now
from liqload.service.settings import Source
from liqload.service.store import sources
from liqload.service.store.database import parse_url
from liqload.service.store.runs import Run

_FETCHED_AT_ONCE = 5000
_CATCH_UP_EVERY = timedelta(days=1)
_CANCEL_S = 5


def since(service: Service, source: Source, run: Run) -> datetime:
    """Where a run's query begins: the look-back before the newest row that has been read.

    It goes back to the last reading of a well that is late, and once a day over all of the days
    to catch up on, for a well that has never been on time.
    """
    if asked := run["options"].get("since"):
        return instant(date.fromisoformat(asked)) - timedelta(days=1)  # in any time zone
    setup = hashlib.sha256(source.model_dump_json().encode()).hexdigest()
    with service.database.write() as connection:
        progress = sources.progress(connection)[source.name]
        read_to = progress.read_to if progress.read_with == setup else None
        sources.mark(connection, source.name, read_to=read_to, read_with=setup)
        newest = max(filter(None, (progress.watermark, read_to)), default=None)
        is_daily = not progress.caught_up_at or now() - progress.caught_up_at > _CATCH_UP_EVERY
        if is_daily:
            sources.mark(connection, source.name, caught_up_at=now())
        if newest is None:
            return sources.BEGINNING
        furthest = newest - source.catch_up
        late = furthest if is_daily else sources.furthest_behind(connection, source.name, furthest)
    start = min(newest - timedelta(source.look_back_days), late or newest)
    # A second more, since as text a plain date sorts before its own midnight.
    return start - timedelta(seconds=1)


def fetch(service: Service, source: Source, scratch: Path, since: datetime) -> Table:
    """Runs the query once, into a private file that can be read as often as needed."""
    zone = ZoneInfo(source.data_timezone or service.settings.timezone)
    # The earlier of local time and UTC, since the column may hold either, or plain dates.
    naive = min(since.astimezone(each).replace(tzinfo=None) for each in (zone, UTC))
    text = (source.query or "").replace(":since::", "(:since)::")  # or SQLAlchemy misses it
    statement = sa.text(text).bindparams(sa.bindparam("since", naive, sa.DateTime()))

    spool, connected, is_late = scratch / "rows", list[Any](), threading.Event()

    def copy() -> tuple[list[str], int]:
        engine, parts = sa.create_engine(url_of(source), poolclass=sa.NullPool), 0
        with engine.connect() as remote, spool.open("wb") as file:
            connected.append(remote.connection.driver_connection)
            result = remote.execution_options(yield_per=_FETCHED_AT_ONCE).execute(statement)
            for part in takewhile(
                lambda _: not is_late.is_set(), result.partitions(_FETCHED_AT_ONCE)
            ):
                pickle.dump([tuple(map(_plain, row)) for row in part], file)
                parts += 1
            return list(result.keys()), parts

    try:
        header, parts = within(source.timeout_seconds, copy)
    except (SQLAlchemyError, ImportError) as error:
        raise InputError(f"the query failed: {getattr(error, 'orig', error)}") from None
    except TimeoutError:
        is_late.set()
        for connection in connected:
            _cancel(connection)
        limit = f"{source.timeout_seconds:g} s (timeout_seconds)"
        raise InputError(f"the query was stopped after {limit}") from None

    def rows() -> Iterator[Row]:
        yield header
        with spool.open("rb") as file:
            for _ in range(parts):
                yield from pickle.load(file)

    return Table(rows, decimal=".")


def _cancel(connection: Any) -> None:
    """Drivers have no common way, and one may be too stuck to take any."""
    ways = (getattr(connection, name, None) for name in ("cancel_safe", "cancel", "interrupt"))
    with suppress(Exception):
        within(_CANCEL_S, next(filter(None, ways), connection.close))


def url_of(source: Source) -> sa.URL:
    if not (text := os.environ.get(source.url_env or "")):
        raise InputError(f"source '{source.name}': the variable {source.url_env} is not set")
    return parse_url(text)


def _plain(cell: object) -> object:
    if isinstance(cell, bytes | bytearray | memoryview):
        return as_text(bytes(cell))
    return "a nested value" if isinstance(cell, list | dict) else cell

"""Connect to SQLite or PostgreSQL, and make writers take turns."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

import orjson
import sqlalchemy as sa
from sqlalchemy import exc

from liqload.service.language.errors import InputError, UnavailableError
from liqload.service.scoring.rows import to_json

_WAIT_S = 120
_TRUSTED_IDLE_S = 1
FROZEN_AFTER_S = 20
_LOCK = 7265746912
_TAKE_LOCK = f"""
    BEGIN;
    SET LOCAL lock_timeout = '2s';
    SELECT pg_advisory_xact_lock({_LOCK}), set_config('lock_timeout', '0', true),
        -- A writer that freezes with the lock would otherwise stop all the others for good.
        set_config('idle_in_transaction_session_timeout', '{FROZEN_AFTER_S}s', true),
        -- The planner has no statistics for rows that a backfill has only just written, and would
        -- scan them all. Everything that a writer looks up has an index.
        set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)"""
# A writer that freezes halfway through sending or receiving is not idle, and no timeout ends it.
_END_FROZEN_WRITER = f"""
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND ((classid::bigint << 32) | objid::bigint) = {_LOCK}
        AND datname = current_database() AND usename = current_user
        AND wait_event_type = 'Client' AND state_change < now() - interval '{FROZEN_AFTER_S} s'"""
_LOCK_NOT_AVAILABLE = "55P03"
_FAIL_FAST = {
    "connect_timeout": 3,
    "tcp_user_timeout": 10_000,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
}


def parse_url(text: str) -> sa.URL:
    try:
        url = sa.make_url(text)
        if "@" in (url.host or ""):  # the rest of a password, which an error would then show
            raise ValueError
    except (exc.ArgumentError, ValueError):
        raise InputError(
            "the database URL is not like postgresql://user@host/name. "
            "Write an @ in a password as %40."
        ) from None
    if url.drivername in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    return url


class Database:
    """A pool of connections to the service's database, for reading and for writing.

    Writers take turns, so ids rise in the order of commits and a cursor skips nothing.
    """

    def __init__(self, url: str) -> None:
        self.url = parse_url(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        if self.is_sqlite and self.url.database in (None, "", ":memory:"):
            raise InputError("database_url must name a file, as in sqlite:///liqload.db")
        if not self.is_sqlite and self.url.drivername != "postgresql+psycopg":
            raise InputError("database_url must start with sqlite:/// or postgresql://")
        unset = {name: value for name, value in _FAIL_FAST.items() if name not in self.url.query}
        self.engine = sa.create_engine(
            self.url,
            connect_args={"timeout": _WAIT_S} if self.is_sqlite else unset,
            # A read is one statement and needs no transaction; `write` begins its own.
            isolation_level="AUTOCOMMIT",
            pool_size=10,
            max_overflow=10,
            pool_timeout=30,
            hide_parameters=True,
            json_serializer=to_json,
            json_deserializer=orjson.loads,
        )
        if self.is_sqlite:
            sa.event.listen(self.engine, "connect", _configure_sqlite)
        else:
            sa.event.listen(self.engine, "connect", _notice_pooler)
            sa.event.listen(self.engine, "checkout", _check_if_idle)
        # Waiting here, and not in the database, keeps connections free for readers.
        self._turn = threading.Lock()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """Yield a connection with no transaction, or raise UnavailableError."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except Exception as error:
            driver = self.engine.dialect.loaded_dbapi
            cause = getattr(error, "orig", error)
            if getattr(error, "connection_invalidated", False) or isinstance(
                cause, exc.TimeoutError | driver.OperationalError | driver.InterfaceError
            ):
                raise UnavailableError(f"the database is unavailable: {cause}") from error
            raise

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """Yield a connection that holds the write lock, and commit on leaving the block."""
        if not self._turn.acquire(timeout=_WAIT_S):
            raise UnavailableError("the database is too busy")
        try:
            with self.read() as connection, connection.begin():
                if self.is_sqlite:
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                else:
                    _take_lock(connection)
                yield connection
        finally:
            self._turn.release()

    def migrate(self) -> None:
        from alembic import command, config, util

        setup = config.Config()
        setup.set_main_option(
            "script_location", str(files("liqload.migrations")).replace("%", "%%")
        )
        with self.write() as connection:
            setup.attributes["connection"] = connection
            if not self.is_sqlite:  # a migration reads whole tables
                connection.exec_driver_sql("SET LOCAL enable_seqscan = on")
            try:
                command.upgrade(setup, "head")
            except util.CommandError as error:
                raise InputError(f"the database is from a newer liqload: {error}") from None


def _take_lock(connection: sa.Connection) -> None:
    """Begin a transaction with PostgreSQL's write lock, ending any frozen writer that holds it."""
    deadline = time.monotonic() + _WAIT_S
    while time.monotonic() < deadline:
        try:
            connection.exec_driver_sql(_TAKE_LOCK)
            return
        except exc.OperationalError as error:
            if getattr(error.orig, "sqlstate", None) != _LOCK_NOT_AVAILABLE:
                raise
        connection.exec_driver_sql("ROLLBACK")
        connection.exec_driver_sql(_END_FROZEN_WRITER)
    raise UnavailableError("the database is too busy")


def _notice_pooler(connection: Any, _: object) -> None:
    """Turn off prepared statements behind PgBouncer, which gives itself away by a made-up pid."""
    if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
        connection.prepare_threshold = None
    connection.rollback()


def _check_if_idle(connection: Any, record: sa.pool.ConnectionPoolEntry, _: object) -> None:
    """Test a pooled connection only if it has been idle, which saves busy ones a round trip."""
    last_used, record.info["used"] = record.info.get("used"), time.monotonic()
    if last_used and record.info["used"] - last_used > _TRUSTED_IDLE_S:
        try:
            connection.execute("")
        except connection.Error as error:
            raise exc.InvalidatePoolError from error


def _configure_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # Changing the journal does not wait for a lock, so two first starts must take turns here.
    for attempts_left in range(100, -1, -1):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            if not attempts_left or error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            time.sleep(0.05)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    # SQLite's own knows only ASCII.
    connection.create_function("lower", 1, lambda text: text and text.lower(), deterministic=True)

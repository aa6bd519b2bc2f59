"""Back up and restore a SQLite database, with SQLite's online backup."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, InputError, UnavailableError

NAME, FIRST_BYTES = "SQLite", b"SQLite format 3\0"
_SIDE_FILES = ("", "-wal", "-shm", "-journal")
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def own_files(url: sa.URL) -> list[Path]:
    """Return every file that the database and the scheduler may have open."""
    return [*_with_side_files(_path(url)), *_scheduler_files(url)]


def dump(url: sa.URL, file: Path) -> None:
    """Copy the database as it is at one moment, without holding up its writers."""
    if not (path := _path(url)).is_file():
        raise InputError(f"there is no database at {path}; check database_url")
    with _opened(path) as live, _opened(file) as copy:
        if not _revision(live):
            raise InputError(f"{path} has no liqload tables; check database_url")
        live.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # so that reading it makes no side files
        if fault := _fault(copy, file):  # or it would push good backups out of a folder
            raise InputError(f"{path} is damaged: {fault}")


def revision_of(file: Path) -> str | None:
    """Return a backup's schema revision, or None if it is not liqload's."""
    with _opened(file) as backup:
        if fault := _fault(backup, file):
            raise InputError(f"it is cut short or damaged: {fault}")
        return _revision(backup)


def has_data(url: sa.URL) -> bool:
    return _path(url).is_file() and _path(url).stat().st_size > 0


def load(url: sa.URL, file: Path) -> None:
    """Replace the database's contents with a backup's, in one transaction."""
    path = _path(url)
    if has_data(url) and _is_unreadable(path):
        for each in filter(Path.exists, _with_side_files(path)):
            each.replace(f"{path}.damaged{each.name.removeprefix(path.name)}")
    with _opened(path) as live, _opened(file) as backup:
        # Leaving the write-ahead log fails while any other connection is open, even an idle one.
        live.execute("PRAGMA locking_mode = EXCLUSIVE")
        try:
            live.execute("PRAGMA journal_mode = DELETE")
            live.executescript("BEGIN EXCLUSIVE; COMMIT")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise ConflictError("the database is in use; first stop all that uses it") from None
        for each in _scheduler_files(url):
            each.unlink(missing_ok=True)
        backup.backup(live)


def _path(url: sa.URL) -> Path:
    return Path(url.database or "").resolve()


def _with_side_files(path: Path) -> list[Path]:
    return [Path(f"{path}{ending}") for ending in _SIDE_FILES]


def _scheduler_files(url: sa.URL) -> list[Path]:
    return _with_side_files(Path(f"{url.database}.jobs").resolve())


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=2, isolation_level=None)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise UnavailableError(f"SQLite: {error}") from None


def _revision(connection: sqlite3.Connection) -> str | None:
    if not connection.execute("PRAGMA table_info(liqload_version)").fetchall():
        return None
    return connection.execute("SELECT max(version_num) FROM liqload_version").fetchone()[0]


def _fault(connection: sqlite3.Connection, file: Path) -> str | None:
    """Return what is wrong with a database file, or None if it is whole."""
    try:
        ((found,),) = connection.execute("PRAGMA quick_check(1)")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode not in _DAMAGED:
            raise
        return str(error)
    if file.stat().st_size % connection.execute("PRAGMA page_size").fetchone()[0]:
        return "its last page is incomplete"
    return None if found == "ok" else found


def _is_unreadable(path: Path) -> bool:
    """Return whether a file is so damaged that SQLite cannot write over it."""
    with _opened(path) as connection:
        try:
            _revision(connection)
        except sqlite3.DatabaseError as error:
            return error.sqlite_errorcode in _DAMAGED
    return False

"""Back up and restore either kind of database as it is, with no migration."""

import errno
import os
import re
import tempfile
from importlib.resources import files
from pathlib import Path
from typing import Protocol

import sqlalchemy as sa
from alembic.script import ScriptDirectory

from liqload.service.language.errors import ConflictError, InputError, UnavailableError, naming
from liqload.service.store import postgres_backup, sqlite_backup
from liqload.service.store.database import Database

UNFINISHED = ".liqload-unfinished-"  # starts the name of the folder in which a backup is written
_DISK_IS_FULL = "disk is full|output file: No space left"  # as SQLite and pg_dump say it


class _Tools(Protocol):
    NAME: str
    FIRST_BYTES: bytes

    def own_files(self, url: sa.URL) -> list[Path]: ...
    def dump(self, url: sa.URL, file: Path) -> None: ...
    def revision_of(self, file: Path) -> str | None: ...
    def has_data(self, url: sa.URL) -> bool: ...
    def load(self, url: sa.URL, file: Path) -> None: ...


def back_up(database: Database, file: Path) -> None:
    """Write a backup that only its owner can read, and name it only once it is whole."""
    tools, file = _tools(database, file), file.resolve()
    if not file.parent.is_dir():
        raise InputError(f"there is no folder {file.parent}")
    with tempfile.TemporaryDirectory(prefix=UNFINISHED, dir=file.parent) as folder:
        (partial := Path(folder, "partial")).touch(0o600)
        try:
            tools.dump(database.url, partial)
        except UnavailableError as error:
            if not re.search(_DISK_IS_FULL, str(error)):
                raise
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(file)) from None
        partial.replace(file)


def restore(database: Database, file: Path, overwrite: bool) -> None:
    """Replace the database's contents with a backup's, or else leave them as they are."""
    tools = _tools(database, file)
    with naming(f"cannot restore {file}"):
        _check(tools, file)
        if not overwrite and tools.has_data(database.url):
            raise ConflictError(
                "the database is not empty. To replace all that is in it, add --overwrite"
            )
        tools.load(database.url, file)


def _tools(database: Database, file: Path) -> _Tools:
    """Return the tools for a database, after checking that `file` could be its backup."""
    tools: _Tools = sqlite_backup if database.is_sqlite else postgres_backup
    for own in tools.own_files(database.url):
        if own == file.resolve() or (own.exists() and file.exists() and own.samefile(file)):
            raise InputError(f"{file} is part of the database itself; name another file")
    if file.exists() and not file.is_file():
        raise InputError(f"{file} is not a file; name one, such as liqload.backup")
    return tools


def _check(tools: _Tools, file: Path) -> None:
    if not file.exists():
        raise InputError("there is no such file")
    with file.open("rb") as opened:
        start = opened.read(16)
    for other in (sqlite_backup, postgres_backup):
        if other is not tools and start.startswith(other.FIRST_BYTES):
            raise InputError(f"it is a {other.NAME} backup, but database_url names {tools.NAME}")
    if not start.startswith(tools.FIRST_BYTES) or not (revision := tools.revision_of(file)):
        raise InputError("it is not a liqload backup")
    migrations = ScriptDirectory(str(files("liqload.migrations"))).walk_revisions()
    if revision not in {each.revision for each in migrations}:
        raise InputError("it is from a newer liqload; install that release to restore it")

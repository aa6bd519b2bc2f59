"""Run one source's query and write its rows to files. This module is a program of its own.

A database driver can hang, or crash the whole interpreter, so it never runs in the service.
The `Job` comes as a line of JSON on standard input, which keeps the password off the command
line. The `Result` is the last line of standard output.
"""

import json
import math
import os
import pickle
import sys
import threading
import time
from datetime import date, datetime, timedelta, timezone
from datetime import time as time_of_day
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from liqload.service.ingest.opening.table import as_text

_FETCHED_AT_ONCE = 5000
_PLAIN_TYPES = {type(None), bool, int, float, str, Decimal, date, time_of_day, timedelta}
# The extra of this package that installs each driver.
_EXTRAS = {"pymssql": "sqlserver", "pyodbc": "odbc", "pymysql": "mysql"}


class Job(NamedTuple):
    """A query to run. `since` is a time with no zone, in ISO 8601."""

    url: str
    query: str
    since: str
    timeout_s: float
    folder: str


class Result(NamedTuple):
    """The outcome of a query. `parts` counts the files of rows; `message` says what failed."""

    state: Literal["done", "failed", "timed_out", "disk_failed"]
    header: list[str]
    parts: int = 0
    message: str = ""


class _DiskError(Exception):
    """A failure to write the rows to disk, which is no fault of the query."""


def part_file(folder: Path, number: int) -> Path:
    return folder / f"rows.{number}"


def main() -> None:
    job = Job(*json.loads(sys.stdin.readline()))
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    print(f"\n{json.dumps(_run(job))}", flush=True)
    os._exit(0)  # a driver may also hang as the interpreter shuts down


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _run(job: Job) -> Result:
    started = time.monotonic()
    try:
        result = _copy_rows(job)
    except _DiskError as error:
        return Result("disk_failed", [], message=str(error))
    except ImportError as error:
        result = Result("failed", [], message=_missing_driver(job, error))
    except Exception as error:
        result = Result("failed", [], message=str(getattr(error, "orig", error)))
    # Each driver reports its time-out in its own way, and MySQL may just return fewer rows.
    return Result("timed_out", []) if time.monotonic() - started >= job.timeout_s else result


def _copy_rows(job: Job) -> Result:
    text = job.query.replace(":since::", "(:since)::")  # or SQLAlchemy misses it
    since = sa.bindparam("since", datetime.fromisoformat(job.since), sa.DateTime())
    statement = sa.text(text).bindparams(since)
    with _connect(sa.make_url(job.url), job.timeout_s) as connection:
        found = connection.execution_options(yield_per=_FETCHED_AT_ONCE).execute(statement)
        parts = 0
        for rows in found.partitions(_FETCHED_AT_ONCE):
            content = pickle.dumps([tuple(map(_plain, row)) for row in rows])
            try:
                part_file(Path(job.folder), parts).write_bytes(content)
            except OSError as error:
                raise _DiskError(error) from None
            parts += 1
        return Result("done", list(map(str, found.keys())), parts)


def _connect(url: sa.URL, timeout_s: float) -> sa.Connection:
    """Connect with a time limit on queries, where the driver or the server offers one."""
    seconds, milliseconds = math.ceil(timeout_s), math.ceil(timeout_s * 1000)
    driver = url.get_driver_name()
    options = {"timeout": seconds, "login_timeout": seconds} if driver == "pymssql" else {}
    connection = sa.create_engine(url, poolclass=sa.NullPool, connect_args=options).connect()
    if driver == "pyodbc":
        odbc: Any = connection.connection.driver_connection
        odbc.timeout = seconds
    elif connection.dialect.name == "postgresql":
        # LOCAL, so that it does not outlast the query behind a connection pooler.
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = {milliseconds}")
    elif getattr(connection.dialect, "is_mariadb", False):
        connection.exec_driver_sql(f"SET max_statement_time = {milliseconds / 1000}")
    elif connection.dialect.name == "mysql":
        connection.exec_driver_sql(f"SET max_execution_time = {milliseconds}")
    return connection


def _missing_driver(job: Job, error: ImportError) -> str:
    extra = _EXTRAS.get(sa.make_url(job.url).get_driver_name())
    advice = f"Install liqload with its '{extra}' extra" if extra else "Install it beside liqload"
    return f"its driver cannot be loaded ({error}). {advice}, or name another driver in the URL."


def _plain(cell: object) -> object:
    """Convert a value to a standard type, so that unpickling it never loads the driver."""
    if type(cell) in _PLAIN_TYPES:
        return cell
    if isinstance(cell, datetime):
        offset = cell.utcoffset()
        zone = None if offset is None else timezone(offset)
        return datetime.combine(cell.date(), cell.time(), zone)
    if isinstance(cell, bytes | bytearray | memoryview):
        return as_text(bytes(cell))
    return "a nested value" if isinstance(cell, list | dict) else str(cell)


if __name__ == "__main__":
    main()

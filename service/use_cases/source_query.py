"""Fetch readings from another database, by running a source's SQL query in a child process."""

import hashlib
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from liqload.service.ingest.catalogue import Catalogue
from liqload.service.ingest.historian.loading import suggesting_tags
from liqload.service.ingest.opening.table import Row, Table
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.errors import InputError
from liqload.service.language.times import instant, now
from liqload.service.settings import Source
from liqload.service.store import runs, sources
from liqload.service.store.database import parse_url
from liqload.service.store.paging import Window
from liqload.service.store.runs import Run
from liqload.service.use_cases import midnights, query_process
from liqload.service.use_cases.deadline import within
from liqload.service.use_cases.query_process import Job, Result
from liqload.service.use_cases.service import Service

_CATCH_UP_EVERY = timedelta(days=1)
# For the child process to start, and for the driver's own time-out to act first.
_GRACE_S = 5


def readings(
    service: Service, source: Source, run: Run, catalogue: Catalogue, scratch: Path
) -> ReadingsFile:
    """Run a source's query for what is new, and open its rows as readings."""
    start = since(service, source, run)
    table = fetch(service, source, scratch, start)

    def fetch_all() -> Table:
        first = sources.BEGINNING
        return table if start == first else fetch(service, source, scratch, first)

    def open_table(rows: Table) -> ReadingsFile:
        with suggesting_tags(lambda: [rows], source.name):
            file = catalogue.readings([rows])
        if "time" not in file.layout.columns:
            raise InputError("the query must return a time column")
        return file

    return midnights.settle(service, run, table, open_table, fetch_all)


def since(service: Service, source: Source, run: Run) -> datetime:
    """Return the time from which a query should fetch, and note how far the source is read.

    Usually that is the look-back period before the newest row. It goes back to the last reading of
    a well that is late, and once a day over all the days to catch up on, for a well that has never
    been on time. It reads everything at first, and after a change of time zone, because rows that
    move would overwrite those left behind.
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
        if newest is None or _has_changed_zone(service, connection, source):
            return sources.BEGINNING
        furthest = newest - source.catch_up
        late = furthest if is_daily else sources.furthest_behind(connection, source.name, furthest)
    start = min(newest - timedelta(source.look_back_days), late or newest)
    # A second more, since as text a plain date sorts before its own midnight.
    return start - timedelta(seconds=1)


def _has_changed_zone(service: Service, connection: sa.Connection, source: Source) -> bool:
    """Return whether the zone has changed since the last success. Tag samples never move."""
    zone = source.data_timezone or service.settings.timezone
    latest = runs.listing(connection, Window(1), source.name, "succeeded").items
    return not source.tags and any(run["timezone"] not in (None, zone) for run in latest)


def fetch(service: Service, source: Source, scratch: Path, since: datetime) -> Table:
    """Run a source's query once. Its rows wait under `scratch`, to be read as often as needed."""
    zone = ZoneInfo(source.data_timezone or service.settings.timezone)
    # The earlier of local time and UTC, since the column may hold either, or plain dates.
    naive = min(since.astimezone(each).replace(tzinfo=None) for each in (zone, UTC))
    url = url_of(source).render_as_string(hide_password=False)
    job = Job(url, source.query or "", naive.isoformat(), source.timeout_seconds, str(scratch))
    result = _run_in_child(job)
    if result.state == "disk_failed":
        raise OSError(result.message)
    if result.state == "timed_out":
        limit = f"{source.timeout_seconds:g} s (timeout_seconds)"
        raise InputError(f"the query was stopped after {limit}")
    if result.state == "failed":
        raise InputError(f"the query failed: {result.message}")

    def rows() -> Iterator[Row]:
        yield result.header
        # No file stays open between rows, because Windows cannot delete an open one.
        for number in range(result.parts):
            yield from pickle.loads(query_process.part_file(scratch, number).read_bytes())

    return Table(rows, decimal=".")


def _run_in_child(job: Job) -> Result:
    command = [sys.executable, "-P", "-m", query_process.__name__]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, 0, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT) as child:
        assert child.stdin and child.stdout
        try:
            with suppress(OSError):  # it has died already, and its output says why
                child.stdin.write(f"{json.dumps(job)}\n".encode())
            output = within(job.timeout_s + _GRACE_S, child.stdout.read)
            child.wait(_GRACE_S)
        except (TimeoutError, subprocess.TimeoutExpired):
            return Result("timed_out", [])
        finally:
            child.kill()
    last_line = output.decode(errors="replace").strip().rpartition("\n")[2]
    if child.returncode:
        crash = f"its driver crashed with exit code {child.returncode}. {last_line[:500]}"
        return Result("failed", [], message=crash.strip())
    return Result(*json.loads(last_line))


def url_of(source: Source) -> sa.URL:
    if not (text := os.environ.get(source.url_env or "")):
        raise InputError(f"source '{source.name}': the variable {source.url_env} is not set")
    return parse_url(text)

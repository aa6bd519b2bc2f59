"""Poll a source (a folder or a query), and queue a run for whatever is new.

Polling twice queues nothing twice.
"""

import hashlib
import time
from datetime import date, datetime
from pathlib import Path
from typing import Any, Literal

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.ingest.layout import HELD
from liqload.service.ingest.opening.files import SUFFIXES
from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.settings import Settings, Source
from liqload.service.store import runs, sources
from liqload.service.store.runs import Run
from liqload.service.use_cases.run_execution import carry_out
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.storing import digest_of, finish, mark_source

_UNREADABLE = "unreadable"
_WHOLE_FOLDER = "."  # the name that the folder itself has in the table of files seen


class SourceStatus(TypedDict):
    name: str
    kind: Literal["folder", "query"]
    cron: str
    timezone: str
    polled_at: datetime | None
    newest_reading: datetime | None
    failing_since: datetime | None


def statuses(service: Service) -> list[SourceStatus]:
    with service.database.read() as connection:
        progress = sources.progress(connection)
    return [
        {
            "name": source.name,
            "kind": "folder" if source.folder else "query",
            "cron": source.cron,
            "timezone": source.timezone or service.settings.timezone,
            "polled_at": known.polled_at if (known := progress.get(source.name)) else None,
            "newest_reading": known.watermark if known else None,
            "failing_since": known.failing_since if known else None,
        }
        for source in service.settings.sources
    ]


def source_named(settings: Settings, name: str) -> Source:
    for source in settings.sources:
        if source.name == name:
            return source
    raise NotFoundError(f"there is no source '{name}' in the settings", "source")


def poll(
    service: Service, source: Source, tick: datetime | None = None, since: date | None = None
) -> list[Run]:
    """Queue runs for a source's new data, and return its unfinished runs.

    Nothing is done if a later poll has covered the scheduled `tick`. With `since`, a query goes
    back to that day. A folder that cannot be read gives one failed run.
    """
    if since and not source.query:
        raise InputError(
            "since is for a query; a folder's files are read when they change", "since"
        )
    with service.database.read() as connection:
        progress = sources.progress(connection).get(source.name)
    if tick and progress and progress.polled_at >= tick:
        return []
    try:
        files = _changed_files(service, source, source.folder) if source.folder else {}
        present = _stamps(source, source.folder) if source.folder and source.tags else {}
    except OSError as error:
        with service.database.write() as connection:
            sources.mark_polled(connection, source.name)
            run = runs.create(connection, "folder", source.name, source=source.name)
            finish(connection, run, f"{source.folder}: {error.strerror}")
            return [runs.get(connection, run["id"])]

    setup = _setup_digest(source)
    with service.database.write() as connection:
        sources.mark_polled(connection, source.name)
        if source.folder:
            mark_source(connection, source.name, is_failing=False)
        if source.tags:
            _queue_together(connection, source, files, [path.name for path in present], setup)
        else:
            _queue_each(connection, source, files, setup)
        waiting = [run for run in runs.unfinished(connection) if run["source"] == source.name]
        # A running query may have read the table already, so it does not replace this poll.
        if source.query and (since or not any(run["state"] == "queued" for run in waiting)):
            options = {"since": str(since)} if since else {}
            waiting.append(
                runs.create(connection, "query", source.name, source=source.name, options=options)
            )
        return waiting


def _queue_each(
    connection: sa.Connection, source: Source, files: dict[str, tuple[str, str]], setup: str
) -> None:
    """Queue a run for each of a folder's files that is new, changed or due another try."""
    seen = sources.seen_files(connection, source.name) if files else {}
    for name, (stamp, digest) in files.items():
        old = seen.get(name)
        if old and old.digest == digest and _is_settled(old, setup):
            run_id = old.run_id
        else:
            run = runs.create(connection, "folder", name, source=source.name, digest=digest)
            run_id = run["id"]
        marks = {"stamp": stamp, "digest": digest, "setup": setup, "run_id": run_id}
        sources.mark_file(connection, source.name, name, **marks)


def _is_settled(seen: Any, setup: str) -> bool:
    """Return whether a file is done with. New settings reopen a failed or held one."""
    is_held = any(HELD in report["inferred"] for report in (seen.files or {}).values())
    return bool(seen.setup == setup or not (is_held or seen.state == "failed"))


def _queue_together(
    connection: sa.Connection,
    source: Source,
    changed: dict[str, tuple[str, str]],
    present: list[str],
    setup: str,
) -> None:
    """Queue one run for a whole folder of tag samples, if its files or its setup have changed."""
    seen = sources.seen_files(connection, source.name)
    files = {name: (seen[name].stamp, seen[name].digest) for name in present if name in seen}
    if not (files := files | changed):
        return
    contents = sorted((name, digest) for name, (_, digest) in files.items())
    whole = hashlib.sha256(f"{setup} {contents}".encode()).hexdigest()
    if (old := seen.get(_WHOLE_FOLDER)) and old.digest == whole:
        run_id = old.run_id
    else:
        run = runs.create(connection, "folder", source.name, source=source.name, digest=whole)
        run_id = run["id"]
    for name, (stamp, digest) in (changed | {_WHOLE_FOLDER: ("", whole)}).items():
        marks = {"stamp": stamp, "digest": digest, "setup": setup, "run_id": run_id}
        sources.mark_file(connection, source.name, name, **marks)


def read_now(service: Service, source: Source, since: date | None = None) -> list[Run]:
    """Poll a source, carry out its runs in this process, and return them finished."""
    finished = []
    for run in poll(service, source, since=since):
        carry_out(service, run["id"])
        while True:  # a worker may have taken it over
            with service.database.read() as connection:
                run = runs.get(connection, run["id"])
            if run["state"] in ("succeeded", "failed"):
                break
            time.sleep(0.2)
        finished.append(run)
    return finished


def _changed_files(service: Service, source: Source, folder: Path) -> dict[str, tuple[str, str]]:
    """Return the stamp and digest, by name, of each file that is new, changed or due a retry.

    Files still being written are left out. The oldest comes first, so a correction is read last.
    """
    with service.database.read() as connection:
        seen = sources.seen_files(connection, source.name)
    setup = _setup_digest(source)
    settled = {
        name: old.stamp
        for name, old in seen.items()
        if _is_settled(old, setup)
        # On Windows, a file that its writer had locked becomes readable without changing.
        and not old.digest.startswith(_UNREADABLE)
    }
    found = {p: s for p, s in _stamps(source, folder).items() if settled.get(p.name) != _text(s)}
    if found:
        # A file that is still being written changes again within the quiet time.
        youngest = max(changed for _, _, changed in found.values()) / 1e9
        age = max(time.time() - youngest, 0)
        time.sleep(max(source.quiet_seconds - age, 0))
    digests = {}
    for path in found:
        try:
            digests[path] = digest_of(path)
        except OSError:
            digests[path] = f"{_UNREADABLE} {_text(found[path])}"  # its run fails, and says why
    after = _stamps(source, folder) if found else {}
    steady = sorted((stamp, path) for path, stamp in found.items() if after.get(path) == stamp)
    return {path.name: (_text(stamp), digests[path]) for stamp, path in steady}


def _stamps(source: Source, folder: Path) -> dict[Path, tuple[int, int, int]]:
    """Return each data file's stamp: its modification time, size and time of last change."""
    ours = {path.resolve() for path in _own_files(source)}
    stamps = {}
    for path in folder.iterdir():
        is_data = path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~"))
        if is_data and path.name.isprintable() and path.is_file() and path.resolve() not in ours:
            try:
                about = path.stat()
            except FileNotFoundError:
                continue
            changed = max(about.st_mtime_ns, about.st_ctime_ns)
            stamps[path] = about.st_mtime_ns, about.st_size, changed
    return stamps


def _own_files(source: Source) -> list[Path]:
    return [path for path in (source.wells, source.surveys, source.tags, source.layout) if path]


def _text(stamp: tuple[int, int, int]) -> str:
    return " ".join(map(str, stamp))


def _setup_digest(source: Source) -> str:
    """Return a hash of a source's options and of the files that they name."""
    files = [digest_of(path) for path in _own_files(source) if path.is_file()]
    return hashlib.sha256(f"{source.model_dump_json()} {files}".encode()).hexdigest()

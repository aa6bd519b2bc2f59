"""Start and carry out runs: read an upload, a source's file or a query into the database."""

import logging
import shutil
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.historian.loading import ROLL_UP, Historian, open_readings
from liqload.service.ingest.opening.files import check_declared_size, open_tables
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.errors import InputError, UnavailableError, is_of_the_file, naming
from liqload.service.language.logs import without_secrets
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.scratch import scratch_folder
from liqload.service.scoring.scored import Scored
from liqload.service.settings import Source
from liqload.service.store import runs, sources, uploads
from liqload.service.store.runs import Run
from liqload.service.use_cases import actions, historians, source_query
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.storing import SamplesArrivedError, digest_of, finish, store_batches

INLINE_BYTES = 500_000
STOPPED = "the command was stopped; run it again to store the rest"
_MOST_INTERRUPTIONS = 10
_log = logging.getLogger(__name__)


class _MovedError(InputError):
    """A source's file changed or vanished after it was seen, so the next poll takes it as new."""


def submit(service: Service, files: Mapping[str, NamedFile], options: ReadOptions) -> Run:
    """Create a run for uploaded files. A small one is carried out now, and a large one queued.

    `files` has "file", and may have "wells", "surveys", "layout" and "tags". With "tags" it may
    have further files of samples, as "file.1" and so on.
    """
    for file in files.values():
        with naming(file.name):
            check_declared_size(file.path, service.settings.max_unpacked_mb)
    small = sum(file.path.stat().st_size for file in files.values()) <= INLINE_BYTES
    opened = open_files(service, files, options) if small else None
    if opened and opened[0].row_count > service.settings.max_batch_rows:
        opened = None  # small only because it is compressed
    first, *more = _of_readings(files)
    digest = digest_of(first.path, *(each.path for each in more))
    name = first.name + f" and {len(more)} more" * bool(more)
    with service.database.write() as connection:
        given = options.model_dump(mode="json", exclude_defaults=True)
        run = runs.create(connection, "upload", name, digest=digest, options=given)
        uploads.keep(connection, run["id"], files)
        if opened:
            run = runs.take_up(connection, run["id"])
    if opened:
        try:
            deque(store_batches(service, run, *opened, hurry=True), maxlen=0)
        except SamplesArrivedError:
            carry_out(service, run["id"])
        except runs.TakenOverError:
            pass
    with service.database.read() as connection:
        return runs.get(connection, run["id"])


def begin(service: Service, source: NamedFile) -> Run:
    """Create and start a run for a file given on the command line, to pass to `store_file`."""
    digest = digest_of(source.path)
    with service.database.write() as connection:
        run = runs.create(connection, "command", source.name, digest=digest)
        return runs.take_up(connection, run["id"])


def store_file(
    service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue
) -> Iterator[tuple[Scored, int]]:
    """Store a command's file. No worker can reach it, so a run that stops early has failed."""
    try:
        yield from store_batches(service, run, file, catalogue)
    except runs.TakenOverError:
        raise InputError(f"{run['name']}: the run stalled and was given up; run it again") from None
    finally:
        fail(service, run, STOPPED)  # does nothing to a run that has finished


def carry_out(service: Service, run_id: int) -> bool:
    """Carry out a queued run. Return False if another process has taken it over.

    A fault in what it reads, or a bug, fails the run. After a fault of the disk or the database it
    is queued to be tried again, and `UnavailableError` is raised.
    """
    with suppress(runs.TakenOverError):
        with service.database.write() as connection:
            run = runs.take_up(connection, run_id)
            # The rows may have changed, so all are read again. Those stored already are skipped.
            if run["kind"] == "query" or ROLL_UP in run["files"]:
                run = runs.start_over(connection, run)
        try:
            if run["interruptions"] >= _MOST_INTERRUPTIONS:
                raise InputError(f"given up after being interrupted {_MOST_INTERRUPTIONS} times")
            with scratch_folder() as folder:
                _store(service, run, folder)
        except runs.TakenOverError:
            raise
        except SamplesArrivedError:
            return carry_out(service, run_id)
        except (UnavailableError, OSError) as error:
            why = without_secrets(f"it will be tried again: {error}")
            with service.database.write() as connection:
                runs.update(connection, run, state="queued", error=why)
            raise UnavailableError(f"run {run_id}: {why}") from error
        except InputError as error:
            with service.database.write() as connection:
                finish(connection, run, str(error))
                if isinstance(error, _MovedError):
                    sources.forget_files(connection, run_id)
        except Exception as error:
            _log.exception("run %s broke", run_id)
            fail(service, run, f"unexpected {type(error).__name__}; the service's log has more")
        return True
    return False


def fail(service: Service, run: Run, error: str) -> None:
    with suppress(runs.TakenOverError), service.database.write() as connection:
        finish(connection, run, error)


def _store(service: Service, run: Run, scratch: Path) -> None:
    if run["kind"] == "upload":
        with service.database.read() as connection:
            files = uploads.fetch(connection, run["id"], scratch)
        opened = open_files(service, files, ReadOptions(**run["options"]))
    elif (source := _source_of(service, run)).holds == "actions":
        _store_actions(service, run, source, scratch)
        return
    else:
        opened = _open(service, run, source, scratch)
    deque(store_batches(service, run, *opened), maxlen=0)


def _source_of(service: Service, run: Run) -> Source:
    source = next((each for each in service.settings.sources if each.name == run["source"]), None)
    if source is None or (source.folder is None) != (run["kind"] == "query"):
        raise InputError(f"source '{run['source']}' is no longer in the settings")
    return source


def _store_actions(service: Service, run: Run, source: Source, scratch: Path) -> None:
    """Import a source's log of actions. A query reads it all, as entries are often late."""
    if source.folder:
        copy = _snapshot(source, run["name"], run["digest"], scratch)
        tables = open_tables(copy.path, source.read_options(), service.settings.max_unpacked_mb)
    else:
        tables = [source_query.fetch(service, source, scratch, sources.BEGINNING)]
    added, already, _, rejected, _ = actions.import_tables(
        service, tables, source.read_options(), source.name
    )
    rows = added + already + len(rejected)
    with service.database.write() as connection:
        runs.reject_rows(connection, run, dict(rejected))
        counts = {"rows_total": rows, "rows_done": rows, "rejected": len(rejected), "stored": added}
        finish(connection, runs.update(connection, run, **counts), None)


def _open(
    service: Service, run: Run, source: Source, scratch: Path
) -> tuple[ReadingsFile, Catalogue]:
    catalogue = Catalogue(source.read_options(), service.settings, service.find_wells)
    catalogue.add_files(NamedFile.at(source.wells), NamedFile.at(source.surveys))
    if tag_map := NamedFile.at(source.tags):
        return _roll_up(service, run, source, Historian.of(catalogue, tag_map), scratch), catalogue
    if source.folder:
        copy = _snapshot(source, run["name"], run["digest"], scratch)
        return open_readings(catalogue, [copy], None)[0], catalogue
    file = source_query.readings(service, source, run, catalogue, scratch)
    catalogue.reports[source.name] = file.layout.report()
    return file, catalogue


def _roll_up(
    service: Service, run: Run, source: Source, historian: Historian, scratch: Path
) -> ReadingsFile:
    """Roll up a source's samples. A day may span any of a folder's files, so all are read."""
    if not source.folder:
        return historians.from_query(
            service, source, historian, scratch, source_query.since(service, source, run)
        )
    with service.database.read() as connection:
        seen = sources.seen_files(connection, source.name).values()
    present = [each for each in seen if Path(source.folder, each.name).is_file()]
    for each in sorted(present, key=lambda each: (int(each.stamp.split()[0]), each.name)):
        historian.add_file(_snapshot(source, each.name, each.digest, scratch))
    return historian.readings(historians.store_for_roll_up(service), more_to_come=True)


def _snapshot(source: Source, name: str, digest: str | None, scratch: Path) -> NamedFile:
    """Copy a source's file, so that it cannot change between one pass over it and the next."""
    try:
        original = Path(source.folder or "", name).open("rb")  # noqa: SIM115
    except OSError as error:
        if not is_of_the_file(error):
            raise
        kind = InputError if isinstance(error, PermissionError) else _MovedError
        raise kind(f"{name}: {error.strerror}") from None
    with original, (copy := scratch / "file").open("wb") as target:
        shutil.copyfileobj(original, target)
    if digest_of(copy) != digest:
        raise _MovedError(f"{name} changed before it was read; the next tick takes it again")
    return NamedFile(copy, name)


def open_files(
    service: Service, files: Mapping[str, NamedFile], options: ReadOptions
) -> tuple[ReadingsFile, Catalogue]:
    catalogue = catalogue_of(service, files, options)
    return readings_of(service, files, catalogue), catalogue


def catalogue_of(
    service: Service, files: Mapping[str, NamedFile], options: ReadOptions, are_alone: bool = False
) -> Catalogue:
    options = options.with_layout(*files.get("layout", [None]))
    catalogue = Catalogue(options, service.settings, service.find_wells)
    catalogue.add_files(files.get("wells"), files.get("surveys"), are_alone)
    return catalogue


def readings_of(
    service: Service, files: Mapping[str, NamedFile], catalogue: Catalogue
) -> ReadingsFile:
    store = historians.store_for_roll_up(service) if "tags" in files else None
    return open_readings(catalogue, _of_readings(files), files.get("tags"), store)[0]


def _of_readings(files: Mapping[str, NamedFile]) -> list[NamedFile]:
    """Return those of an upload's files that hold readings, in the order given."""
    roles = sorted((role for role in files if role.startswith("file")), key=lambda r: (len(r), r))
    return [files[role] for role in roles]

"""Score a file into the database.

Each batch commits with the run's place in the file, so a run that is interrupted anywhere can go
on, and stores each reading once.
"""

import hashlib
import logging
from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

import sqlalchemy as sa

from liqload.service.ingest.catalogue import Catalogue
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.errors import UnavailableError
from liqload.service.language.logs import without_secrets
from liqload.service.language.times import now
from liqload.service.scoring.scored import Scored
from liqload.service.store import alerts, events, runs, sources, status, tag_samples, uploads
from liqload.service.store.paging import Window
from liqload.service.store.runs import Run
from liqload.service.use_cases import rescoring, wells_files
from liqload.service.use_cases.corrections import keep_other_values
from liqload.service.use_cases.intake import Intake, Prepared, Written
from liqload.service.use_cases.service import Service
from liqload.service.well_state.repeats import Origin

SHARED_FROM_ROWS = 30_000  # fewer are done before other processes have started
_MANY_WELLS = 2000  # with this many, even one row each is worth sharing
_FEW_ROWS_A_WELL = 30  # with more, scoring and storing them takes most of the time
_Stored = tuple[Scored, int]
_log = logging.getLogger(__name__)


class SamplesArrivedError(UnavailableError):
    """Another run stored samples of the same tags meanwhile, so the roll-up must be redone."""


def digest_of(*paths: Path) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def store_batches(
    service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue, hurry: bool = False
) -> Iterator[_Stored]:
    """Store a claimed run's file, yielding each committed batch and its new predictions' count.

    In a `hurry`, long rescoring is left to the queue.
    """
    rows_left = file.row_count - run["rows_done"]
    storing = _Storing(service, run, file, catalogue, rows_left)
    with storing.intake.updaters:
        last = yield from storing.write_batches()
        due = storing.save_wells()
    # A run that is resumed after its last row would start its rescoring over at each interruption,
    # so it leaves that to the queue, which keeps its progress.
    storing.rescore(due, hurry or not rows_left)
    storing.finish()
    if last:  # only now, so that a caller who stops at the last batch has a finished run
        yield last


class _Storing:
    """The steps of storing one file. Creating it stores the wells that came with the file."""

    def __init__(
        self, service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue, rows_left: int
    ) -> None:
        self._service, self._file = service, file
        self._newest = dict.fromkeys(("watermark", "read_to"), sources.BEGINNING)
        about = {"rows_total": file.row_count, "input_kind": file.kind, "files": catalogue.reports}
        with service.database.write() as connection:
            self._run = runs.update(connection, run, timezone=file.layout.zone.key, **about)
            self._edited = wells_files.adopt(connection, catalogue, run)
            origin, begun = self._origin(connection), alerts.muted_by(connection, run["id"])
            alerts.mute(connection, run["id"], self._edited)
        children = _children(file, rows_left, service.settings.processes)
        self.intake = Intake(service, origin, children)
        self.intake.leave_to_rescore(begun | self._edited)

    def _origin(self, connection: sa.Connection) -> Origin:
        run = self._run
        earlier_runs = runs.earlier_runs(connection, run)
        if self._file.new_samples:  # a day's roll-up replaces the last, even with older figures
            earlier_runs |= tag_samples.run_ids(connection) - {run["id"]}
        zones = runs.other_zones(connection, self._file.layout.zone.key)
        return Origin(run["id"], run["digest"], bool(run["source"]), earlier_runs, zones)

    def write_batches(self) -> Generator[_Stored, None, _Stored | None]:
        """Store the file's remaining readings. Yield each batch but the last, which is returned.

        The next batch is scored while the database works.
        """
        intake, pending = self.intake, None
        batches = self._file.batches(
            lambda names: intake.definitions.find(names), self._run["rows_done"]
        )
        with ThreadPoolExecutor(1) as writer:
            for batch in batches:
                if self._file.layout.options.merge:
                    keep_other_values(self._service, batch.readings)
                prepared = intake.prepare(batch.readings)
                stored = self._update_states(pending.result()) if pending else None
                pending = writer.submit(self._write, prepared)
                if stored:
                    yield stored
            return self._update_states(pending.result()) if pending else None

    def _update_states(self, written: Written) -> _Stored:
        self.intake.update_states(written)
        return written.batch.scored, len(written.added.predictions)

    def _write(self, prepared: Prepared) -> Written:
        with self._service.database.write() as connection:
            batch, added = written = self.intake.write(connection, prepared)
            self._run = runs.checkpoint(connection, self._run, batch.scored, added)
        for name, time in _newest(batch).items() if self._run["source"] else ():
            self._newest[name] = max(self._newest[name], time)
        return written

    def save_wells(self) -> set[str]:
        """Store the wells' updated states, and return those that were made due instead."""
        for rows in self.intake.updaters.finish():
            with self._while_still_mine() as connection:
                self.intake.save(connection, rows)
        with self._while_still_mine() as connection:
            return self.intake.make_rest_due(connection)

    def rescore(self, due: set[str], hurry: bool) -> None:
        if hurry:
            rescoring.at_once(self._service, due, whole=bool(self._edited))
            return
        for _ in rescoring.rescore(self._service, due, rescoring.RECENT_DAYS):
            with self._while_still_mine():
                pass  # so that no other worker takes the run for stalled

    def finish(self) -> None:
        """Store any tag samples and how far the source has been read, and finish the run."""
        run, newest = self._run, self._newest
        with self._service.database.write() as connection:
            if samples := self._file.new_samples:
                if samples.tags & tag_samples.tags_added_since(connection, samples.mark):
                    raise SamplesArrivedError("other samples of these tags came in; run it again")
                tag_samples.add(connection, run["id"], samples.packets)
            if run["source"]:
                if run["rows_done"] and newest["read_to"] == sources.BEGINNING:
                    newest["read_to"] = now()  # no row has a time that can be read
                sources.advance(connection, run["source"], **newest)
            finish(connection, run, _why_empty(connection, run))

    @contextmanager
    def _while_still_mine(self) -> Iterator[sa.Connection]:
        """Open a write transaction and note progress, or raise if the run was taken over."""
        with self._service.database.write() as connection:
            self._run = runs.update(connection, self._run)
            yield connection


def _children(file: ReadingsFile, rows: int, processes: int) -> int:
    """Return how many processes should update wells' states, while this one scores and stores."""
    if processes == 1 or rows < _MANY_WELLS or (wells := len(file.well_names)) < _MANY_WELLS:
        return processes - 1 if rows >= SHARED_FROM_ROWS else 0
    # Most of these wells are updated only after the last batch, when this process has just their
    # states to save. With long histories on two cores, children would double the memory and save
    # a fifth of the time at most.
    return processes if processes > 2 or rows < _FEW_ROWS_A_WELL * wells else 0


def _newest(batch: Prepared) -> dict[str, datetime]:
    """Return the newest time among a batch's scored readings, and among all its dated rows.

    Times in the future are ignored, since a query would then skip all that is yet to come.
    """
    times = {i: time for i, time in enumerate(batch.given.as_of) if time <= batch.arrived}
    scored = (time for i, time in times.items() if i not in batch.scored.rejections)
    dated = (time for i, time in times.items() if batch.scored.readings.time[i])
    return {
        "watermark": max(scored, default=sources.BEGINNING),
        "read_to": max(dated, default=sources.BEGINNING),
    }


def _why_empty(connection: sa.Connection, run: Run) -> str | None:
    if not run["rejected"] or run["rejected"] < run["rows_done"]:
        return None
    (first,) = runs.rejections(connection, run["id"], Window(1)).items
    return f"{runs.ALL_REJECTED}; row {first['row']}: {first['reason']}"


def finish(connection: sa.Connection, run: Run, error: str | None) -> None:
    """End a run, and raise the well events that it held back.

    Events commit with the run's end, so that a file of history announces only the present state.
    """
    error = error and without_secrets(error).replace("\0", "")[:2000]
    run = runs.update(connection, run, state="failed" if error else "succeeded", error=error)
    uploads.discard(connection, run["id"])
    if error:
        status.make_due(connection, alerts.muted_by(connection, run["id"]))
    if run["kind"] == "query" and run["rejected"]:
        runs.drop_repeated_rejections(connection, run)
    _announce_outcome(connection, run)
    _announce_wells(connection, run)
    counts = {key: value for key, value in run.items() if key in (*runs.COUNTS, "stored", "error")}
    _log.info("run %s %s", run["id"], run["state"], extra={"fields": counts})


def _announce_wells(connection: sa.Connection, run: Run) -> None:
    """Raise the events held back by a whole run, or by all a source's once none is waiting."""
    is_whole = run["rows_done"] == run["rows_total"]
    whole = [run["id"]] if is_whole else []
    if run["source"]:  # once for all the files that one poll found
        is_last = not any(other["source"] == run["source"] for other in runs.unfinished(connection))
        whole = alerts.muting_runs(connection, run["source"]) if is_last else []
    unmuted = alerts.unmute(connection, whole)
    alerts.forgive(connection, unmuted)
    unmuted |= alerts.unmute(connection, alerts.earlier_tries(connection, run) if is_whole else [])
    alerts.announce(connection, unmuted)


def _announce_outcome(connection: sa.Connection, run: Run) -> None:
    """Announce a failure, or close earlier ones. A source that stays down is announced once."""
    should_announce, source, error = bool(run["error"]), run["source"], run["error"]
    if source and not run["digest"]:
        should_announce &= mark_source(connection, source, is_failing=bool(error))
    if not error:
        runs.close_earlier_failures(connection, run)
    if should_announce:
        failure = {"run_id": run["id"], "source": source, "name": run["name"], "error": error}
        events.add(connection, [("run.failed", failure)])


def mark_source(connection: sa.Connection, name: str, is_failing: bool) -> bool:
    """Record whether a source is failing, and return whether that is a change."""
    has_changed = sources.mark_failing(connection, name, is_failing)
    if has_changed and not is_failing:
        events.close_failures(connection, name)
    return has_changed

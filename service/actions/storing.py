"""Score a file into the database. Each batch commits with the run's place in the file,
so a run that is interrupted anywhere can go on, and stores each reading once.
"""

import hashlib
import logging
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import sqlalchemy as sa

from liqload.service.actions import rescoring, wells
from liqload.service.actions.intake import Intake, Prepared
from liqload.service.actions.service import Service
from liqload.service.following.repeats import Origin
from liqload.service.ingest.loading import Catalogue
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.logs import without_secrets
from liqload.service.language.times import now
from liqload.service.scoring.scored import Scored
from liqload.service.store import alerts, events, runs, sources, status, uploads
from liqload.service.store.paging import Window
from liqload.service.store.runs import Run

_log = logging.getLogger(__name__)


def digest_of(*paths: Path) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def store_batches(
    service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue, hurry: bool = False
) -> Iterator[tuple[Scored, int]]:
    """For a run that this process has taken up. Yields each batch once it is committed, with
    how many of its predictions were new. In a `hurry`, long rescoring is left to the queue.
    """
    total = file.row_count
    # Cut off after its last row, it would begin the rescoring anew each time. The queue goes on.
    hurry |= run["rows_done"] == total
    with service.database.write() as connection:
        run = runs.update(
            connection, run, rows_total=total, input_kind=file.kind, files=catalogue.reports
        )
        edited = wells.adopt(connection, catalogue, run["source"], only_news=True)
        origin = Origin(run["id"], run["digest"], bool(run["source"]), runs.kin(connection, run))
        begun = alerts.muted_by(connection, run["id"])
        alerts.mute(connection, run["id"], edited)
    intake = Intake(service, origin)
    newest = dict.fromkeys(("watermark", "read_to"), sources.BEGINNING)
    intake.give_up(begun | edited)

    def write(prepared: Prepared) -> tuple[Scored, int]:
        nonlocal run
        with service.database.write() as connection:
            batch, added = intake.write(connection, prepared)
            run = runs.checkpoint(connection, run, batch.scored, added)
        for name, time in _newest(batch).items() if run["source"] else ():
            newest[name] = max(newest[name], time)
        return batch.scored, len(added.predictions)

    # The next batch is scored, and the last one handed on, while the database takes this one.
    with ThreadPoolExecutor(1) as writer:
        pending: Future[tuple[Scored, int]] | None = None
        for batch in file.batches(lambda names: intake.definitions.find(names), run["rows_done"]):
            prepared = intake.prepare(batch.readings)
            committed = pending and pending.result()
            pending = writer.submit(write, prepared)
            if committed:
                yield committed
        last = pending and pending.result()

    intake.conclude()
    with service.database.write() as connection:
        run = runs.update(connection, run)
        _, due = intake.save(connection)
    if hurry:
        rescoring.at_once(service, due, whole=bool(edited))
    else:
        for _ in rescoring.rescore(service, due, rescoring.RECENT_DAYS):
            with service.database.write() as connection:
                run = runs.update(connection, run)  # a sign of life
    with service.database.write() as connection:
        if run["source"]:
            if run["rows_done"] and newest["read_to"] == sources.BEGINNING:
                newest["read_to"] = now()  # no row has a time that can be read
            sources.advance(connection, run["source"], **newest)
        finish(connection, run, _why_empty(connection, run))
    if last:
        yield last


def _newest(batch: Prepared) -> dict[str, datetime]:
    """Of the readings that were scored, and of all. One dated ahead would hide from a query all
    that is yet to come.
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
    """Events commit with the run's end, so that a history raises only the present state."""
    error = error and without_secrets(error).replace("\0", "")[:2000]
    run = runs.update(connection, run, state="failed" if error else "succeeded", error=error)
    uploads.discard(connection, run["id"])
    is_whole = run["rows_done"] == run["rows_total"]
    if error:
        status.make_due(connection, alerts.muted_by(connection, run["id"]))
    if run["kind"] == "query" and run["rejected"]:
        runs.drop_repeated_rejections(connection, run)
    _announce_outcome(connection, run)

    whole = [run["id"]] if is_whole else []
    if run["source"]:  # once for all the files that a tick found
        is_last = not any(other["source"] == run["source"] for other in runs.unfinished(connection))
        whole = alerts.muting_runs(connection, run["source"]) if is_last else []
    heard_from = alerts.unmute(connection, whole)
    alerts.forgive(connection, heard_from)
    heard_from |= alerts.unmute(
        connection, alerts.earlier_tries(connection, run) if is_whole else []
    )
    alerts.announce(connection, heard_from)
    counts = {key: value for key, value in run.items() if key in (*runs.COUNTS, "stored", "error")}
    _log.info("run %s %s", run["id"], run["state"], extra={"fields": counts})


def _announce_outcome(connection: sa.Connection, run: Run) -> None:
    """A source that stays down is news once. Each file that fails is news of its own."""
    is_news, source, error = bool(run["error"]), run["source"], run["error"]
    if source and not run["digest"]:
        is_news &= mark_source(connection, source, is_failing=bool(error))
    if is_news:
        failure = {"run_id": run["id"], "source": source, "name": run["name"], "error": error}
        events.add(connection, [("run.failed", failure)])


def mark_source(connection: sa.Connection, name: str, is_failing: bool) -> bool:
    """Returns whether that is a change. The alert for a source that is back is over."""
    has_changed = sources.mark_failing(connection, name, is_failing)
    if has_changed and not is_failing:
        events.close_failures(connection, name)
    return has_changed

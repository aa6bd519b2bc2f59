"""Score a file into the database. Each batch commits with the run's place in the file,
so a run that is interrupted anywhere can go on, and stores each reading once.
"""

import hashlib
import logging
from collections.abc import Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import sqlalchemy as sa

from liqload.service.actions.service import Service
from liqload.service.ingest.loading import Catalogue
from liqload.service.ingest.readings_file import ReadingsFile, WellFinder
from liqload.service.language.logs import without_secrets
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.wells import Well, Wells
from liqload.service.store import events, recording, runs, sources, status, uploads, wells
from liqload.service.store.runs import Run
from liqload.service.store.tables import now

_log = logging.getLogger(__name__)
_CACHED_WELLS = 20_000


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def store_batches(
    service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue
) -> Iterator[tuple[Scored, int]]:
    """For a run that this process has taken up.

    Yields each batch once it is committed, with how many of its predictions were new.
    """
    scorer, total = service.scorer(), file.sheet.row_count
    with service.database.write() as connection:
        run = runs.update(
            connection, run, rows_total=total, input_kind=file.kind, files=catalogue.reports
        )
        wells.save(connection, catalogue.wells.values())
        origin = recording.FromRun(run["id"], run["digest"], runs.kin(connection, run))
        tally = _tally_so_far(service, connection, run)
        if run["rows_done"] == total:
            finish(service, connection, run, tally=tally)

    batches = file.batches(_remembering(catalogue.find), skip=run["rows_done"])
    scored_batches = (scorer.score(*batch) for batch in batches)
    encoded_batches = ((each, recording.encode(each, origin)) for each in scored_batches)

    newest = sources.BEGINNING

    def write(scored: Scored, encoded: list[recording.Encoded]) -> tuple[Scored, int]:
        nonlocal run, newest
        # One dated ahead would hide from a query all that is yet to come.
        present = now()
        newest = max([newest, *(each.as_of for each in encoded if each.as_of <= present)])
        with service.database.write() as connection:
            added = recording.add(connection, encoded, origin)
            run = runs.checkpoint(connection, run, scored, added)
            tally.add(connection, added)
            if run["rows_done"] >= total:
                finish(service, connection, run, tally=tally)
                if run["source"] and newest > sources.BEGINNING:
                    sources.advance(connection, run["source"], newest)
        return scored, len(added.new)

    # The next batch is scored, and the last one handed on, while the database takes this one.
    with ThreadPoolExecutor(1) as writer:
        pending: Future[tuple[Scored, int]] | None = None
        for batch in encoded_batches:
            committed = pending and pending.result()
            pending = writer.submit(write, *batch)
            if committed:
                yield committed
        if pending:
            yield pending.result()


def _tally_so_far(service: Service, connection: sa.Connection, run: Run) -> status.Tally:
    tally = status.Tally(service.settings.confirm_readings)
    tally.add_runs(connection, runs.tries_at_the_same_file(connection, run))
    return tally


def finish(
    service: Service,
    connection: sa.Connection,
    run: Run,
    error: str | None = None,
    tally: status.Tally | None = None,
) -> None:
    """Statuses and events commit with the last batch: history raises only the present state."""
    error = error and without_secrets(error).replace("\0", "")[:2000]
    run = runs.update(connection, run, state="failed" if error else "succeeded", error=error)
    uploads.discard(connection, run["id"])
    tally = tally or _tally_so_far(service, connection, run)
    untold = tally.save(connection, others_may_have_written=True)
    if run["source"] is None:
        status.announce(connection, untold)
    elif not any(other["source"] == run["source"] for other in runs.unfinished(connection)):
        status.announce(connection)  # once for all the files that a tick found
    if error:
        failure = {
            "run_id": run["id"],
            "source": run["source"],
            "name": run["name"],
            "error": error,
        }
        events.add(connection, [("run.failed", failure)])
    counts = {key: value for key, value in run.items() if key in (*runs.COUNTS, "stored", "error")}
    _log.info("run %s %s", run["id"], run["state"], extra={"fields": counts})


def _remembering(find: WellFinder) -> WellFinder:
    """A file in order of date names every well again in each batch."""
    known: dict[str, Well | None] = {}

    def remembered(names: Collection[str]) -> Wells:
        if len(known) > _CACHED_WELLS:
            known.clear()
        if new := [name for name in names if name not in known]:
            known.update(dict.fromkeys(new) | dict(find(new)))
        return {name: well for name in names if (well := known[name])}

    return remembered

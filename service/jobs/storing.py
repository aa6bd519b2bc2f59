"""Score a file into the database. Each batch commits with the run's place in the file,
so a run that is interrupted anywhere can go on, and stores each reading once.
"""

import hashlib
import logging
from collections.abc import Collection, Iterator
from pathlib import Path

import sqlalchemy as sa

from liqload.service.core import Service
from liqload.service.ingest.loading import Catalogue
from liqload.service.ingest.readings_file import ReadingsFile, WellFinder
from liqload.service.logs import without_secrets
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.wells import Well, Wells
from liqload.service.store import events, recording, runs, sources, status, uploads, wells
from liqload.service.store.runs import Run

_log = logging.getLogger(__name__)
_CACHED_WELLS = 20_000


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def store_batches(
    service: Service, run: Run, file: ReadingsFile, catalogue: Catalogue
) -> Iterator[list[Prediction]]:
    """For a run that this process has taken up. Yields each batch once it is committed."""
    scorer, total = service.scorer(), file.sheet.row_count
    with service.database.write() as connection:
        run = runs.update(
            connection, run, rows_total=total, input_kind=file.kind, files=catalogue.reports
        )
        wells.save(connection, catalogue.wells.values())
        origin = recording.FromRun(
            run["id"], run["digest"], runs.was_stored(connection, run["digest"])
        )
        if run["rows_done"] == total:
            finish(service, connection, run)
    for batch in file.batches(_remembering(catalogue.find), skip=run["rows_done"]):
        scored = scorer.score(*batch)
        encoded = recording.encode(
            [each for each in scored if each["status"] != "rejected"], origin
        )
        with service.database.write() as connection:
            recording.add(connection, encoded, origin)
            run = runs.checkpoint(connection, run, scored)
            if run["rows_done"] >= total:
                finish(service, connection, run)
        yield scored


def finish(service: Service, connection: sa.Connection, run: Run, error: str | None = None) -> None:
    """Statuses and events commit with the last batch: history raises only the present state."""
    touched = runs.wells_touched(connection, run)
    error = error and without_secrets(error).replace("\0", "")[:2000]
    run = runs.update(connection, run, state="failed" if error else "succeeded", error=error)
    uploads.discard(connection, run["id"])
    changed = status.settle(connection, touched, service.settings.confirm_readings)
    if run["source"] is None:
        for start in range(0, len(changed), 5000):
            status.announce(connection, changed[start : start + 5000])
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
    elif run["source"]:
        sources.advance(connection, run["source"], run["id"])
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

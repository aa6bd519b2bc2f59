"""Gather the figures that show whether the service is healthy: counts, delays and full disks."""

import math
import tempfile
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from liqload.service.language.fleet_filter import Behaviour, Diagnosis, FleetStatus
from liqload.service.language.times import now
from liqload.service.store import deliveries, fleet, morning, readings, runs, sources, status
from liqload.service.use_cases.service import Service

_TRIAL_BYTES = 256 * 1024


class Figures(NamedTuple):
    wells: dict[FleetStatus, int]
    runs: dict[str, int]
    deliveries: dict[str, int]
    reading_age_s: dict[str, float]
    wells_waiting: int
    readings_set_aside: int
    losses: dict[Diagnosis, fleet.Losses]
    behaviours: dict[Behaviour, int]


class Stalls(NamedTuple):
    """Signs that background work is stuck. The dictionaries are by source or target."""

    workers: int
    silent_wells: int
    run_s: float
    rescoring_s: float
    sources_s: dict[str, float]
    deliveries_s: dict[str, float]
    stopped_webhooks: dict[str, bool]


def database_disk_fault(service: Service) -> str | None:
    """Return why the disk of a SQLite database takes no more data, or None if it does."""
    if not service.database.is_sqlite:
        return None
    return _disk_fault(Path(service.database.url.database or "").resolve().parent)


def full_disks(service: Service) -> dict[str, bool]:
    """Return whether the temporary folder, and SQLite's, refuse a write."""
    found = {"temporary": bool(_disk_fault(None))}
    if service.database.is_sqlite:
        found["database"] = bool(database_disk_fault(service))
    return found


def _disk_fault(folder: Path | None) -> str | None:
    """Return why a trial file cannot be written in the folder, or in the temporary one.

    The free space would not show a quota, and a write to the database would wait for its lock.
    """
    try:
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.write(bytes(_TRIAL_BYTES))
    except OSError as error:
        return error.strerror or type(error).__name__
    return None


def stalls(service: Service) -> Stalls:
    def age(since: datetime | None) -> float:
        return max((now() - since).total_seconds(), 0) if since else 0

    settings = service.settings
    names, labels = {s.name for s in settings.sources}, {w.label for w in settings.webhooks}
    with service.database.read() as connection:
        of_sources, of_targets = sources.progress(connection), deliveries.progress(connection)
        return Stalls(
            sources.count_workers(connection, now() - settings.worker_timeout),
            morning.listed(connection, morning.silent(settings.silent_after), fleet.Filter(), 0)[0],
            age(runs.stalled_since(connection)),
            age(status.due_since(connection)),
            {name: age(of_sources[name].failing_since) for name in names & of_sources.keys()},
            {label: age(since) for label, (_, since) in deliveries.waiting(connection).items()},
            {label: bool(of_targets[label].paused_at) for label in labels & of_targets.keys()},
        )


def figures(service: Service) -> Figures:
    with service.database.read() as connection:
        progress = sources.progress(connection)
        ages = dict.fromkeys((each.name for each in service.settings.sources), math.inf)
        for name in ages.keys() & progress.keys():
            if newest := progress[name].watermark:
                ages[name] = (now() - newest).total_seconds()
        totals = fleet.totals(connection, fleet.Filter())
        return Figures(
            totals.counts,
            runs.counts(connection),
            deliveries.counts(connection),
            ages,
            status.progress(connection)[1],
            readings.count_set_aside(connection),
            totals.losses,
            totals.behaviours,
        )

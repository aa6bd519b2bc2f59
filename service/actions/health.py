"""The figures that an operator watches."""

import math
from datetime import datetime
from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.fleet_order import Behaviour, Standing
from liqload.service.language.times import now
from liqload.service.store import deliveries, fleet, morning, readings, runs, sources, status


class Figures(NamedTuple):
    """Counts by state, and the age of each source's newest reading."""

    wells: dict[Standing, int]
    runs: dict[str, int]
    deliveries: dict[str, int]
    reading_age_s: dict[str, float]
    wells_waiting: int
    readings_set_aside: int
    losses: dict[Behaviour, fleet.Losses]


class Stalls(NamedTuple):
    """Each time is how long it has lasted, in seconds, or 0. The dictionaries are by name."""

    workers: int
    silent_wells: int
    run_s: float
    rescoring_s: float
    sources_s: dict[str, float]
    deliveries_s: dict[str, float]
    stopped_webhooks: dict[str, bool]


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
        )

"""The figures that an operator watches."""

import math
from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.fleet_order import Behaviour, Standing
from liqload.service.language.times import now
from liqload.service.store import deliveries, fleet, readings, runs, sources, status


class Figures(NamedTuple):
    """Counts by state, and the age of each source's newest reading."""

    wells: dict[Standing, int]
    runs: dict[str, int]
    deliveries: dict[str, int]
    reading_age_s: dict[str, float]
    wells_waiting: int
    readings_set_aside: int
    losses: dict[Behaviour, fleet.Losses]


def figures(service: Service) -> Figures:
    with service.database.read() as connection:
        progress = sources.progress(connection)
        ages = dict.fromkeys((each.name for each in service.settings.sources), math.inf)
        for name in ages.keys() & progress.keys():
            if newest := progress[name].watermark:
                ages[name] = (now() - newest).total_seconds()
        return Figures(
            fleet.counts(connection, fleet.Filter()),
            runs.counts(connection),
            deliveries.counts(connection),
            ages,
            status.progress(connection)[1],
            readings.count_set_aside(connection),
            fleet.losses(connection, fleet.Filter()),
        )

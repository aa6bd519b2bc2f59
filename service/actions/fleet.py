"""The list of wells, most pressing first."""

from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.fleet_order import Behaviour, Standing
from liqload.service.store import fleet, readings
from liqload.service.store.paging import Page, Window


class Summary(NamedTuple):
    counts: dict[Standing, int]
    losses: dict[Behaviour, fleet.Losses]
    fields: list[str]
    readings_set_aside: int


def listing(service: Service, chosen: fleet.Filter, window: Window) -> Page[fleet.FleetEntry]:
    with service.database.read() as connection:
        return fleet.listing(connection, chosen, window)


def fields(service: Service) -> list[str]:
    with service.database.read() as connection:
        return fleet.fields(connection)


def summary(service: Service, chosen: fleet.Filter) -> Summary:
    with service.database.read() as connection:
        return Summary(
            *fleet.totals(connection, chosen),
            fleet.fields(connection),
            readings.count_set_aside(connection),
        )

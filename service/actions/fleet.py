"""The list of wells, most pressing first."""

from typing import NamedTuple

from liqload.service.actions.service import Service
from liqload.service.language.fleet_order import Standing
from liqload.service.store import fleet
from liqload.service.store.paging import Page, Window


class Summary(NamedTuple):
    counts: dict[Standing, int]
    fields: list[str]


def listing(service: Service, chosen: fleet.Filter, window: Window) -> Page[fleet.FleetEntry]:
    with service.database.read() as connection:
        return fleet.listing(connection, chosen, window)


def summary(service: Service) -> Summary:
    with service.database.read() as connection:
        return Summary(fleet.counts(connection), fleet.fields(connection))

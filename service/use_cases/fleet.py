"""Read the fleet list, which ranks wells with the most pressing first, and its totals."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from liqload.service.ingest.reading.quantities import gas_amount
from liqload.service.language.fleet_filter import Diagnosis, FleetStatus, choices
from liqload.service.store import fleet, monthly, readings
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases.service import Service


class Summary(NamedTuple):
    counts: dict[FleetStatus, int]
    losses: dict[Diagnosis, fleet.Losses]
    fields: list[str]
    routes: dict[str, int]
    readings_set_aside: int


def filter_of(service: Service, given: Mapping[str, Any]) -> fleet.Filter:
    """Return the filter for a user's choices, whose amounts of gas are text with a unit."""
    values = {each.name: given[each.name] for each in choices()}
    values |= {name: (values[name] or "").strip() or None for name in ("field", "route", "search")}
    for name, is_volume in (("min_lost_rate", False), ("min_lost_gas", True)):
        values[name] = gas_amount(name, values[name], service.settings.reference, is_volume)
    return fleet.Filter(**values)


def listing(service: Service, chosen: fleet.Filter, window: Window) -> Page[fleet.FleetEntry]:
    with service.database.read() as connection:
        return fleet.listing(connection, chosen, window)


def named(service: Service, names: list[str]) -> dict[str, fleet.FleetEntry]:
    """Return the entries of those of these wells that are in service."""
    with service.database.read() as connection:
        return {each["well"]: each for each in fleet.named(connection, names)}


def by_month(service: Service, chosen: fleet.Filter) -> list[monthly.Month]:
    """Return the gas lost and won back in each month by the wells that match a filter."""
    with service.database.read() as connection:
        return monthly.by_month(connection, chosen)


def fields(service: Service) -> list[str]:
    with service.database.read() as connection:
        return fleet.fields(connection)


def routes(service: Service) -> dict[str, int]:
    """Return the fleet's routes, and how many wells are on each."""
    with service.database.read() as connection:
        return fleet.routes(connection)


def summary(service: Service, chosen: fleet.Filter) -> Summary:
    with service.database.read() as connection:
        totals = fleet.totals(connection, chosen)
        return Summary(
            totals.counts,
            totals.losses,
            fleet.fields(connection),
            fleet.routes(connection),
            readings.count_set_aside(connection),
        )

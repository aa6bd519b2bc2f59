"""Build the morning report: which wells changed, how much gas is deferred, and which may load."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import PHRASES, STATUS_EVENTS, EventType
from liqload.service.store import alert_list, fleet, morning
from liqload.service.use_cases.service import Service

_NAMED_WELLS = 6


@dataclass(frozen=True)
class WellList:
    """The first few `wells` of a list, and the `total` number of wells in it."""

    total: int
    wells: list[fleet.FleetEntry]


@dataclass(frozen=True)
class MorningReport:
    """The fleet this morning. What is new was announced from `since` on, and still holds.

    Wells that are due to load have a raised or high chance of it within 30 days. The lost
    gas is of every well, as of its latest reading, and the `silent_` figures are the part of that
    from wells whose readings have stopped. Silent wells are never due to load, and
    `silent_due_to_load` counts those that would be. Those `below_decline` are underperforming on
    the monthly screen, and their shortfall is not counted as lost.
    """

    day: date
    since: date
    field: str | None
    wells: int
    loading: int
    down: int
    slumping: int
    lost_rate_sm3_d: float
    lost_gas_30d_sm3: float
    new_losses: WellList
    new_slumps: WellList
    recoveries: WellList
    largest_losses: WellList
    due_to_load: WellList
    gone_silent: WellList
    below_decline: WellList
    route: str | None
    silent_wells: int
    silent_lost_rate_sm3_d: float
    silent_lost_gas_30d_sm3: float
    silent_due_to_load: int


@dataclass(frozen=True)
class Changes:
    """The wells that have raised each kind of event since a day, and the count of open alerts."""

    since: date
    wells: dict[EventType, WellList]
    open_alerts: int


def deferred(service: Service, chosen: fleet.Filter) -> morning.Deferred:
    with service.database.read() as connection:
        return morning.deferred(connection, chosen, service.settings.silent_after)


def report(
    service: Service, field: str | None, days: int, most: int | None, route: str | None = None
) -> MorningReport:
    """Return the report for today and the `days` before, with `most` wells in each list."""
    chosen, (since, start) = fleet.Filter(field=field, route=route), _days_ago(service, days)
    silent_after = service.settings.silent_after
    sections = {
        "new_losses": morning.changed(start, "well.losing_gas", "well.down"),
        "new_slumps": morning.changed(start, "well.slumping"),
        "recoveries": morning.changed(start, "well.recovered"),
        "largest_losses": morning.losing(),
        "due_to_load": morning.due_to_load(silent_after),
        "gone_silent": morning.silent(silent_after),
        "below_decline": morning.below_decline(),
    }
    with service.database.read() as connection:
        _, losses, behaviours = fleet.totals(connection, chosen)
        total, silent = morning.deferred(connection, chosen, silent_after)
        if (field or route) and not total.wells:
            given = ("in the field", field), ("on the route", route)
            where = " and ".join(f"{words} '{name}'" for words, name in given if name)
            raise NotFoundError(f"no well in service is {where}", "route" if route else "field")
        warned = morning.listed(connection, morning.silent_and_warned(silent_after), chosen, 0)
        lists = {
            name: WellList(*morning.listed(connection, section, chosen, most))
            for name, section in sections.items()
        }
    return MorningReport(
        day=since + timedelta(days),
        since=since,
        field=field,
        route=route,
        wells=total.wells,
        loading=losses["loading"].wells,
        down=losses["down"].wells,
        slumping=behaviours["slumping"],
        lost_rate_sm3_d=total.rate_sm3_d,
        lost_gas_30d_sm3=total.gas_30d_sm3,
        silent_wells=silent.wells,
        silent_lost_rate_sm3_d=silent.rate_sm3_d,
        silent_lost_gas_30d_sm3=silent.gas_30d_sm3,
        silent_due_to_load=warned.total,
        **lists,
    )


def changes(service: Service, chosen: fleet.Filter) -> Changes:
    """Return the wells with events since yesterday that still hold, status changes aside."""
    since, start = _days_ago(service, 1)
    kinds = [kind for kind in PHRASES if kind.startswith("well.") and kind not in STATUS_EVENTS]
    with service.database.read() as connection:
        found = {
            kind: morning.listed(connection, morning.changed(start, kind), chosen, _NAMED_WELLS)
            for kind in kinds
        }
        unanswered = alert_list.Filter(
            open=True, field=chosen.field, with_statuses=False, route=chosen.route
        )
        open_alerts = alert_list.count(connection, unanswered)
    wells = {kind: WellList(*each) for kind, each in found.items() if each.total}
    return Changes(since, wells, open_alerts)


def _days_ago(service: Service, days: int) -> tuple[date, datetime]:
    day = service.settings.calendar.today() - timedelta(days)
    return day, service.settings.calendar.start_of(day)

"""Build the morning report: which wells changed, how much gas is deferred, and which may load."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from liqload.service.actions.service import Service
from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import PHRASES, STATUS_EVENTS, EventType
from liqload.service.store import alert_list, fleet, morning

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
    gas is as of each well's latest reading. Those `below_decline` are underperforming on the
    monthly screen, and their shortfall is not counted as lost.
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


@dataclass(frozen=True)
class Changes:
    """The wells that have raised each kind of event since a day, and the count of open alerts."""

    since: date
    wells: dict[EventType, WellList]
    open_alerts: int


def deferred(service: Service, chosen: fleet.Filter) -> morning.Deferred:
    """Return the deferred gas of the wells that match a filter."""
    with service.database.read() as connection:
        return morning.deferred(connection, chosen, service.settings.silent_after)


def report(service: Service, field: str | None, days: int, most: int | None) -> MorningReport:
    """Return the morning report for a field or the fleet, covering the last `days` and today.

    Each of its lists has at most `most` wells.
    """
    chosen, (since, start) = fleet.Filter(field=field), _days_ago(service, days)
    sections = {
        "new_losses": morning.changed(start, "well.losing_gas", "well.down"),
        "new_slumps": morning.changed(start, "well.slumping"),
        "recoveries": morning.changed(start, "well.recovered"),
        "largest_losses": morning.losing(),
        "due_to_load": morning.due_to_load(service.settings.silent_after),
        "gone_silent": morning.silent(service.settings.silent_after),
        "below_decline": morning.below_decline(),
    }
    with service.database.read() as connection:
        _, losses, behaviours = fleet.totals(connection, chosen)
        if field and not any(each.wells for each in losses.values()):
            raise NotFoundError(f"no well in service is in the field '{field}'", "field")
        lists = {
            name: WellList(*morning.listed(connection, section, chosen, most))
            for name, section in sections.items()
        }
    return MorningReport(
        day=since + timedelta(days),
        since=since,
        field=field,
        wells=sum(each.wells for each in losses.values()),
        loading=losses["loading"].wells,
        down=losses["down"].wells,
        slumping=behaviours["slumping"],
        lost_rate_sm3_d=sum(each.rate_sm3_d for each in losses.values()),
        lost_gas_30d_sm3=sum(each.gas_30d_sm3 for each in losses.values()),
        **lists,
    )


def changes(service: Service, chosen: fleet.Filter) -> Changes:
    """Return, for each kind of well event, the first few wells that have raised it since the start
    of yesterday and for which it still holds, and the number of open alerts.

    Events that only report a change of loading status are left out of both.
    """
    since, start = _days_ago(service, 1)
    kinds = [kind for kind in PHRASES if kind.startswith("well.") and kind not in STATUS_EVENTS]
    with service.database.read() as connection:
        found = {
            kind: morning.listed(connection, morning.changed(start, kind), chosen, _NAMED_WELLS)
            for kind in kinds
        }
        open_alerts = alert_list.count(
            connection,
            alert_list.Filter(
                open=True, field=chosen.field, with_statuses=False, route=chosen.route
            ),
        )
    wells = {kind: WellList(*each) for kind, each in found.items() if each.total}
    return Changes(since, wells, open_alerts)


def _days_ago(service: Service, days: int) -> tuple[date, datetime]:
    day = service.settings.calendar.today() - timedelta(days)
    return day, service.settings.calendar.start_of(day)

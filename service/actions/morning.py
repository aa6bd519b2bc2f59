"""What changed, what it costs, and what is likely to be next."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from liqload.service.actions.service import Service
from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import PHRASES, EventType
from liqload.service.language.times import local_day, local_start, now
from liqload.service.store import attention, fleet, morning

_NAMED_WELLS = 6


@dataclass(frozen=True)
class WellList:
    """`wells` are the first of the `total`."""

    total: int
    wells: list[fleet.FleetEntry]


@dataclass(frozen=True)
class MorningReport:
    """Slumps and recoveries are those announced from the start of `since` on, that still hold.

    Wells that are due to load are steady, and within 20% of their own critical rate. The lost
    gas is as of each well's latest reading.
    """

    day: date
    since: date
    field: str | None
    wells: int
    slumping: int
    lost_rate_sm3_d: float
    lost_gas_30d_sm3: float
    new_slumps: WellList
    recoveries: WellList
    largest_losses: WellList
    due_to_load: WellList
    gone_silent: WellList


@dataclass(frozen=True)
class Changes:
    since: date
    wells: dict[EventType, WellList]
    open_alerts: int


def report(service: Service, field: str | None, days: int, most: int | None) -> MorningReport:
    """Of the last `days` and today, with at most so many wells in each list."""
    chosen, (since, start) = fleet.Filter(field=field), _days_ago(service, days)
    sections = {
        "new_slumps": morning.changed("well.slumping", start),
        "recoveries": morning.changed("well.recovered", start),
        "largest_losses": morning.losing(),
        "due_to_load": morning.due_to_load(service.settings.silent_after),
        "gone_silent": morning.silent(service.settings.silent_after),
    }
    with service.database.read() as connection:
        losses = fleet.totals(connection, chosen).losses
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
        slumping=losses["slumping"].wells,
        lost_rate_sm3_d=sum(each.rate_sm3_d for each in losses.values()),
        lost_gas_30d_sm3=sum(each.gas_30d_sm3 for each in losses.values()),
        **lists,
    )


def changes(service: Service, chosen: fleet.Filter) -> Changes:
    """Since the start of yesterday, with the most pressing wells of each kind."""
    since, start = _days_ago(service, 1)
    kinds = [kind for kind in PHRASES if kind.startswith("well.")]
    with service.database.read() as connection:
        found = {
            kind: morning.listed(connection, morning.changed(kind, start), chosen, _NAMED_WELLS)
            for kind in kinds
        }
        open_alerts = attention.count(connection, attention.Filter(open=True, field=chosen.field))
    wells = {kind: WellList(*each) for kind, each in found.items() if each.total}
    return Changes(since, wells, open_alerts)


def _days_ago(service: Service, days: int) -> tuple[date, datetime]:
    day = local_day(now(), service.settings.zone) - timedelta(days)
    return day, local_start(day, service.settings.zone)

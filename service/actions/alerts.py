"""Deal with alerts: acknowledge them, snooze a well, and note what was done to it.

`by` is the name of the key that was used, if there is one.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

from liqload.service.actions.service import Service
from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.language.events import Action
from liqload.service.language.times import local_day, local_start, now
from liqload.service.store import attention, fleet, snoozes, well_actions, wells
from liqload.service.store.paging import Page, Window


def listing(service: Service, chosen: attention.Filter, window: Window) -> Page[attention.Alert]:
    with service.database.read() as connection:
        if chosen.well:
            chosen = replace(chosen, well=wells.named(connection, chosen.well).name)
        return attention.listing(connection, chosen, window)


def count(service: Service, chosen: attention.Filter) -> int:
    with service.database.read() as connection:
        return attention.count(connection, chosen)


def acknowledge(
    service: Service, ids: Collection[int], note: str | None, by: str | None
) -> list[attention.Alert]:
    with service.database.write() as connection:
        found = attention.acknowledge(connection, ids, note or None, by)
        if unknown := set(ids) - {each["id"] for each in found}:
            raise NotFoundError(f"there is no event {min(unknown)}")
        return found


def snooze(
    service: Service,
    well: str,
    until: date | None,
    until_worse: bool,
    note: str | None,
    by: str | None,
) -> snoozes.Snooze:
    """Its events are still raised, but are not open and are sent to no notification."""
    zone = service.settings.zone
    if not (until or until_worse):
        raise InputError("snooze until a date, until the well gets worse, or both", "until")
    if until and until <= local_day(now(), zone):
        raise InputError("until must be after today", "until")
    with service.database.write() as connection:
        asked = snoozes.Snooze(
            well=fleet.get(connection, wells.named(connection, well).name)["well"],
            until=until,
            until_worse=until_worse,
            note=note or None,
            created_by=by,
            created_at=now(),
        )
        snoozes.begin(connection, asked, local_start(until, zone) if until else None)
    return asked


def wake(service: Service, well: str) -> None:
    with service.database.write() as connection:
        snoozes.end(connection, [wells.named(connection, well).name])


def snoozed(service: Service) -> list[snoozes.Snooze]:
    with service.database.read() as connection:
        return snoozes.in_force(connection)


def note_action(
    service: Service, well: str, day: date, action: Action, note: str | None, by: str | None
) -> well_actions.WellAction:
    """It is a note, and changes no conclusion."""
    with service.database.write() as connection:
        name = wells.named(connection, well).name
        return well_actions.add(connection, name, day, action, note or None, by)


def withdraw_action(service: Service, well: str, id_: int) -> None:
    with service.database.write() as connection:
        well_actions.withdraw(connection, wells.named(connection, well).name, id_)


def actions_on(service: Service, well: str, window: Window) -> Page[well_actions.WellAction]:
    with service.database.read() as connection:
        return well_actions.of_well(connection, wells.named(connection, well).name, window)

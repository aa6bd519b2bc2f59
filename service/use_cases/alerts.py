"""List and acknowledge alerts, and snooze wells.

`by` is the name of the key that was used, if there is one.
"""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from liqload.service.language.errors import InputError, NotFoundError
from liqload.service.language.presentation import counted
from liqload.service.language.times import now
from liqload.service.store import alert_list, fleet, snoozes, wells
from liqload.service.store.changes import Change
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service


def listing(service: Service, chosen: alert_list.Filter, window: Window) -> Page[alert_list.Alert]:
    with service.database.read() as connection:
        return alert_list.listing(connection, _with_own_name(connection, chosen), window)


def count(service: Service, chosen: alert_list.Filter) -> int:
    with service.database.read() as connection:
        return alert_list.count(connection, _with_own_name(connection, chosen))


def _with_own_name(connection: sa.Connection, chosen: alert_list.Filter) -> alert_list.Filter:
    return replace(chosen, well=chosen.well and wells.named(connection, chosen.well).name)


def acknowledge(
    service: Service, ids: Collection[int], note: str | None, by: str | None
) -> list[alert_list.Alert]:
    """Acknowledge these alerts, or none of them if any id is unknown."""
    with making(service, "acknowledgement") as change:
        _acknowledge(change, ids, note, by)
        return alert_list.by_id(change.connection, ids)


def acknowledge_wells(
    service: Service, names: Collection[str], note: str | None, by: str | None
) -> list[str]:
    """Acknowledge these wells' alerts, and return the wells that have none.

    A note is also added to alerts that someone else has acknowledged meanwhile.
    """
    with making(service, "acknowledgement") as change:
        own_names = [wells.named(change.connection, each).name for each in names]
        ids = alert_list.open_ids(change.connection, own_names, answered=bool(note))
        _acknowledge(change, ids, note, by)
        alerted = {each["well"] for each in alert_list.by_id(change.connection, ids)}
    return [name for name in own_names if name not in alerted]


def _acknowledge(change: Change, ids: Collection[int], note: str | None, by: str | None) -> None:
    """Acknowledge alerts. The first acknowledgement stands, and a later one adds its note."""
    found = alert_list.by_id(change.connection, ids)
    if unknown := set(ids) - {each["id"] for each in found}:
        raise NotFoundError(f"there is no event {min(unknown)}")
    about = sorted({each["well"] or "a failed run" for each in found})
    whose = ", ".join(about[:3]) + " and more" * bool(about[3:])
    change.call(f"Acknowledged {counted(len(found), 'alert')} of {whose}")
    old, states = change.read("acknowledgement", list(map(str, ids))), {}
    for key in map(str, ids):
        states[key] = old.get(key) or {"at": now().isoformat(), "by": by, "note": note or None}
        notes, signed = states[key]["note"] or "", f"{by}: {note}" if by else note
        if note and not any(f"\n{each}\n" in f"\n{notes}\n" for each in (note, signed)):
            states[key] = states[key] | {"note": f"{notes}\n{signed}".strip()}
    change.set("acknowledgement", states)


def snooze(
    service: Service,
    well: str,
    until: date | None,
    until_worse: bool,
    note: str | None,
    by: str | None,
) -> snoozes.Snooze:
    """Silence a well until a date or until it gets worse. Its events are raised, but not sent."""
    calendar = service.settings.calendar
    if not (until or until_worse):
        raise InputError("Snooze the well until a date, until it gets worse, or both.", "until")
    if until and until <= calendar.today():
        raise InputError("A snooze must end after today. Choose a later date.", "until")
    with making(service, "snooze") as change:
        name = fleet.get(change.connection, wells.named(change.connection, well).name)["well"]
        asked = snoozes.Snooze(
            well=name,
            until=until,
            until_worse=until_worse,
            note=note or None,
            created_by=by,
            created_at=now(),
        )
        change.call(f"Snoozed well {name}")
        ends_at = calendar.start_of(until) if until else None
        change.set("snooze", {name: snoozes.new_state(change.connection, asked, ends_at)})
    return asked


def wake(service: Service, well: str) -> None:
    with making(service, "snooze") as change:
        change.call(f"Woke well {(name := wells.named(change.connection, well).name)}")
        change.set("snooze", {name: None})


def snoozed(
    service: Service, field: str | None = None, route: str | None = None
) -> list[snoozes.Snooze]:
    with service.database.read() as connection:
        found = snoozes.in_force(connection)
        if not (field or route):
            return found
        chosen = fleet.names(connection, fleet.Filter(field=field, route=route))
    return [each for each in found if each["well"] in chosen]

"""Gather what people have lately said about wells, for the lists that tell others what to do."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, timedelta

from liqload.service.language.times import now
from liqload.service.store import alert_list, snoozes, well_actions
from liqload.service.use_cases.service import Service

_RECENT = timedelta(days=14)


@dataclass
class Notes:
    """A well's snooze, last acknowledgement, latest action, and other recent ones with notes.

    A snooze that has lately ended because the well got worse is `cut_short`. Its reason may stand.
    """

    snooze: snoozes.Snooze | None = None
    cut_short: snoozes.Snooze | None = None
    acknowledged_on: date | None = None
    acknowledgement: str | None = None
    actions: list[well_actions.StoredAction] = field(default_factory=list)


def of_wells(service: Service, names: Collection[str]) -> dict[str, Notes]:
    calendar, found = service.settings.calendar, {name: Notes() for name in names}
    with service.database.read() as connection:
        running = {each["well"]: each for each in snoozes.in_force(connection)}
        ended = {each["well"]: each for each in snoozes.cut_short(connection, now() - _RECENT)}
        actions = well_actions.of_wells(connection, names, calendar.today() - _RECENT)
        acknowledged = alert_list.acknowledgements(connection, names)
    for name, notes in found.items():
        notes.snooze, notes.cut_short = running.get(name), ended.get(name)
        own = sorted(actions.get(name, []), key=lambda each: (each["day"], each["id"]))
        notes.actions = [each for each in reversed(own) if each["note"] or each is own[-1]]
    for name, at, note in acknowledged:
        found[name].acknowledged_on, found[name].acknowledgement = calendar.day_of(at), note
    return found

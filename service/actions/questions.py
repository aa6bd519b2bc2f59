"""What an engineer asks about one stored well.

Every answer is worked out from the facts as they stand, so none can lag behind an edit.
"""

from datetime import date
from typing import NamedTuple

from liqload.service.actions.observations import checked
from liqload.service.actions.service import Definitions, Service
from liqload.service.advice.subject import Subject
from liqload.service.scoring.wells import Well
from liqload.service.store import attention, observations, readings, snoozes, well_actions, wells
from liqload.service.store.paging import Window

_LISTED, _CHARTED = Window(20), Window(500)


class Overview(NamedTuple):
    subject: Subject
    well: Well
    observations: list[observations.Observation]
    set_aside: list[readings.SetAside]
    actions: list[well_actions.WellAction]
    alerts: list[attention.Alert]
    snooze: snoozes.Snooze | None


def subject(service: Service, name: str, time: date | None = None) -> Subject:
    """The well as of `time`."""
    with service.database.read() as connection:
        name = wells.named(connection, name).name
        stored = readings.of_wells(connection, [name])
    definitions = Definitions(service)
    return Subject.of(name, stored, definitions.scorer, definitions.described([name]), time)


def overview(service: Service, name: str) -> Overview:
    """All that a well's page is drawn from."""
    found = subject(service, name)
    with service.database.read() as connection:
        name = found.name
        seen = observations.of_well(connection, name, _LISTED).items
        return Overview(
            found,
            wells.named(connection, name),
            [checked(connection, each) for each in seen],
            readings.set_aside(connection, _LISTED, name, None).items,
            well_actions.of_well(connection, name, _CHARTED).items,
            attention.listing(connection, attention.Filter(well=name), _LISTED).items,
            next(iter(snoozes.in_force(connection, name)), None),
        )

"""What an engineer asks about one stored well.

Every answer is worked out from the facts as they stand, so none can lag behind an edit.
"""

from datetime import date
from typing import NamedTuple

from liqload.service.actions.service import Definitions, Service
from liqload.service.advice.subject import Subject
from liqload.service.language.errors import NotFoundError
from liqload.service.store import observations, readings, wells
from liqload.service.store.paging import Window

_LISTED = Window(20)


class Overview(NamedTuple):
    subject: Subject
    observations: list[observations.Observation]
    set_aside: list[readings.SetAside]


def subject(service: Service, name: str, time: date | None = None) -> Subject:
    """The well as of `time`."""
    with service.database.read() as connection:
        name = wells.named(connection, name).name
        stored = readings.of_wells(connection, [name])
    definitions = Definitions(service)
    return Subject.of(name, stored, definitions.scorer, definitions.described([name]), time)


def overview(service: Service, name: str) -> Overview:
    """All that a well's page is drawn from."""
    well = subject(service, name)
    with service.database.read() as connection:
        seen = observations.of_well(connection, well.name, _LISTED).items
        set_aside = readings.set_aside(connection, _LISTED, well.name, None).items
    if not (well.state.latest or set_aside):
        raise NotFoundError(f"well '{well.name}' has no stored readings", "well")
    return Overview(well, seen, set_aside)

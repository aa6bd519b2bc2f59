"""What an engineer asks about one stored well."""

from datetime import date
from typing import NamedTuple

from liqload.models.history.decline import HISTORY_DAYS
from liqload.service.actions.service import Service
from liqload.service.advice.subject import Subject
from liqload.service.language.errors import NotFoundError
from liqload.service.scoring.prediction import Prediction
from liqload.service.store import fleet, observations, predictions, wells
from liqload.service.store.paging import Window

_MOST_READINGS = 24 * HISTORY_DAYS
_CHARTED_READINGS = 1500


class Overview(NamedTuple):
    entry: fleet.FleetEntry
    history: list[Prediction]
    observations: list[observations.Observation]
    subject: Subject


def subject(
    service: Service, name: str, time: date | None = None, with_history: bool = False
) -> Subject:
    """The well as of its last flowing reading up to `time`."""
    with service.database.read() as connection:
        found = {well.name: well for well in wells.find(connection, [name]).values()}
        last = predictions.history(connection, name, most=1, time_to=time)
        if not (last or name in found or predictions.history(connection, name, most=1)):
            raise NotFoundError(f"there is no well '{name}'", "well")
        most = _MOST_READINGS if with_history else 1
        history = predictions.history(connection, name, most, time, HISTORY_DAYS, flowing=True)
    readings = [each for each in history if "reading" in each["inputs"]]
    return Subject(name, readings, service.scorer(), found, last[0] if last else None)


def overview(service: Service, well: str) -> Overview:
    """All that a well's page is drawn from."""
    with service.database.read() as connection:
        entry = fleet.get(connection, well)
        history = predictions.history(connection, well, _CHARTED_READINGS)
        seen = observations.of_well(connection, well, Window(20)).items
    return Overview(entry, history, seen, subject(service, well, with_history=True))

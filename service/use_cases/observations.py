"""Record what engineers saw in stored wells."""

from datetime import date, timedelta

import sqlalchemy as sa

from liqload.service.ingest.actions_file import look_at_log
from liqload.service.ingest.catalogue import NamedFile
from liqload.service.ingest.cells.time_parsing import as_stored
from liqload.service.ingest.looking.draft import Contents
from liqload.service.ingest.opening.files import open_tables
from liqload.service.ingest.reading.quantities import localise
from liqload.service.ingest.reading.sheet import chunks_of, read_times
from liqload.service.language.errors import InputError, naming
from liqload.service.language.presentation import time_text
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import instant, now
from liqload.service.language.vocabulary import DATE_PARTS, Observed, observed_named
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.wells import name_problem
from liqload.service.store import fleet, observations, predictions, status, wells
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases import rescoring
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service

_NEAREST_READING = timedelta(days=3)
NO_READING = f"no flowing reading in the {_NEAREST_READING.days} days up to then"
_OBSERVATIONS = Contents(
    "observations",
    ["well", "time", *DATE_PARTS, "observed", "note"],
    [["well"], ["time"], ["observed"]],
)


def record(
    service: Service, well: str, time: date, observed: Observed, note: str | None
) -> observations.Observation:
    when = localise(time, service.settings) or time
    with service.database.write() as connection:
        well = _own_name(connection, well)
        seen = checked(
            connection, observations.record(connection, well, when, observed, note or None)
        )
        due = status.make_due(connection, [well])
    rescoring.at_once(service, due)
    return seen


def labelled_reading(
    connection: sa.Connection, seen: observations.Observation
) -> Prediction | None:
    """Return the well's last flowing reading at or shortly before an observation."""
    earliest = instant(seen["time"]) - _NEAREST_READING
    return predictions.last_flowing(connection, seen["well"], earliest, seen["time"])


def checked(connection: sa.Connection, seen: observations.Observation) -> observations.Observation:
    return seen | {"warning": None if labelled_reading(connection, seen) else NO_READING}


def import_file(service: Service, file: NamedFile, options: ReadOptions) -> int:
    """Store a file's observations and return how many, or store none if any row is bad."""
    observed_wells: list[str] = []
    with naming(file.name):
        tables = open_tables(file.path, options, service.settings.max_unpacked_mb)
        layout = look_at_log(tables, _OBSERVATIONS, options, service.settings)
        with service.database.write() as connection:
            for chunk in chunks_of(layout):
                times = read_times(layout, chunk, "time")
                columns = map(chunk.text, ("well", "observed", "note"))
                for row, time, well, text, note in zip(chunk.rows, times, *columns, strict=True):
                    try:
                        if (observed := observed_named(text)) is None:
                            continue
                        if not well or name_problem(well) or "\0" in (note or ""):
                            raise ValueError("well is blank, or a cell is not plain text")
                        if not isinstance(time, date):
                            raise ValueError("time is not a date")
                        well = _own_name(connection, well)
                        observations.record(
                            connection, well, as_stored(time) or time, observed, note
                        )
                    except ValueError as error:
                        raise InputError(f"row {row}: {error}") from None
                    observed_wells.append(well)
            due = status.make_due(connection, set(observed_wells))
    rescoring.at_once(service, due)
    return len(observed_wells)


def of_well(
    service: Service, well: str, window: Window, withdrawn: bool = False
) -> Page[observations.Observation]:
    with service.database.read() as connection:
        found = observations.of_well(connection, _own_name(connection, well), window, withdrawn)
        return Page([checked(connection, each) for each in found.items], found.next_cursor)


def withdraw(
    service: Service, well: str, id_: int, withdrawn: bool = True
) -> observations.Observation:
    """Withdraw or restore an observation. A calibration that was fitted to it is unchanged."""
    with making(service, "withdrawal") as change:
        name = wells.named(change.connection, well).name
        seen = observations.get(change.connection, name, id_)
        did = "Withdrew" if withdrawn else "Restored"
        change.call(f"{did} the observation of {name} for {time_text(seen['time'])}")
        change.amend("observation", [id_], withdrawn=withdrawn)
        change.rewind(seen["created_at"] if withdrawn else seen["withdrawn_at"] or now())
        return checked(change.connection, observations.get(change.connection, name, id_))


def _own_name(connection: sa.Connection, name: str) -> str:
    """Return a well's stored name. Raise if it has no readings, as it cannot be observed."""
    return fleet.get(connection, wells.named(connection, name).name)["well"]

"""Observations of stored wells, and the calibrations that are fitted to them."""

from dataclasses import replace
from datetime import date, timedelta

from liqload.service.advice.calibration import fit_field
from liqload.service.advice.labelled import Labelled
from liqload.service.core import Service
from liqload.service.ingest.files import open_tables
from liqload.service.ingest.layout import Contents, find_layout
from liqload.service.ingest.loading import NamedFile, naming
from liqload.service.ingest.quantities import localise
from liqload.service.ingest.readings_file import Batch
from liqload.service.ingest.sheet import Sheet
from liqload.service.ingest.times import in_utc
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import time_text
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import instant
from liqload.service.language.vocabulary import Observed, observed_named
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import name_problem
from liqload.service.store import calibrations, observations, predictions

NEAREST_READING = timedelta(days=3)
_OBSERVATIONS = Contents(
    "observations", ["well", "time", "observed", "note"], [["well"], ["time"], ["observed"]]
)


def observe(
    service: Service, well: str, time: date, observed: Observed, note: str | None
) -> observations.Observation:
    when = localise(time, service.settings) or time
    with service.database.write() as connection:
        return observations.record(connection, well, when, observed, note or None)


def import_observations(service: Service, file: NamedFile, options: ReadOptions) -> int:
    """All of the file's labelled rows, or none. Returns how many."""
    count = 0
    with naming(file.name):
        tables = open_tables(file.path, options.encoding, service.settings.max_unpacked_mb)
        sheet = Sheet(find_layout(tables, [_OBSERVATIONS], options), options, service.settings)
        with service.database.write() as connection:
            for chunk in sheet.chunks():
                notes = chunk.text("note") if "note" in chunk.cells else [None] * len(chunk.rows)
                columns = (
                    chunk.text("well"),
                    sheet.read_times(chunk, "time"),
                    chunk.text("observed"),
                )
                for row, well, time, text, note in zip(chunk.rows, *columns, notes, strict=True):
                    try:
                        if (observed := observed_named(text)) is None:
                            continue
                        if not well or name_problem(well) or "\0" in (note or ""):
                            raise ValueError("well is blank, or a cell is not plain text")
                        if not isinstance(time, date):
                            raise ValueError("time is not a date")
                        observations.record(connection, well, in_utc(time) or time, observed, note)
                    except ValueError as error:
                        raise InputError(f"row {row}: {error}") from None
                    count += 1
    return count


def calibrate_field(service: Service, field: str) -> calibrations.Calibration:
    """A new version, which has no effect until it is activated.

    Each observation labels the well's last flowing reading at or shortly before its time.
    """
    records: dict[Kind, list[Record]] = {"reading": [], "conditions": []}
    unmatched = []
    with service.database.read() as connection:
        for seen in observations.of_field(connection, field):
            well, time = seen["well"], seen["time"]
            found = predictions.history(connection, well, most=1, time_to=time, flowing=True)
            if (
                found
                and instant(time) - instant(found[0]["time"] or found[0]["created_at"])
                <= NEAREST_READING
            ):
                kind: Kind = "reading" if "reading" in found[0]["inputs"] else "conditions"
                records[kind].append(as_record(found[0], observed=seen["observed"], source="field"))
            else:
                unmatched.append(
                    f"{well} at {time_text(time)}: no flowing reading in the "
                    f"{NEAREST_READING.days} days up to then"
                )
    if not any(records.values()):
        raise InputError(
            "; ".join([f"field '{field}' has no observation that can be used", *unmatched[:3]]),
            "field",
        )
    wells = service.find_wells({each.well or "" for group in records.values() for each in group})
    batches = [Batch(Readings.of(kind, group), wells) for kind, group in records.items() if group]
    data = Labelled.of(batches, Scorer(service.settings, service.model))
    fitted = fit_field(replace(data, left_out=unmatched + data.left_out), service.model)
    with service.database.write() as connection:
        return calibrations.add(connection, field, *fitted)

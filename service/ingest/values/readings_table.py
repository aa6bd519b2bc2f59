"""Convert one table of readings into batches that are ready to score."""

from collections.abc import Callable, Collection
from datetime import date, datetime
from typing import NamedTuple, cast

import numpy as np

from liqload.service.ingest.cells import time_parsing
from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.columns.chunks import Chunk
from liqload.service.ingest.columns.sheet import Sheet
from liqload.service.ingest.opening.table import as_text
from liqload.service.ingest.values.amounts import Periods, add_numbers
from liqload.service.ingest.values.bad_values import BadValues
from liqload.service.ingest.values.checks import check_table
from liqload.service.ingest.values.neighbours import flag_outliers, flag_repeats
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings
from liqload.service.scoring.readings import Findings, Kind, Readings, Rejection
from liqload.service.scoring.wells import Wells, name_problem
from liqload.service.settings import Settings

# A function that looks up wells. Its keys are the names asked for, whatever their letter case.
WellFinder = Callable[[Collection[str]], Wells]
_TEXTS = ("field", "flow_path", "lift", *vocabulary.LABELS)


class Batch(NamedTuple):
    """Readings that are ready to score, with the wells that they belong to."""

    readings: Readings
    wells: Wells


class ReadingsTable:
    """A checked table of readings, which converts its rows into batches to score.

    `default_well` is the well of rows that name none.
    """

    def __init__(
        self, sheet: Sheet, options: ReadOptions, settings: Settings, default_well: str | None
    ) -> None:
        self.sheet, self._options, self._settings = sheet, options, settings
        self.kind: Kind = "reading" if "gas_rate" in sheet.columns else "conditions"
        self.default_well = default_well
        self._bad_values = BadValues(sheet, settings.reference.atmosphere_pa)
        self._overview = check_table(sheet, options, settings) if self.kind == "reading" else None

    def batch(self, chunk: Chunk, find_wells: WellFinder, rows_before: int) -> Batch:
        """Convert a chunk of rows into readings, with their flags and rejections.

        `rows_before` is the number of rows in the file's earlier tables.
        """
        size = len(chunk.rows)
        findings = Findings(size, {i: Rejection("row", why) for i, why in chunk.problems.items()})
        written = chunk.text("well") if "well" in chunk.cells else [None] * size
        typed = list(written) if "well" in chunk.cells else [self.default_well] * size
        if self.kind == "reading" and any(written):
            findings.reject(np.array([name is None for name in typed]), "well", "well is blank")
        text = {name: chunk.text(name) for name in _TEXTS if name in chunk.cells}
        _reject_bad_names("well", typed, findings)
        _reject_bad_names("field", text.get("field", []), findings)
        _name_choices(text, self._settings.spellings, findings)

        rows = range(chunk.rows.start + rows_before, chunk.rows.stop + rows_before)
        readings = Readings(self.kind, rows, typed, [], {}, text, findings)
        wells = readings.adopt(find_wells(dict.fromkeys(filter(None, typed))))
        moments = self._times(chunk, readings.well, wells, findings)
        readings.time = list(map(time_parsing.as_stored, moments))
        readings.clock_times = {
            index: moment
            for index, moment in enumerate(moments)
            if isinstance(moment, datetime) and moment.tzinfo is self.sheet.zone
        }
        numbers = {
            n: reader.read(chunk.cells[n]) for n, reader in self.sheet.number_readers.items()
        }
        periods = Periods.days(np.zeros(size, dtype=bool), is_sure=False)
        if overview := self._overview:
            overview.apply(chunk, numbers, findings)
            periods = Periods(overview.period[chunk.span], overview.is_sure[chunk.span])
        self._bad_values.drop(numbers, written, findings)
        for name in self.sheet.assumed & numbers.keys():
            findings.flag(f"assumed_unit:{name}", ~np.isnan(numbers[name].values))
        add_numbers(readings, numbers, self._settings, periods, self._options)
        flag_outliers(readings)
        flag_repeats(readings)
        return Batch(readings, wells)

    def _times(
        self, chunk: Chunk, names: list[str | None], wells: Wells, findings: Findings
    ) -> list[date | None]:
        if "time" not in self.sheet.time_readers:
            return [None] * findings.size
        cells, parsed = chunk.cells["time"], self.sheet.read_times(chunk, "time")
        if set(map(type, parsed)) == {date}:  # as is usual, and then there is nothing to settle
            return cast(list[date | None], parsed)
        starts = self.sheet.read_times(chunk, "first_production")
        moments: list[date | None] = []
        for index, (moment, name, start) in enumerate(zip(parsed, names, starts, strict=True)):
            problem = None
            if isinstance(moment, time_parsing.DayNumber):
                well = wells.get(name) if name else None
                start = start or (well and well.first_production) or self._options.first_production
                if isinstance(start, date):
                    moment = time_parsing.on_day(moment, start, self.sheet.zone)
                else:
                    known = "" if name in wells else "unknown "
                    problem = f"a day number needs first_production for {known}well '{name}'"
            elif moment is None:
                problem = "time is blank"
            elif not isinstance(moment, date):
                problem = f"time is not a date: {as_text(cells[index])[:40]!r}"
            if problem:
                findings.rejections.setdefault(index, Rejection("time", problem))
            moments.append(moment if isinstance(moment, date) else None)
        findings.flag(
            "ambiguous_local_time", np.array(list(map(time_parsing.is_ambiguous, moments)))
        )
        return moments


def _reject_bad_names(what: str, names: list[str | None], findings: Findings) -> None:
    bad = {name: problem for name in set(names) if name and (problem := name_problem(name))}
    for index, name in enumerate(names if bad else ()):
        if name and name in bad:
            findings.rejections.setdefault(index, Rejection(what, f"{what} {bad[name]}"))
            names[index] = ascii(name[:40])


def _name_choices(
    text: dict[str, list[str | None]], spellings: Spellings, findings: Findings
) -> None:
    """Replace each row's flow path and lift type with the standard word, such as "tubing", and
    reject the rows whose flow path is unknown.
    """
    if text.keys().isdisjoint(("flow_path", "lift")):
        return
    blank: list[str | None] = [None] * findings.size
    written = list(zip(text.get("flow_path", blank), text.get("lift", blank), strict=True))
    meant, problems = dict[tuple[str | None, str | None], dict[str, str]](), {}
    for path, lift in set(written):
        try:
            meant[path, lift] = read_choices({"flow_path": path, "lift": lift}, spellings)
        except InputError as error:
            meant[path, lift], problems[path, lift] = {}, str(error)
    for name in ("flow_path", "lift"):
        text[name] = [meant[each].get(name) for each in written]
    for index, each in enumerate(written if problems else ()):
        if each in problems:
            findings.rejections.setdefault(index, Rejection("flow_path", problems[each]))

"""Convert one table of readings into batches that are ready to score."""

from collections.abc import Callable, Collection
from datetime import date, datetime
from typing import NamedTuple, cast

import numpy as np

from liqload.service.ingest.cells import time_parsing
from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.opening.grid import Chunk
from liqload.service.ingest.opening.table import as_text
from liqload.service.ingest.reading import meters
from liqload.service.ingest.reading.amounts import Periods, add_numbers
from liqload.service.ingest.reading.bad_values import BadValues, flag_outliers, flag_repeats
from liqload.service.ingest.reading.overview import Overview
from liqload.service.ingest.reading.periods import set_periods
from liqload.service.ingest.reading.running_totals import take_differences
from liqload.service.ingest.reading.shared_times import settle_shared_times
from liqload.service.ingest.reading.sheet import chunks_of, read_times
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings
from liqload.service.language.units import MONTH_H
from liqload.service.scoring.readings import Findings, Kind, Readings, Rejection
from liqload.service.scoring.wells import Wells, name_problem
from liqload.service.settings import Settings

# A function that looks up wells. Its keys are the names asked for, whatever their letter case.
WellFinder = Callable[[Collection[str]], Wells]
_TEXTS = ("field", "flow_path", "lift", *vocabulary.LABELS)


class Batch(NamedTuple):
    readings: Readings
    wells: Wells


class ReadingsTable:
    """A checked table of readings. `default_well` is the well of rows that name none."""

    def __init__(self, layout: Layout, settings: Settings, default_well: str | None) -> None:
        self.layout, self._settings, self.default_well = layout, settings, default_well
        self.kind: Kind = "reading" if "gas_rate" in layout.columns else "conditions"
        self._overview = _checked(layout, settings) if self.kind == "reading" else Overview(layout)
        self._bad_values = BadValues(self._overview, settings.reference.atmosphere_pa)

    @property
    def well_names(self) -> set[str]:
        if "well" not in self.layout.columns:
            return {self.default_well} if self.default_well else set()
        return {name for chunk in chunks_of(self.layout) for name in chunk.text("well") if name}

    def batch(self, chunk: Chunk, find_wells: WellFinder, rows_before: int) -> Batch:
        """Return a chunk's readings, numbered on from the rows of the file's earlier tables."""
        size, layout = len(chunk.rows), self.layout
        findings = Findings(size, {i: Rejection("row", why) for i, why in chunk.problems.items()})
        written = chunk.text("well")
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
            if isinstance(moment, datetime) and moment.tzinfo is layout.zone
        }
        numbers = {name: reader.read(chunk.cells[name]) for name, reader in layout.numbers.items()}
        self._overview.apply(chunk, numbers, findings)
        periods = Periods(self._overview.period[chunk.span], self._overview.is_sure[chunk.span])
        _fit_months(layout, numbers, periods)
        for flag in layout.flags:
            findings.flag(flag, np.ones(size, dtype=bool))
        self._bad_values.drop(numbers, chunk.span, findings)
        for name in layout.assumed & numbers.keys():
            findings.flag(f"assumed_unit:{name}", ~np.isnan(numbers[name].values))
        add_numbers(readings, numbers, self._settings, periods, layout.options)
        flag_outliers(readings)
        flag_repeats(readings)
        return Batch(readings, wells)

    def _times(
        self, chunk: Chunk, names: list[str | None], wells: Wells, findings: Findings
    ) -> list[date | None]:
        layout = self.layout
        if "time" not in layout.times:
            return [None] * findings.size
        cells, parsed = chunk.cells["time"], read_times(layout, chunk, "time")
        if set(map(type, parsed)) == {date}:  # as is usual, and then there is nothing to settle
            return cast(list[date | None], parsed)
        starts = read_times(layout, chunk, "first_production")
        moments: list[date | None] = []
        for index, (moment, name, start) in enumerate(zip(parsed, names, starts, strict=True)):
            problem = None
            if isinstance(moment, time_parsing.DayNumber):
                well = wells.get(name) if name else None
                start = start or (well and well.first_production) or layout.options.first_production
                if isinstance(start, date):
                    moment = time_parsing.on_day(moment, start, layout.zone)
                else:
                    known = "" if name in wells else "unknown "
                    problem = f"a day number needs first_production for {known}well '{name}'"
            elif moment is None:
                problem = "time is blank"
            elif isinstance(moment, InputError):
                problem = f"{as_text(cells[index])[:40]}: {moment}"
            elif not isinstance(moment, date):
                problem = f"time is not a date: {as_text(cells[index])[:40]!r}"
            if problem:
                findings.rejections.setdefault(index, Rejection("time", problem))
            moments.append(moment if isinstance(moment, date) else None)
        is_ambiguous = np.array(list(map(time_parsing.is_ambiguous, moments)))
        findings.flag("ambiguous_local_time", is_ambiguous)
        return moments


def _checked(layout: Layout, settings: Settings) -> Overview:
    overview = Overview(layout)
    if not layout.is_checked:
        settle_shared_times(overview)
    if layout.options.volumes == "running_total" and overview.is_volume.any():
        take_differences(overview, settings.calendar.start_in_days)
    else:
        set_periods(overview)
    if not layout.is_checked:
        meters.zero_drift(overview)
        meters.carry_pressures(overview)
    return overview


def _fit_months(layout: Layout, numbers: dict[str, Numbers], periods: Periods) -> None:
    """Scale a time on that is given in months to the length of its own row's months."""
    for name in numbers.keys() & {"hours_on", "hours_down"}:
        if (unit := layout.numbers[name].unit) and unit.is_monthly:
            whole = MONTH_H * np.maximum(np.rint(periods.hours / MONTH_H), 1)
            numbers[name].values[:] *= np.nan_to_num(periods.hours / whole, nan=1)


def _reject_bad_names(what: str, names: list[str | None], findings: Findings) -> None:
    bad = {name: problem for name in set(names) if name and (problem := name_problem(name))}
    for index, name in enumerate(names if bad else ()):
        if name and name in bad:
            findings.rejections.setdefault(index, Rejection(what, f"{what} {bad[name]}"))
            names[index] = ascii(name[:40])


def _name_choices(
    text: dict[str, list[str | None]], spellings: Spellings, findings: Findings
) -> None:
    if text.keys().isdisjoint(("flow_path", "lift")):
        return
    blank: list[str | None] = [None] * findings.size
    written = list(zip(text.get("flow_path", blank), text.get("lift", blank), strict=True))
    meant = {each: dict[str, str]() for each in set(written)}
    for path, lift in meant:
        try:
            meant[path, lift] = read_choices({"flow_path": path, "lift": lift}, spellings)
        except InputError as error:
            findings.reject(np.array([row[0] == path for row in written]), "flow_path", str(error))
    for name in ("flow_path", "lift"):
        text[name] = [meant[each].get(name) for each in written]

"""A file or query of readings, as batches ready to score."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.conditions import REQUIRED_FIELDS
from liqload.service.ingest import times
from liqload.service.ingest.amounts import LONGEST_DAY_H, add_numbers
from liqload.service.ingest.layout import Contents, find_layout
from liqload.service.ingest.sheet import Chunk, Sheet
from liqload.service.ingest.spacing import Spacing
from liqload.service.ingest.table import Table, as_text
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.readings import Findings, Kind, Readings, Rejection
from liqload.service.scoring.wells import Wells, name_problem
from liqload.service.settings import Settings

# Wells by the names asked for, which may differ from their own in letter case.
WellFinder = Callable[[Collection[str]], Wells]

_PRESSURES = ("tubing_pressure", "casing_pressure", "wellhead_pressure")
_READINGS = Contents(
    "readings",
    [*vocabulary.IDENTITY, *vocabulary.READING_NUMBERS, "field", "flow_path", "first_production"],
    [["gas_rate"], _PRESSURES],
)
_CONDITIONS = Contents(
    "flow conditions",
    [*vocabulary.IDENTITY, *vocabulary.CONDITIONS, "field"],
    [[name] for name in REQUIRED_FIELDS],
)
_FOLD = 300  # nearer to a thousand than to anything a well does from day to day


class Batch(NamedTuple):
    readings: Readings
    wells: Wells


class ReadingsFile:
    """Refuses on opening whatever is ambiguous; after that, only single rows can fail."""

    def __init__(
        self,
        tables: list[Table],
        options: ReadOptions,
        settings: Settings,
        only_well: str | None = None,
        labelled: bool = False,
    ) -> None:
        kinds = [_READINGS, _CONDITIONS]
        if labelled:
            kinds = [
                Contents(what, [*terms, *vocabulary.LABELS], [*needs, ["observed"]])
                for what, terms, needs in kinds
            ]
        self.sheet = Sheet(find_layout(_chosen(tables, options), kinds, options), options, settings)
        self.kind: Kind = "reading" if "gas_rate" in self.sheet.columns else "conditions"
        self._options, self._settings = options, settings
        self._default_well = options.well or (only_well if self.kind == "reading" else None)
        units = [reader.unit for reader in self.sheet.number_readers.values()]
        has_volumes = any(unit and unit.is_volume for unit in units)
        in_cells = self.kind == "reading" and not self.sheet.number_readers["gas_rate"].unit
        has_hours = "hours_on" in self.sheet.columns
        self._spacing = Spacing.of(self.sheet) if has_volumes or in_cells or has_hours else None
        doubt = self._spacing and self._spacing.doubt
        if doubt and has_volumes and not (has_hours or options.volumes):
            raise InputError(
                f"the rows give volumes and are {doubt}, so the flowing rate is unknown; add a "
                "column headed Hours on or Days on, or declare daily volumes with --volumes daily",
                "volumes",
            )

    def batches(self, find_wells: WellFinder, skip: int = 0) -> Iterator[Batch]:
        for chunk in self.sheet.chunks(skip):
            yield self._batch(chunk, find_wells)

    def _batch(self, chunk: Chunk, find_wells: WellFinder) -> Batch:
        size = len(chunk.rows)
        findings = Findings(size, {i: Rejection("row", why) for i, why in chunk.problems.items()})
        typed = chunk.text("well") if "well" in chunk.cells else [self._default_well] * size
        if self.kind == "reading" and "well" in chunk.cells and any(typed):
            findings.reject(np.array([name is None for name in typed]), "well", "well is blank")
        text = {
            n: chunk.text(n) for n in ("field", "flow_path", *vocabulary.LABELS) if n in chunk.cells
        }
        _reject_bad_names("well", typed, findings)
        _reject_bad_names("field", text.get("field", []), findings)
        if "flow_path" in text:
            text["flow_path"] = _flow_paths(text["flow_path"], findings)

        readings = Readings(self.kind, chunk.rows, typed, [], {}, text, findings)
        wells = readings.adopt(find_wells(dict.fromkeys(filter(None, typed))))
        readings.time = self._times(chunk, readings.well, wells, findings)
        is_daily = is_surely_daily = np.full(size, bool(self._options.volumes))
        if self._spacing and not self._options.volumes:
            is_daily, is_surely_daily = self._spacing.daily_rows(self.sheet, chunk)
        numbers = {
            n: reader.read(chunk.cells[n]) for n, reader in self.sheet.number_readers.items()
        }
        add_numbers(readings, numbers, self._settings, is_daily, self._options.rates == "calendar")
        too_long = is_surely_daily & (readings.number("hours_on") > LONGEST_DAY_H)
        findings.reject(too_long, "hours_on", "hours_on is more than a day, but the rows are daily")
        _flag_outliers(readings)
        _flag_repeats(readings)
        return Batch(readings, wells)

    def _times(
        self, chunk: Chunk, names: list[str | None], wells: Wells, findings: Findings
    ) -> list[date | None]:
        if "time" not in self.sheet.time_readers:
            return [None] * findings.size
        cells, parsed = chunk.cells["time"], self.sheet.read_times(chunk, "time")
        starts = self.sheet.read_times(chunk, "first_production")
        moments: list[date | None] = []
        for index, (moment, name, start) in enumerate(zip(parsed, names, starts, strict=True)):
            problem = None
            if isinstance(moment, times.DayNumber):
                start = start or (wells[name].first_production if name and name in wells else None)
                if isinstance(start, date):
                    moment = times.on_day(moment, start, self.sheet.zone)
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
        findings.flag("ambiguous_local_time", np.array(list(map(times.is_ambiguous, moments))))
        return list(map(times.in_utc, moments))


def _chosen(tables: list[Table], options: ReadOptions) -> list[Table]:
    if options.sheet is None or not tables or tables[0].sheet is None:
        return tables
    wanted = options.sheet.strip().casefold()
    if named := [table for table in tables if (table.sheet or "").strip().casefold() == wanted]:
        return named
    sheets = ", ".join(repr(table.sheet) for table in tables)
    raise InputError(f"there is no sheet '{options.sheet}', only {sheets}", "sheet")


def _reject_bad_names(what: str, names: list[str | None], findings: Findings) -> None:
    bad = {name: problem for name in set(names) if name and (problem := name_problem(name))}
    for index, name in enumerate(names if bad else ()):
        if name and name in bad:
            findings.rejections.setdefault(index, Rejection(what, f"{what} {bad[name]}"))
            names[index] = ascii(name[:40])


def _flow_paths(written: list[str | None], findings: Findings) -> list[str | None]:
    paths: list[str | None] = [text and vocabulary.flow_path_named(text) for text in written]
    unknown = np.array([bool(text) and not path for text, path in zip(written, paths, strict=True)])
    findings.reject(
        unknown,
        "flow_path",
        lambda i: f"flow_path must be tubing, casing or annulus: {written[i]!r}",
    )
    return paths


def _flag_repeats(readings: Readings) -> None:
    keys = list(zip(readings.well, readings.time, strict=True))
    if len(counts := Counter(keys)) < len(keys):
        readings.findings.flag("repeated_time", np.array([all(k) and counts[k] > 1 for k in keys]))


def _flag_outliers(readings: Readings) -> None:
    """Against the same well's nearby rows, since a slip of a thousand can still be possible."""
    codes: dict[str | None, int] = {}
    well = np.array([codes.setdefault(name, len(codes)) for name in readings.well])
    for name in (*vocabulary.RATES, *_PRESSURES):
        values = readings.number(name)
        rows = (values > 0).nonzero()[0]
        if len(rows) < 3 or None in codes:
            continue
        rows = rows[np.lexsort((values[rows], well[rows]))]
        _, first, group, count = np.unique(
            well[rows], return_index=True, return_inverse=True, return_counts=True
        )
        fold = values[rows] / values[rows[first + count // 2]][group]
        # A trickle of liquid is ordinary.
        low = (fold < 1 / _FOLD) & (name not in vocabulary.RATES[1:])
        suspect = np.zeros(len(readings), dtype=bool)
        suspect[rows] = ((fold > _FOLD) | low) & (count[group] >= 3)
        readings.findings.flag(f"suspect_magnitude:{name}", suspect)

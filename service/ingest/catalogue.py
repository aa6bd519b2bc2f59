"""Open the files of wells, surveys and readings that come together, naming them in any error."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from liqload.service.ingest.cells.headers import recognise
from liqload.service.ingest.layout import Report
from liqload.service.ingest.looking.header_row import NoTableError
from liqload.service.ingest.looking.readings import Looker
from liqload.service.ingest.opening.files import open_tables
from liqload.service.ingest.opening.table import Table
from liqload.service.ingest.opening.text_files import Hints
from liqload.service.ingest.reading.readings_table import WellFinder
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.ingest.well_sheet import WellSheet
from liqload.service.ingest.wells_file import read_surveys, read_wells
from liqload.service.language.errors import InputError, naming
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import DAY_ONE, is_day_count
from liqload.service.scoring.merging import with_details
from liqload.service.scoring.wells import Stations, Well, Wells, by_any_case, name_key
from liqload.service.settings import Settings


class NamedFile(NamedTuple):
    """A file's path, with the name by which the user knows it, which differs for an upload."""

    path: Path
    name: str

    @classmethod
    def at(cls, path: Path | None) -> "NamedFile | None":
        return cls(path, str(path)) if path else None


def no_wells(names: Collection[str]) -> Wells:
    return {}


@dataclass
class Catalogue:
    """The wells that some files describe, on top of those that are known already.

    `described` and `surveyed` are what the files themselves say, by the names that they use.
    `layout` is the TOML of the first file of readings, even if that was refused.
    """

    options: ReadOptions
    settings: Settings
    known: WellFinder = no_wells
    wells: dict[str, Well] = field(default_factory=dict)
    reports: dict[str, Report] = field(default_factory=dict)
    described: dict[str, Well] = field(default_factory=dict)
    surveyed: dict[str, Stations] = field(default_factory=dict)
    layout: str | None = None
    _has_surveys: bool = False
    _from_workbooks: set[str] = field(default_factory=set)

    def find(self, names: Collection[str]) -> Wells:
        found = {name: self.wells[name] for name in names if name in self.wells}
        if rest := [name for name in names if name not in found]:
            found |= {**self.known(rest), **by_any_case(self.wells, rest)}
        return found

    def add_files(
        self, wells: NamedFile | None, surveys: NamedFile | None, are_alone: bool = False
    ) -> None:
        """Load the files of wells and of surveys. If they `are_alone`, a layout is the first's."""
        options = self.options if are_alone else self.options.beside
        for file, add in ((wells, self.add_wells), (surveys, self.add_surveys)):
            if file:
                with naming(file.name):
                    self.reports[file.name] = add(self.tables(file, options), options)
                options = self.options.beside

    def add_wells(self, tables: list[Table], options: ReadOptions) -> Report:
        wells, layout = read_wells(tables, options, self.settings)
        self.described = {well.name: well for well in wells}
        stored = self.known(self.described) if options.merge else {}
        merged = {name: with_details(well, self.described[name]) for name, well in stored.items()}
        self.wells |= self.described | merged
        return layout.report()

    def add_surveys(self, tables: list[Table], options: ReadOptions) -> Report:
        surveys, layout = read_surveys(tables, options, self.settings)
        name, *others = surveys
        if self.options.well and not others and not self.find([name or ""]):
            surveys = {self.options.well: surveys[name]}  # a vendor's name for the well
        had_wells, unmatched = bool(self.wells), self._attach(surveys)
        if had_wells and len(unmatched) == len(surveys):
            what = f"it surveys '{unmatched[0]}', which is not among the wells"
            raise InputError(f"{what}; if it belongs to another, name that with --well", "well")
        report, self._has_surveys = layout.report(), True
        if unmatched:
            report["inferred"]["not among the wells:"] = ", ".join(unmatched[:10])
        return report

    def open_readings(self, file: NamedFile, labelled: bool = False) -> ReadingsFile:
        """Open a file of readings, and a workbook's sheets for a well or survey not yet given."""
        with naming(file.name):
            tables, beside = self.tables(file), self.options.beside
            own = [(t, WellSheet.find(t, beside, self.settings)) for t in tables if t.sheet]
            described = [(table, sheet) for table, sheet in own if sheet]
            names = described[0][1].names[:1] if len(described) == 1 else []
            readings = self.readings(tables, labelled, *names)
            sheets = [each.layout.grid.table.sheet for each in readings.tables]
            others = [table for table in tables if table.sheet not in sheets]
            if readings.kind == "reading" and len(described) == 1 and described[0][0] in others:
                self._add_own_well(file, *described[0], readings)
            for table in others if readings.kind == "reading" and not self._has_surveys else ():
                with suppress(NoTableError), naming(f"sheet '{table.sheet}'"):
                    self._add_own_survey(file, table, readings)
            for each, sheet in zip(readings.tables, sheets, strict=True):
                self.reports[file.name + f", {sheet}" * bool(sheets[1:])] = each.layout.report()
            return readings

    def readings(
        self, tables: list[Table], labelled: bool = False, own_well: str | None = None
    ) -> ReadingsFile:
        well = self._only_well or own_well
        looker = Looker(self.options, self.settings, self.find, well, labelled, bool(self.wells))
        layouts = looker.layouts(tables)
        self.layout = self.layout or layouts[0][0].as_toml()
        return ReadingsFile(layouts, self.settings)

    @property
    def _only_well(self) -> str | None:
        names = self.wells.keys() - self._from_workbooks
        return self.options.well or (names.pop() if len(names) == 1 else None)

    def tables(self, file: NamedFile, options: ReadOptions | None = None) -> list[Table]:
        spellings = self.settings.spellings
        hints = Hints(spellings.foreign_words, self.find, lambda t: bool(recognise(t, spellings)))
        return open_tables(file.path, options or self.options, self.settings.max_unpacked_mb, hints)

    def _add_own_well(
        self, file: NamedFile, table: Table, sheet: WellSheet, readings: ReadingsFile
    ) -> None:
        """Add the well that a workbook's own sheet describes, unless it is described already."""
        name = self._own_well_name(file, sheet, readings)
        old = self.find([name]).get(name)
        if old and any(old.rows) and name not in self._from_workbooks:
            return
        with naming(f"sheet '{table.sheet}'"):
            well = sheet.well(name)
        well = self._check_first_production(well, table, readings)
        for each in readings.tables:
            each.default_well = each.default_well or name
        self.wells[name] = self.described[name] = well
        self._from_workbooks.add(name)
        self.reports[f"{file.name}, {table.sheet}"] = sheet.report()

    def _own_well_name(self, file: NamedFile, sheet: WellSheet, readings: ReadingsFile) -> str:
        in_readings = sorted(readings.well_names)
        keys = set(map(name_key, sheet.names))
        alike = [name for name in in_readings if name_key(name) in keys]
        if not alike and len(in_readings) == 1 and (self.options.well or not keys):
            alike = in_readings
        return next(iter(alike or sheet.names), None) or Path(file.name).stem

    def _check_first_production(self, well: Well, table: Table, readings: ReadingsFile) -> Well:
        if well.first_production == DAY_ONE and not readings.counts_days:
            if any(is_day_count(row.get("effective_from", date.max)) for row in well.rows):
                what = f"sheet '{table.sheet}' counts days from a first production that has no date"
                raise InputError(f"{what}; give --first-production", "first_production")
            well = replace(well, first_production=None)
        if well.first_production == DAY_ONE and self.known is not no_wells:
            raise InputError(
                f"well '{well.name}' counts its days and gives no date, and a stored well needs "
                "a first production date; give --first-production, or a wells file that has it",
                "first_production",
            )
        return well

    def _add_own_survey(self, file: NamedFile, table: Table, readings: ReadingsFile) -> None:
        surveys, layout = read_surveys([table], self.options.beside, self.settings)
        if None in surveys and len(readings.well_names) == 1:
            surveys[min(readings.well_names)] = surveys.pop(None)
        self._attach(surveys)
        self.reports[f"{file.name}, {table.sheet}"] = layout.report()

    def _attach(self, surveys: Mapping[str | None, Stations]) -> list[str]:
        """Attach each survey to its well, or to a new one, and return the new wells' names."""
        if None in surveys and (len(surveys) > 1 or not self._only_well):
            raise InputError("say whose survey this is, with a well column or with --well", "well")
        named = {name or self._only_well or "": survey for name, survey in surveys.items()}
        found = self.find(named)
        self.surveyed |= named
        for name, survey in named.items():
            # A well that only has a survey may get the rest from columns in its readings.
            well = found.get(name) or Well(name, None, None, [{}])
            self.wells[well.name] = replace(well, survey=survey)
        return [name for name in named if name not in found]

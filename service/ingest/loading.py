"""Open the files of one job, naming the file in whatever goes wrong."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from liqload.service.ingest.files import open_tables
from liqload.service.ingest.layout import NoTableError
from liqload.service.ingest.readings_file import ReadingsFile, WellFinder
from liqload.service.ingest.sheet import Report
from liqload.service.ingest.table import Table
from liqload.service.ingest.wells_file import read_surveys, read_wells
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.wells import Stations, Well, Wells, by_any_case
from liqload.service.settings import Settings


class NamedFile(NamedTuple):
    """An upload is kept under another name than the one its sender knows."""

    path: Path
    name: str

    @classmethod
    def at(cls, path: Path | None) -> "NamedFile | None":
        return cls(path, str(path)) if path else None


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}", error.field) from None


def no_wells(names: Collection[str]) -> Wells:
    return {}


@dataclass
class Catalogue:
    """The wells that a job's files describe, on top of those that are known already.

    `described` and `surveyed` are what the files themselves say, by the names that they use.
    """

    options: ReadOptions
    settings: Settings
    known: WellFinder = no_wells
    wells: dict[str, Well] = field(default_factory=dict)
    reports: dict[str, Report] = field(default_factory=dict)
    described: dict[str, Well] = field(default_factory=dict)
    surveyed: dict[str, Stations] = field(default_factory=dict)
    _has_surveys: bool = False

    def find(self, names: Collection[str]) -> Wells:
        found = {name: self.wells[name] for name in names if name in self.wells}
        if rest := [name for name in names if name not in found]:
            found |= {**self.known(rest), **by_any_case(self.wells, rest)}
        return found

    def add_files(self, wells: NamedFile | None, surveys: NamedFile | None) -> None:
        if wells:
            with naming(wells.name):
                self.reports[wells.name] = self.add_wells(self._open(wells))
        if surveys:
            with naming(surveys.name):
                self.reports[surveys.name] = self.add_surveys(self._open(surveys))

    def add_wells(self, tables: list[Table]) -> Report:
        wells, sheet = read_wells(tables, self.options, self.settings)
        self.described = {well.name: well for well in wells}
        self.wells |= self.described
        return sheet.report()

    def add_surveys(self, tables: list[Table]) -> Report:
        surveys, sheet = read_surveys(tables, self.options, self.settings)
        name, *others = surveys
        if self.options.well and not others and not self.find([name or ""]):
            surveys = {self.options.well: surveys[name]}  # a vendor's name for the well
        had_wells, strangers = bool(self.wells), self._attach(surveys)
        if had_wells and len(strangers) == len(surveys):
            raise InputError(
                f"it surveys '{strangers[0]}', which is not among the wells; "
                "if it belongs to another, name that with --well",
                "well",
            )
        report, self._has_surveys = sheet.report(), True
        if strangers:
            report["inferred"]["not among the wells:"] = ", ".join(strangers[:10])
        return report

    def open_readings(self, file: NamedFile, labelled: bool = False) -> ReadingsFile:
        """A workbook's own survey sheet is used, unless a surveys file was given."""
        with naming(file.name):
            tables = self._open(file)
            readings = self.readings(tables, labelled)
            for table in tables if readings.kind == "reading" and not self._has_surveys else ():
                if table.sheet != readings.sheet.layout.table.sheet:
                    with suppress(NoTableError), naming(f"sheet '{table.sheet}'"):
                        self.reports[f"{file.name}, {table.sheet}"] = self._add_own(table, readings)
            self.reports[file.name] = readings.sheet.report()
            return readings

    def readings(self, tables: list[Table], labelled: bool = False) -> ReadingsFile:
        return ReadingsFile(tables, self.options, self.settings, self._only_well, labelled)

    @property
    def _only_well(self) -> str | None:
        return self.options.well or (next(iter(self.wells)) if len(self.wells) == 1 else None)

    def _open(self, file: NamedFile) -> list[Table]:
        return open_tables(
            file.path, self.options.encoding, self.settings.max_unpacked_mb, self.wells
        )

    def _add_own(self, table: Table, readings: ReadingsFile) -> Report:
        surveys, sheet = read_surveys([table], self.options, self.settings)
        if None in surveys and len(own := _wells_in(readings)) == 1:
            surveys[own.pop()] = surveys.pop(None)
        self._attach(surveys)
        return sheet.report()

    def _attach(self, surveys: Mapping[str | None, Stations]) -> list[str]:
        """Returns the names that matched no well."""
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


def _wells_in(readings: ReadingsFile) -> set[str | None]:
    if "well" not in readings.sheet.columns:
        return set()
    return {name for chunk in readings.sheet.chunks() for name in chunk.text("well") if name}

"""Open a historian's files, or a query's rows, as one file of daily readings."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date, timedelta
from itertools import compress
from zoneinfo import ZoneInfo

import numpy as np

from liqload.service.ingest.historian.daily_table import daily_table
from liqload.service.ingest.historian.days import Days, roll_up, without_impossible
from liqload.service.ingest.historian.layout import find_layouts, holds_samples
from liqload.service.ingest.historian.samples import SampleReader, Samples, Series, listed
from liqload.service.ingest.historian.tag_map import TagMap, read_tag_map
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.ingest.table import Table
from liqload.service.language.errors import InputError, naming
from liqload.service.language.units import Basis

# Those of some days on which a well has a stored reading.
StoredDays = Callable[[str, Collection[date]], set[date]]
ROLL_UP = "the daily roll-up"  # its name among the reports

_SAMPLES_AT_ONCE = 1_000_000
_DAY = timedelta(days=1)
_WHOLE = 0.99


class Historian:
    """Gathers samples from any number of files, and then rolls them up together."""

    def __init__(self, catalogue: Catalogue, tag_map: list[Table], map_name: str) -> None:
        if catalogue.options.rates == "calendar":
            raise InputError("a tag gives the rate at a moment; leave out --rates", "rates")
        with naming(map_name):
            self.tags = read_tag_map(tag_map, catalogue.options)
        self.zone = ZoneInfo(catalogue.options.data_timezone or catalogue.settings.timezone)
        self._catalogue, self._samples = catalogue, Samples()
        self._names: list[str] = []
        self._counts: Counter[str] = Counter()

    @classmethod
    def of(cls, catalogue: Catalogue, tag_map: NamedFile) -> "Historian":
        with naming(tag_map.name):
            tables = catalogue.tables(tag_map)
        return cls(catalogue, tables, tag_map.name)

    def add_file(self, file: NamedFile) -> None:
        with naming(file.name):
            self.add(self._catalogue.tables(file), file.name)

    def add(self, tables: list[Table], name: str) -> None:
        layouts = find_layouts(tables, name, self.tags, self._catalogue.options)
        for layout in layouts:
            reader = SampleReader(layout, self.tags, self._catalogue.options, self.zone)
            reader.read_into(self._samples)
            self._names.append(f"{name}, {layout.table.sheet}" if layouts[1:] else name)
            self._catalogue.reports[self._names[-1]] = reader.report()

    def readings(
        self, stored: StoredDays | None = None, since: date = date.min, more_to_come: bool = False
    ) -> ReadingsFile:
        """The days from `since` on. Having none is refused, unless there is `more_to_come`."""
        wells, rateless = {}, []
        for well, series in self._wells():
            if "gas_rate" in series:
                days = roll_up(series, self.tags.wells[well], self.zone, self._basis)
                wells[well] = self._wanted(well, days, stored, since)
            elif series:
                rateless.append(well)
        if not (self._counts["rolled up"] or (more_to_come and not self._is_all_unusable)):
            raise InputError(self._why_empty(), "tags")
        # The options that named the samples' columns and sheet say nothing of this table.
        options = self._catalogue.options.model_copy(update={"columns": {}, "sheet": None})
        table = daily_table(wells, self.tags, self._basis)
        file = replace(self._catalogue, options=options).readings([table])
        self._report(wells, rateless)
        return file

    @property
    def _basis(self) -> Basis:
        return self._catalogue.settings.basis

    @property
    def _is_all_unusable(self) -> bool:
        notes = [self._catalogue.reports[name]["inferred"] for name in self._names]
        has_rows = any(each["samples"] != "0" or "not in the tag map:" in each for each in notes)
        return has_rows and not self._samples.usable

    def _wells(self) -> Iterator[tuple[str, dict[str, Series]]]:
        names = list(self.tags.wells)
        size = max(len(names) * _SAMPLES_AT_ONCE // (len(self._samples) + 1), 1)
        for start in range(0, len(names), size):
            group = names[start : start + size]
            found = self._samples.of(_numbers(self.tags, group))
            for well in group:
                yield well, self._series(well, found)

    def _series(self, well: str, found: dict[int, Series]) -> dict[str, Series]:
        series = {}
        for quantity, tag in self.tags.wells[well].items():
            if (raw := found.get(self.tags.number(tag.name))) is not None:
                series[quantity] = clean = without_impossible(raw, tag, self._basis)
                lost = np.isnan(clean.values) & ~np.isnan(raw.values)
                self._counts["impossible"] += int(lost.sum())
        return series

    def _wanted(self, well: str, days: Days, stored: StoredDays | None, since: date) -> Days:
        cut_off = _cut_off(well, days, stored) if stored else set()
        self._counts.update({"rolled up": len(days.dates), "cut off": len(cut_off)})
        kept = np.array([day >= since and day not in cut_off for day in days.dates], dtype=bool)
        return days._replace(
            dates=list(compress(days.dates, kept)),
            hours_on=days.hours_on[kept],
            known=days.known[kept],
            means={name: values[kept] for name, values in days.means.items()},
        )

    def _report(self, wells: dict[str, Days], rateless: list[str]) -> None:
        partial = [
            f"{well} {day}"
            for well, days in wells.items()
            for day in compress(days.dates, days.known < _WHOLE)
        ]
        found = {
            "days": str(sum(len(days.dates) for days in wells.values())),
            "time zone": self.zone.key,
            "known only in part:": listed(partial),
            "samples dropped as impossible:": self._counts["impossible"],
            "days cut off, and left as stored:": self._counts["cut off"],
            "no gas rate for:": listed(rateless),
        }
        units = dict.fromkeys((tag.quantity, tag.unit_text) for tag in self.tags.tags)
        self._catalogue.reports[ROLL_UP] = {
            "columns": [{"header": "tags", "read_as": name, "unit": unit} for name, unit in units],
            "ignored": [],
            "inferred": {what: str(value) for what, value in found.items() if value},
        }

    def _why_empty(self) -> str:
        notes = [
            f"{name}: {what} {found}"
            for name in self._names
            for what, found in self._catalogue.reports[name]["inferred"].items()
            if what.endswith(":")
        ]
        if any("bad quality" in note for note in notes):
            notes.insert(
                0,
                "a good quality is a word such as Good, or OPC's 192; "
                "pass over any other kind with --column 'HEADER=ignore'",
            )
        return "; ".join(["no day has enough usable samples of a gas_rate tag", *notes[:6]])


def _numbers(tags: TagMap, wells: list[str]) -> set[int]:
    return {tags.number(tag.name) for well in wells for tag in tags.wells[well].values()}


def _cut_off(well: str, days: Days, stored: StoredDays) -> set[date]:
    """Days that these samples cover only in part, and that the store has seen more of."""
    cut_off = set()
    for day, is_first in ((days.starts_late, True), (days.ends_early, False)):
        if day and day in days.dates:
            held = stored(well, [day - _DAY, day, day + _DAY])
            if day in held and (day + _DAY in held or (is_first and day - _DAY in held)):
                cut_off.add(day)
    return cut_off


@contextmanager
def suggesting_tags(tables: Callable[[], list[Table]], name: str) -> Iterator[None]:
    """Around the reading of an ordinary file, which is refused if it holds samples instead."""
    try:
        yield
    except InputError:
        is_samples = False
        with suppress(InputError):
            is_samples = holds_samples(tables())
        if not is_samples:
            raise
        raise InputError(
            f"{name}: this holds a historian's samples; give a tag map (Tag, Well, Quantity, Unit) "
            "with --tags FILE, or as `tags` in an upload or a source",
            "tags",
        ) from None


def open_readings(
    catalogue: Catalogue,
    files: list[NamedFile],
    tag_map: NamedFile | None,
    stored: StoredDays | None = None,
) -> list[ReadingsFile]:
    """One for each file; or with a tag map, one for all the files together."""
    if tag_map is None:
        return [_ordinary(catalogue, file) for file in files]
    historian = Historian.of(catalogue, tag_map)
    for file in files:
        historian.add_file(file)
    return [historian.readings(stored)]


def _ordinary(catalogue: Catalogue, file: NamedFile) -> ReadingsFile:
    with suggesting_tags(lambda: catalogue.tables(file), file.name):
        return catalogue.open_readings(file)

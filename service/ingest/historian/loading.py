"""Open a historian's files, or a query's rows, as one file of daily readings."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from itertools import compress
from zoneinfo import ZoneInfo

from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.historian import quality
from liqload.service.ingest.historian.daily_means import DailyMeans
from liqload.service.ingest.historian.daily_table import daily_layout
from liqload.service.ingest.historian.roll_up import RollUp, Store
from liqload.service.ingest.historian.samples import SampleReader, Samples, listed
from liqload.service.ingest.historian.tag_layout import find_layouts, holds_samples
from liqload.service.ingest.historian.tag_map import read_tag_map
from liqload.service.ingest.layout import HELD, WARNING
from liqload.service.ingest.opening.table import Table
from liqload.service.ingest.readings_file import NewSamples, ReadingsFile
from liqload.service.language.errors import InputError, naming
from liqload.service.language.times import Calendar

ROLL_UP = "the daily roll-up"  # its name among the reports
_WHOLE = 0.99


class Historian:
    def __init__(self, catalogue: Catalogue, tag_map: list[Table], map_name: str) -> None:
        if catalogue.options.rates == "calendar":
            raise InputError("a tag gives the rate at a moment; leave out --rates", "rates")
        with naming(map_name):
            self.tags = read_tag_map(tag_map, catalogue.options.beside)
        self.zone = ZoneInfo(catalogue.options.data_timezone or catalogue.settings.timezone)
        self._catalogue, self._samples = catalogue, Samples()
        self._names: list[str] = []
        # Without a contract day, the days are those of the samples' own clock.
        has_contract_day = "day_starts_at" in catalogue.settings.model_fields_set
        self.calendar = catalogue.settings.calendar if has_contract_day else Calendar(self.zone)

    @classmethod
    def of(cls, catalogue: Catalogue, tag_map: NamedFile) -> "Historian":
        with naming(tag_map.name):
            tables = catalogue.tables(tag_map, catalogue.options.beside)
        return cls(catalogue, tables, tag_map.name)

    def add_file(self, file: NamedFile) -> None:
        with naming(file.name):
            self.add(self._catalogue.tables(file), file.name)

    def add(self, tables: list[Table], name: str) -> None:
        catalogue = self._catalogue
        layouts = find_layouts(tables, name, self.tags, catalogue.options)
        for layout in layouts:
            reader = SampleReader(layout, self.tags, catalogue.options, self.zone)
            catalogue.layout = catalogue.layout or catalogue.options.over(reader.found()).as_toml()
            reader.read_into(self._samples)
            self._names.append(f"{name}, {layout.draft.table.sheet}" if layouts[1:] else name)
            catalogue.reports[self._names[-1]] = reader.report()

    def readings(
        self, store: Store | None = None, since: date = date.min, more_to_come: bool = False
    ) -> ReadingsFile:
        reference = self._catalogue.settings.reference
        roll_up = RollUp(self.tags, self.calendar, reference, store)
        rolled_up = roll_up.wells(self._samples)
        wells = {well: days.only(lambda day: day >= since) for well, days in rolled_up}
        if len(roll_up.held) >= max(len(wells), 1):
            raise next(iter(roll_up.held.values()))
        more_to_come |= bool(store and store.earlier and self._samples.usable)
        notes = [self._catalogue.reports[name]["inferred"] for name in self._names]
        has_rows = any(each["samples"] != "0" or "not in the tag map:" in each for each in notes)
        more_to_come &= bool(self._samples.usable or not has_rows)
        if not (roll_up.counts["rolled up"] or more_to_come):
            raise InputError(self._why_empty(), "tags")
        layout = daily_layout(wells, roll_up, self._catalogue.options, self.zone)
        file = ReadingsFile([(layout, None)], self._catalogue.settings)
        if store and store.earlier:
            packets = [each for of_tag in roll_up.new_packets.values() for each in of_tag]
            file.new_samples = NewSamples(packets, {t.key for t in self.tags.tags}, store.mark)
        self._report(wells, roll_up)
        return file

    def _report(self, wells: dict[str, DailyMeans], roll_up: RollUp) -> None:
        partial = [
            f"{well} {day}"
            for well, days in wells.items()
            for day in compress(days.dates, days.known < _WHOLE)
        ]
        found = {
            "days": str(sum(len(days.dates) for days in wells.values())),
            "time zone": str(self.calendar.zone),
            "days start at": self.calendar.starts_at and str(self.calendar.starts_at)[:-3],
            "known only in part:": listed(partial),
            "samples dropped as impossible:": roll_up.counts["impossible"],
            "days cut off, and left as stored:": roll_up.counts["cut off"],
            "no gas rate for:": listed(roll_up.without_rate),
            HELD: "; ".join([f"{well}, because {why}" for well, why in roll_up.held.items()][:5]),
            WARNING: roll_up.compressed
            and f"the samples of {listed(roll_up.compressed)} look compressed. Each value is held "
            "until the next, which overstates the rate of a well that cycles. Add a column "
            "Interpolation to the tag map, and give linear or hold for each tag",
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
            notes.insert(0, quality.advice("HEADER"))
        return "; ".join(["no day has enough usable samples of a gas_rate tag", *notes[:6]])


@contextmanager
def suggesting_tags(tables: Callable[[], list[Table]], name: str) -> Iterator[None]:
    """Turn an `InputError` into advice to give a tag map, if the file holds samples."""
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
    store: Store | None = None,
) -> list[ReadingsFile]:
    """Open each file as readings or, given a tag map, all of them as one set of samples."""
    if tag_map is None:
        return [_ordinary(catalogue, file, is_first=not n) for n, file in enumerate(files)]
    historian = Historian.of(catalogue, tag_map)
    for file in files:
        historian.add_file(file)
    return [historian.readings(store)]


def _ordinary(catalogue: Catalogue, file: NamedFile, is_first: bool) -> ReadingsFile:
    """Open a file of readings. Only the first keeps its cells, to save memory."""
    with suggesting_tags(lambda: catalogue.tables(file), file.name):
        opened = catalogue.open_readings(file)
    for table in () if is_first else opened.tables:
        table.layout.grid.free_memory()
    return opened

"""A file or query of readings, opened by its tables' layouts."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

from liqload.service.ingest.layout import Layout
from liqload.service.ingest.looking.header_row import which_sheet
from liqload.service.ingest.reading.readings_table import Batch, ReadingsTable, WellFinder
from liqload.service.ingest.reading.sheet import chunks_of
from liqload.service.language.errors import naming
from liqload.service.scoring.wells import name_key
from liqload.service.settings import Settings


class Packet(NamedTuple):
    """One tag's compressed samples for one UTC day, which is counted from 1970."""

    tag: str
    day: int
    content: bytes


class NewSamples(NamedTuple):
    """Samples to store with their readings, which hold only if no tag has more since `mark`."""

    packets: list[Packet]
    tags: set[str]
    mark: int


class ReadingsFile:
    """Tables of readings, each with the well of rows that name none. Row numbers run on.

    Anything unclear is refused on opening, so that afterwards only single rows can fail.
    """

    def __init__(self, layouts: list[tuple[Layout, str | None]], settings: Settings) -> None:
        self.new_samples: NewSamples | None = None
        self.tables = []
        for layout, well in layouts:
            with naming(f"sheet '{layout.grid.table.sheet}'") if layouts[1:] else nullcontext():
                self.tables.append(ReadingsTable(layout.settled(), settings, well))
        self.layout, self.kind = self.tables[0].layout, self.tables[0].kind
        self.row_count = sum(each.layout.grid.row_count for each in self.tables)
        if layouts[1:]:
            names = [set(map(name_key, each.well_names)) for each in self.tables]
            is_apart = sum(map(len, names)) == len(set().union(*names))
            if not is_apart or any(each.kind != self.kind for each in self.tables):
                raise which_sheet([each.grid.table for each, _ in layouts], "readings")

    @property
    def counts_days(self) -> bool:
        return "time" in self.layout.times and self.layout.times["time"].counts_days

    @property
    def well_names(self) -> set[str]:
        return set().union(*(each.well_names for each in self.tables))

    def batches(self, find_wells: WellFinder, skip: int = 0) -> Iterator[Batch]:
        rows_before = 0
        for table in self.tables:
            for chunk in chunks_of(table.layout, max(skip - rows_before, 0)):
                yield table.batch(chunk, find_wells, rows_before)
            rows_before += table.layout.grid.row_count

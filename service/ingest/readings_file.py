"""Open a file or query of readings: find its tables, and decide what their columns hold."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

from liqload.models.conditions import REQUIRED_FIELDS
from liqload.service.ingest.columns.dates import settle_dates
from liqload.service.ingest.columns.rates import only_likely_column, with_oil_apart
from liqload.service.ingest.columns.sheet import Sheet
from liqload.service.ingest.columns.unread import judge_unread
from liqload.service.ingest.finding.blocks import with_headings
from liqload.service.ingest.finding.products import with_product_columns
from liqload.service.ingest.finding.table_layout import (
    Contents,
    Layout,
    NoTableError,
    find_layouts,
    which_sheet,
)
from liqload.service.ingest.opening.table import Table, as_text
from liqload.service.ingest.values.readings_table import Batch, ReadingsTable, WellFinder
from liqload.service.language import vocabulary
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, naming
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.wells import name_key
from liqload.service.settings import Settings

_OF_ANY_ROW = [*vocabulary.IDENTITY, *vocabulary.DATE_PARTS, "field"]
_READINGS = Contents(
    "readings",
    [
        *_OF_ANY_ROW,
        *vocabulary.READING_NUMBERS,
        "flow_path",
        "lift",
        "first_production",
        "zone",
        "oil_rate",
    ],
    [["gas_rate"], vocabulary.SURFACE_PRESSURES],
)
_CONDITIONS = Contents(
    "flow conditions", [*_OF_ANY_ROW, *vocabulary.CONDITIONS], [[name] for name in REQUIRED_FIELDS]
)


class Packet(NamedTuple):
    """A historian's samples of one tag on one UTC day, compressed for storage.

    `day` counts from the start of 1970.
    """

    tag: str
    day: int
    content: bytes


class NewSamples(NamedTuple):
    """Historian samples to store along with the daily readings that were made from them.

    Those readings are valid only if none of the `tags` has had samples stored since `mark`.
    """

    packets: list[Packet]
    tags: set[str]
    mark: int


class ReadingsFile:
    """An opened file of readings, which yields batches to score.

    Anything ambiguous is refused on opening, so that afterwards only single rows can fail. `sheet`
    is the first of its tables. Row numbers continue from one table to the next.
    """

    def __init__(
        self,
        tables: list[Table],
        options: ReadOptions,
        settings: Settings,
        find_wells: WellFinder,
        only_well: str | None = None,
        labelled: bool = False,
    ) -> None:
        self._options, self._settings, self._find_wells = options, settings, find_wells
        self.new_samples: NewSamples | None = None
        kinds = [_READINGS, _CONDITIONS]
        if labelled:
            kinds = [
                Contents(what, [*terms, *vocabulary.LABELS], [*needs, ["observed"]])
                for what, terms, needs in kinds
            ]
        tables = [with_product_columns(t, settings.spellings) for t in _chosen(tables, options)]
        try:
            layouts = self._find_layouts(tables, kinds)
        except NoTableError as error:
            # A file with no pressure will do for wells that have a usual one.
            if error.field not in vocabulary.SURFACE_PRESSURES or labelled:
                raise
            layouts = self._find_layouts(tables, [_READINGS._replace(needs=_READINGS.needs[:1])])
            if not self._has_usual_pressure(layouts[0], only_well):
                raise self._without_pressure(layouts[0], error) from None
        self._open(layouts, only_well)

    def _find_layouts(self, tables: list[Table], kinds: list[Contents]) -> list[Layout]:
        """Find the file's tables of readings. If no header is recognised as the gas rate or the
        pressure, retry with the only column that could hold it.
        """
        spellings = self._settings.spellings
        try:
            return find_layouts(tables, kinds, self._options, spellings)
        except NoTableError as error:
            if not (error.closest and (found := only_likely_column(error.closest, spellings))):
                raise
        self._options = self._options.model_copy(update={"columns": self._options.columns | found})
        return self._find_layouts(tables, kinds)

    def _without_pressure(self, layout: Layout, error: NoTableError) -> InputError:
        """Build the error for readings with no pressure column and no usual pressure to fall back
        on. If none of their wells is known, the message says so.
        """
        names = set(map(as_text, layout.cells_of("well"))) - {""}
        message = f"{error}, or give each well's usual pressure in the wells file"
        if names and not self._find_wells(names):
            message = (
                f"well '{min(names)}' is not in the wells file, nor among the stored wells. Spell "
                "its name alike in both places, or add it. For a well that has no usual pressure, "
                f"name the file's own with {column_option('HEADER', 'tubing_pressure:UNIT')}; "
                f"the headers are {', '.join(map(repr, layout.header[:30]))}"
            )
        return NoTableError(message, error.field, error.questions)

    def _open(self, layouts: list[Layout], only_well: str | None) -> None:
        sheets = [layout.table.sheet or "" for layout in layouts]
        is_named = len(layouts) > 1 and bool(self._find_wells(sheets))
        if (
            len(layouts) > 1
            and not is_named
            and not all("well" in each.candidates for each in layouts)
        ):
            raise which_sheet(layouts)
        self.tables = []
        for layout, sheet in zip(layouts, sheets, strict=True):
            with naming(f"sheet '{sheet}'") if layouts[1:] else nullcontext():
                self.tables.append(self._table(layout, sheet if is_named else None, only_well))
        self.sheet, self.kind = self.tables[0].sheet, self.tables[0].kind
        self.row_count = sum(each.sheet.row_count for each in self.tables)
        if layouts[1:]:
            names = [{name_key(name) for name in _wells_in(each)} for each in self.tables]
            is_apart = sum(map(len, names)) == len(set().union(*names))
            if not is_apart or any(each.kind != self.kind for each in self.tables):
                raise which_sheet(layouts)

    def _table(self, layout: Layout, own_well: str | None, only_well: str | None) -> ReadingsTable:
        options, spellings = self._options, self._settings.spellings
        is_of_wells = "gas_rate" in layout.candidates
        if is_of_wells and "well" not in layout.candidates:
            in_blocks = with_headings(layout, spellings, self._find_wells)
            # --well renames one well, but cannot stand for several.
            if in_blocks and not (options.well and len(set(in_blocks.sample[-1])) == 1):
                layout = in_blocks
        layout, needs = settle_dates(layout, spellings, by_values=is_of_wells)
        if is_of_wells:
            layout = with_oil_apart(layout, spellings)
            has_own = layout.candidates.keys() & {"tubing_pressure", "wellhead_pressure"}
            has_usual = not has_own and self._has_usual_pressure(layout, only_well)
            layout, more = judge_unread(layout, spellings, self._find_wells, has_usual)
            needs += [
                each for each in more if not (each.field == "well" and (own_well or options.well))
            ]
        sheet = Sheet(layout, options, self._settings, needs)
        default_well = own_well or options.well or (only_well if is_of_wells else None)
        return ReadingsTable(sheet, options, self._settings, default_well)

    def _has_usual_pressure(self, layout: Layout, only_well: str | None) -> bool:
        named = (each.position for each in (*layout.candidates.get("well", ()), *layout.unread))
        names = {
            only_well or "",
            layout.table.sheet or "",
            *(t for at in named for t in layout.texts(at)),
        }
        return any(
            "usual_pressure" in row
            for well in self._find_wells(names).values()
            for row in well.rows
        )

    @property
    def counts_days(self) -> bool:
        """Return whether the file gives its times as day numbers and not as dates."""
        return "time" in self.sheet.time_readers and self.sheet.time_readers["time"].counts_days

    @property
    def well_names(self) -> set[str]:
        return set().union(*map(_wells_in, self.tables))

    def batches(self, find_wells: WellFinder, skip: int = 0) -> Iterator[Batch]:
        """Yield the file's readings in batches, after skipping the first `skip` rows."""
        rows_before = 0
        for table in self.tables:
            for chunk in table.sheet.chunks(max(skip - rows_before, 0)):
                yield table.batch(chunk, find_wells, rows_before)
            rows_before += table.sheet.row_count


def _wells_in(table: ReadingsTable) -> set[str]:
    if "well" not in table.sheet.columns:
        return {table.default_well} if table.default_well else set()
    return {name for chunk in table.sheet.chunks() for name in chunk.text("well") if name}


def _chosen(tables: list[Table], options: ReadOptions) -> list[Table]:
    if options.sheet is None or not tables or tables[0].sheet is None:
        return tables
    wanted = options.sheet.strip().casefold()
    if named := [table for table in tables if (table.sheet or "").strip().casefold() == wanted]:
        return named
    sheets = ", ".join(repr(table.sheet) for table in tables)
    raise InputError(f"there is no sheet '{options.sheet}', only {sheets}", "sheet")

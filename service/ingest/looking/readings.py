"""Look at a file of readings, and return the layout of each table in it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from liqload.models.conditions import REQUIRED_FIELDS
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.looking import header_row, rates, wells
from liqload.service.ingest.looking.dates import is_monthly, settle_dates
from liqload.service.ingest.looking.draft import Contents, Draft
from liqload.service.ingest.looking.formats import settle_formats
from liqload.service.ingest.looking.rows import holding, holding_rare_values, look_at_rows
from liqload.service.ingest.looking.shapes import rearranged
from liqload.service.ingest.looking.unread import judge_unread
from liqload.service.ingest.opening.table import Table, as_text
from liqload.service.ingest.reading.periods import MONTHS_IN
from liqload.service.ingest.reading.sheet import join_name
from liqload.service.language import vocabulary
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, Need
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.wells import Wells
from liqload.service.settings import Settings

_OF_ANY_ROW = [*vocabulary.IDENTITY, *vocabulary.DATE_PARTS, "field"]
_OF_A_WELL = [*vocabulary.READING_NUMBERS, "flow_path", "lift", "first_production"]
_READINGS = Contents(
    "readings",
    [*_OF_ANY_ROW, *_OF_A_WELL, *vocabulary.OF_FILES],
    [["gas_rate"], vocabulary.SURFACE_PRESSURES],
)
_CONDITIONS = Contents(
    "flow conditions", [*_OF_ANY_ROW, *vocabulary.CONDITIONS], [[name] for name in REQUIRED_FIELDS]
)


@dataclass(frozen=True)
class Looker:
    """Looks at files of readings. `only_well` is the well of a table that names none."""

    options: ReadOptions
    settings: Settings
    find_wells: Callable[[Collection[str]], Wells]
    only_well: str | None = None
    labelled: bool = False
    has_wells_file: bool = False

    def layouts(self, tables: list[Table]) -> list[tuple[Layout, str | None]]:
        """Return each table's layout, with the well of its rows that name none."""
        drafts = self._drafts(tables)
        sheets = [each.table.sheet or "" for each in drafts]
        is_named = bool(drafts[1:] and self.find_wells(sheets))
        if drafts[1:] and not is_named and not all("well" in each.candidates for each in drafts):
            raise header_row.which_sheet([each.table for each in drafts], drafts[0].contents.what)
        usual = self.only_well if "gas_rate" in drafts[0].candidates else None
        own = [sheet if is_named else None for sheet in sheets]
        return [
            (self._layout(draft, name), name or self.options.well or usual)
            for draft, name in zip(drafts, own, strict=True)
        ]

    def _drafts(self, tables: list[Table]) -> list[Draft]:
        options, spellings, kinds = self.options, self.settings.spellings, [_READINGS, _CONDITIONS]
        if self.labelled:
            kinds = [
                Contents(each.what, [*each.terms, *vocabulary.LABELS], [*each.needs, ["observed"]])
                for each in kinds
            ]
        chosen = header_row.chosen_sheet(tables, options)
        tables = [rearranged(each, options, spellings) for each in chosen]
        drafts = header_row.find_drafts(tables, kinds, options, spellings)
        drafts = [each for each in drafts if each.header[1:]] or drafts  # a lone cell is a title
        if all(each.missing for each in drafts):
            drafts = [rates.with_likely_columns(each, spellings) for each in drafts]
        found = [each for each in drafts if not each.missing]
        found = found or [each for each in drafts if each.missing == _READINGS.needs[1:]]
        if found:
            return header_row.best_of_each_sheet(found, options)
        nearest = header_row.closest(drafts, kinds, options)
        names = nearest.candidates.keys()
        is_measured = "gas_rate" in names or len(names & {*vocabulary.MEASURED, "time"}) > 1
        if names & vocabulary.SECTION and not is_measured:
            what = "this is a wells file: it describes tubing, and has no gas rate"
            raise InputError(f"{what}. Give it with --wells, or in the box for wells", "file")
        return [nearest]

    def _layout(self, draft: Draft, own_well: str | None) -> Layout:
        options, spellings = self.options, self.settings.spellings
        is_of_wells = "gas_rate" in draft.candidates
        draft = wells.settle_well(draft, self.find_wells)
        if is_of_wells and "well" not in draft.candidates:
            in_blocks = wells.with_headings(draft, spellings, self.find_wells)
            # --well renames one well, but cannot stand for several.
            if in_blocks and not (options.well and len(set(in_blocks.sample[-1])) == 1):
                draft = in_blocks
        draft = settle_dates(draft, spellings, by_values=is_of_wells)
        draft = rates.settle_liquids(draft, spellings)
        if is_of_wells:
            has_own = draft.candidates.keys() & {"tubing_pressure", "wellhead_pressure"}
            has_usual = not has_own and self._has_usual_pressure(draft)
            draft = judge_unread(draft, spellings, self.find_wells, has_usual)
            is_named = own_well or options.well
            needs = [each for each in draft.needs if not (each.field == "well" and is_named)]
            draft = draft.changed(needs=(*self._without_pressure(draft, has_usual), *needs))
        elif draft.missing and not draft.sample[0]:
            raise InputError("it has only headers, and no rows under them", "file")
        elif draft.missing:
            draft = draft.changed(needs=(header_row.what_is_missing(draft, _OR_A_LAYOUT),))
        layout = settle_formats(draft, options, self.settings)
        layout = holding_rare_values(holding(replace(layout, held=()), list(layout.held)))
        if layout.needs or not is_of_wells:
            return layout
        return look_at_rows(layout, draft.unread, spellings)

    def _has_usual_pressure(self, draft: Draft) -> bool:
        names = {self.only_well or "", draft.table.sheet or "", *_names_in(draft)}
        names |= {text for each in draft.unread for text in draft.texts(each)}
        found = self.find_wells(names).values()
        is_correction = found and self.options.merge and not draft.unread  # it keeps its pressure
        return bool(is_correction) or any("usual_pressure" in row for w in found for row in w.rows)

    def _without_pressure(self, draft: Draft, has_usual: bool) -> list[Need]:
        """Return what is missing. Monthly rows, or wells with a usual pressure, need none."""
        is_long = self.options.period in MONTHS_IN or "period_end" in draft.candidates
        is_unknown = (names := _names_in(draft)) and not (self.labelled or self.find_wells(names))
        is_screened = (is_long or is_monthly(draft)) and not (is_unknown and self.has_wells_file)
        needs_one = self.labelled or not (has_usual or is_screened)
        if not (draft.missing and draft.sample[0] and needs_one):
            return []
        if is_unknown:
            message = (
                f"well '{min(names)}' is not in the wells file, nor among the stored wells. Spell "
                "its name alike in both places, or add it. For a well that has no usual pressure, "
                f"name the file's own with {column_option('HEADER', 'tubing_pressure:UNIT')}; "
                f"the headers are {', '.join(map(repr, draft.header[:30]))}"
            )
            return [header_row.what_is_missing(draft)._replace(message=message)]
        or_else = ", or give each well's usual pressure in the wells file" * (not self.labelled)
        return [header_row.what_is_missing(draft, or_else)]


_OR_A_LAYOUT = ". If the file is unusual, write its layout with --save-layout FILE and correct that"


def _names_in(draft: Draft) -> set[str]:

    parts = (each if isinstance(each, tuple) else [each] for each in set(draft.cells_of("well")))
    return {join_name(list(map(as_text, each))) for each in parts} - {""}

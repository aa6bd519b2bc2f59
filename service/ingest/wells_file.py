"""Read wells and surveys. One bad row refuses a file, since it changes what the others mean."""

import re
from collections import defaultdict
from datetime import date
from typing import Any

from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.looking.draft import Contents
from liqload.service.ingest.looking.formats import whole_layout
from liqload.service.ingest.looking.header_row import find_draft, find_drafts
from liqload.service.ingest.looking.unread import judge_unread
from liqload.service.ingest.looking.wells import settle_well
from liqload.service.ingest.opening.table import Table
from liqload.service.ingest.reading.sheet import rows_of
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError, naming
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import (
    Stations,
    Well,
    agreed,
    name_key,
    name_problem,
    out_of_range,
    share_fluids,
)
from liqload.service.settings import Settings

_FLOWING_PRESSURES = ("wellhead_pressure", "tubing_pressure")
_DESCRIBED = vocabulary.DESCRIPTION.keys() - {"days_after_first"}
_WELLS = Contents(
    "wells",
    ["well", "time", "route", *vocabulary.WELL_NUMBERS, *_DESCRIBED, *_FLOWING_PRESSURES],
    [["well"], list(vocabulary.WELL_NUMBERS)],
)
_DETAILS = _WELLS._replace(needs=[["well"], [*_WELLS.needs[1], *_DESCRIBED, "route"]])
_SURVEYS = Contents("surveys", ["well", *vocabulary.SURVEY], [["md"], ["inclination", "tvd"]])
_GAS_OR_TUBING = Contents("", ["gas_rate", "time", *vocabulary.DATE_PARTS, *vocabulary.SECTION], [])
_OF_THE_WELL = ("well", "field", "route", "first_production")


def _look(
    tables: list[Table], contents: Contents, options: ReadOptions, settings: Settings
) -> Layout:
    """Return the layout of a file's wells or surveys. A flowing pressure is the usual one."""
    draft = settle_well(find_draft(tables, contents, options, settings.spellings))
    if contents is not _SURVEYS:
        names = ("usual_pressure", *_FLOWING_PRESSURES)
        usual = [each for name in names for each in draft.candidates.get(name, ())]
        draft = draft.reading(names[1]).reading(names[2]).reading(names[0], *usual[:1])
        draft = judge_unread(draft, settings.spellings, lambda _: ())
    return whole_layout(draft, options, settings, is_beside=True)


def read_wells(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> tuple[list[Well], Layout]:
    drafts = find_drafts(tables, [_GAS_OR_TUBING], options, settings.spellings)
    found = {name for each in drafts for name in each.candidates}
    if "gas_rate" in found and found.isdisjoint(vocabulary.SECTION) and len(found) > 1:
        what = "this holds readings: it has dates and gas, and describes no tubing"
        raise InputError(f"{what}. Give it as the file of readings", "wells")
    layout = _look(tables, _DETAILS if options.merge else _WELLS, options, settings)
    by_name: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for number, row, problem in rows_of(layout):
        for name in row.keys() & {"usual_pressure", *vocabulary.RESERVOIR}:
            if not row[name] > 0:  # it was not measured
                del row[name]
        row |= {k: date(v.year, v.month, v.day) for k, v in row.items() if isinstance(v, date)}
        if problem := problem or _well_problem(row):
            raise InputError(f"row {number}: {problem}")
        with naming(f"row {number}"):
            written = {name: row.pop(name, None) for name in vocabulary.CHOICES}
            row |= read_choices(written, settings.spellings)
        if "time" in row:  # a bare Date column
            row.setdefault("effective_from", row.pop("time"))
        earlier = by_name[name_key(row["well"])]
        if problem := _clash(row, earlier):
            raise InputError(f"row {number}: {problem}")
        earlier.append(row)
    wells = [_well(rows[0]["well"], rows, frozenset(layout.columns)) for rows in by_name.values()]
    check_wells(wells)
    return wells, layout


def _well_problem(row: dict[str, Any]) -> str | None:
    if "well" not in row:
        return "well is blank"
    for name, value in row.items():
        if name in ("well", "field", "route") and (problem := name_problem(value)):
            return f"{name} {problem}"
        possible = vocabulary.TERMS[name].possible
        if isinstance(value, float) and not possible.low <= value <= possible.high:
            return out_of_range(name, value)
    return None


def _clash(row: dict[str, Any], earlier: list[dict[str, Any]]) -> str | None:
    if earlier and row["well"] != earlier[0]["well"]:
        return f"'{row['well']}' and '{earlier[0]['well']}' differ only in letter case"
    if earlier and "effective_from" in earlier[-1] and "effective_from" not in row:
        return "effective_from is blank; every section of a tapered string needs its date"
    return None


def _well(name: str, rows: list[dict[str, Any]], columns: frozenset[str]) -> Well:
    with naming(f"well '{name}'"):
        field, route, first_production = (agreed(rows, each) for each in _OF_THE_WELL[1:])
    completions = []
    for row in rows:
        completion = {key: value for key, value in row.items() if key not in _OF_THE_WELL}
        if completion not in completions:
            completions.append(completion)
    completions = share_fluids(completions)
    return Well(name, field, first_production, completions, route=route, columns=columns)


def read_surveys(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> tuple[dict[str | None, Stations], Layout]:
    """Return each well's deviation survey, and the layout. One with no name is under None."""
    layout = _look(tables, _SURVEYS, options, settings)
    by_well: dict[str | None, list[dict[str, Any]]] = defaultdict(list)
    footer: tuple[int, str] | None = None
    for number, row, problem in rows_of(layout):
        if why := name_problem(row.get("well", "")):
            raise InputError(f"row {number}: well {why}")
        if "md" not in row or not row.keys() & {"inclination", "tvd"}:
            # Vendor reports end in notes, which may hold a stray number or two.
            footer = footer or (number, problem or "md, with inclination or tvd, is needed")
        elif footer or problem:
            raise InputError("row {}: {}".format(*(footer or (number, problem))))
        else:
            by_well[row.get("well")].append(row | {"row": number})
    if not by_well:
        raise InputError("the survey has no stations")
    return {well: _stations(well, rows) for well, rows in by_well.items()}, layout


def _stations(well: str | None, rows: list[dict[str, Any]]) -> Stations:
    for row in rows:
        if row.get("inclination") == 0:
            row.setdefault("azimuth", 0.0)  # a vertical hole has none
    complete = [name for name in vocabulary.SURVEY if all(name in row for row in rows)]
    try:
        return Stations.of({name: [row[name] for row in rows] for name in complete})
    except InputError as error:
        message = str(error)
        if at := re.search(r" \(at index (\d+)\)", message):
            message = f"row {rows[int(at[1])]['row']}: {message.replace(at[0], '')}"
        raise InputError(f"well '{well}': {message}" if well else message, error.field) from None

"""Read files of wells and of deviation surveys.

One bad row refuses the whole file, because leaving it out would change what the others mean.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.cells.numbers import IS_NULL
from liqload.service.ingest.columns.chunks import Chunk
from liqload.service.ingest.columns.sheet import TOTALS_ROW, Sheet
from liqload.service.ingest.columns.unread import judge_unread
from liqload.service.ingest.finding.table_layout import Contents, find_layout
from liqload.service.ingest.opening.table import Table
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError, Need, UnclearError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import RESERVOIR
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
_SURVEYS = Contents("surveys", ["well", *vocabulary.SURVEY], [["md"], ["inclination", "tvd"]])
_OF_THE_WELL = ("well", "field", "route", "first_production")


def _open(
    tables: list[Table], contents: Contents, options: ReadOptions, settings: Settings
) -> Sheet:
    """Find the table of wells or surveys in a file, and decide how to read its columns.

    `--decimal` is meant for the readings, so it applies here only if this file is unclear without
    it. In a wells file, a tubing or wellhead pressure is read as the well's usual pressure.
    """
    layout, needs = find_layout(tables, [contents], options, settings.spellings), list[Need]()
    if contents is _WELLS:
        usual = [
            c
            for name in ("usual_pressure", *_FLOWING_PRESSURES)
            for c in layout.candidates.get(name, ())
        ]
        layout = layout.reading(_FLOWING_PRESSURES[0]).reading(_FLOWING_PRESSURES[1])
        layout, needs = judge_unread(
            layout.reading("usual_pressure", *usual[:1]), settings.spellings, lambda _: ()
        )
    try:
        return Sheet(layout, options.model_copy(update={"decimal": None}), settings, needs)
    except UnclearError:
        return Sheet(layout, options, settings, needs)


def read_wells(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> tuple[list[Well], Sheet]:
    """Return the wells that a wells file describes, and the sheet that they were read from."""
    sheet = _open(tables, _WELLS, options, settings)
    by_name: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for chunk in sheet.chunks():
        for number, row, problem in _rows(sheet, chunk):
            if problem == TOTALS_ROW:
                continue
            _drop_unmeasured_pressures(row)
            if problem := problem or _name_choices(row, settings.spellings) or _well_problem(row):
                raise InputError(f"row {number}: {problem}")
            if "time" in row:  # a bare Date column
                row.setdefault("effective_from", row.pop("time"))
            earlier = by_name[name_key(row["well"])]
            if problem := _clash(row, earlier):
                raise InputError(f"row {number}: {problem}")
            earlier.append(row)
    wells = [_well(rows[0]["well"], rows) for rows in by_name.values()]
    check_wells(wells)
    return wells, sheet


def _name_choices(row: dict[str, Any], spellings: Spellings) -> str | None:
    """Replace a row's flow path, lift type and packer with their standard values, in place, and
    return an error message if the flow path is unknown.
    """
    written = {name: row.pop(name, None) for name in vocabulary.CHOICES}
    try:
        row |= read_choices(written, spellings)
    except InputError as error:
        return str(error)
    return None


def _drop_unmeasured_pressures(row: dict[str, Any]) -> None:
    """Remove a usual or reservoir pressure of zero or less, which means it was not measured."""
    for name in ("usual_pressure", *RESERVOIR):
        if not row.get(name, 1) > 0:
            del row[name]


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


def _well(name: str, rows: list[dict[str, Any]]) -> Well:
    try:
        field, first_production = agreed(rows, "field"), agreed(rows, "first_production")
        route = agreed(rows, "route")
    except InputError as error:
        raise InputError(f"well '{name}': {error}", error.field) from None
    completions = []
    for row in rows:
        completion = {key: value for key, value in row.items() if key not in _OF_THE_WELL}
        if completion not in completions:
            completions.append(completion)
    return Well(name, field, first_production, share_fluids(completions), route=route)


def read_surveys(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> tuple[dict[str | None, Stations], Sheet]:
    """Return each well's deviation survey, and the sheet that they were read from.

    A file with no well column gives one survey, under the key None.
    """
    sheet = _open(tables, _SURVEYS, options, settings)
    by_well: dict[str | None, list[dict[str, Any]]] = defaultdict(list)
    footer: tuple[int, str] | None = None
    for chunk in sheet.chunks():
        for number, row, problem in _rows(sheet, chunk):
            if problem == TOTALS_ROW:
                continue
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
    return {well: _stations(well, rows) for well, rows in by_well.items()}, sheet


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


def _rows(sheet: Sheet, chunk: Chunk) -> Iterator[tuple[int, dict[str, Any], str | None]]:
    """Parse a block of a wells or surveys file, and yield each row's number, its non-blank values
    by input name, and an error message or None.
    """
    columns: dict[str, list[Any]] = {}
    problems = dict(chunk.problems)
    for name in chunk.cells:
        if name in sheet.number_readers:
            numbers = sheet.number_readers[name].read(chunk.cells[name])
            unreadable = {at: why for at, why in numbers.unreadable.items() if IS_NULL not in why}
            columns[name], problems = numbers.values.tolist(), unreadable | problems
        elif name in sheet.time_readers:
            moments = sheet.read_times(chunk, name)
            columns[name] = [
                date(each.year, each.month, each.day) if isinstance(each, date) else each
                for each in moments
            ]
            for index, moment in enumerate(moments):
                if moment is not None and not isinstance(moment, date):
                    problems.setdefault(index, f"{name} is not a date")
        else:
            columns[name] = chunk.text(name)
    for index, values in enumerate(zip(*columns.values(), strict=True)):
        row = {k: v for k, v in zip(columns, values, strict=True) if v is not None and v == v}
        yield chunk.rows[index], row, problems.get(index)

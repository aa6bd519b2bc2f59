"""Merge a wells file's details into a stored well, which keeps those that have no column."""

from dataclasses import replace
from datetime import date
from typing import Any

from liqload.service.language.vocabulary import FLUID, RESERVOIR, SECTION
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import Well

Row = dict[str, Any]


def with_details(old: Well, given: Well) -> Well:
    """Return the stored well with the file's details.

    A file with dates lists the completions from its first date on. One without describes the
    latest, though its fluids hold for all of them.
    """
    if not any(old.rows):
        rows = given.rows
    elif any("effective_from" in row for row in given.rows):
        dates = dict.fromkeys(row.get("effective_from") for row in given.rows)
        first = min(day or date.min for day in dates)
        rows = [row for row in old.rows if row.get("effective_from", date.min) < first]
        rows += [row for day in dates for row in _completion(old, given, day)]
    else:
        latest = old.completions[-1].effective_from
        fluids = given.columns & (FLUID | RESERVOIR).keys()
        new = {name: value for name, value in given.rows[0].items() if name in fluids}
        earlier = [
            _without(row, fluids) | new for row in old.rows if row.get("effective_from") != latest
        ]
        dated = {"effective_from": latest} if latest else {}
        rows = earlier + _completion(
            old, replace(given, rows=[row | dated for row in given.rows]), latest
        )
    kept: Row = {n: getattr(old, n) for n in {"field", "first_production"} - given.columns}
    check_wells([merged := replace(given, rows=rows, **kept)])
    return merged


def _completion(old: Well, given: Well, day: Any) -> list[Row]:
    """Return the file's sections for one date, filled in from the string of that time."""
    then = old.completion_on(day).effective_from if day else old.completions[0].effective_from
    bases = [row for row in old.rows if row.get("effective_from") == then]
    bases.sort(key=lambda row: row.get("tubing_depth", 0))
    rows = [row for row in given.rows if row.get("effective_from") == day]
    rows.sort(key=lambda row: row.get("tubing_depth", 0))
    stated = {*given.columns, "effective_from"}
    if "tubing_weight" in stated:  # with the outside diameter, it gives the bore
        stated.add("tubing_id")
    if len(rows) == 1 and "tubing_id" in stated and bases[1:]:  # one size replaces a taper
        bases = [_without(bases[-1], {"tubing_od"})]
    elif len(rows) == 1 and "tubing_depth" in stated:  # it moves the end of the tubing
        depth = rows[0].get("tubing_depth", 0)
        above = [base for base in bases[:-1] if base["tubing_depth"] < depth]
        bases, rows = (
            bases[: len(above) + 1],
            [*(rows[0] | {"tubing_depth": b["tubing_depth"]} for b in above), rows[0]],
        )
    elif len(rows) == 1:
        rows *= len(bases)
    elif len(rows) != len(bases):
        bases = [_without(bases[0], SECTION.keys() - {"casing_id"})] * len(rows)
    return [_without(base, stated) | row for base, row in zip(bases, rows, strict=True)]


def _without(row: Row, names: Any) -> Row:
    return {name: value for name, value in row.items() if name not in names}

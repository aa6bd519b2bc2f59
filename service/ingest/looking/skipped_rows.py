"""Find volumes that hold the gas of skipped rows, as a Monday's may hold the weekend's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices
from liqload.service.ingest.layout import Doubt, Layout
from liqload.service.ingest.reading.overview import Overview, last_of_each_time
from liqload.service.language.errors import Need
from liqload.service.language.questions import settle_option
from liqload.service.language.units import MONTH_H

_LONGEST_GAP = {24: 7, MONTH_H: 12}  # in rows, by the hours of a row
_CLOSE = 0.15
_SURE_SHARE, _DOUBTFUL_SHARE = 0.75, 0.5
_FEWEST_TO_BE_SURE = 3
_NEIGHBOURS = 3


class _Gaps(NamedTuple):
    """The rows on one side of a well's gaps, and the length of each gap in rows."""

    rows: Indices
    lengths: Floats
    matches: Mask


def with_skipped_rows(overview: Overview) -> tuple[Layout, list[Doubt]]:
    """Lengthen the rows that surely hold skipped days, and return those that only might."""
    layout = overview.layout
    is_declared = layout.options.volumes == "since_last_row"
    row_hours = MONTH_H if layout.options.period == "month" and not is_declared else 24
    has_months = any((np.diff(np.unique(overview.day[r])) < 32).any() for r in overview.wells())
    wells = [_gaps(overview, rows, row_hours, has_months) for rows in overview.wells()]
    sides = [[each[side] for each in wells] for side in (0, 1)]
    gaps = max(sides, key=lambda side: sum(each.matches.sum() for each in side))
    matches = np.concatenate([np.zeros(0, dtype=bool), *(each.matches for each in gaps)])
    is_sure = is_declared or _is_sure(matches)
    chosen = [each for each in gaps if (is_sure or _is_sure(each.matches)) and row_hours == 24]
    hours = {r: 24 * n for g in chosen for r, n in zip(g.rows.tolist(), g.lengths, strict=True)}
    if hours:
        notes = {"volumes next to skipped days": "cover those days too"}
        return replace(layout, long_rows=hours).found(notes), []
    if not matches.any() or (row_hours == 24 and matches.mean() < _DOUBTFUL_SHARE):
        return layout, []
    doubted = gaps if row_hours == 24 else sides[0] + sides[1]
    rows = np.unique(np.concatenate([each.rows[each.matches] for each in doubted]))
    return layout, [Doubt(rows, _ask(layout.columns["gas_rate"].header, row_hours == 24))]


def _ask(header: str, is_daily: bool) -> Need:
    what, answers = ("days", ["since_last_row", "daily"]) if is_daily else ("months", ["per_row"])
    problem = f"column '{header}' is larger next to {what} with no row, as if it held their gas too"
    problem += ". If it does, add a column of each period's last day. If not" * (not is_daily)
    asked = f"Does '{header}' hold the gas of {what} with no row?"
    return settle_option(problem, "volumes", asked, answers)


def _is_sure(matches: Mask) -> bool:
    return bool(matches.sum() >= max(_FEWEST_TO_BE_SURE, _SURE_SHARE * len(matches)))


def _gaps(overview: Overview, rows: Indices, hours: float, has_months: bool) -> list[_Gaps]:
    """Return the rows just after a well's gaps, and those just before."""
    gas, volumes = overview.number("gas_rate"), overview.layout.options.volumes
    rows = last_of_each_time(overview, rows[~np.isnan(gas[rows])])[0]
    steps = np.rint(np.diff(overview.day[rows]) * 24 / hours)
    is_gap = (steps >= 2) & ((volumes == "since_last_row") | (steps <= _LONGEST_GAP[hours]))
    at, sides = is_gap.nonzero()[0], []
    is_beside_gap = np.append(is_gap, False) | np.append(False, is_gap)
    is_one_row = np.abs(overview.period[rows] / hours - 1) < 0.1
    ordinary = (is_one_row & ~is_beside_gap[: len(rows)] & (gas[rows] > 0)).nonzero()[0]
    # Among wells that file each month, one with only longer steps may file each quarter or year.
    is_rarer = hours != 24 and not (steps % 3).any() and has_months
    for side in (at + 1, at):
        usual = np.full(len(at), np.nan)
        for index, near in enumerate(np.searchsorted(ordinary, side) if len(ordinary) else ()):
            neighbours = ordinary[max(near - _NEIGHBOURS, 0) : near + _NEIGHBOURS]
            usual[index] = np.median(gas[rows[neighbours]])
        is_match = is_rarer | (np.abs(gas[rows[side]] / (usual * steps[at]) - 1) < _CLOSE)
        sides.append(_Gaps(rows[side], steps[at], is_match))
    return sides

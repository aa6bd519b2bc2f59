"""Find volumes that hold the gas of skipped days, as a Monday's may hold the weekend's."""

from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.models.well.grid import Indices
from liqload.service.ingest.values.overview import Overview, last_of_each_time
from liqload.service.language import questions
from liqload.service.language.errors import Need, UnclearError

_LONGEST_GAP_DAYS = 7
_CLOSE = 0.15
_SURE_SHARE, _DOUBTFUL_SHARE = 0.75, 0.5
_FEWEST_TO_BE_SURE = 3
_NEIGHBOURS = 3


class _Gaps(NamedTuple):
    """The rows on one side of a well's gaps in dates, and the length of each gap in days.

    `matches` counts the rows whose volume is large enough to include the skipped days.
    """

    rows: Indices
    days: Floats
    matches: int


def cover_skipped_days(overview: Overview, is_declared: bool) -> None:
    """Find gas volumes that include days with no row, as a Monday's may include the weekend, and
    lengthen the time that those rows cover to match.

    Unless the user has said so (`is_declared`), the volumes must show it. Raises `UnclearError` if
    they leave it in doubt.
    """
    wells = [_gaps(overview, rows, is_declared) for rows in overview.wells()]
    after, before = ([each[side] for each in wells] for side in (0, 1))
    gaps = max(after, before, key=lambda side: sum(each.matches for each in side))
    matches, count = sum(each.matches for each in gaps), sum(len(each.rows) for each in gaps)
    is_sure = is_declared or _is_sure(matches, count)
    chosen = [each for each in gaps if is_sure or _is_sure(each.matches, len(each.rows))]
    for rows, days, _ in chosen:
        overview.period[rows] = 24 * days
        overview.is_sure[rows] = True
    if any(len(each.rows) for each in chosen):
        overview.sheet.note("volumes next to skipped days", "cover those days too")
    elif matches and matches >= _DOUBTFUL_SHARE * count:
        header = overview.sheet.columns["gas_rate"].header
        text = f"Does '{header}' include the gas of the days that have no row?"
        need = Need(
            f"column '{header}' is larger next to days that have no row, as if it held their gas "
            "too; settle it with --volumes since_last_row or --volumes daily",
            "volumes",
            ("--volumes", "since_last_row/daily"),
            questions.of_option(text, "volumes", ["since_last_row", "daily"]),
        )
        raise UnclearError.of([need])


def _is_sure(matches: int, count: int) -> bool:
    return matches >= max(_FEWEST_TO_BE_SURE, _SURE_SHARE * count)


def _gaps(overview: Overview, rows: Indices, is_declared: bool) -> tuple[_Gaps, _Gaps]:
    """Find the gaps in a well's dates, and return the rows just after them and those just before,
    each with a count of the volumes that look as if they include the missing days.
    """
    gas = overview.number("gas_rate")
    rows = last_of_each_time(overview, rows[~np.isnan(gas[rows])])[0]
    steps = np.rint(np.diff(overview.day[rows]))
    is_gap = (steps >= 2) & (is_declared | (steps <= _LONGEST_GAP_DAYS))
    at, sides = is_gap.nonzero()[0], []
    is_beside_gap = np.append(is_gap, False) | np.append(False, is_gap)
    ordinary = ((overview.period[rows] == 24) & ~is_beside_gap & (gas[rows] > 0)).nonzero()[0]
    for side in (at + 1, at):
        usual = np.full(len(at), np.nan)
        for index, near in enumerate(np.searchsorted(ordinary, side) if len(ordinary) else ()):
            neighbours = ordinary[max(near - _NEIGHBOURS, 0) : near + _NEIGHBOURS]
            usual[index] = np.median(gas[rows[neighbours]])
        is_match = np.abs(gas[rows[side]] / (usual * steps[at]) - 1) < _CLOSE
        sides.append(_Gaps(rows[side], steps[at], int(is_match.sum())))
    return sides[0], sides[1]

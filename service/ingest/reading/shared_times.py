"""Settle subtotals, zones and filings, which share a well and a time but are not corrections."""

from contextlib import suppress

import numpy as np

from liqload.models.limits import Floats
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.time_parsing import TimeReader, TimeSurvey
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.reading.amounts import AMOUNTS
from liqload.service.ingest.reading.overview import Overview, stretches
from liqload.service.language.times import instant

_FEWEST_IN_A_SUM = 3
_ROUNDING = 0.005
_SUBTOTAL = "a subtotal of other rows, not a reading"
_AMENDED = ("y", "yes", "true", "a", "amended", "amendment", "revised", "corrected")
_ORIGINAL = ("", "n", "no", "false", "o", "original")


def settle_shared_times(overview: Overview) -> None:
    _reject_subtotals(overview)
    layout = overview.layout
    has_filings = "filing" in layout.columns or layout.options.first_row_wins
    if has_filings and (groups := groups_of(overview)):
        _reject_older_filings(overview, groups)
    if "zone" in layout.columns and (groups := groups_of(overview)):
        _add_zones(overview, groups)


def groups_of(overview: Overview) -> list[Indices]:
    """Return each set of rows that have one well and one time, in the order of the file."""
    return [
        rows[start : end + 1]
        for rows in overview.wells()
        for start, end in stretches(np.diff(overview.day[rows]) == 0)
    ]


def filing_order(texts: dict[int, str], layout: Layout) -> dict[int, float]:
    """Return a number for each row's filing date, revision or mark, which is higher if later."""
    (survey := TimeSurvey()).add(texts.values())
    reader = TimeReader(survey.order() or layout.options.date_order, layout.zone)

    def rank(text: str) -> float:
        if text.casefold() in _ORIGINAL + _AMENDED:
            return 0.5 if text.casefold() in _AMENDED else -1
        with suppress(ValueError):
            return float(text)
        return instant(moment).timestamp() if (moment := reader.date_in(text)) else np.nan

    return {row: rank(text) for row, text in texts.items()}


def _reject_subtotals(overview: Overview) -> None:
    """Reject a period's row among its own shorter ones, and a repeated date that is a sum."""
    gas = overview.number("gas_rate")
    for rows in overview.wells():
        day, months = overview.day[rows], overview.months[rows]
        for each in np.unique(months)[1:].tolist() if months.any() else ():
            starts, days = day[months == each], day[months < each]
            within = np.searchsorted(days, starts + 28 * each) - np.searchsorted(days, starts)
            overview.reject(rows[months == each][within >= 2], "row", _SUBTOTAL)
        is_repeat = np.diff(day) == 0
        if is_repeat.any() and overview.is_volume[rows].all():
            shared = rows[np.append(is_repeat, False) | np.append(False, is_repeat)]
            in_file = np.sort(rows)
            volumes = np.fmax(gas[in_file], 0)
            large = shared[gas[shared] > 2 * np.median(volumes)]
            sums = [_is_a_sum(volumes, at) for at in np.searchsorted(in_file, large).tolist()]
            overview.reject(large[np.array(sums, dtype=bool)], "row", _SUBTOTAL)


def _is_a_sum(volumes: Floats, at: int) -> bool:
    for beside in (volumes[:at][::-1][:366], volumes[at + 1 :][:366]):
        is_equal = np.abs(np.cumsum(beside) - volumes[at]) <= _ROUNDING * volumes[at]
        if (is_equal & (np.cumsum(beside > 0) >= _FEWEST_IN_A_SUM)).any():
            return True
    return False


def _zones(overview: Overview, groups: list[Indices]) -> dict[int, str]:
    rows, zone = np.concatenate(groups).tolist(), overview.layout.columns.get("zone")
    return overview.layout.grid.texts_at([zone.position], rows)[0] if zone else {}


def _reject_older_filings(overview: Overview, groups: list[Indices]) -> None:
    """Reject each row that comes after the filing that wins, and so would replace it."""
    layout, rows, zones = overview.layout, np.concatenate(groups).tolist(), _zones(overview, groups)
    ranks = {row: -float(row) for row in rows}
    if column := layout.columns.get("filing"):
        ranks = filing_order(layout.grid.texts_at([column.position], rows)[0], layout)
    for group in groups:
        winners: dict[str | None, int] = {}
        for row in group.tolist():
            winner = winners.setdefault(zones.get(row), row)
            if np.isnan(ranks[row] + ranks[winner]) and row != winner:
                why = "it cannot be told which is the later filing for this well and time"
                overview.reject(np.array([winner, row]), "filing", why)
            elif ranks[row] < ranks[winner]:
                why = "replaced by a later filing for this well and time"
                overview.reject(np.array([row]), "filing", why)
            else:
                winners[zones.get(row)] = row


def _add_zones(overview: Overview, groups: list[Indices]) -> None:
    """Give each zone's row the sum of the rates, and the highest of the hours and pressures."""
    zones, given = _zones(overview, groups), overview.layout.numbers.keys()
    # A zone that comes twice at one time has been corrected.
    counted = [list({zones[row]: row for row in group.tolist()}.values()) for group in groups]
    sizes = list(map(len, groups))
    for name in (given & {*AMOUNTS, "hours_on", overview.pressure_name}) - {"lift_gas_rate"}:
        values = overview.number(name)
        join = np.sum if name == "gas_rate" else np.nansum if name in AMOUNTS else np.nanmax
        whole = [np.nan if np.isnan(values[rows]).all() else join(values[rows]) for rows in counted]
        overview.correct(name, np.concatenate(groups), np.repeat(whole, sizes), "zones_added")

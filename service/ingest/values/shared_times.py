"""Handle subtotals and zones: rows that share a well and a time, but are not corrections.

Otherwise the later of such rows would replace the earlier.
"""

from collections.abc import Iterator

import numpy as np

from liqload.models.limits import Floats
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.header_words import ideas_in
from liqload.service.ingest.finding.table_layout import Column
from liqload.service.ingest.values.overview import Overview, stretches
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import RATES

_FEWEST_IN_A_SUM = 3
_ROUNDING = 0.005
_SAME_PRESSURE = 1.05
_MOST_ZONES = 8
_GROUPS_LOOKED_AT = 2000
_SUBTOTAL = "a subtotal of other rows, not a reading"


def reject_subtotals(overview: Overview) -> None:
    """Reject subtotal rows: a monthly row among that month's daily rows, or a row that repeats a
    date and whose gas is the sum of its neighbours'.
    """
    gas = overview.number("gas_rate")
    for rows in overview.wells():
        day, is_month = overview.day[rows], overview.is_month[rows]
        if is_month.any() and not is_month.all():
            starts, days = day[is_month], day[~is_month]
            days_within = np.searchsorted(days, starts + 28) - np.searchsorted(days, starts)
            overview.reject(rows[is_month][days_within >= 2], "row", _SUBTOTAL)
        is_repeat = np.diff(day) == 0
        if is_repeat.any() and overview.is_volume[rows].all():
            shared = rows[np.append(is_repeat, False) | np.append(False, is_repeat)]
            in_file = np.sort(rows)
            volumes = np.fmax(gas[in_file], 0)
            large = shared[gas[shared] > 2 * np.median(volumes)]
            sums = [_is_a_sum(volumes, at) for at in np.searchsorted(in_file, large).tolist()]
            overview.reject(large[np.array(sums, dtype=bool)], "row", _SUBTOTAL)


def _is_a_sum(volumes: Floats, at: int) -> bool:
    """Return whether a row's volume equals the sum of three or more rows just above or below it."""
    for beside in (volumes[:at][::-1][:366], volumes[at + 1 :][:366]):
        is_equal = np.abs(np.cumsum(beside) - volumes[at]) <= _ROUNDING * volumes[at]
        if (is_equal & (np.cumsum(beside > 0) >= _FEWEST_IN_A_SUM)).any():
            return True
    return False


def add_zones(overview: Overview, spellings: Spellings) -> None:
    """Add up the rates of a well's producing zones at each time, since they flow up one tubing, and
    write the total into each zone's row, along with the highest of their hours on and flowing
    pressures.

    Raises `UnclearError` if a column tells the rows apart, but may not be one of zones.
    """
    sheet, groups = overview.sheet, list(_groups(overview))
    if not groups:
        return
    zone = sheet.columns.get("zone") or _zone_column(overview, groups, spellings)
    if zone is None:
        return
    sheet.note(f"'{zone.header}'", "names zones, which are added up")
    (zones,) = sheet.texts_at([zone.position], np.concatenate(groups))
    # A zone that comes twice at one time has been corrected.
    counted = [list({zones[row]: row for row in group.tolist()}.values()) for group in groups]
    sizes = list(map(len, groups))
    for name in sheet.number_readers.keys() & {*RATES, "oil_rate"}:
        values, add = overview.number(name), np.sum if name == "gas_rate" else np.nansum
        sums = [np.nan if np.isnan(values[rows]).all() else add(values[rows]) for rows in counted]
        overview.correct(name, np.concatenate(groups), np.repeat(sums, sizes), "zones_added")
    for name in sheet.number_readers.keys() & {"hours_on", overview.pressure_name}:
        most = [np.fmax.reduce(overview.number(name)[rows]) for rows in counted]
        overview.correct(name, np.concatenate(groups), np.repeat(most, sizes), "zones_added")


def _groups(overview: Overview) -> Iterator[Indices]:
    for rows in overview.wells():
        for start, end in stretches(np.diff(overview.day[rows]) == 0):
            yield rows[start : end + 1]


def _zone_column(overview: Overview, groups: list[Indices], spellings: Spellings) -> Column | None:
    """Find an unrecognised column that names the producing zone in rows with the same well and
    time, or return None. Raises `UnclearError` if a column only might name zones.
    """
    gas, pressure = overview.number("gas_rate"), overview.number(overview.pressure_name)
    groups = [rows for rows in groups[:_GROUPS_LOOKED_AT] if len(set(gas[rows].tolist())) > 1]
    unread = overview.sheet.layout.unread
    if not (groups and unread):
        return None
    columns = overview.sheet.texts_at([each.position for each in unread], np.concatenate(groups))
    doubtful = []
    for column, texts in zip(unread, columns, strict=True):
        labels = [frozenset(texts[row] for row in rows.tolist()) for rows in groups]
        apart = [each for each, rows in zip(labels, groups, strict=True) if len(each) == len(rows)]
        ideas = ideas_in(column.header, spellings)
        if len(apart) < len(groups) / 2 or ("revision" in ideas and "zone" not in ideas):
            continue
        lowest, highest = (
            np.array([extreme.reduce(pressure[rows]) for rows in groups])
            for extreme in (np.fmin, np.fmax)
        )
        if "zone" in ideas and not (highest > _SAME_PRESSURE * lowest).any():
            return column
        # Labels come again from day to day, where a measured value would not.
        is_label = len(set(apart)) <= len(apart) / 2 and max(map(len, apart)) <= _MOST_ZONES
        is_words = any(text[:1].isalpha() for text in texts.values())
        if "zone" in ideas or (is_label and (is_words or len(apart) > 3)):
            doubtful.append(column)
    if doubtful:
        raise UnclearError.of([_ask(overview, each) for each in doubtful[:1]])
    return None


def _ask(overview: Overview, column: Column) -> Need:
    header, well = column.header, overview.sheet.columns.get("well")
    as_wells = f"{column_option(well.header, 'well')} " if well else ""
    return Need(
        f"some rows have the same well and time, and column '{header}' tells them apart. If they "
        f"are zones that share one tubing, add them up with {column_option(header, 'zone')}. "
        f"If each has its own tubing, give {as_wells}{column_option(header, 'well')}. "
        f"To keep only the later row, give {column_option(header, 'ignore')}",
        "zone",
        question=questions.of_column(header, "zone", f"Does '{header}' name zones to be added up?"),
    )

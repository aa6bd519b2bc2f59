"""Set the period that each row covers, which decides what its volume and hours mean."""

from calendar import monthrange
from datetime import date

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.reading.amounts import LONGEST_DAY_H
from liqload.service.ingest.reading.overview import Overview, last_of_each_time
from liqload.service.language.read_options import Period

MONTHS_IN: dict[Period, int] = {"month": 1, "quarter": 3, "half_year": 6, "year": 12}
_MONTH = -1.0  # stands for a month's hours until the row's own month is looked up


def set_periods(overview: Overview) -> None:
    layout, options = overview.layout, overview.layout.options
    if "period_end" in layout.columns:
        _set_from_ends(overview)
    elif options.volumes == "daily" or options.period == "day":
        overview.period[:], overview.is_sure[:] = 24, True
    else:
        has_volumes = any(not each.unit or each.unit.is_volume for each in layout.numbers.values())
        has_hours = layout.numbers.keys() & {"hours_on", "hours_down"}
        if not options.period and (has_volumes or has_hours):  # a rate alone needs no period
            _set_from_spacing(overview)
        months = (overview.day > 0) * MONTHS_IN.get(options.period or "day", overview.months)
        for each in np.unique(months[months > 0]).tolist():
            days, place = np.unique(overview.day[months == each], return_inverse=True)
            hours = np.array([calendar_hours(day, each) for day in days])
            overview.period[months == each], overview.is_sure[months == each] = hours[place], True
    rows = list(layout.long_rows)
    overview.period[rows], overview.is_sure[rows] = list(layout.long_rows.values()), True


def calendar_hours(ordinal: float, months: int = 1) -> float:
    """Return the hours in the calendar month, quarter, half or year that a day falls in."""
    day = date.fromordinal(max(int(ordinal), 1))
    first = day.month - (day.month - 1) % months
    return 24.0 * sum(monthrange(day.year, first + each)[1] for each in range(months))


def is_mid_month(ordinal: float) -> bool:
    day = date.fromordinal(max(int(ordinal), 1))
    return 1 < day.day < monthrange(day.year, day.month)[1]


def usual_gap_days(overview: Overview) -> float | None:
    gaps = [np.diff(np.unique(overview.day[rows])) for rows in overview.wells()]
    medians = [np.median(each) for each in gaps if len(each)]
    return float(np.median(medians)) if len(medians) > len(gaps) / 10 else None


def _set_from_ends(overview: Overview) -> None:
    """Set each row's hours from its two dates, the second of which is usually its last day."""
    start, end = overview.day, overview.end
    steps = np.concatenate([[], *(start[rows[1:]] - end[rows[:-1]] for rows in overview.wells())])
    # Where the next row begins on that date, as after 1 March to 1 April, it is not this row's.
    meet, follow = np.sum(steps == 0), np.sum(steps == 1)
    is_exact: Mask = (start % 1 > 0) | (end % 1 > 0)
    is_exact |= (end > start) & (meet > follow if meet or follow else _are_firsts(start, end))
    overview.period[:] = np.round(24 * (end - start + ~is_exact), 1)
    overview.is_sure[:] = True
    is_bad = ~np.isnan(start) & ~(overview.period > 0)
    overview.reject(is_bad.nonzero()[0], "period_end", "period_end is not a date after the start")


def _are_firsts(*columns: Floats) -> bool:
    days = np.unique(columns)
    return all(date.fromordinal(int(day)).day == 1 for day in days[days >= 1])


def _set_from_spacing(overview: Overview) -> None:
    gas, hours_on, lone = overview.number("gas_rate"), overview.number("hours_on"), []
    for rows in overview.wells():
        counted, place = last_of_each_time(overview, rows)
        if len(counted) == 1:
            lone.append(rows)
            continue
        days, on = overview.day[counted], hours_on[counted]
        periods, gap_hours = _periods(days, gas[counted]), 24 * _gaps_around(days)[0]
        # Hours that are too many for one day belong to the missing days before it too.
        covers = (periods == 24) & (on > LONGEST_DAY_H) & (on <= gap_hours)
        overview.period[rows] = np.where(covers, gap_hours, periods)[place]
        overview.is_sure[rows] = True
    gap = usual_gap_days(overview) if lone else None
    for rows in lone:
        overview.period[rows] = _lone_period(overview.day[rows[0]], gap)


def _lone_period(day: float, usual_gap: float | None) -> float:
    if usual_gap is None:
        return 24 if is_mid_month(day) else np.nan
    if 28 <= usual_gap <= 31 and not is_mid_month(day):
        return calendar_hours(day)
    return 24 if abs(usual_gap - 1) <= 0.25 else np.nan


def _periods(days: Floats, gas: Floats) -> Floats:
    """Return the hours that each of a well's rows covers, or NaN where that is unknown.

    That is the gap before it or the one after, if the gap is a regular reporting interval and not
    just missing rows. Where those differ, its gas tells which.
    """
    kinds = _kinds_of_gap(days)
    if (kinds == 24).all():
        return np.full(len(days), 24.0)
    before, after = np.append(np.nan, kinds), np.append(kinds, np.nan)
    for each in (before, after):
        each[each == _MONTH] = [calendar_hours(day) for day in days[each == _MONTH]]
    hours = np.where(np.isnan(before), after, before)
    gaps_differ = np.abs(before - after) > 0
    is_plain = ~np.isnan(hours) & ~gaps_differ & (gas > 0)
    plain, log_rates = is_plain.nonzero()[0], np.log(gas[is_plain] / hours[is_plain])
    for row in gaps_differ.nonzero()[0]:
        choices, at = np.array([before[row], after[row]]), np.searchsorted(plain, row)
        if gas[row] > 0 and len(plain):
            usual = np.median(log_rates[max(at - 3, 0) : at + 3])
            hours[row] = choices[np.argmin(np.abs(np.log(gas[row] / choices) - usual))]
        else:
            hours[row] = np.nan
    # A row with missing rows on both sides gets its well's interval, if the well has only one.
    if len(cadences := set(kinds[kinds > 0].tolist())) == 1:
        could_be_a_month = (np.fmin(*_gaps_around(days)) >= 28) & ~np.vectorize(is_mid_month)(days)
        hours[np.isnan(before) & np.isnan(after) & ~could_be_a_month] = cadences.pop()
    return hours


def _kinds_of_gap(days: Floats) -> Floats:
    """Return each gap as a reporting interval in hours, or `_MONTH`, or NaN if rows are missing."""
    gaps = np.diff(days)
    kinds = np.where(np.abs(gaps - 1) <= 0.25, 24.0, np.nan)
    for at in ((gaps >= 27.9) & (gaps <= 31.1)).nonzero()[0]:
        first, second = (date.fromordinal(max(int(day), 1)) for day in days[at : at + 2])
        if first.day == second.day or not any(map(is_mid_month, days[at : at + 2])):
            kinds[at] = _MONTH
    minutes = np.where(gaps < 0.75, np.rint(gaps * 1440), 0)
    short = minutes[minutes > 0]
    # A gap is a regular interval if it comes three times in a row, or is the shortest to divide a
    # day evenly.
    running = minutes[2:][(minutes[2:] == minutes[1:-1]) & (minutes[2:] == minutes[:-2])]
    is_regular = np.isin(minutes, [*running, short[1440 % short == 0].min(initial=1e9)])
    return np.where(is_regular & (minutes > 0), minutes / 60, kinds)


def _gaps_around(days: Floats) -> tuple[Floats, Floats]:
    gaps = np.diff(days)
    return np.append(np.nan, gaps), np.append(gaps, np.nan)

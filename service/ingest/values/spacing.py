"""Work out the period that each row covers, which decides what its volume or hours can mean."""

from calendar import monthrange
from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.values.amounts import LONGEST_DAY_H
from liqload.service.ingest.values.overview import Overview, last_of_each_time

_MONTH = -1.0  # stands for a month's hours until the row's own month is looked up
_PART_DAY_H = 20


class _Series(NamedTuple):
    """The days, gas and hours on of one well's rows, in order of time.

    Days are date ordinals or day numbers, with their fractions.
    """

    days: Floats
    gas: Floats
    hours_on: Floats


class Spacing(NamedTuple):
    """The usual gap between a table's rows, and what it shows about the hours and rates.

    hours_overflow: in daily rows, the hours on are mostly more than a day.
    hours_count_up: they also never fall, as a count of days since the first production does not.
    rates_follow_hours: the rate falls with the hours on, as a calendar-day rate does.
    """

    usual_gap_days: float | None
    hours_overflow: bool = False
    hours_count_up: bool = False
    rates_follow_hours: bool = False


def set_periods(overview: Overview) -> Spacing:
    """Set the hours that each row covers from the spacing of its well's dates, and return the usual
    gap between rows, with any signs that the hours or rates are being misread.
    """
    on, down, gas = map(overview.number, ("hours_on", "hours_down", "gas_rate"))
    hours_on, gaps, daily, lone = np.where(np.isnan(on), 24 - down, on), [], [], []
    for rows in overview.wells():
        counted, place = last_of_each_time(overview, rows)
        series = _Series(overview.day[counted], gas[counted], hours_on[counted])
        if len(counted) == 1:
            lone.append(rows)
            continue
        periods = _periods(series)
        gaps.append(np.median(np.diff(series.days)))
        daily += [series] if (periods == 24).all() else []
        overview.period[rows] = _with_skipped_days(series, periods)[place]
        overview.is_sure[rows] = True
    usual_gap = float(np.median(gaps)) if gaps else None
    for rows in lone:
        overview.period[rows] = _lone_period(overview.day[rows[0]], usual_gap)
    return _judge_columns(daily, usual_gap) if daily else Spacing(usual_gap)


def set_monthly_periods(overview: Overview) -> None:
    """Set the time that each dated row covers to the hours in its calendar month."""
    dated = ~np.isnan(overview.day)
    days, place = np.unique(overview.day[dated], return_inverse=True)
    overview.period[dated] = np.array(list(map(_month_hours, days)))[place]


def _with_skipped_days(series: _Series, periods: Floats) -> Floats:
    """Return the hours that each row covers, extended over the missing days before a daily row
    whose hours on are too many for one day.
    """
    gap_hours = 24 * _gaps_around(series.days)[0]
    covers = (periods == 24) & (series.hours_on > LONGEST_DAY_H) & (series.hours_on <= gap_hours)
    return np.where(covers, gap_hours, periods)


def _lone_period(day: float, usual_gap: float | None) -> float:
    """Return the hours covered by a well's only row: a day or a month, going by the other wells'
    spacing or else by a mid-month date. Returns NaN if that is unknown.
    """
    if usual_gap is None:
        return 24 if _is_mid_month(day) else np.nan
    if 28 <= usual_gap <= 31 and not _is_mid_month(day):
        return _month_hours(day)
    return 24 if abs(usual_gap - 1) <= 0.25 else np.nan


def _judge_columns(daily: list[_Series], usual_gap: float | None) -> Spacing:
    hours = np.concatenate([each.hours_on for each in daily])
    overflows = bool(np.sum(hours > LONGEST_DAY_H) > np.sum(hours > 0) / 2)
    steps = np.concatenate([np.diff(each.hours_on) for each in daily])
    counts_up = bool(overflows and not (steps < 0).any() and np.mean(steps > 0) > 0.5)
    # Near 0 where a rate is the flowing rate, and near 1 where it is averaged over the day.
    shares = []
    for _, gas, on in daily:
        is_whole, is_part = (on >= 23) & (gas > 0), (on > 0) & (on <= _PART_DAY_H) & (gas > 0)
        if is_whole.any() and is_part.any():
            usual = np.interp(is_part.nonzero()[0], is_whole.nonzero()[0], gas[is_whole])
            shares += (np.log(gas[is_part] / usual) / np.log(on[is_part] / 24)).tolist()
    return Spacing(usual_gap, overflows, counts_up, bool(shares and np.median(shares) > 0.6))


def _periods(series: _Series) -> Floats:
    """Return the hours that each of a well's rows covers, or NaN where that is unknown.

    That is the gap before it or the one after, if the gap is a regular reporting interval and not
    just missing rows. Where those differ, its gas tells which.
    """
    kinds = _kinds_of_gap(series.days)
    if (kinds == 24).all():
        return np.full(len(series.days), 24.0)
    before, after = np.append(np.nan, kinds), np.append(kinds, np.nan)
    for each in (before, after):
        each[each == _MONTH] = [_month_hours(day) for day in series.days[each == _MONTH]]
    hours = np.where(np.isnan(before), after, before)
    gaps_differ = np.abs(before - after) > 0
    is_plain = ~np.isnan(hours) & ~gaps_differ & (series.gas > 0)
    plain, log_rates = is_plain.nonzero()[0], np.log(series.gas[is_plain] / hours[is_plain])
    for row in gaps_differ.nonzero()[0]:
        choices, at = np.array([before[row], after[row]]), np.searchsorted(plain, row)
        if series.gas[row] > 0 and len(plain):
            usual = np.median(log_rates[max(at - 3, 0) : at + 3])
            hours[row] = choices[np.argmin(np.abs(np.log(series.gas[row] / choices) - usual))]
        else:
            hours[row] = np.nan
    # A row with missing rows on both sides gets its well's interval, if the well has only one.
    if len(cadences := set(kinds[kinds > 0].tolist())) == 1:
        could_be_a_month = (np.fmin(*_gaps_around(series.days)) >= 28) & ~np.array(
            list(map(_is_mid_month, series.days))
        )
        hours[np.isnan(before) & np.isnan(after) & ~could_be_a_month] = cadences.pop()
    return hours


def _kinds_of_gap(days: Floats) -> Floats:
    """Classify each gap between a well's dates as a reporting interval in hours, a marker for one
    month, or NaN where the gap only shows that rows are missing.
    """
    gaps = np.diff(days)
    kinds = np.where(np.abs(gaps - 1) <= 0.25, 24.0, np.nan)
    for at in ((gaps >= 27.9) & (gaps <= 31.1)).nonzero()[0]:
        first, second = (date.fromordinal(max(int(day), 1)) for day in days[at : at + 2])
        if first.day == second.day or not any(map(_is_mid_month, days[at : at + 2])):
            kinds[at] = _MONTH
    minutes = np.where(gaps < 0.75, np.rint(gaps * 1440), 0)
    short = minutes[minutes > 0]
    # A gap is a regular interval if it comes three times in a row, or is the shortest to divide a
    # day evenly.
    running = minutes[2:][(minutes[2:] == minutes[1:-1]) & (minutes[2:] == minutes[:-2])]
    for cadence in {
        *running.tolist(),
        *short[1440 % short == 0].min(initial=1e9, keepdims=True).tolist(),
    }:
        if cadence:
            kinds[minutes == cadence] = cadence / 60
    return kinds


def _gaps_around(days: Floats) -> tuple[Floats, Floats]:
    gaps = np.diff(days)
    return np.append(np.nan, gaps), np.append(gaps, np.nan)


def _month_hours(ordinal: float) -> float:
    day = date.fromordinal(max(int(ordinal), 1))
    return 24.0 * monthrange(day.year, day.month)[1]


def _is_mid_month(ordinal: float) -> bool:
    """Return whether a date is neither the first nor the last of its month.

    A monthly report does not carry such dates.
    """
    day = date.fromordinal(max(int(ordinal), 1))
    return 1 < day.day < monthrange(day.year, day.month)[1]

"""Turn a meter's running total into the volume of each row, or into a rate between samples."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.header_words import words_of
from liqload.service.ingest.reading.amounts import AMOUNTS
from liqload.service.ingest.reading.overview import Overview, last_of_each_time, stretches

_RISES_FOR_ONE_FALL = 30  # a meter is changed now and then
_SECOND = 1 / 86_400


class Climb(NamedTuple):
    """One well's values in order of time, without a running total's false zeros."""

    days: Floats
    values: Floats

    @property
    def steps(self) -> Floats:
        return np.diff(self.values)


def find_dropouts(days: Floats, totals: Floats, restarts: Callable[[int, int], bool]) -> Mask:
    """Return which of a running total's zeros are false, since it then goes on where it left off.

    `restarts` says whether a total that restarts daily would do so between two of the values.
    """
    is_false = np.zeros(len(days), dtype=bool)
    for start, end in stretches(totals <= 0):
        if end == len(days) or (start and totals[end] < totals[start - 1]):
            continue
        around = [max(start - 2, 0), start - 1] if start else [end, end]
        around += [end, min(end + 1, len(days) - 1)]
        pace = (np.diff(totals[around]) / np.maximum(np.diff(days[around]), _SECOND)).max()
        if start:  # a total of more than two days' flow is not one that restarts each day
            is_false[start:end] = totals[start - 1] > 2 * pace or not restarts(start - 1, end)
        else:
            is_false[:end] = 0 < 10 * pace * max(days[end] - days[0], 1) < totals[end]
    return is_false


def climbs_of(overview: Overview, name: str) -> list[Climb]:
    values, climbs = overview.number(name), []
    for rows in overview.wells():
        rows = last_of_each_time(overview, rows[~np.isnan(values[rows])])[0]
        climbs.append(Climb(overview.day[rows], values[rows]))
    return climbs


def could_be_running(climbs: list[Climb]) -> bool:
    count = rises = restarts = falls = 0
    for climb in climbs:
        steps = np.diff(values := climb.values[climb.values > 0])
        # After a restart, the total is about what one row adds.
        least = 3 * np.median(steps[steps > 0]) if (steps > 0).any() else 0
        is_restart = (steps < 0) & (values[1:] <= least)
        count, rises = count + len(climb.steps), rises + int((steps > 0).sum())
        restarts, falls = restarts + is_restart.sum(), falls + ((steps < 0) & ~is_restart).sum()
    is_steady = falls <= rises / _RISES_FOR_ONE_FALL and restarts <= rises / 2.5
    return bool(rises >= max(count / 2, 1) and is_steady)


def running_columns(overview: Overview) -> list[str]:
    readers = overview.layout.numbers
    return ["gas_rate"] + [
        name
        for name in (*AMOUNTS[1:], "hours_on")
        if name in readers
        and (name == "hours_on" or ((unit := readers[name].unit) and unit.is_volume))
        and could_be_running(climbs_of(overview, name))
    ]


def take_differences(overview: Overview, day_start: float) -> None:
    """Give each row its totals' rise since the last, and its hours. `day_start` is in days."""
    names = running_columns(overview)
    is_daily = "today" in words_of(overview.layout.columns["gas_rate"].header)
    for rows in list(overview.wells()):
        if len(rows := rows[~np.isnan(overview.number("gas_rate")[rows])]):
            for name in names:
                _bridge_dropouts(overview, name, rows, day_start, "hours_on" not in names)
        if len(rows := rows[~np.isnan(overview.day[rows])]):
            _difference_well(overview, names, rows, day_start, is_daily)


def _bridge_dropouts(
    overview: Overview, name: str, rows: Indices, day_start: float, has_own_hours: bool
) -> None:
    """Replace a total's false zeros, so that its rise is shared among the rows by their hours."""
    rows = last_of_each_time(overview, rows)[0]
    days, totals, hours = overview.day[rows], overview.number(name), overview.number("hours_on")

    def restarts(before: int, after: int) -> bool:
        starts = (np.floor(days[[before, after]] - at + _SECOND) for at in (day_start, 0))
        return bool((days % 1).any() and any(first < second for first, second in starts))

    if not (is_false := find_dropouts(days, totals[rows], restarts)).any():
        return
    is_leading = np.cumsum(~is_false) == 0
    overview.reject(rows[is_leading], name, "the running total reads zero, and then far more")
    clock = np.cumsum(hours[rows]) if has_own_hours and not np.isnan(hours[rows]).any() else days
    bridged = np.interp(clock, clock[~is_false], totals[rows[~is_false]])
    shared = is_false | np.append(False, (is_false & ~is_leading)[:-1])
    values = np.where(is_false, bridged, totals[rows])
    overview.correct(name, rows[shared], values[shared], "total_dropped_out")


def _difference_well(
    overview: Overview, names: list[str], rows: Indices, day_start: float, is_daily: bool
) -> None:
    counted, place = last_of_each_time(overview, rows)
    day, gas = overview.day[counted], overview.number("gas_rate")[counted]
    has_fallen = np.append(False, np.diff(gas) < 0)
    restart = _last_restarts(day, has_fallen, day_start, is_daily)
    before = np.append(np.nan, day[:-1])
    is_after_restart = ~np.isnan(restart) & ~(before > restart + _SECOND)
    # A row at the very moment of the restart may hold the last total, or the first zero.
    at_restart = np.abs(day - restart) < _SECOND
    is_after_restart &= ~at_restart | has_fallen
    hours = 24 * (day - np.where(is_after_restart, restart, before))
    for name in names:
        values = overview.number(name)[counted]
        rise = np.where(is_after_restart, values, np.diff(values, prepend=np.nan))
        overview.correct(name, rows, rise[place], "running_total")
    overview.period[rows], overview.is_sure[rows] = np.round(hours, 6)[place], True
    reason = (
        "the running total has fallen, so this row's volume is unknown; if the meter restarts at "
        "the same time each day, set day_starts_at to that time"
    )
    overview.reject(rows[(has_fallen & ~is_after_restart)[place]], "gas_rate", reason)
    reason = "a running total starts here, so there is no earlier value to take from it"
    overview.reject(rows[~(hours > _SECOND)[place]], "gas_rate", reason)


def _last_restarts(day: Floats, has_fallen: Mask, day_start: float, is_daily: bool) -> Floats:
    """Return when a total that restarts daily or monthly last did so before each row, or NaN."""
    falls = has_fallen.nonzero()[0]
    if (day % 1 == 0).all():  # a date's total is that at the end of its day
        months = np.array([d - date.fromordinal(max(int(d), 1)).day for d in day.tolist()])
        is_monthly = len(falls) and (months[falls] >= day[falls - 1]).all()
        return months if is_monthly else np.full(len(day), np.nan)
    for offset in (day_start, 0.0) if len(falls) or is_daily else ():
        starts = np.floor(day - offset + _SECOND) + offset
        if (day[falls - 1] < starts[falls] + _SECOND).all() and _restarts_daily(starts, has_fallen):
            return starts
    return np.full(len(day), np.nan)


def _restarts_daily(starts: Floats, has_fallen: Mask) -> bool:
    """Return whether a total falls on at least half of the days, and not only at a new meter."""
    return bool(has_fallen.sum() >= np.count_nonzero(np.diff(starts)) / 2)

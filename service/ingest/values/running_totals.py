"""Turn a meter's running total into the volume of each row."""

from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.header_words import ideas_in, words_of
from liqload.service.ingest.values.overview import Overview, last_of_each_time
from liqload.service.language import questions
from liqload.service.language.errors import Need, UnclearError
from liqload.service.language.spellings import Spellings
from liqload.service.language.units import MSCF_M3
from liqload.service.language.vocabulary import RATES

# A real well's gas does not rise in this many rows. Fewer are suspicious if it also doubles.
_RISES_TO_DOUBT, _RISES_IF_DOUBLED = 9, 6
_RISES_UNDER_TOTAL, _RISES_UNDER_TODAY = 4, 2
_RISES_TO_BE_SURE = 28  # under "Total gas", which may as well be each day's total
_RISES_FOR_ONE_FALL = 30  # a meter is changed now and then
_MORE_THAN_A_DAYS_GAS = 200_000 * MSCF_M3
_A_LARGE_DAYS_GAS = 10_000 * MSCF_M3
_LEAST_DAILY_RISE = 5 * MSCF_M3  # less than this would be no well's gas
_SECOND = 1 / 86_400


class _Shape(NamedTuple):
    """The traits of a column's rises and falls that show whether it is a running total.

    `longest` is the most rises that one well has.

    counts_steadily: it rises in even steps, from about zero within a day or at a very high level.
    is_creeping: its rises are too small to be a well's gas, and its values are not too large.
    is_too_large: no well could make even the least of its values in one row's time.
    """

    could_be_running: bool
    longest: int
    has_doubled: bool
    is_within_days: bool
    counts_steadily: bool
    is_creeping: bool
    is_too_large: bool


def is_running_total(overview: Overview, spellings: Spellings) -> bool:
    """Return whether the gas column is a running total. Raises `UnclearError` if in doubt."""
    header, gas = overview.sheet.columns["gas_rate"].header, overview.number("gas_rate")
    if "running" in ideas_in(header, spellings):
        return True
    shape, words = _shape(overview, gas), words_of(header)
    if not (shape.could_be_running and shape.longest):
        return False
    is_striking = shape.longest >= (_RISES_IF_DOUBLED if shape.has_doubled else _RISES_TO_DOUBT)
    if "today" in words and shape.is_within_days and shape.longest >= _RISES_UNDER_TODAY:
        return True
    if shape.is_creeping:
        return False
    is_long = shape.longest >= _RISES_TO_BE_SURE and np.nanmax(gas) > _A_LARGE_DAYS_GAS
    if "total" in words and is_long and shape.has_doubled:
        return True
    is_hinted = "total" in words and shape.longest >= _RISES_UNDER_TOTAL
    if is_striking or is_hinted or shape.counts_steadily or shape.is_too_large:
        text = f"'{header}' keeps rising. What does each row hold?"
        need = Need(
            f"column '{header}' keeps rising, as a meter's running total does; settle it with "
            "--volumes running_total or --volumes per_row",
            "volumes",
            ("--volumes", "running_total/per_row"),
            questions.of_option(text, "volumes", ["running_total", "per_row"]),
        )
        raise UnclearError.of([need])
    return False


def take_differences(overview: Overview, day_start: float) -> None:
    """Convert cumulative gas, and any other cumulative column, to each row's own amount by
    subtracting the well's previous row, or nothing after a daily or monthly reset, and set the
    hours that each row covers. Rows whose amount is unknown are rejected.

    `day_start` is the start of the contract day, as a fraction of a day after midnight.
    """
    readers = overview.sheet.number_readers
    names = ["gas_rate"] + [
        name
        for name in (*RATES[1:], "oil_rate", "lift_gas_rate", "hours_on")
        if name in readers
        and (name == "hours_on" or ((unit := readers[name].unit) and unit.is_volume))
        and _shape(overview, overview.number(name)).could_be_running
    ]
    for name in names:
        overview.sheet.note(f"'{overview.sheet.columns[name].header}'", "is a running total")
    is_daily = "today" in words_of(overview.sheet.columns["gas_rate"].header)
    for rows in list(overview.wells()):
        rows = rows[~np.isnan(overview.number("gas_rate")[rows])]
        if len(rows):
            _difference_well(overview, names, rows, day_start, is_daily)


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
    """Return, for each row, when a cumulative meter that resets daily or monthly last went back to
    zero, or NaN if it shows no such pattern.
    """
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
    """Return whether a meter's running total resets daily, shown by a fall on at least half of the
    days and not only when the meter is changed.
    """
    return bool(has_fallen.sum() >= np.count_nonzero(np.diff(starts)) / 2)


def _shape(overview: Overview, values: Floats) -> _Shape:
    steps_in_all = rises = restarts = other_falls = longest = 0
    has_doubled = is_within_days = counts_steadily = False
    is_creeping = is_too_large = True
    for rows in overview.wells():
        rows = last_of_each_time(overview, rows[~np.isnan(values[rows])])[0]
        steps = np.diff(values[rows])
        steps_in_all += len(steps)
        if not (is_rise := steps > 0).any():
            other_falls += int((steps < 0).sum())
            continue
        # After a restart, the total is about what one row adds.
        is_restart = (steps < 0) & (values[rows[1:]] <= 3 * np.median(steps[is_rise]))
        rises, restarts = rises + int(is_rise.sum()), restarts + int(is_restart.sum())
        other_falls += int(((steps < 0) & ~is_restart).sum())
        longest = max(longest, int(is_rise.sum()))
        has_doubled |= bool(values[rows].max() >= 2 * values[rows].min())
        gaps = np.diff(overview.day[rows])
        is_within_days |= bool(gaps.min() < 0.75)
        days, pace = max(np.median(gaps), 1), np.median((steps / gaps)[is_rise])
        lowest, highest = values[rows].min() / days, values[rows].max() / days
        is_even = len(steps) >= _RISES_UNDER_TOTAL and (abs(steps / gaps / pace - 1) < 0.25).all()
        is_from_zero = gaps.max() < 0.75 and highest >= 3 * lowest
        counts_steadily |= bool(is_even and (is_from_zero or lowest > _A_LARGE_DAYS_GAS))
        is_level = highest < min(2 * lowest, _A_LARGE_DAYS_GAS)
        is_creeping &= bool(is_level and pace < _LEAST_DAILY_RISE)
        is_too_large &= bool(lowest > _MORE_THAN_A_DAYS_GAS)
    could_be_running = (
        rises >= max(steps_in_all / 2, 1)
        and other_falls <= rises / _RISES_FOR_ONE_FALL
        and restarts <= rises / 2.5
    )
    traits = has_doubled, is_within_days, counts_steadily, is_creeping, is_too_large
    return _Shape(could_be_running, longest, *traits)

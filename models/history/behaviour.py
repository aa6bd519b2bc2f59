"""Follow a well's slumps, and the swings of a well that cycles."""

import numpy as np

from liqload.models.history.day import DayRecord
from liqload.models.history.finding import CYCLING, NOT_A_SLUMP, RECOVERED, SETTLED, Found
from liqload.models.history.recent import KEPT_DAYS, Recent, remember
from liqload.models.history.thresholds import Thresholds

_ONSET_DAYS = 8
# Loading runs away. A fall is given this many days to deepen, for each 1% that it is down.
_DAYS_PER_PERCENT = 0.6


class Tracker:
    """A well's last good days, the fall that has followed them, and its swings.

    began, days, lost_gas: those of the present run of low days, or 0.
    choked_above: the wellhead pressure halfway through its last rise.
    dropped_on: the last day on which the gas fell by a large step, from a rate that was not short.
    """

    rates: Recent
    pressures: Recent
    critical_rates: Recent
    good_rate: float
    good_pressure: float
    good_critical: float
    began: int
    days: int
    lost_gas: float
    dropped_on: int
    choked_above: float
    last_share: float
    swings: Recent
    last_gas: float
    last_pressure: float
    last_step: float


def is_cycling(tracker: Tracker, found: Found, day: DayRecord, limits: Thresholds) -> bool:
    """Take a flowing day, and return whether the well's gas swings from day to day.

    A swing is a large step, either against the pressure or straight back again.
    """
    step = day.gas - tracker.last_gas if tracker.last_gas else 0.0
    if abs(step) < limits.step * max(day.gas, tracker.last_gas, found.figures.usual_gas):
        step = 0.0
    is_swing = step * (day.pressure - tracker.last_pressure) < 0 or step * tracker.last_step < 0
    tracker.last_gas, tracker.last_pressure, tracker.last_step = day.gas, day.pressure, step
    remember(tracker.swings, 1.0 * is_swing, 1)
    needed = limits.cycling * (0.4 if found.signs.cycling else 1.0)
    return float(np.nansum(tracker.swings)) >= needed * KEPT_DAYS


def follow_fall(
    tracker: Tracker, found: Found, day: DayRecord, share: float, least: float, limits: Thresholds
) -> None:
    """Begin, extend or end a slump, on a full day that made `share` of the usual gas.

    `least` is the smallest shortfall that counts in this well.
    """
    signs, shortfall = found.signs, 1 - share
    lost = max(shortfall, 0.0) * found.figures.usual_gas * day.days
    if signs.slumping:
        _extend_slump(found, day, shortfall, lost, least, limits)
    if shortfall < limits.short:
        tracker.good_rate = remember(tracker.rates, day.rate, 1, _ONSET_DAYS)
        tracker.good_pressure = remember(tracker.pressures, day.pressure, 1, limits.lately_days)
        tracker.good_critical = remember(tracker.critical_rates, day.critical_rate, 1, _ONSET_DAYS)
    rise = day.pressure / tracker.good_pressure - 1
    has_risen = rise > limits.pressure_risen
    is_off_the_line = day.pressure > (1 + limits.off_the_line) * day.line_pressure
    was_choked_back = signs.choked_back and day.pressure > tracker.choked_above
    signs.choked_back = is_off_the_line and (has_risen or was_choked_back)
    if not was_choked_back:
        tracker.choked_above = day.pressure / (1 + rise / 2)

    is_spent = tracker.began <= found.slump.start or tracker.days > limits.sudden_days
    has_fallen_again = share < (1 - least) * found.figures.fortnight and not signs.slumping
    if shortfall < least / 2:
        tracker.began = 0
    elif not tracker.began or (is_spent and has_fallen_again):
        tracker.began, tracker.days, tracker.lost_gas = day.number, day.days, lost
    else:
        is_falling = shortfall > least and share < tracker.last_share * (1 + limits.short / 2)
        is_plain = not (
            signs.cycling or signs.too_new or signs.fewer_hours or has_risen or signs.choked_back
        )
        tracker.days, tracker.lost_gas = tracker.days + day.days, tracker.lost_gas + lost
        if is_falling and is_plain and tracker.good_rate and not (is_spent or signs.slumping):
            _begin_slump(tracker, found, day, share)
    if 1 - least < tracker.last_share and share < (1 - limits.step) * tracker.last_share:
        tracker.dropped_on = day.number
    tracker.last_share = share
    is_brief = day.number + day.days - tracker.dropped_on < limits.lately_days
    signs.too_soon = is_brief and not (day.has_hours or signs.intermittent)


def end_slump(found: Found, ending: int) -> None:
    if found.signs.slumping:
        found.signs.slumping, found.slump.ending_number = False, ending


def _begin_slump(tracker: Tracker, found: Found, day: DayRecord, share: float) -> None:
    slump, found.signs.slumping = found.slump, True
    slump.start, slump.seen, slump.last = tracker.began, day.number, day.number
    slump.onset_rate, slump.critical_rate = tracker.good_rate, tracker.good_critical
    slump.lift_gas, slump.share_when_seen, slump.lowest_rate = day.helping_gas, share, day.rate
    slump.lost_gas, slump.ending_number = tracker.lost_gas, 0
    slump.has_deepened = slump.teaches = False


def _extend_slump(
    found: Found, day: DayRecord, shortfall: float, lost: float, least: float, limits: Thresholds
) -> None:
    slump, days = found.slump, day.number - found.slump.start + 1
    slump.lowest_rate = min(slump.lowest_rate, day.rate)
    slump.has_deepened |= found.figures.lately < slump.share_when_seen * (1 - least)
    if found.signs.cycling:
        end_slump(found, CYCLING)
    elif shortfall < limits.short:
        end_slump(found, RECOVERED)
    elif not slump.has_deepened and days > _DAYS_PER_PERCENT * 100 * shortfall:
        end_slump(found, NOT_A_SLUMP)
    elif days > limits.settled_days:
        end_slump(found, SETTLED)
    else:
        slump.last, slump.lost_gas = day.number, slump.lost_gas + lost

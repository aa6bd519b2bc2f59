"""Follow the signs of liquid in a well: its casing pressure, its shut-ins, and what was seen."""

import math

import numpy as np

from liqload.models.history.day import DayRecord
from liqload.models.history.finding import Found
from liqload.models.history.recent import KEPT_DAYS, Recent, drifted, remember
from liqload.models.history.thresholds import Thresholds
from liqload.models.well.liquid_column import HEAVIEST_COLUMN_M
from liqload.models.well.model import Tubing


class Liquid:
    """What a completion's pressures have shown.

    low_casing: the casing pressure's recent lows.
    narrow_days: how long the well has flowed with no standing liquid. Enough of them prove that it
        has no choke, so that a wide gap from then on is liquid.
    lifted_until: a well that has cycled is taken to be on lift up to this day.
    seen_on: the day of the engineer's last observation, with the column and the gas at the time.
    """

    columns: Recent
    conductances: Recent
    casing_rises: Recent
    read_on: int
    low_casing: float
    narrow_days: int
    is_choke_suspected: bool
    lifted_until: int
    shut_in_on: int
    seen_on: int
    column_when_seen: float
    gas_when_seen: float


def forget_flow(liquid: Liquid) -> None:
    """Forget the last days of flow, which say nothing of the well after a stop."""
    for recent in (liquid.columns, liquid.conductances, liquid.casing_rises):
        recent.fill(math.nan)
    liquid.read_on = 0


def read_flowing(
    liquid: Liquid, found: Found, day: DayRecord, usual: Tubing, limits: Thresholds
) -> None:
    """Set the signs that the casing pressure gives on a full day of flow."""
    signs, figures, casing = found.signs, found.figures, day.casing_pressure
    signs.has_casing, unread_days = casing > 0, day.number - liquid.read_on
    if not signs.has_casing:
        signs.casing_rising = False
        if unread_days > limits.sparse_days:  # until then, the last column stands
            forget_flow(liquid)
            figures.column_share, signs.loss_in_tubing = math.nan, False
        return
    days = day.days if unread_days > limits.sparse_days else unread_days
    share, liquid.read_on = (day.column - day.carried_column) / day.depth, day.number
    share = figures.column_share = remember(liquid.columns, share, days, limits.lately_days)
    liquid.narrow_days = liquid.narrow_days + day.days if share < limits.no_choke else 0
    if liquid.narrow_days >= limits.no_choke_days:
        signs.was_clear, liquid.is_choke_suspected = True, False
    elif share * day.depth > HEAVIEST_COLUMN_M and not signs.was_clear:
        liquid.is_choke_suspected = True

    if casing < liquid.low_casing:
        liquid.low_casing = drifted(liquid.low_casing, casing, day.days, limits.lately_days)
    if not keeps_old_tubing(found, day):
        liquid.low_casing = drifted(liquid.low_casing, casing, day.days, limits.low_casing_days)
    needed = math.sqrt(day.pressure**2 + usual.resistance * day.rate**2)
    pushed_up = max(day.pressure - usual.pressure, 0.0)  # by the line or a choke, not by liquid
    rise = casing / max(needed, liquid.low_casing + pushed_up) - 1
    figures.casing_rise = remember(liquid.casing_rises, rise, day.days, limits.lately_days)
    ease = limits.eased if signs.casing_rising else 1.0
    signs.casing_rising = figures.casing_rise > ease * limits.casing_risen

    conductance = day.rate * math.sqrt(usual.resistance / (casing**2 - day.pressure**2))
    figures.conductance = remember(liquid.conductances, conductance, day.days, limits.lately_days)
    if is_choked(liquid, day) or math.isnan(share):
        # A choke keeps the conductance constant. If the reservoir fails, the gap shrinks too.
        signs.loss_in_tubing = 1 - figures.conductance > (1 - figures.lately) / 2
    else:
        signs.loss_in_tubing = share > limits.in_tubing


def read_shut_in(liquid: Liquid, found: Found, day: DayRecord, limits: Thresholds) -> None:
    """Take the column of a closed well, in which friction and chokes have dropped out."""
    signs, figures = found.signs, found.figures
    share = figures.shut_in_share = max(day.column / day.depth, 0.0)
    liquid.shut_in_on, flowing = day.number, figures.column_share
    if flowing > limits.no_choke and share < (1 - limits.gap_closed) * flowing:
        liquid.is_choke_suspected = not signs.was_clear
    signs.seen_loaded &= share > limits.against_observation
    signs.seen_clear &= share < limits.standing_shut_in


def weigh(liquid: Liquid, found: Found, day: DayRecord, limits: Thresholds) -> None:
    """Decide whether liquid stands in the well, from all that it has shown so far."""
    signs, figures = found.signs, found.figures
    signs.downhole_choke = is_choked(liquid, day)
    share = math.nan if signs.downhole_choke else figures.column_share
    _follow_observation(liquid, found, day, share, limits)
    if day.number - liquid.shut_in_on > limits.remembered_days:
        figures.shut_in_share = math.nan
    if signs.cycling:
        liquid.lifted_until = day.number + limits.lift_days
    signs.on_lift = day.has_lift or day.number < liquid.lifted_until
    least = limits.standing_on_lift if signs.on_lift else limits.standing
    ease = limits.eased if signs.liquid_stands else 1.0
    signs.liquid_is_hidden = math.isnan(share) and math.isnan(figures.shut_in_share)
    if math.isnan(share):
        least = limits.standing_on_lift if day.has_lift else limits.standing_shut_in
        signs.column_is_wide = figures.shut_in_share > least
    else:
        if signs.column_is_wide and share < ease * least:
            liquid.columns.fill(share)  # it was unloaded, so the old days are past
        # A new column must last a week, unless the record has only just begun.
        signs.column_is_wide = min(share, float(np.nanmedian(liquid.columns))) > ease * least
    is_near = figures.over_critical * math.sqrt(ease) < limits.near_critical
    is_shown = signs.column_is_wide and is_near and not signs.seen_clear
    signs.liquid_stands = signs.seen_loaded or is_shown


def keeps_old_tubing(found: Found, day: DayRecord) -> bool:
    """Return whether a well's usual tubing must stay as it was before the well loaded.

    With no depth there is no column, so that is all that shows the liquid.
    """
    return found.signs.had_fallen and found.signs.casing_rising and math.isnan(day.depth)


def is_choked(liquid: Liquid, day: DayRecord) -> bool:
    return liquid.is_choke_suspected if math.isnan(day.has_choke) else day.has_choke > 0


def _follow_observation(
    liquid: Liquid, found: Found, day: DayRecord, share: float, limits: Thresholds
) -> None:
    """Take any new observation, and drop one that is old, or that the column or gas contradicts.

    The engineer may know better than the gauges, so what they showed at the time does not count
    against it, except that a clear column ends `seen_loaded` after two weeks.
    """
    signs, gas = found.signs, found.figures.lately * found.figures.usual_gas
    if not math.isnan(day.seen_loaded):
        signs.seen_loaded, signs.seen_clear = day.seen_loaded > 0, day.seen_loaded == 0
        liquid.seen_on, liquid.column_when_seen, liquid.gas_when_seen = day.number, share, gas
        found.figures.shut_in_share = math.nan
    if math.isnan(liquid.column_when_seen):
        liquid.column_when_seen = share
    if day.number - liquid.seen_on > limits.remembered_days:
        signs.seen_loaded = signs.seen_clear = False
    is_clear = share < limits.eased * limits.against_observation
    if liquid.column_when_seen < limits.against_observation:
        is_clear &= day.number - liquid.seen_on >= KEPT_DAYS
    if is_clear or liquid.gas_when_seen < (1 - limits.far_short) * gas:
        signs.seen_loaded = False
    has_grown = share > liquid.column_when_seen + limits.against_observation
    if has_grown or gas < (1 - limits.far_short) * liquid.gas_when_seen:
        signs.seen_clear = False

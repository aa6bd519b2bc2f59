"""Fit the well model to each day, and set the day's gas against what the model expects."""

import math

import numpy as np

from liqload.models.history.day import DayRecord
from liqload.models.history.diagnosis import IS_CHRONIC, IS_LOSING, IS_NOT_LIQUID
from liqload.models.history.finding import Found
from liqload.models.history.liquid import keeps_old_tubing
from liqload.models.history.recent import KEPT_DAYS, Recent, drifted, remember
from liqload.models.history.thresholds import Thresholds
from liqload.models.well import model
from liqload.models.well.liquid_column import WATER_HEAD_PA_M
from liqload.models.well.model import Priors, Tubing, WellModel

# However well it fits, the model is no surer than this of the rate after a change.
_LEAST_DOUBT = 0.05
# The days over which the flowing pressure and the share, the well's size and its scatter are taken.
_RECENT_DAYS, _SIZE_DAYS, _SCATTER_DAYS = 5, 10, 21


class Rates:
    """A completion's recent days of flow, and its tubing on the last full one.

    shares: each day's gas over the usual gas, and `steps` their changes.
    usual_pressure, long_hours: means over two months.
    recent_share: the mean of the last few days' shares, leaving out those of a fall.
    friction, clear_head: R with dry gas, and the pressure that a clear flow's own liquid adds.
    wander: the mean square of ln(`Figures.lately`), which says how far it strays from its model.
    """

    shares: Recent
    steps: Recent
    hours: Recent
    pressures: Recent
    flowing_pressure: float
    usual_pressure: float
    long_hours: float
    friction: float
    clear_head: float
    expected_gas: float
    wander: float
    recent_share: float
    calm_days: int
    slide_days: int


def usual_tubing(rates: Rates, well: WellModel, hours: float, pressure: float) -> Tubing:
    """Return the tubing as the casing has lately shown it, or else by the dry gas traverse."""
    resistance = 1 / well.conductance**2 if well.conductance else rates.friction
    return Tubing(pressure, resistance * (24 / hours) ** 2)


def fit_flowing(
    rates: Rates, well: WellModel, found: Found, day: DayRecord, limits: Thresholds, priors: Priors
) -> None:
    """Fit the model to a full day of flow."""
    signs, figures, p = found.signs, found.figures, day.casing_pressure  # the model's p
    # The last day or two before a stop may already be partly closed, with the pressure up.
    rates.flowing_pressure = remember(rates.pressures, day.pressure, day.days, _RECENT_DAYS)
    rates.usual_pressure = drifted(rates.usual_pressure, day.pressure, day.days, limits.usual_days)
    rates.long_hours = drifted(rates.long_hours, day.hours, day.days, limits.usual_days)
    signs.fewer_hours = figures.usual_hours < limits.part_day * rates.long_hours
    rates.friction = day.friction
    rates.clear_head = WATER_HEAD_PA_M * (day.carried_column + limits.clear_column * day.depth)

    if well.age < limits.new_days and well.scale < (1 - limits.far_short) * day.gas:
        well.scale = well.conductance = 0.0  # the first days were not whole ones, so begin again
    if p > 0:
        conductance = day.rate / math.sqrt(p**2 - day.pressure**2)
        if not (keeps_old_tubing(found, day) and conductance < well.conductance):
            model.learn_tubing(well, conductance, day.days, priors)
    else:
        tubing = usual_tubing(rates, well, figures.usual_hours, day.pressure)
        gas = model.gas_today(well, tubing) if well.scale else day.gas
        p = model.flowing_pressure(tubing, gas)
    if well.scale:
        model.learn(well, day.gas, p, day.days, _if_low(rates, well, found, day, limits), priors)
        size = max(min(day.gas, 2 * well.scale), rates.expected_gas)
        well.scale = drifted(well.scale, size, day.days, _SIZE_DAYS)
    else:
        model.start(well, day.gas, p, day.reservoir_pressure, priors)
    is_given = day.reservoir_pressure > well.pressure
    if is_given:
        model.learn_reservoir_pressure(well, day.reservoir_pressure, day.days)
    signs.inflow_known |= is_given or model.pressure_move(well) > limits.pressure_risen


def compare(
    rates: Rates, well: WellModel, found: Found, day: DayRecord, limits: Thresholds
) -> tuple[float, float]:
    """Set the signs of a day's rate. Return its share of the usual gas, and the least shortfall."""
    signs, figures, hours = found.signs, found.figures, found.figures.usual_hours
    gas = day.rate * max(min(day.hours, 24.0), hours) / 24
    unpressed = _usual_gas(rates, well, hours, rates.usual_pressure)
    # A higher pressure cannot have cost more than the gas that is missing.
    usual = max(_usual_gas(rates, well, hours, day.pressure), min(gas, unpressed))
    figures.usual_gas, share = usual, gas / usual
    if rates.shares[0] > 0:
        step = abs(math.log(share / rates.shares[0]))
        figures.scatter = remember(rates.steps, step, 1, KEPT_DAYS)
        if day.casing_pressure > 0 or not signs.had_fallen:
            # A mean step is 1.13 standard deviations. An outlier counts as three.
            scatter = min(step, 3 * well.scatter + 0.01) / 1.13
            well.scatter = drifted(well.scatter, scatter, 1, min(well.age + 1, _SCATTER_DAYS))
    figures.lately = remember(rates.shares, share, day.days, limits.lately_days)
    figures.fortnight = float(np.nanmean(rates.shares))
    if signs.intermittent:
        figures.lately = figures.fortnight

    signs.too_new = well.age + day.days <= limits.new_days
    # A mean of two weeks scatters about half as much as a median of three days.
    noise = limits.scatters * well.scatter * (0.5 if signs.intermittent else 1.0)
    least = (
        max(limits.short, min(noise, limits.very_short)) + model.WEEK * well.terms[model.DEPLETION]
    )
    shortfall, ease = 1 - figures.lately, limits.eased if signs.had_fallen else 1.0
    if not (signs.had_fallen or signs.was_underperforming or signs.intermittent):
        shortfall = min(shortfall, 1 - share)  # a well does not become short on a good day
    signs.short = shortfall > ease * least and not signs.sparse
    signs.flush = figures.lately > 1 + least
    far = max(limits.far_short, least) * (limits.eased if signs.far_short else 1.0)
    signs.far_short = shortfall > far and not (signs.too_new or signs.sparse)

    before = (usual * 24 / hours + day.helping_gas) / day.critical_rate
    now = (figures.lately * usual * 24 / hours + day.helping_gas) / day.critical_rate
    # With no casing pressure to confirm it, the well is judged halfway down its fall.
    judged = now if day.casing_pressure > 0 else math.sqrt(before * now)
    figures.over_critical, signs.may_load = now, judged * math.sqrt(ease) < limits.may_load

    figures.pressure_cost = 1 - usual / unpressed
    costly = limits.pressure_cost * (limits.eased if signs.pressure_up else 1.0)
    signs.pressure_up = figures.pressure_cost > costly
    _follow_slide(rates, well, found, day, limits)
    # A slump in a sliding well is measured from where the slide has got to.
    slid = max(1 - rates.recent_share, 0.0) if rates.slide_days else 0.0
    return figures.lately if signs.intermittent else share, least + slid


def expect(rates: Rates, well: WellModel, found: Found, day: DayRecord, limits: Thresholds) -> None:
    """Work out the gas expected of a day that has its diagnosis, and the gas lost."""
    signs, figures = found.signs, found.figures
    figures.lost_gas = figures.stored_gas = 0.0
    if not well.scale:
        figures.expected_gas = figures.doubt = math.nan
        return
    if signs.stopped:
        figures.usual_gas = _usual_gas(rates, well, figures.usual_hours, rates.flowing_pressure)
    tubing = clear_tubing(rates, well, found)
    expected = max(model.sustainable_gas(well, tubing), figures.usual_gas)
    figures.expected_gas = rates.expected_gas = expected
    well.expected_pressure = model.flowing_pressure(tubing, expected)
    figures.decline = well.terms[model.DEPLETION]
    is_averaged = signs.intermittent and not signs.stopped
    figures.made_gas = figures.fortnight * figures.usual_gas if is_averaged else day.gas

    if day.rate and not signs.stopped:
        wander = min(math.log(figures.lately) ** 2, limits.far_short**2)
        memory_days = min(well.age + 1, limits.remembered_days)
        rates.wander = drifted(rates.wander, wander + 1e-9, day.days, memory_days)
    fit = min(model.doubt(well, tubing, expected) / expected, 1.0)
    gain = math.log(expected / figures.usual_gas)
    figures.doubt = math.sqrt(_LEAST_DOUBT**2 + fit**2 + 4 * rates.wander + (gain / 2) ** 2)

    if IS_CHRONIC[figures.rule] and not (signs.downhole_choke or _is_liquid_measured(found)):
        figures.expected_gas = figures.doubt = math.nan
    elif IS_LOSING[figures.rule] and (signs.stopped or not figures.stop_days):
        lost = max(expected - figures.made_gas, 0.0)
        if signs.closed:
            figures.stored_gas = min(max(model.stored_gas(well, well.pressure), 0.0), lost)
        figures.lost_gas = lost - figures.stored_gas


def clear_tubing(rates: Rates, well: WellModel, found: Found) -> Tubing:
    """Return the tubing as it would be without any liquid that has been measured in it."""
    hours, pressure = found.figures.usual_hours, rates.pressures[0]
    if _is_liquid_measured(found):
        return Tubing(pressure + rates.clear_head, rates.friction * (24 / hours) ** 2)
    return usual_tubing(rates, well, hours, pressure)


def _if_low(rates: Rates, well: WellModel, found: Found, day: DayRecord, limits: Thresholds) -> int:
    """Return what the model should make of this day if it falls short.

    A casing pressure holds whatever is in the tubing. The traverse holds only if it is clear.
    """
    if found.signs.fewer_hours and not found.signs.had_fallen:
        return model.COUNT
    if day.casing_pressure > 0:
        return model.GIVE_WAY
    if found.signs.had_fallen or 0 < rates.slide_days < 2 * limits.remembered_days:
        # The good days of an erratic well are too poor a guide to hold on to for long.
        is_sure = found.signs.slumping or day.is_intermittent or well.scatter < limits.calm_scatter
        return model.SKIP if is_sure else model.GIVE_WAY
    return model.GIVE_WAY if IS_NOT_LIQUID[found.figures.rule] else model.DISCOUNT


def _is_liquid_measured(found: Found) -> bool:
    """Return whether the flowing column shows liquid, and the inflow can say what it costs."""
    signs = found.signs
    has_liquid = (signs.liquid_stands or signs.had_fallen) and signs.loss_in_tubing
    is_column = found.figures.column_share > 0 and not signs.downhole_choke
    return has_liquid and is_column and (signs.inflow_known or signs.was_clear)


def _usual_gas(rates: Rates, well: WellModel, hours: float, pressure: float) -> float:
    gas = model.sustainable_gas(well, usual_tubing(rates, well, hours, pressure))
    return max(gas, 1e-3 * well.scale)  # other figures are shares of it


def _follow_slide(
    rates: Rates, well: WellModel, found: Found, day: DayRecord, limits: Thresholds
) -> None:
    """Notice a calm well that slips below its model, with no casing pressure to say why.

    The model would otherwise follow a slow loss down, and take it for decline.
    """
    signs, figures = found.signs, found.figures
    is_calm = (
        well.scatter < limits.calm_scatter
        and well.terms[model.DEPLETION] < limits.calm_decline
        and abs(day.pressure / rates.usual_pressure - 1) < limits.calm_pressure
        and not signs.slumping
    )
    rates.calm_days = rates.calm_days + day.days if is_calm or rates.slide_days else 0
    slip = limits.slide_ends if rates.slide_days else limits.slide_begins
    is_slipping = 1 - rates.recent_share > slip and signs.may_load and not day.casing_pressure > 0
    is_sliding = is_slipping and rates.calm_days > limits.remembered_days
    rates.slide_days = rates.slide_days + day.days if is_sliding else 0
    if not (signs.had_fallen or signs.slumping):
        rates.recent_share = drifted(rates.recent_share, figures.lately, day.days, _RECENT_DAYS)
    is_slow = rates.slide_days > 0 and figures.lately > (1 - limits.short) * rates.recent_share
    signs.sliding = is_slow and 1 - figures.lately < limits.very_short and not signs.had_fallen

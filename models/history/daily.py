"""The daily work, which is compiled: read a day's signs, fit the model, and apply the rules."""

import math
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from liqload.models.compiled import as_records, blank, compile_entry, layout
from liqload.models.history import behaviour, gauges, liquid, rates, stops
from liqload.models.history.day import Day, DayRecord
from liqload.models.history.diagnosis import (
    IS_FALL,
    IS_UNDERPERFORMING,
    NEEDS_WHOLE_DAY,
    first_rule,
)
from liqload.models.history.finding import GAP, NOT_A_SLUMP, RECOMPLETED, RECOVERED, SHUT_IN, Found
from liqload.models.history.recent import KEPT_DAYS, remember
from liqload.models.history.thresholds import Thresholds
from liqload.models.limits import Mask
from liqload.models.well import model
from liqload.models.well.model import Priors, WellModel

_USUAL_HOURS_DAYS = 9


class Memory:
    """All that is carried from one of a well's days to the next."""

    found: Found
    model: WellModel
    before_fall: WellModel
    rates: rates.Rates
    liquid: liquid.Liquid
    stops: stops.Stops
    behaviour: behaviour.Tracker
    gauges: gauges.Gauges
    last_day: int
    completion: int


_NEW = blank(Memory)
for _name in ("column_share", "shut_in_share", "over_critical", "scatter"):
    _NEW["found"]["figures"][_name] = math.nan
_NEW["found"]["figures"]["usual_hours"], _NEW["found"]["signs"]["too_new"] = 24, True


def take_days(
    memory: np.ndarray, days: Sequence[Day], limits: Thresholds, priors: Priors
) -> np.ndarray:
    """Take a well's next days into its one `Memory`, and return a `Found` record for each."""
    fields = attrgetter(*layout(DayRecord).names or ())
    records = np.array(list(map(fields, days)), layout(DayRecord))
    found, flags = np.zeros(len(days), layout(Found)), memory["found"]["signs"].view(np.bool_)
    run = compile_entry(_entry)
    run(memory, _NEW, flags, records, found, as_records(limits), as_records(priors))
    return found


def warm_up() -> None:
    """Compile the daily work now, or load it, so that no request has to wait for that."""
    take_days(blank(Memory), [], Thresholds(), Priors())


def _entry(version: int) -> Callable[..., None]:
    def run(
        memory: Any, new: Any, flags: Mask, days: Any, found: Any, limits: Any, priors: Any
    ) -> None:
        assert version  # so that Numba keys its cache on it
        for place, day in enumerate(days):
            well, is_first = memory[0], not memory[0].last_day
            found[place] = well.found
            is_lost = day.number - day.days - well.last_day > limits[0].remembered_days
            if is_first or is_lost or (day.rate and day.completion != well.completion):
                memory[0] = new[0]  # nothing holds after a new string, or half a year unread
                behaviour.end_slump(found[place], GAP if is_lost else RECOMPLETED)
                well.found.slump, well.completion = found[place].slump, day.completion
            _take(well, flags, day, limits[0], priors[0])
            # A few hours cannot show that a well is down, closed or short of hours.
            is_early = NEEDS_WHOLE_DAY[well.found.figures.rule] or well.found.signs.part_day
            if day.is_whole or is_first or not is_early:
                found[place] = well.found

    return run


def _take(well: Memory, flags: Mask, day: DayRecord, limits: Thresholds, priors: Priors) -> None:
    """Diagnose a well's next day.

    In order: move the model on, check the gauges, take the day as a stop or as flow, weigh the
    liquid, apply the rules, update the state, and work out the expected and the lost gas. Signs and
    figures are changed in place, so each is yesterday's until its step. `flags` is a view of the
    same `Signs`, as an array.
    """
    found, signs, gap = well.found, well.found.signs, day.number - well.last_day
    signs.sparse = max(gap if well.last_day else 0, day.days) > limits.sparse_days
    if signs.sparse:
        behaviour.end_slump(found, GAP)
        well.behaviour.began, well.behaviour.days = day.number, gap  # no fall across it is sudden
        well.rates.shares.fill(math.nan)
    if well.model.scale:
        model.advance(well.model, day.gas, gap, priors)
    well.last_day, had_stopped = day.number, signs.stopped

    day.casing_pressure = gauges.usable_casing(well.gauges, day)
    is_idle = stops.follow_stop(well.stops, found, day, limits)
    signs.frozen = day.rate > 0 and gauges.are_frozen(well.gauges, day)
    if signs.stopped:
        _take_stop(well, day, limits, priors)
    elif not (is_idle or signs.frozen):
        if had_stopped:
            well.rates.shares.fill(math.nan)
            well.behaviour.last_share = 1.0  # so that a low first day may be a part day
            liquid.forget_flow(well.liquid)
        _take_flow(well, day, limits, priors)
    liquid.weigh(well.liquid, found, day, limits)

    found.figures.rule = first_rule(flags)
    if not (signs.stopped or signs.frozen):
        had_fallen, signs.had_fallen = signs.had_fallen, IS_FALL[found.figures.rule]
        is_sure = had_fallen or day.has_hours or day.days > 1
        if signs.had_fallen and not (had_fallen or signs.has_casing):
            _unlearn_fall(well, limits)
        signs.was_underperforming |= IS_UNDERPERFORMING[found.figures.rule]
        signs.was_underperforming &= signs.short and not signs.had_fallen
        signs.fall_confirmed = signs.had_fallen and is_sure
        _let_slump_teach(found, day, limits)
    rates.expect(well.rates, well.model, found, day, limits)


def _take_flow(well: Memory, day: DayRecord, limits: Thresholds, priors: Priors) -> None:
    found, signs, hours = well.found, well.found.signs, min(day.hours, 24.0)
    found.figures.usual_hours = remember(well.rates.hours, hours, day.days, _USUAL_HOURS_DAYS)
    signs.part_day = day.hours < limits.part_day * found.figures.usual_hours
    signs.cycling = behaviour.is_cycling(well.behaviour, found, day, limits)
    is_on_a_timer = day.number <= well.stops.timer_until
    signs.intermittent = day.is_intermittent or signs.cycling or is_on_a_timer
    if not signs.part_day:
        if not well.behaviour.began:
            well.before_fall = well.model
        rates.fit_flowing(well.rates, well.model, found, day, limits, priors)
        share, least = rates.compare(well.rates, well.model, found, day, limits)
        usual = rates.usual_tubing(well.rates, well.model, 24.0, well.rates.usual_pressure)
        liquid.read_flowing(well.liquid, found, day, usual, limits)
        was_slumping = signs.slumping
        behaviour.follow_fall(well.behaviour, found, day, share, least, limits)
        if was_slumping and found.slump.ending_number == RECOVERED:  # its low days are past
            remember(well.rates.shares, share, limits.lately_days)
            found.figures.lately, signs.short, signs.far_short = share, False, False
        signs.short |= signs.slumping


def _take_stop(well: Memory, day: DayRecord, limits: Thresholds, priors: Priors) -> None:
    found, signs, days = well.found, well.found.signs, well.found.figures.stop_days
    flowing_pressure = well.rates.flowing_pressure
    stops.judge_stop(well.stops, found, day, flowing_pressure, limits)
    if days > KEPT_DAYS:
        behaviour.end_slump(found, SHUT_IN)
    # A tubing gauge that has not risen may be reading the line, beyond the valve.
    has_built_up = signs.closed and stops.has_built_up(day, flowing_pressure, limits)
    is_read = day.casing_pressure > 0 and day.depth > 0 and (has_built_up or not signs.closed)
    signs.liquid_in_stop = is_read and day.column > limits.standing * day.depth
    if is_read and signs.closed and days - day.days < 2 <= days:  # its second whole day
        liquid.read_shut_in(well.liquid, found, day, limits)
    # With no casing pressure, liquid in the tubing would hide the reservoir's.
    pressure = day.pressure if has_built_up and not signs.had_fallen else math.nan
    pressure = day.casing_pressure if day.casing_pressure > 0 else pressure
    if well.model.scale and pressure > 0:
        model.learn(well.model, 0.0, pressure, day.days, model.COUNT, priors)


def _unlearn_fall(well: Memory, limits: Thresholds) -> None:
    """Take back what the model learned from the first days of a fall, before it was called."""
    fall, terms = well.behaviour, well.model.terms
    if fall.began and fall.days <= 2 * limits.sudden_days and well.before_fall.scale:
        for term, value in enumerate(well.before_fall.terms):
            terms[term] = value
        terms[model.OPEN_FLOW] -= terms[model.DEPLETION] * well.before_fall.scale * (fall.days - 1)


def _let_slump_teach(found: Found, day: DayRecord, limits: Thresholds) -> None:
    """Count a slump as a measurement of the critical rate, once it has been loading for days."""
    slump = found.slump
    if found.signs.slumping and found.signs.had_fallen:
        slump.teaches |= day.number - slump.seen + 1 >= limits.lately_days
    elif slump.ending_number == NOT_A_SLUMP:
        slump.teaches = False

"""Convert volumes and rates to the flowing rates that the physics needs, for files and the API."""

from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.language.presentation import round_all
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.vocabulary import RATES
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.readings import Readings
from liqload.service.settings import Settings

LONGEST_DAY_H = 25  # when the clocks go back
SHORTEST_MONTH_H = 28 * 24
AMOUNTS = (*RATES, "oil_rate", "liquid_rate", "lift_gas_rate")
_AS_WRITTEN = ReadOptions()


class Periods(NamedTuple):
    """The hours that each row covers, or NaN. Those that are not `is_sure` are only likely."""

    hours: Floats
    is_sure: Mask


def add_numbers(
    readings: Readings,
    columns: dict[str, Numbers],
    settings: Settings,
    periods: Periods,
    options: ReadOptions = _AS_WRITTEN,
) -> None:
    """Put columns into a batch as flowing rates, flagging or rejecting what is in doubt."""
    findings = readings.findings
    for name, column in columns.items():
        readings.numbers[name] = column.values
        if column.unreadable:
            readings.unreadable[name] = column.unreadable
        is_used = name.endswith("pressure") and name != "line_pressure"
        if is_used and "atmospheric_pressure" not in settings.model_fields_set:
            findings.flag("assumed_atmospheric_pressure", column.is_relative & (column.values > 0))
    if "gas_rate" in columns:
        periods = _keep_periods(readings, periods)
        _shares_as_hours(readings, columns, periods)
        _settle_hours(readings, columns["gas_rate"], periods)
        for name in AMOUNTS:
            if name in columns:  # a total of liquids must not reject a rate that stands without it
                own = _or_days(periods, columns["gas_rate"]) if name == "liquid_rate" else periods
                _as_flowing_rate(readings, name, columns[name], own, options.rates)
        _note_long_periods(readings, columns["gas_rate"], periods)
        if options.gas_includes_lift:
            _take_out_lift_gas(readings)
    _settle_liquids(readings)
    if "condensate_rate" in readings.numbers:
        findings.flag("assumed_no_condensate", np.isnan(readings.numbers["condensate_rate"]))
    # Round the numbers as they will be stored, so that scoring them again gives the same answer.
    readings.numbers = {k: round_all(v, INPUT_DIGITS) for k, v in readings.numbers.items()}


def _keep_periods(readings: Readings, periods: Periods) -> Periods:
    """Return the rows' periods with those that they state, and keep the long ones as inputs."""
    stated = readings.numbers.pop("hours_covered", np.nan)
    is_stated = ~np.isnan(stated)
    periods = Periods(np.where(is_stated, stated, periods.hours), periods.is_sure | is_stated)
    if (is_kept := (periods.hours > LONGEST_DAY_H) | (periods.hours <= 0)).any():
        readings.numbers["hours_covered"] = np.where(is_kept, periods.hours, np.nan)
    return periods


def _or_days(rows: Periods, gas: Numbers) -> Periods:
    return Periods(np.where(np.isnan(rows.hours) & ~gas.is_volume, 24, rows.hours), rows.is_sure)


def _settle_liquids(readings: Readings) -> None:
    numbers = readings.numbers

    def fill_in(name: str, values: Floats) -> Mask:
        is_blank = np.isnan(readings.number(name))
        numbers[name] = np.where(is_blank, values, readings.number(name))
        return is_blank & ~np.isnan(values)

    if (oil := numbers.pop("oil_rate", None)) is not None:
        numbers["condensate_rate"] = np.nan_to_num(oil) + readings.number("condensate_rate")
        fill_in("condensate_rate", oil)
    for liquid in ("condensate", "water"):
        if (ratio := numbers.pop(f"{liquid}_gas_ratio", None)) is not None:
            fill_in(f"{liquid}_rate", ratio * readings.number("gas_rate"))
    if (total := numbers.pop("liquid_rate", None)) is not None:
        # Less than the condensate, it cannot include it.
        rest = total - np.nan_to_num(readings.number("condensate_rate"))
        is_taken = fill_in("water_rate", np.where(rest < 0, total, rest))
        readings.findings.flag("assumed_water_from_liquids", is_taken)


def _shares_as_hours(readings: Readings, columns: dict[str, Numbers], periods: Periods) -> None:
    whole = _or_days(periods, columns["gas_rate"]).hours
    for name in columns.keys() & {"hours_on", "hours_down"}:
        values, is_share = columns[name].values, columns[name].is_relative
        readings.findings.reject(is_share & (values > 1.05), name, f"{name} is over 100%")
        readings.numbers[name] = np.where(is_share & (values != 0), values * whole, values)


def _settle_hours(readings: Readings, gas: Numbers, periods: Periods) -> None:
    findings, hours = readings.findings, readings.number("hours_on")
    if "hours_down" in readings.numbers:
        left = _or_days(periods, gas).hours - readings.numbers["hours_down"]
        reason = "gas is flowing, but hours_down is all of the row's period"
        findings.reject(np.isnan(hours) & (left <= 0) & (gas.values > 0), "hours_down", reason)
        hours = readings.numbers["hours_on"] = np.where(np.isnan(hours), np.maximum(left, 0), hours)
    too_long = periods.is_sure & (hours > periods.hours + np.minimum(periods.hours / 20, 1))
    reason = "hours_on is more than the {:g} hours of its row"
    findings.reject(too_long, "hours_on", lambda row: reason.format(periods.hours[row]))
    is_closed = np.isnan(gas.values) & (hours == 0)
    is_closed[list(gas.unreadable)] = False
    readings.numbers["gas_rate"] = np.where(is_closed, 0, gas.values)


def _as_flowing_rate(
    readings: Readings, name: str, column: Numbers, periods: Periods, rates: str | None
) -> None:
    findings, hours, values = readings.findings, readings.number("hours_on"), readings.numbers[name]
    used = (readings.numbers["gas_rate"] > 0) & (values > 0)
    volume, rate = used & column.is_volume, used & ~column.is_volume
    untimed = volume & np.isnan(hours)
    for each in ("hours_on", "hours_down"):
        untimed[list(readings.unreadable.get(each, ()))] = False
    reason = f"{name} is a volume, and needs hours_on where the rows do not show its period"
    findings.reject(untimed & np.isnan(periods.hours), "hours_on", reason)
    findings.flag("assumed_24_hours", untimed & (periods.hours == 24))
    findings.flag("assumed_whole_period", untimed & (periods.hours != 24))
    flowed = np.where(hours > 0, hours, np.nan_to_num(periods.hours, nan=24))

    # A day's hours belong to a day, however far apart the rows are.
    whole = np.where((hours <= LONGEST_DAY_H) & ~(periods.hours < 24), 24, periods.hours)
    if rates == "calendar":
        reason = "a calendar-day rate needs hours_on, and rows that show its period"
        findings.reject(rate & np.isnan(hours * whole), "hours_on", reason)
        values = np.where(rate, values * whole / flowed, values)
    else:
        findings.flag("part_day", rate & (hours < np.fmin(whole, 24)))
    readings.numbers[name] = np.where(volume, values / (flowed / 24), values)


def _note_long_periods(readings: Readings, gas: Numbers, periods: Periods) -> None:
    """Give a volume of several days its hours, so that lost gas is counted for all those days."""
    hours = readings.number("hours_on")
    is_long = (periods.hours > LONGEST_DAY_H) & (periods.hours < SHORTEST_MONTH_H)
    if (chosen := is_long & np.isnan(hours) & gas.is_volume & (gas.values > 0)).any():
        readings.numbers["hours_on"] = np.where(chosen, periods.hours, hours)


def _take_out_lift_gas(readings: Readings) -> None:
    total = readings.numbers["gas_rate"]
    formation = total - np.nan_to_num(readings.number("lift_gas_rate"))
    reason = "the gas is said to include the lift gas, but is less than it"
    readings.findings.reject((total > 0) & (formation < 0), "lift_gas_rate", reason)
    readings.numbers["gas_rate"] = np.where(total > 0, formation, total)

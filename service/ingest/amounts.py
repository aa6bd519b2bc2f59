"""Volumes and rates as the flowing rates that the physics needs. Files and the API share this."""

from typing import NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.numbers import Numbers
from liqload.service.language.presentation import round_all
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.vocabulary import RATES
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.readings import Readings
from liqload.service.settings import Settings

LONGEST_DAY_H = 25  # when the clocks go back
_AS_WRITTEN = ReadOptions()


class Periods(NamedTuple):
    """The hours that each row covers, or NaN. They are `sure` where its neighbours show them."""

    hours: Floats
    is_sure: Mask

    @classmethod
    def days(cls, where: Mask, is_sure: bool) -> Self:
        return cls(np.where(where, 24.0, np.nan), where & is_sure)


def add_numbers(
    readings: Readings,
    columns: dict[str, Numbers],
    settings: Settings,
    periods: Periods,
    options: ReadOptions = _AS_WRITTEN,
) -> None:
    findings = readings.findings
    for name, column in columns.items():
        readings.numbers[name] = column.values
        if column.unreadable:
            readings.unreadable[name] = column.unreadable
        is_used = name.endswith("pressure") and name != "line_pressure"
        if is_used and "atmospheric_pressure" not in settings.model_fields_set:
            findings.flag("assumed_atmospheric_pressure", column.is_gauge & (column.values > 0))
    if "gas_rate" in columns:
        _settle_hours(readings, columns["gas_rate"], periods)
        for name in (*RATES, "lift_gas_rate"):
            if name in columns:
                _as_flowing_rate(
                    readings, name, columns[name], periods, options.rates == "calendar"
                )
        if options.gas_includes_lift:
            _take_out_lift_gas(readings)
    if "condensate_rate" in columns:
        findings.flag("assumed_no_condensate", np.isnan(readings.numbers["condensate_rate"]))
    # As they will be stored, so that scoring them again gives the very same answer.
    readings.numbers = {
        name: round_all(each, INPUT_DIGITS) for name, each in readings.numbers.items()
    }


def _settle_hours(readings: Readings, gas: Numbers, periods: Periods) -> None:
    """Downtime gives the hours on, and no hours on with no gas is a shut-in."""
    findings, hours = readings.findings, readings.number("hours_on")
    if "hours_down" in readings.numbers:
        whole = np.where(np.isnan(periods.hours) & ~gas.is_volume, 24, periods.hours)
        left = whole - readings.numbers["hours_down"]
        reason = "gas is flowing, but hours_down is all of the row's period"
        findings.reject(np.isnan(hours) & (left <= 0) & (gas.values > 0), "hours_down", reason)
        hours = readings.numbers["hours_on"] = np.where(np.isnan(hours), np.maximum(left, 0), hours)
    too_long = periods.is_sure & (hours > periods.hours + np.minimum(periods.hours / 20, 1))
    findings.reject(
        too_long,
        "hours_on",
        lambda i: f"hours_on is more than the {periods.hours[i]:g} hours of its row",
    )
    is_closed = np.isnan(gas.values) & (hours == 0)
    is_closed[list(gas.unreadable)] = False
    readings.numbers["gas_rate"] = np.where(is_closed, 0, gas.values)


def _as_flowing_rate(
    readings: Readings, name: str, column: Numbers, periods: Periods, is_calendar: bool
) -> None:
    findings, hours, values = readings.findings, readings.number("hours_on"), readings.numbers[name]
    used = (readings.numbers["gas_rate"] > 0) & (values > 0)
    volume, rate = used & column.is_volume, used & ~column.is_volume
    untimed = volume & np.isnan(hours)
    untimed[
        [*readings.unreadable.get("hours_on", ()), *readings.unreadable.get("hours_down", ())]
    ] = False
    reason = f"{name} is a volume, and needs hours_on where the rows do not show its period"
    findings.reject(untimed & np.isnan(periods.hours), "hours_on", reason)
    findings.flag("assumed_24_hours", untimed & (periods.hours == 24))
    findings.flag("assumed_whole_period", untimed & (periods.hours != 24))
    flowed = np.where(hours > 0, hours, np.nan_to_num(periods.hours, nan=24))

    # A day's hours belong to a day, however far apart the rows are.
    whole = np.where((hours <= LONGEST_DAY_H) & ~(periods.hours < 24), 24, periods.hours)
    if is_calendar:
        reason = "a calendar-day rate needs hours_on, and rows that show its period"
        findings.reject(rate & np.isnan(hours * whole), "hours_on", reason)
        values = np.where(rate, values * whole / flowed, values)
    else:
        findings.flag("part_day", rate & (hours < np.fmin(whole, 24)))
    readings.numbers[name] = np.where(volume, values / (flowed / 24), values)


def _take_out_lift_gas(readings: Readings) -> None:
    total = readings.numbers["gas_rate"]
    formation = total - np.nan_to_num(readings.number("lift_gas_rate"))
    reason = "the gas is said to include the lift gas, but is less than it"
    readings.findings.reject((total > 0) & (formation < 0), "lift_gas_rate", reason)
    readings.numbers["gas_rate"] = np.where(total > 0, formation, total)

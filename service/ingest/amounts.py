"""Volumes and rates as the flowing rates that the physics needs. Files and the API share this."""

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.numbers import Numbers
from liqload.service.language.presentation import round_all
from liqload.service.language.vocabulary import RATES
from liqload.service.scoring.inputs import INPUT_DIGITS
from liqload.service.scoring.readings import Readings
from liqload.service.settings import Settings

LONGEST_DAY_H = 25  # when the clocks go back


def add_numbers(
    readings: Readings,
    columns: dict[str, Numbers],
    settings: Settings,
    is_daily: Mask,
    calendar_rates: bool = False,
) -> None:
    """`is_daily` marks rows that are known to cover one day each."""
    findings = readings.findings
    for name, column in columns.items():
        readings.numbers[name] = column.values
        if column.unreadable:
            readings.unreadable[name] = column.unreadable
        if "atmospheric_pressure" not in settings.model_fields_set and name.endswith("pressure"):
            findings.flag("assumed_atmospheric_pressure", column.is_gauge & (column.values > 0))

    hours = readings.number("hours_on")
    if "gas_rate" in columns:
        gas = readings.numbers["gas_rate"]
        closed = np.isnan(gas) & (hours == 0)
        closed[list(columns["gas_rate"].unreadable)] = False
        readings.numbers["gas_rate"] = np.where(closed, 0, gas)
    flowing, over_a_day = readings.number("gas_rate") > 0, hours > LONGEST_DAY_H
    days: Floats = np.where(hours > 0, hours / 24, 1)
    for name in (name for name in RATES if name in columns):
        used = flowing & (columns[name].values > 0)
        volume, rate = used & columns[name].is_volume, used & ~columns[name].is_volume
        untimed = volume & np.isnan(hours)
        untimed[list(readings.unreadable.get("hours_on", ()))] = False
        reason = f"{name} is a volume, and needs hours_on unless the rows are daily"
        findings.reject(untimed & ~is_daily, "hours_on", reason)
        findings.flag("assumed_24_hours", untimed)
        if calendar_rates:
            reason = "a calendar-day rate needs hours_on, of one day at most"
            findings.reject(rate & (np.isnan(hours) | over_a_day), "hours_on", reason)
        else:
            findings.flag("part_day", rate & (hours < 24))
        scaled = volume | (rate & calendar_rates)
        readings.numbers[name] = readings.numbers[name] / np.where(scaled, days, 1)
    if "condensate_rate" in columns:
        findings.flag("assumed_no_condensate", np.isnan(readings.numbers["condensate_rate"]))
    # As they will be stored, so that scoring them again gives the very same answer.
    readings.numbers |= {name: round_all(readings.numbers[name], INPUT_DIGITS) for name in columns}

"""Collect a well's daily pressures and water rate, and each method's critical rate, for charts."""

from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.history.day import Day
from liqload.models.limits import Floats
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.vocabulary import SURFACE_PRESSURES
from liqload.service.scoring.readings import Readings, Record

_PRESSURES = (*SURFACE_PRESSURES, "line_pressure")


class Measurements(NamedTuple):
    """Daily means in base units, with NaN on a day with none. What was never given is left out."""

    days: list[date]
    measured: dict[str, Floats]
    critical_rates: dict[str, Floats]


def measurements(study: WellStudy) -> Measurements:
    if not study.series:
        return Measurements([], {}, {})
    last = [study.readings[each.reading_id] for each in study.series]
    records = [Record(each.well, each.time, each.given) for each in last]
    flowing_pressures = study.resolve(records).values["wellhead_pressure"].tolist()
    means = [
        record._replace(values=_with_means(record.values, scored.day, pressure))
        for record, scored, pressure in zip(records, study.series, flowing_pressures, strict=True)
    ]
    readings = Readings.of("reading", means)
    # A pressure of 0 means that none was measured.
    measured = {name: np.where((p := readings.number(name)) > 0, p, np.nan) for name in _PRESSURES}
    measured["water_rate"] = readings.number("water_rate")
    return Measurements(
        [date.fromordinal(each.day.number) for each in study.series],
        {name: values for name, values in measured.items() if not np.isnan(values).all()},
        {
            name: method.numbers["critical_rate_sm3_d"]
            for name, method in study.scorer.score(readings, study.wells).methods.items()
            if method.numbers
        },
    )


def _with_means(given: dict[str, object], day: Day, flowing_pressure: float) -> dict[str, object]:
    """Return a day's last reading with the day's mean rates and pressures, where known."""
    means = {
        "gas_rate": day.rate,
        "water_rate": day.water,
        "condensate_rate": day.condensate,
        "lift_gas_rate": day.lift_gas,
        "casing_pressure": day.casing_pressure,
        "line_pressure": day.line_pressure,
        "bottomhole_pressure": day.bottomhole_pressure,
    }
    means |= {n: day.pressure for n in SURFACE_PRESSURES if given.get(n) == flowing_pressure}
    return given | {name: mean for name, mean in means.items() if mean and name in given}

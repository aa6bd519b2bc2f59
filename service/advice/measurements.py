"""What was measured in a well each day, beside each method's critical rate."""

from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.advice.subject import Subject
from liqload.service.following.replay import score_stored

_MEASURED = ("tubing_pressure", "casing_pressure", "wellhead_pressure", "water_rate")


class Measurements(NamedTuple):
    """Daily means in base units, NaN where there is none. What was never given is left out."""

    days: list[date]
    measured: dict[str, Floats]
    critical_rates: dict[str, Floats]


def measurements(subject: Subject) -> Measurements:
    pairs = zip(subject.counted, subject.sifted.counted, strict=True)
    chosen = {
        reading.id: (reading, sample.day) for reading, sample in pairs if reading.kind == "reading"
    }
    if not chosen:
        return Measurements([], {}, {})
    readings, numbers = zip(*chosen.values(), strict=True)
    ((_, scored),) = score_stored(readings, subject.scorer, subject.wells)
    days, day_of = np.unique(numbers, return_inverse=True)

    def daily(values: Floats) -> Floats:
        known = ~np.isnan(values)
        counts = np.bincount(day_of, known)
        return np.bincount(day_of, np.where(known, values, 0)) / np.where(counts, counts, np.nan)

    measured = {name: scored.readings.number(name) for name in _MEASURED}
    for name in _MEASURED[:3]:
        measured[name] = np.where(measured[name] > 0, measured[name], np.nan)  # 0 is no reading
    return Measurements(
        list(map(date.fromordinal, days.tolist())),
        {name: daily(values) for name, values in measured.items() if not np.isnan(values).all()},
        {
            name: daily(method.numbers["critical_rate_sm3_d"])
            for name, method in scored.methods.items()
            if method.numbers
        },
    )

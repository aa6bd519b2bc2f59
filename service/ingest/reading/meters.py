"""Allow for how meters and gauges behave: drift around zero, and pressures read now and then."""

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.reading.overview import Overview, stretches
from liqload.service.language.units import MSCF_M3
from liqload.service.language.vocabulary import SURFACE_PRESSURES

LARGEST_DRIFT_SM3_D = 5 * MSCF_M3
_DRIFT_SHARE = 0.002  # of the rate at which the well last flowed
_BUILT_UP = 1.5
_SHARE_BELOW_ZERO = 0.2
_LONGEST_CARRY_DAYS = 35  # a gauge that is read once a month


def zero_drift(overview: Overview) -> None:
    """Set to zero the small readings of a meter through which no gas is passing.

    A small rate alone is a trickle. It is drift only if the meter also reads below zero, or the
    well has no hours on, or its pressure has built up as a closed well's does.
    """
    days = np.where(overview.is_volume & (overview.period > 0), overview.period / 24, 1)
    rate = overview.number("gas_rate") / days
    is_small = np.abs(rate) < LARGEST_DRIFT_SM3_D
    if not (is_small & (rate != 0)).any():
        return
    pressure, hours = overview.number(overview.pressure_name), overview.number("hours_on")
    for rows in overview.wells():
        for start, end in stretches(is_small[rows]):
            small = rows[start:end]
            is_drift = _is_noise(rate[small]) | (hours[small] == 0)
            for flowing in (rows[start - 1 : start] if start else rows[end : end + 1]).tolist():
                is_built_up = pressure[small] > _BUILT_UP * pressure[flowing]
                is_tiny = (rate[small] > 0) & (rate[small] < _DRIFT_SHARE * rate[flowing])
                is_drift |= is_built_up & is_tiny
            if len(drifting := small[is_drift & (rate[small] != 0)]):
                overview.correct("gas_rate", drifting, 0, "meter_drift")


def _is_noise(rates: Floats) -> Mask:
    is_negative = rates < 0
    # A meter that reads exactly zero on a closed well does not drift, so this is a bad value.
    if is_negative.sum() == 1 and (rates == 0).any() and not (rates > 0).any():
        return np.zeros_like(is_negative)
    in_band = np.abs(rates) <= -2 * min(rates.min(), 0)
    return in_band if is_negative.sum() >= _SHARE_BELOW_ZERO * in_band.sum() else is_negative


def carry_pressures(overview: Overview) -> None:
    """Give a flowing row with no pressure the last ones that were read while the well flowed."""
    is_flowing = overview.number("gas_rate") > 0
    is_blank = is_flowing & overview.has_blank_pressure
    if not is_blank.any():
        return
    if overview.pressure_name == "wellhead_pressure":  # it is only a substitute for tubing pressure
        is_blank &= np.isnan(overview.number("tubing_pressure"))
    for name in overview.layout.numbers.keys() & set(SURFACE_PRESSURES):
        pressure = overview.number(name)
        for rows in overview.wells():
            is_read = is_flowing[rows] & (pressure[rows] > 0)
            last = np.maximum.accumulate(np.where(is_read, np.arange(len(rows)), -1))
            is_recent = overview.day[rows] - overview.day[rows[last]] <= _LONGEST_CARRY_DAYS
            chosen = is_blank[rows] & np.isnan(pressure[rows]) & (last >= 0) & is_recent
            if chosen.any():
                carried = pressure[rows[last[chosen]]]
                overview.correct(name, rows[chosen], carried, f"carried_forward:{name}")

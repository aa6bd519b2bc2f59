"""Notice gauges that cannot be believed: values copied forward, and a faulty casing pressure."""

import math

from liqload.models.history.day import DayRecord
from liqload.models.well.liquid_column import LEAST_CASING_FLOWING, LEAST_CASING_SHUT_IN

_TOO_UNLIKELY = 0.002
_MEMORY_DAYS = 100
# Operators often copy one value forward for a few days.
_STUCK_DAYS = 7
# Liquid cannot raise the casing pressure by this factor in a day and cost no gas.
_LEAP = 1.5


class Repeats:
    """A count of a value's exact repeats, and of how usual they are.

    `changes` and `repeats` count earlier days, the older ones less. `run` is how many days in a row
    have now repeated.
    """

    last: float
    run: int
    changes: float
    repeats: float


class Gauges:
    """The repeats of a well's readings, and its last believable flowing casing pressure."""

    believed_on: int
    believed_casing: float
    believed_pressure: float
    believed_rate: float
    everything: Repeats
    gas_meter: Repeats
    casing: Repeats


def are_frozen(gauges: Gauges, day: DayRecord) -> bool:
    """Take a flowing day, and return whether its gas meter, or every gauge at once, is stuck."""
    total = day.rate + day.pressure
    for other in (day.casing_pressure, day.water):
        total += 0 if math.isnan(other) else other
    is_meter_stuck = _is_stuck(gauges.gas_meter, day.rate, _STUCK_DAYS)
    return _is_stuck(gauges.everything, total, 1) or is_meter_stuck


def usable_casing(gauges: Gauges, day: DayRecord) -> float:
    """Take a day, and return its casing pressure, or NaN if that is no reading of the annulus."""
    casing = day.casing_pressure
    least = day.pressure * (LEAST_CASING_FLOWING if day.rate else LEAST_CASING_SHUT_IN)
    is_impossible = day.has_pressure and day.depth > 0 and math.isnan(day.column)
    if not casing >= least or is_impossible:
        return math.nan
    if not day.rate:
        gauges.believed_on = 0  # a shut-in may leave the casing at any pressure
    elif _is_stuck(gauges.casing, casing, _STUCK_DAYS) or _is_spike(gauges, day):
        return math.nan
    return casing


def _is_spike(gauges: Gauges, day: DayRecord) -> bool:
    """Return whether the casing pressure has leapt, with no change in rate or tubing."""
    rise = day.casing_pressure / gauges.believed_casing
    is_spike = (
        gauges.believed_on > max(day.number - _MEMORY_DAYS, 0)
        and rise > _LEAP * max(day.pressure / gauges.believed_pressure, 1.0)
        and abs(day.rate / gauges.believed_rate - 1) < 1 - 1 / math.sqrt(_LEAP)
    )
    if not is_spike:
        gauges.believed_on, gauges.believed_casing = day.number, day.casing_pressure
        gauges.believed_pressure, gauges.believed_rate = day.pressure, day.rate
    return is_spike


def _is_stuck(seen: Repeats, value: float, fewest_repeats: int) -> bool:
    """Take a value, and return whether it has repeated for longer than chance explains.

    Coarse gauges and allocated rates often repeat, and so are given longer.
    """
    if value == seen.last:
        seen.run += 1
        return seen.run >= fewest_repeats and _is_unlikely(seen)
    kept = 1 - 1 / _MEMORY_DAYS
    seen.repeats = kept * seen.repeats + (0 if _is_unlikely(seen) else seen.run)
    seen.changes = kept * seen.changes + 1
    seen.last, seen.run = value, 0
    return False


def _is_unlikely(seen: Repeats) -> bool:
    # Values that have seldom changed give no ground to think that they should.
    chance = (seen.repeats + 1) / (seen.repeats + seen.changes + 2)
    return seen.changes >= max(10.0, seen.repeats) and chance**seen.run < _TOO_UNLIKELY

"""Short lists of a well's latest daily figures, newest first, for compiled code."""

import math
from typing import Annotated

import numpy as np

from liqload.models.compiled import compiled
from liqload.models.limits import Floats

KEPT_DAYS = 14
# Places that are not yet filled hold NaN.
Recent = Annotated[Floats, KEPT_DAYS]


@compiled
def forget(recent: Floats) -> None:
    for place in range(KEPT_DAYS):
        recent[place] = math.nan


@compiled
def remember(recent: Floats, value: float, days: int) -> None:
    """Add a figure, once for each of the days that it covers."""
    for place in range(KEPT_DAYS - 1, -1, -1):
        recent[place] = value if place < days else recent[place - days]


@compiled
def median(recent: Floats, days: int) -> float:
    """Return the median of the last few days, or NaN if there are none."""
    ordered, count = np.empty(KEPT_DAYS), 0
    while count < days and not math.isnan(recent[count]):
        place = count
        while place and ordered[place - 1] > recent[count]:
            ordered[place] = ordered[place - 1]
            place -= 1
        ordered[place] = recent[count]
        count += 1
    return (ordered[(count - 1) // 2] + ordered[count // 2]) / 2 if count else math.nan


@compiled
def mean(recent: Floats) -> float:
    """Return the mean of the last two weeks, or NaN if there are no days."""
    total, count = 0.0, 0
    while count < KEPT_DAYS and not math.isnan(recent[count]):
        total += recent[count]
        count += 1
    return total / count if count else math.nan


@compiled
def drifted(usual: float, value: float, days: float, memory_days: float) -> float:
    """Return a running mean that has taken in one more value. A mean of 0 is not yet begun."""
    return usual - (value - usual) * math.expm1(-days / memory_days) if usual else value

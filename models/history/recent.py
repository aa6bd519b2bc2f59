"""Short lists of a well's latest daily figures, newest first, for compiled code."""

import math
from typing import Annotated

import numpy as np

from liqload.models.limits import Floats

KEPT_DAYS = 14
# Places that are not yet filled hold NaN.
Recent = Annotated[Floats, KEPT_DAYS]


def remember(recent: Floats, value: float, days: int, median_days: int = 1) -> float:
    """Add a figure for each of the days that it covers, and return the last few days' median."""
    for place in range(KEPT_DAYS - 1, -1, -1):
        recent[place] = value if place < days else recent[place - days]
    return float(np.nanmedian(recent[:median_days]))


def drifted(usual: float, value: float, days: float, memory_days: float) -> float:
    """Return a running mean that has taken in one more value. A mean of 0 is not yet begun."""
    return usual - (value - usual) * math.expm1(-days / memory_days) if usual else value

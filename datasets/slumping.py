"""Simulated wells that slump at a known rate. No model is trained on them."""

from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats

_SCATTER = 0.04  # of the critical rate, from one slump to the next


class Slumps(NamedTuple):
    share: Floats
    starts: list[int]


def slumps(random: np.random.Generator, trend: Floats, critical_rate: Floats) -> Slumps:
    """Return the `share` of its trend that a well makes each day, and the days its slumps start.

    Below the critical rate it slides until it is unloaded, which keeps it on trend for some days.
    """
    share, starts, day = np.ones(len(trend)), [], 0
    factor = random.lognormal(0, _SCATTER)
    while day < len(trend):
        if trend[day] >= critical_rate[day] * factor:
            day += 1
            continue
        length = random.integers(8, 25)
        fall = random.uniform(0.04, 0.12)
        floor = random.uniform(0.2, 0.45)
        slide = np.maximum((1 - fall) ** np.arange(1, length + 1), floor)
        recovery = np.append(slide, [1.2, 1.08])[: len(trend) - day]
        share[day : day + len(recovery)] = recovery
        starts.append(day)
        day += len(recovery) + int(random.integers(10, 25))
        factor = random.lognormal(0, _SCATTER)
    return Slumps(share, starts)

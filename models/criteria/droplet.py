"""Droplet criteria: the gas must carry the largest droplet that it does not shatter.

Each is a multiple of W = (σ Δρ / ρg²)^¼. The examples use air and water in a 3 in pipe:

>>> from liqload.datasets import load_literature
>>> point = load_literature().conditions[:1]
>>> [round(f(point).velocity_m_s.item(), 2) for f in (turner, coleman, li, belfroid)]
[16.65, 13.88, 6.35, 16.65]
"""

import math

import numpy as np

from liqload.models.arrays import power
from liqload.models.conditions import GRAVITY_M_S2, FlowConditions
from liqload.models.criteria.result import Critical, angle_flags
from liqload.models.limits import Floats

BELFROID_PEAK_DEG = 90 / 1.7


def _times_w(coefficient: float, conditions: FlowConditions) -> Floats:
    return coefficient / GRAVITY_M_S2**0.25 * conditions.kutateladze_velocity_m_s


def turner(conditions: FlowConditions) -> Critical:
    """Return Turner's critical velocity, with his 20% upward adjustment: 6.556 W m/s.

    Some texts give the name to the unadjusted form, which is `coleman` here.
    """
    return Critical(_times_w(6.556, conditions))


def coleman(conditions: FlowConditions) -> Critical:
    """Return Coleman's critical velocity for under 500 psia, Turner's unadjusted: 5.463 W m/s."""
    return Critical(_times_w(5.463, conditions))


def li(conditions: FlowConditions) -> Critical:
    """Return Li's critical velocity for a flattened droplet, which has more drag: 2.5 W m/s."""
    return Critical(_times_w(2.5, conditions))


def belfroid(conditions: FlowConditions) -> Critical:
    """Return Belfroid's critical velocity: Turner's, corrected for the angle θ from horizontal.

    It is 6.556 W (sin 1.7θ / sin 153°)^0.38 m/s, and peaks near 53°. Below 20° it is evaluated at
    20° and flagged.
    """
    shape = power(np.sin(1.7 * conditions.tested_angle_rad) / math.sin(math.radians(153)), 0.38)
    return Critical(turner(conditions).velocity_m_s * shape, flags=angle_flags(conditions))

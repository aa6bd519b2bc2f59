"""Bottomhole pressure from the casing side, where the annulus holds still gas."""

import numpy as np

from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats
from liqload.models.well.gas import Gas

_STEPS = 20


def under_gas_column_pa(
    gas: Gas, surface_pa: Floats, tvd_m: float, top_k: float, bottom_k: float
) -> Floats:
    """Return the pressure at a true vertical depth under a static column of gas.

    It integrates dp/dz = ρ g, with the temperature linear in depth.

    Each step takes ρ/p at its middle, where it barely changes.
    """
    pressure, growth = np.asarray(surface_pa, dtype=float), np.ones(1)
    for share in (np.arange(_STEPS) + 0.5) / _STEPS:
        midway, kelvin = pressure * np.sqrt(growth), np.array(top_k + share * (bottom_k - top_k))
        density = gas.density_kg_m3(midway, kelvin, gas.z_factor(midway, kelvin))
        growth = np.exp(density / midway * GRAVITY_M_S2 * tvd_m / _STEPS)
        pressure = pressure * growth
    return pressure

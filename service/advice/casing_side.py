"""Estimate bottomhole pressure from the casing pressure, in a well whose annulus is open."""

from dataclasses import dataclass

import numpy as np

from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats
from liqload.models.well.casing_side import under_gas_column_pa
from liqload.models.well.profile import Profile
from liqload.service.scoring.resolve import Resolved


@dataclass(frozen=True)
class CasingSide:
    """The bottomhole pressure worked out from the casing pressure, and the liquid that it implies.

    `liquid_column_m` is the vertical height of liquid that would make up the excess of this
    pressure over the one worked out down the tubing. The liquid may stand in the tubing, or in the
    annulus.
    """

    bottomhole_pressure_pa: float
    liquid_column_m: float


def casing_side(casing_pa: float | None, resolved: Resolved, profile: Profile) -> CasingSide | None:
    """Return what one reading's casing pressure implies, or None unless the annulus is open.

    A casing at or below the tubing's pressure is sealed off or was not read, and gives None too.
    """
    grid, end = profile.grid, profile.grid.section_starts[-1] - 1
    is_open = resolved.has_open_annulus.item() and grid.datum_m.item() > 0
    if not (is_open and casing_pa and casing_pa > profile.pressure_pa[0].item()):
        return None
    excess = (at_rest_pa(np.array([casing_pa]), profile, end) - profile.pressure_pa[end]).item()
    liquid = profile.stream.mixed_liquid(profile.temperature_k[end]).density_kg_m3.item()
    return CasingSide(
        profile.bottomhole_pressure_pa.item() + excess, max(excess, 0) / (liquid * GRAVITY_M_S2)
    )


def at_rest_pa(surface_pa: Floats, profile: Profile, node: int = -1) -> Floats:
    """Return the pressure under a still column of gas, at one node of a profile."""
    top_k, there_k = profile.temperature_k[[0, node], 0].tolist()
    tvd = profile.grid.tvd_m[node].item()
    return under_gas_column_pa(profile.stream.gas, surface_pa, tvd, top_k, there_k)

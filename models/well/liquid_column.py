"""The liquid standing in the tubing, from the casing and tubing pressures of one reading.

With an open annulus, the casing pressure and a still column of gas give the pressure at the end of
the tubing. So do the tubing pressure and a flow of dry gas. The first less the second is the excess
head, and that over the liquid's gradient is the liquid column.

Each section of the string is one step, at its mean temperature and Z:

    p_bottom² = p_top² eˢ + f L G² (eˢ − 1) / (s D ρ/p),    s = 2 g Δz ρ/p

G is the mass flux, L the length, Δz the vertical drop and f the Darcy friction factor.
"""

from typing import Literal, NamedTuple

import numpy as np

from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Conduits
from liqload.models.well.profile import GEOTHERMAL_GRADIENT_K_M
from liqload.models.well.stream import Stream
from liqload.models.well.traverse import PIPE_ROUGHNESS_M, darcy_factor

# The reasons why a reading's pressures cannot show a liquid column.
NoColumn = Literal[
    "packer",
    "no_open_annulus",
    "no_casing_pressure",
    "no_depth",
    "no_tubing_pressure",
    "dead_gauge",
    "downhole_choke",
    "friction",
    "suspected_choke",
]
# Beyond this many times the critical rate, friction hides any liquid.
HIDDEN_ABOVE_CRITICAL = 2.0
# A flowing well seldom holds more liquid than this, about 2,500 ft. A wider gap suggests a choke.
HEAVIEST_COLUMN_M = 750.0
# The least casing over tubing pressure of an open annulus. Flow needs a gap, and gauges differ.
LEAST_CASING_FLOWING, LEAST_CASING_SHUT_IN = 1.02, 0.9
# The casing pressure that a metre of water in the tubing adds, under the gas in the annulus.
WATER_HEAD_PA_M = 8500.0
_VACUUM_PA = 5e4


class TubingHeads(NamedTuple):
    """What the string of each reading holds and passes. Columns are vertical heights of liquid.

    column_m: the excess head. It is negative if the casing shows less than dry gas would need,
        and NaN with no casing pressure.
    carried_m: the part of it that the reported liquid explains, carried along at the gas's speed.
    depth_m: the true vertical depth of the end of the string.
    friction_pa2: casing² − tubing², as they would be with a flow of dry gas.
    """

    column_m: Floats
    carried_m: Floats
    depth_m: Floats
    friction_pa2: Floats


def tubing_heads(stream: Stream, conduits: Conduits, casing_pa: Floats) -> TubingHeads:
    """Return the liquid column and the dry gas's friction for each reading, flowing or shut in."""
    depths_m = conduits.vertical_m(np.vstack([conduits.end_m[:-1], conduits.datum_m]))
    top_k = stream.wellhead_temperature_k
    gradient = (stream.bottomhole_temperature_k - top_k) / depths_m[-1]
    gradient = np.where(np.isfinite(gradient), gradient, GEOTHERMAL_GRADIENT_K_M)
    liquid = stream.liquid_density_kg_m3
    gas_kg_s = stream.gas_rate_kg_s + stream.lift_gas_kg_s
    load = np.where(gas_kg_s > 0, liquid * stream.liquid_rate_m3_s / gas_kg_s, 0)

    # Three columns go down together: the annulus, dry gas in the tubing, and gas with its liquid.
    tubing_pa, one = stream.wellhead_pressure_pa, np.ones_like(load)
    squared = np.square([np.where(np.isnan(casing_pa), tubing_pa, casing_pa), tubing_pa, tubing_pa])
    weight, flow = np.array([one, one, 1 + load]), np.array([0 * one, gas_kg_s, gas_kg_s])
    top_md = top_tvd = 0 * one
    exponent = 0 * one
    sections = conduits.end_m[:-1], depths_m[:-1], conduits.diameter_m, conduits.area_m2
    for md, tvd, diameter, area in zip(*sections, strict=False):
        gas = stream.gas.at(top_k + gradient * (top_tvd + tvd) / 2)
        flux, bottom = np.where(flow > 0, flow / area, 0), squared
        for _ in range(2):  # once at the top's pressure, and again at the middle's
            middle = np.sqrt((squared + bottom) / 2)
            density = gas.density_kg_m3(middle, gas.z_factor(middle))
            s = 2 * GRAVITY_M_S2 * (tvd - top_tvd) * weight * density / middle
            reynolds = flux * diameter / gas.viscosity_pa_s(density)
            darcy = darcy_factor(reynolds, PIPE_ROUGHNESS_M / diameter)
            friction = darcy * (md - top_md) * weight * flux**2 * middle / (diameter * density)
            growth = np.divide(np.expm1(s), s, out=np.ones_like(s), where=s != 0)
            bottom = squared * np.exp(s) + np.where(flux > 0, friction, 0) * growth
        squared, top_md, top_tvd, exponent = bottom, md, tvd, exponent + s[1]

    annulus, dry, wet = np.sqrt(squared)
    gradient_pa_m = liquid * GRAVITY_M_S2
    return TubingHeads(
        np.where(np.isnan(casing_pa), np.nan, (annulus - dry) / gradient_pa_m),
        (wet - dry) / gradient_pa_m,
        top_tvd,
        np.maximum(squared[1] * np.exp(-exponent) - tubing_pa**2, 0),
    )


def is_gauge_dead(casing_pa: Floats, tubing_pa: Floats, is_flowing: Mask) -> Mask:
    """Return where the casing reads too low for an open annulus, or a closed tubing a vacuum."""
    least_casing = tubing_pa * np.where(is_flowing, LEAST_CASING_FLOWING, LEAST_CASING_SHUT_IN)
    return (casing_pa < least_casing) | (~is_flowing & (tubing_pa < _VACUUM_PA))

"""Pressure down the well by Gray's correlation, for many readings at once.

Gravity acts on the slip density and friction on the no-slip density; acceleration is left out.
The square of pressure is integrated, since for gas that is nearly linear in depth.
For one reading, the arrays of a step are NumPy scalars: see `rows_of`.
"""

import math
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from liqload.models.arrays import at_least, at_most, rows_of
from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats
from liqload.models.well.gas import Gas, Isotherms
from liqload.models.well.grid import Grid
from liqload.models.well.stream import Stream

PIPE_ROUGHNESS_M = 1.5e-5
_SMOOTHEST_M = 8.4e-6
_ROUGHEST_RELATIVE = 0.05  # the edge of the Moody chart
_WETTED_RATIO = 0.007
_USUAL_Z = 0.9


class _Step(NamedTuple):
    """The quantities at the middle of one depth step that do not depend on pressure.

    Fluxes are in kg/m²s.
    """

    gas: Isotherms
    length_m: Floats
    drop_m: Floats
    diameter_m: Floats
    gas_flux: Floats
    total_flux: Floats
    vsl_m_s: Floats
    liquid_density_kg_m3: Floats
    liquid_viscosity_pa_s: Floats
    surface_tension_n_m: Floats


def traverse(stream: Stream, grid: Grid, temperature_k: Floats) -> tuple[Floats, Floats]:
    """Return the flowing pressure at each depth node by Gray's correlation, and an estimate of the
    gas Z-factor there.
    """
    squared, z = np.empty_like(temperature_k), np.empty_like(temperature_k)
    squared[0], z[0] = np.square(stream.wellhead_pressure_pa), _USUAL_Z
    for start, stop in pairwise([*grid.section_starts, len(squared)]):
        above, nodes = max(start - 1, 0), slice(start, stop)
        top = np.array([squared[above], z[above]])
        has_no_length = grid.md_m[stop - 1] == grid.md_m[start]
        if not has_no_length.all():
            steps = _steps(stream, grid, temperature_k, nodes)
            for node, found in enumerate(_march(steps, *rows_of(top)), start):
                squared[node], z[node] = found
        if has_no_length.any():
            np.copyto(squared[nodes], top[0], where=has_no_length)
            np.copyto(z[nodes], top[1], where=has_no_length)
    return np.sqrt(squared), z


def _steps(stream: Stream, grid: Grid, temperature_k: Floats, nodes: slice) -> Iterator[_Step]:
    """Yield the geometry, flow rates and fluid properties of each depth step in one pipe
    section.
    """
    md, tvd, kelvin = grid.md_m[nodes], grid.tvd_m[nodes], temperature_k[nodes]
    midway_k, area = (kelvin[:-1] + kelvin[1:]) / 2, grid.area_m2[nodes.start]
    liquid, vsl = stream.mixed_liquid(midway_k), stream.liquid_rate_m3_s / area
    throughout = grid.diameter_m[nodes.start], vsl, liquid.density_kg_m3, liquid.surface_tension_n_m
    diameter, vsl, density, tension = rows_of(np.array(throughout))
    gas = Gas(*rows_of(np.array(list(vars(stream.gas).values()))))
    lengths, drops = (md[1:] - md[:-1]).astype(area.dtype), tvd[1:] - tvd[:-1]
    gas_flux = stream.gas_through(grid)[nodes][:-1] / area
    varying = map(rows_of, (midway_k, lengths, drops, gas_flux, liquid.viscosity_pa_s))
    for there_k, length, drop, flux, viscosity in zip(*varying, strict=True):
        total = flux + vsl * density
        yield _Step(
            gas.at(there_k), length, drop, diameter, flux, total, vsl, density, viscosity, tension
        )


def _march(steps: Iterator[_Step], squared: Floats, z: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Integrate pressure down a section of pipe, yielding the pressure squared and an estimate of
    the gas Z-factor at each depth node.
    """
    first = next(steps)
    gravity, friction, z = _slopes(first, squared, z)
    yield squared, z
    z_above = z_node = z
    for step in chain([first], steps):
        # The last slopes carry the pressure to the middle of the step, where it is redone.
        # The first step is redone twice: at a low wellhead pressure it is the steepest.
        for _ in range(2 if step is first else 1):
            midway = squared + (gravity * step.drop_m + friction * step.length_m) / 2
            gravity, friction, z = _slopes(step, midway, 2 * z_node - z_above)
        squared = squared + (gravity * step.drop_m + friction * step.length_m)
        z_above, z_node = z, (3 * z - z_above) / 2
        yield squared, z_node


def _slopes(step: _Step, squared: Floats, z_guess: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the gradients of pressure squared in one depth step, from gravity (per vertical metre)
    and from friction (per metre of pipe), and the gas Z-factor.
    """
    pressure = np.sqrt(squared)
    z = step.gas.z_factor(pressure, z_guess)
    gravity, friction = _gray_gradients(step, step.gas.density_kg_m3(pressure, z))
    return 2 * pressure * gravity, 2 * pressure * friction, z


def _gray_gradients(step: _Step, gas_density: Floats) -> tuple[Floats, Floats]:
    """Return Gray's pressure gradients from gravity and from friction, in Pa/m."""
    vsl, diameter, tension = step.vsl_m_s, step.diameter_m, step.surface_tension_n_m
    vsg = step.gas_flux / gas_density
    velocity = vsg + vsl
    cut, momentum = vsl / velocity, step.total_flux * velocity
    weight = GRAVITY_M_S2 * (step.liquid_density_kg_m3 - gas_density)

    # Gray's velocity number, times 1 + 205 over his diameter number.
    number = np.square(momentum / weight) * (weight / tension + 205 / (diameter * diameter))
    exponent = 0.0814 - 0.0814 * 0.0554 * np.log(1 + 730 * cut)
    slip = np.exp(-2.314 * np.exp(exponent * np.log(number)))
    holdup = (cut + (1 - cut) * slip) * (vsl > 0)

    film, wetted = 28.5 * tension / momentum, at_most(vsl / (_WETTED_RATIO * vsg), 1)
    roughness = PIPE_ROUGHNESS_M + wetted * (film - PIPE_ROUGHNESS_M)
    relative = at_most(at_least(roughness, _SMOOTHEST_M) / diameter, _ROUGHEST_RELATIVE)
    gas_viscosity = step.gas.viscosity_pa_s(gas_density)
    viscosity = gas_viscosity + cut * (step.liquid_viscosity_pa_s - gas_viscosity)
    darcy = darcy_factor(step.total_flux * diameter / viscosity, relative)
    return GRAVITY_M_S2 * gas_density + holdup * weight, darcy * momentum / (2 * diameter)


def darcy_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """Return the Darcy friction factor by Haaland's form of Colebrook, or the laminar if higher."""
    rough = np.exp(1.11 * np.log(relative_roughness / 3.7))
    log = np.log(rough + 6.9 / at_least(reynolds, 1000))
    return at_least((math.log(10) / 1.8) ** 2 / (log * log), 64 / reynolds)

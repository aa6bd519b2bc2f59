"""Pressure down the well by Gray's correlation, for many readings at once.

Gravity acts on the slip density and friction on the no-slip density; acceleration is left out.
Each step is taken at its middle, and is halved where the gradient changes quickly, as it does under
a low wellhead pressure.
For one reading, the arrays of a step are NumPy scalars: see `rows_of`.
"""

import math
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from liqload.models.arrays import at_least, at_most, rows_of
from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats, Mask
from liqload.models.well.gas import Gas, Isotherms
from liqload.models.well.grid import Grid
from liqload.models.well.stream import Stream

PIPE_ROUGHNESS_M = 1.5e-5
_SMOOTHEST_M = 8.4e-6
_ROUGHEST_RELATIVE = 0.05  # the edge of the Moody chart
_WETTED_RATIO = 0.007
_USUAL_Z = 0.9
# A step is halved if its own gradient and the last step's would end this far apart in pressure².
_TOLERANCE = 0.02
_MOST_HALVINGS = 7


class _Step(NamedTuple):
    """What does not depend on pressure, at the middle of a depth step. Fluxes are in kg/m²s."""

    gas: Isotherms
    length_m: Floats
    drop_m: Floats
    lifted_m: Floats  # from the step's top to where the lift gas enters
    diameter_m: Floats
    gas_flux: Floats
    lift_flux: Floats
    vsl_m_s: Floats
    liquid_density_kg_m3: Floats
    liquid_viscosity_pa_s: Floats
    surface_tension_n_m: Floats


class _Flow(NamedTuple):
    """The pressure squared at a depth, with the gradients and the gas's Z just above it.

    Each gradient is in the form that changes least along a well: gravity's is of the pressure, for
    each vertical metre, and friction's is of its square, for each metre of pipe.
    """

    squared: Floats
    gravity: Floats
    friction: Floats
    z: Floats


def traverse(stream: Stream, grid: Grid, temperature_k: Floats) -> tuple[Floats, Floats]:
    """Return the flowing pressure at each depth node, and an estimate of Z there."""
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
    md, tvd, kelvin = grid.md_m[nodes], grid.tvd_m[nodes], temperature_k[nodes]
    midway_k, area = (kelvin[:-1] + kelvin[1:]) / 2, grid.area_m2[nodes.start]
    liquid, vsl = stream.mixed_liquid(midway_k), stream.liquid_rate_m3_s / area
    throughout = grid.diameter_m[nodes.start], vsl, liquid.density_kg_m3, liquid.surface_tension_n_m
    diameter, vsl, density, tension = rows_of(np.array(throughout))
    gas = Gas(*rows_of(np.array(list(vars(stream.gas).values()))))
    lengths, drops = (md[1:] - md[:-1]).astype(area.dtype), tvd[1:] - tvd[:-1]
    lifted = (stream.injection_md_m - md[:-1]).astype(area.dtype)
    lift = stream.lift_gas_kg_s * (nodes.start < grid.below_string.start)
    flux, lift_flux = rows_of(np.array([stream.gas_rate_kg_s / area, lift / area]))
    varying = map(rows_of, (midway_k, lengths, drops, lifted, liquid.viscosity_pa_s))
    for there_k, length, drop, above, viscosity in zip(*varying, strict=True):
        pipe = length, drop, above, diameter
        yield _Step(gas.at(there_k), *pipe, flux, lift_flux, vsl, density, viscosity, tension)


def _march(steps: Iterator[_Step], squared: Floats, z: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Yield the pressure squared, and an estimate of Z, at each node of a section of pipe."""
    first = next(steps)
    flow = _Flow(squared, *_gradients(first, np.sqrt(squared), z))
    yield squared, flow.z
    z_above = flow.z
    for step in chain([first], steps):
        z_above, flow = flow.z, _cross(step, flow._replace(z=2 * flow.z - z_above))
        yield flow.squared, (3 * flow.z - z_above) / 2


def _cross(step: _Step, top: _Flow, halvings: int = _MOST_HALVINGS) -> _Flow:
    """Return the flow at the bottom of a step, halving the step for the readings that need it."""
    midway = np.sqrt(top.squared + top.friction * step.length_m / 2) + top.gravity * step.drop_m / 2
    gravity, friction, z = _gradients(step, midway, top.z)
    # Over the upper half, gravity's gradient was three quarters of the way to its new value.
    midway += 0.75 * (gravity - top.gravity) * step.drop_m / 2
    head = 2 * midway * step.drop_m
    bottom = _Flow(top.squared + (gravity * head + friction * step.length_m), gravity, friction, z)

    change = abs((gravity - top.gravity) * head) + abs(friction - top.friction) * step.length_m
    holds_injection = (step.lift_flux > 0) & (step.lifted_m > 0) & (step.lifted_m < step.length_m)
    is_rough = (change > _TOLERANCE * bottom.squared) | holds_injection
    if not (halvings and is_rough.any()):
        return bottom
    if is_rough.ndim:
        step, top = _some(step, is_rough), _some(top, is_rough)
    upper = step._replace(length_m=step.length_m / 2, drop_m=step.drop_m / 2)
    lower = upper._replace(lifted_m=step.lifted_m - upper.length_m)
    finer = _cross(lower, _cross(upper, top, halvings - 1), halvings - 1)
    if not is_rough.ndim:
        return finer
    for values, better in zip(bottom, finer, strict=True):
        values[is_rough] = better
    return bottom


def _some(columns: Any, chosen: Mask) -> Any:
    """Return a named tuple of arrays, or of more such tuples, for the chosen readings alone."""
    return columns._make(_some(e, chosen) if isinstance(e, tuple) else e[chosen] for e in columns)


def _gradients(step: _Step, pressure: Floats, z_guess: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the last three fields of a `_Flow`, at a pressure."""
    z = step.gas.z_factor(pressure, z_guess)
    gravity, friction = _gray_gradients(step, step.gas.density_kg_m3(pressure, z))
    return gravity, 2 * pressure * friction, z


def _gray_gradients(step: _Step, gas_density: Floats) -> tuple[Floats, Floats]:
    """Return Gray's pressure gradients from gravity and from friction, in Pa/m."""
    vsl, diameter, tension = step.vsl_m_s, step.diameter_m, step.surface_tension_n_m
    gas_flux = step.gas_flux + step.lift_flux * (step.lifted_m > step.length_m / 2)
    vsg, total_flux = gas_flux / gas_density, gas_flux + vsl * step.liquid_density_kg_m3
    velocity = vsg + vsl
    cut, momentum = vsl / velocity, total_flux * velocity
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
    darcy = darcy_factor(total_flux * diameter / viscosity, relative)
    return GRAVITY_M_S2 * gas_density + holdup * weight, darcy * momentum / (2 * diameter)


def darcy_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """Return the Darcy friction factor by Haaland's form of Colebrook, or the laminar if higher."""
    rough = np.exp(1.11 * np.log(relative_roughness / 3.7))
    log = np.log(rough + 6.9 / at_least(reynolds, 1000))
    return at_least((math.log(10) / 1.8) ** 2 / (log * log), 64 / reynolds)

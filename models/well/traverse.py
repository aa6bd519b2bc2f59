"""Pressure down the well by Gray's correlation, for many readings at once.

Gravity acts on the slip density and friction on the no-slip density; acceleration is left out.
The square of pressure is integrated, since for gas that is nearly linear in depth.
"""

import numpy as np

from liqload.models.conditions import GRAVITY_M_S2
from liqload.models.limits import Floats
from liqload.models.well.grid import Grid
from liqload.models.well.stream import Liquid, Stream

PIPE_ROUGHNESS_M = 1.5e-5
_SMOOTHEST_M = 8.4e-6
_ROUGHEST_RELATIVE = 0.05  # the edge of the Moody chart
_WETTED_RATIO = 0.007


def traverse(stream: Stream, grid: Grid, temperature_k: Floats) -> tuple[Floats, Floats]:
    """Pressure at each node, and a guess at its Z."""
    pressure, z = np.empty_like(grid.md_m), np.empty_like(grid.md_m)
    lengths, drops = np.diff(grid.md_m, axis=0), np.diff(grid.tvd_m, axis=0)
    midway_k = (temperature_k[:-1] + temperature_k[1:]) / 2
    liquid, gas_kg_s = stream.mixed_liquid(midway_k), stream.gas_through(grid)
    squared, last_z = stream.wellhead_pressure_pa**2, np.ones(pressure.shape[1])

    def slopes(step: int, squared_pressure: Floats, z_guess: Floats) -> tuple[Floats, Floats]:
        """Of p², per metre of drop and per metre of length."""
        nonlocal last_z
        at, kelvin = np.sqrt(squared_pressure), midway_k[step]
        last_z = stream.gas.z_factor(at, kelvin, z_guess)
        density = stream.gas.density_kg_m3(at, kelvin, last_z)
        gravity, friction = gray_gradients(
            vsg=gas_kg_s[step] / (density * grid.area_m2[step]),
            vsl=stream.liquid_rate_m3_s / grid.area_m2[step],
            diameter=grid.diameter_m[step],
            gas_density=density,
            gas_viscosity=stream.gas.viscosity_pa_s(density, kelvin),
            liquid=liquid._replace(viscosity_pa_s=liquid.viscosity_pa_s[step]),
        )
        return 2 * at * gravity, 2 * at * friction

    stops = [*grid.section_starts[1:], len(pressure)]
    for start, stop in zip(grid.section_starts, stops, strict=True):
        if not lengths[start : stop - 1].any():
            pressure[start:stop], z[start:stop] = np.sqrt(squared), last_z
            continue
        gravity, friction = slopes(start, squared, last_z)
        pressure[start], z[start] = np.sqrt(squared), last_z
        for step in range(start, stop - 1):
            above_z = last_z
            # The last slopes carry the pressure to the middle of the step, where it is redone.
            # The first step is redone twice: at a low wellhead pressure it is the steepest.
            for _ in range(2 if step == start else 1):
                midway = squared + (gravity * drops[step] + friction * lengths[step]) / 2
                gravity, friction = slopes(step, midway, 2 * z[step] - above_z)
            squared = squared + gravity * drops[step] + friction * lengths[step]
            pressure[step + 1], z[step + 1] = np.sqrt(squared), (3 * last_z - above_z) / 2
    return pressure, z


def gray_gradients(
    vsg: Floats,
    vsl: Floats,
    diameter: Floats,
    gas_density: Floats,
    gas_viscosity: Floats,
    liquid: Liquid,
) -> tuple[Floats, Floats]:
    """The gravity and friction gradients in Pa/m, all in SI."""
    velocity, ratio = vsg + vsl, vsl / vsg
    cut = vsl / velocity
    difference = liquid.density_kg_m3 - gas_density
    no_slip = gas_density + cut * difference
    momentum = no_slip * velocity * velocity
    weight, tension = GRAVITY_M_S2 * difference, liquid.surface_tension_n_m

    velocity_number = momentum * momentum / (weight * tension)
    diameter_number = weight * diameter * diameter / tension
    exponent = 0.0814 * (1 - 0.0554 * np.log(1 + 730 * cut))
    slip = np.exp(-2.314 * np.exp(exponent * np.log(velocity_number * (1 + 205 / diameter_number))))
    holdup = (cut + (1 - cut) * slip) * (vsl > 0)

    film = 28.5 * tension / momentum
    roughness = PIPE_ROUGHNESS_M + np.minimum(ratio / _WETTED_RATIO, 1) * (film - PIPE_ROUGHNESS_M)
    relative = np.minimum(np.maximum(roughness, _SMOOTHEST_M) / diameter, _ROUGHEST_RELATIVE)
    viscosity = gas_viscosity + cut * (liquid.viscosity_pa_s - gas_viscosity)
    darcy = _darcy_factor(no_slip * velocity * diameter / viscosity, relative)
    return GRAVITY_M_S2 * gas_density + holdup * weight, darcy * momentum / (2 * diameter)


def _darcy_factor(reynolds: Floats, relative_roughness: Floats) -> Floats:
    """Haaland's explicit form of Colebrook's equation, or the laminar value if that is higher."""
    rough = np.exp(1.11 * np.log(relative_roughness / 3.7))
    root = 1.8 / np.log(10) * np.log(rough + 6.9 / np.maximum(reynolds, 1000))
    return np.maximum(1 / (root * root), 64 / reynolds)

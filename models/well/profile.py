"""The flow at every depth of the well, and where each criterion is hardest to meet."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.arrays import first_largest
from liqload.models.conditions import FixedConditions, FlowConditions
from liqload.models.criteria.registry import Criterion
from liqload.models.criteria.result import Critical
from liqload.models.limits import Floats, Mask
from liqload.models.well import gas
from liqload.models.well.grid import Grid, Indices
from liqload.models.well.stream import Stream
from liqload.models.well.traverse import traverse

GEOTHERMAL_GRADIENT_K_M = 0.0273  # 1.5 °F in 100 ft
_WATER_DENSITY_KG_M3 = 1000
_NEAR_THE_END = 0.9
# So many points keep the temporary arrays of the equation of state in the processor's cache.
_POINTS_AT_ONCE = 12_000
# From the wellhead to the bottom of an ordinary well, 2,000 m deep.
_USUAL_PRESSURE_RISE, _USUAL_TEMPERATURE_RISE_K = 1.2, 2000 * GEOTHERMAL_GRADIENT_K_M


class Controlling(NamedTuple):
    """A method's critical velocity at the controlling depth, where the gas is furthest short of it.

    `gas_share` is the gas that passes there, with any lift gas, over the formation's.
    """

    critical: Critical
    vsg_m_s: Floats
    depth_m: Floats
    gas_share: Floats | float = 1.0

    @property
    def ratio(self) -> Floats:
        """Return the critical over the actual gas velocity. Above one, the well is loaded."""
        return self.critical.velocity_m_s / self.vsg_m_s


@dataclass(frozen=True)
class Profile:
    """The pressure, temperature and flow conditions at each depth of a well, for many readings.

    Arrays are (node, reading). A reading that the physics cannot solve comes out as NaN.

    The work at the nodes is done in the grid's precision. What is picked from them is float64.
    """

    stream: Stream
    grid: Grid
    pressure_pa: Floats
    temperature_k: Floats
    bottomhole_pressure_pa: Floats
    conditions: FlowConditions
    is_condensation_assumed: Mask
    _angled: dict[object, FlowConditions] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, given: Stream, grid: Grid) -> Self:
        stream = given.astype(grid.tvd_m.dtype.type)
        temperature, bottom_k = _temperature(stream, grid)
        pressure, z_guess = traverse(stream, grid, temperature)
        pressure = _through_gauge(pressure, grid, stream.bottomhole_pressure_pa)
        bottom_pa = grid.at_datum(pressure)

        density, viscosity, held = _gas_properties(stream.gas, pressure, temperature, z_guess)
        saturated = stream.gas.water_content(bottom_pa, bottom_k)
        condensed_m3_s, is_dry = _condensed_water(stream, pressure, temperature, saturated, held)
        liquid = stream.liquid_to_lift(temperature)
        columns = {
            "diameter_m": grid.diameter_m,
            "liquid_density_kg_m3": liquid.density_kg_m3,
            "gas_density_kg_m3": density,
            "liquid_viscosity_pa_s": liquid.viscosity_pa_s,
            "gas_viscosity_pa_s": viscosity,
            "surface_tension_n_m": liquid.surface_tension_n_m,
            "angle_from_horizontal_deg": grid.angle_deg,
            "vsl_m_s": np.maximum(stream.liquid_rate_m3_s, condensed_m3_s) / grid.area_m2,
            "vsg_m_s": stream.gas_through(grid) / (density * grid.area_m2),
            "entrained_fraction": np.zeros(1, density.dtype),
        }
        for name, values in columns.items():
            if values.ndim == 1:
                columns[name] = np.broadcast_to(values, density.shape)
        conditions = FixedConditions._trusted(columns)
        bottom_pa = _as_measured(bottom_pa.astype(float), given.bottomhole_pressure_pa)
        return cls(given, grid, pressure, temperature, bottom_pa, conditions, is_dry)

    def critical(self, criterion: Criterion, nodes: slice = slice(None)) -> Critical:
        """Return a criterion's critical velocity at each node, at the worst angle near it."""
        return criterion.function(self._at_angle(criterion.worst_angle_deg, nodes))

    def _at_angle(self, worst_deg: float, nodes: slice) -> FlowConditions:
        """Return the conditions with each node's nearby angle that is closest to `worst_deg`."""
        key = worst_deg, nodes.start, nodes.stop
        if key not in self._angled:
            steepest, flattest = self.grid.steepest_deg[nodes], self.grid.flattest_deg[nodes]
            angle = np.maximum(np.minimum(worst_deg, steepest), flattest)
            self._angled[key] = self.conditions[nodes].replace(angle_from_horizontal_deg=angle)
        return self._angled[key]

    def controlling(self, criterion: Criterion, nodes: slice) -> Controlling:
        """Find the node at which the critical velocity is highest against the gas's."""
        critical, vsg = self.critical(criterion, nodes), self.conditions.vsg_m_s[nodes]
        worst = first_largest(critical.velocity_m_s / vsg)
        there = Critical(
            _pick(critical.velocity_m_s, worst),
            {name: _pick(values, worst) for name, values in critical.details.items()},
            {code: where.take(worst) for code, where in critical.flags.items()},
        )
        share = 1.0 if self._gas_share is None else _pick(self._gas_share[nodes], worst)
        return Controlling(there, _pick(vsg, worst), self.grid.md_m[nodes].take(worst), share)

    @cached_property
    def _gas_share(self) -> Floats | None:
        """Return all the gas over the formation's at each node, or None with no lift gas."""
        if not np.count_nonzero(self.stream.lift_gas_kg_s):
            return None
        return self.stream.gas_through(self.grid) / self.stream.gas_rate_kg_s

    def as_trained(self) -> tuple[FlowConditions, Floats, Floats]:
        """Return the classifier's conditions, their depth, and their gas over the formation's.

        It was trained on wellhead conditions with reported liquid, so that is what it gets, in the
        widest bore of the string and at the steepest angle: the hardest to unload. Lift gas counts
        if it enters near the end of the string.
        """
        grid, stream, conduits, flow = self.grid, self.stream, self.grid.conduits, self.conditions
        widest = first_largest(conduits.area_m2[:-1])
        area, density = conduits.area_m2.take(widest), flow.gas_density_kg_m3[0].astype(float)
        counted = stream.gas_rate_kg_s + stream.lift_gas_kg_s * ~self._is_injected_high
        liquid = stream.liquid_to_lift(stream.wellhead_temperature_k)
        columns = {
            "diameter_m": conduits.diameter_m.take(widest),
            "liquid_density_kg_m3": liquid.density_kg_m3,
            "gas_density_kg_m3": density,
            "liquid_viscosity_pa_s": liquid.viscosity_pa_s,
            "gas_viscosity_pa_s": flow.gas_viscosity_pa_s[0].astype(float),
            "surface_tension_n_m": liquid.surface_tension_n_m,
            "angle_from_horizontal_deg": grid.steepest_deg[grid.string].max(axis=0).astype(float),
            "vsl_m_s": stream.liquid_rate_m3_s / area,
            "vsg_m_s": counted / (density * area),
            "entrained_fraction": np.zeros(len(area)),
        }
        depth = grid.md_m[grid.section_starts].take(widest)
        return FlowConditions._trusted(columns), depth, counted / stream.gas_rate_kg_s

    @cached_property
    def _is_injected_high(self) -> Mask:
        end = self.grid.md_m[self.grid.string][-1]
        return (self.stream.injection_md_m < _NEAR_THE_END * end) & (self.stream.lift_gas_kg_s > 0)

    def flags(self) -> dict[str, Mask]:
        fluid, flow = self.stream.gas, self.conditions
        reduced_pressure = self.pressure_pa.max(axis=0) / fluid.critical_pressure_pa
        hottest = self.temperature_k.max(axis=0) / fluid.critical_temperature_k
        reported = self.stream.liquid_rate_m3_s / self.grid.area_m2[0]
        sound_squared = 1.3 * self.pressure_pa[0] / flow.gas_density_kg_m3[0]
        return {
            "condensed_water_used": flow.vsl_m_s[0] > reported * (1 + 1e-6) + 1e-12,
            "assumed_condensed_water": self.is_condensation_assumed,
            "outside_z_correlation": (reduced_pressure > gas.HIGHEST_REDUCED_PRESSURE)
            | gas.FITTED_REDUCED_TEMPERATURE.excludes(hottest),
            "shallow_injection": self._is_injected_high,
            "faster_than_sound": flow.vsg_m_s[0] ** 2 > sound_squared,
        }


def _gas_properties(
    fluid: gas.Gas, pressure_pa: Floats, temperature_k: Floats, z_guess: Floats
) -> tuple[Floats, Floats, Floats]:
    density, viscosity, water = (np.empty_like(pressure_pa) for _ in range(3))
    count = max(_POINTS_AT_ONCE // pressure_pa.shape[1], 1)
    for start in range(0, len(pressure_pa), count):
        nodes = slice(start, start + count)
        pressure, kelvin = pressure_pa[nodes], temperature_k[nodes]
        there = fluid.at(kelvin)
        density[nodes] = there.density_kg_m3(pressure, there.z_factor(pressure, z_guess[nodes]))
        viscosity[nodes] = there.viscosity_pa_s(density[nodes])
        water[nodes] = fluid.water_content(pressure, kelvin)
    return density, viscosity, water


def _condensed_water(
    stream: Stream, pressure_pa: Floats, temperature_k: Floats, saturated: Floats, held: Floats
) -> tuple[Floats, Mask]:
    """Return the condensed water passing each node in m³/s, and where it had to be assumed.

    `saturated` is the gas's water content at the bottom, and `held` is that at each node.
    """
    # With no depth nothing would condense, and Barnea would pass a dry well at any rate.
    is_dry = (stream.liquid_rate_m3_s == 0) & (saturated <= held[0] * (1 + 1e-9))
    if is_dry.any():
        usual = stream.gas.water_content(
            pressure_pa[0] * _USUAL_PRESSURE_RISE, temperature_k[0] + _USUAL_TEMPERATURE_RISE_K
        )
        saturated = np.where(is_dry, usual, saturated)
    return (saturated - held) * (stream.gas_rate_kg_s / _WATER_DENSITY_KG_M3), is_dry


def _pick(values: NDArray[Any], where: Indices) -> NDArray[Any]:
    there = values.take(where)
    return there.astype(float) if there.dtype.kind == "f" else there


def _temperature(stream: Stream, grid: Grid) -> tuple[Floats, Floats]:
    """Return the temperature at each node and at the datum, linear in vertical depth."""
    top, datum_tvd = stream.wellhead_temperature_k, grid.at_datum(grid.tvd_m)
    gradient = (stream.bottomhole_temperature_k - top) / np.maximum(datum_tvd, 1e-9)
    gradient = np.where(np.isnan(gradient), GEOTHERMAL_GRADIENT_K_M, gradient)
    return top + gradient * grid.tvd_m, top + gradient * datum_tvd


def _through_gauge(pressure: Floats, grid: Grid, measured: Floats) -> Floats:
    """Stretch the pressures from the wellhead, to meet any measured bottomhole pressure."""
    if np.isnan(measured).all():
        return pressure
    rise = grid.at_datum(pressure) - pressure[0]
    usable = ~np.isnan(measured) & (rise > 0)
    stretch = (measured - pressure[0]) / np.where(usable, rise, 1)
    return np.where(usable, pressure[0] + (pressure - pressure[0]) * stretch, pressure)


def _as_measured(found: Floats, measured: Floats) -> Floats:
    """Return the gauge's own value wherever the computed one differs only by rounding."""
    return np.where(np.abs(found - measured) < 1e-5 * measured, measured, found)

"""The flow at every depth of the well, and where each criterion is hardest to meet."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.conditions import POSSIBLE, FixedConditions, FlowConditions
from liqload.models.criteria.registry import Criterion
from liqload.models.criteria.result import Critical
from liqload.models.limits import Floats, Mask
from liqload.models.well import gas
from liqload.models.well.grid import Grid
from liqload.models.well.stream import Stream
from liqload.models.well.traverse import traverse

GEOTHERMAL_GRADIENT_K_M = 0.0273  # 1.5 °F in 100 ft
_WATER_DENSITY_KG_M3 = 1000
_NEAR_THE_END = 0.9


class Controlling(NamedTuple):
    """A method's answer at the depth where the gas falls furthest short of it.

    `gas_share` is the gas that passes there, with any lift gas, over the formation's.
    """

    critical: Critical
    vsg_m_s: Floats
    depth_m: Floats
    gas_share: Floats | float = 1.0

    @property
    def ratio(self) -> Floats:
        """Critical over actual: above one is loaded."""
        return self.critical.velocity_m_s / self.vsg_m_s


@dataclass(frozen=True)
class Profile:
    """Arrays are (node, reading). A reading that the physics cannot follow comes out as NaN."""

    stream: Stream
    grid: Grid
    pressure_pa: Floats
    temperature_k: Floats
    bottomhole_pressure_pa: Floats
    conditions: FlowConditions
    _angled: dict[object, FlowConditions] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, stream: Stream, grid: Grid) -> Self:
        temperature, bottom_k = _temperature(stream, grid)
        pressure, z_guess = traverse(stream, grid, temperature)
        pressure = _through_gauge(pressure, grid, stream.bottomhole_pressure_pa)
        bottom_pa = grid.at_datum(pressure)

        z = stream.gas.z_factor(pressure, temperature, z_guess)
        density = stream.gas.density_kg_m3(pressure, temperature, z)
        saturated = stream.gas.water_content(bottom_pa, bottom_k)
        condensed = saturated - stream.gas.water_content(pressure, temperature)
        condensed_m3_s = condensed * (stream.gas_rate_kg_s / _WATER_DENSITY_KG_M3)
        liquid = stream.liquid_to_lift(temperature)
        columns = {
            "diameter_m": grid.diameter_m,
            "liquid_density_kg_m3": liquid.density_kg_m3,
            "gas_density_kg_m3": density,
            "liquid_viscosity_pa_s": liquid.viscosity_pa_s,
            "gas_viscosity_pa_s": stream.gas.viscosity_pa_s(density, temperature),
            "surface_tension_n_m": liquid.surface_tension_n_m,
            "angle_from_horizontal_deg": grid.angle_deg,
            "vsl_m_s": np.maximum(stream.liquid_rate_m3_s, condensed_m3_s) / grid.area_m2,
            "vsg_m_s": stream.gas_through(grid) / (density * grid.area_m2),
            "entrained_fraction": np.zeros(1),
        }
        flow = {name: np.broadcast_to(values, density.shape) for name, values in columns.items()}
        return cls(stream, grid, pressure, temperature, bottom_pa, FixedConditions._trusted(flow))

    def critical(self, criterion: Criterion, nodes: slice = slice(None)) -> Critical:
        """The criterion at each node, at the worst angle in the hole that the node stands for."""
        return criterion.function(self._at_angle(criterion.worst_angle_deg, nodes))

    def _at_angle(self, worst_deg: float, nodes: slice) -> FlowConditions:
        """Criteria that are given the same conditions share what is derived from them."""
        key = worst_deg, nodes.start, nodes.stop
        if key not in self._angled:
            steepest, flattest = self.grid.steepest_deg[nodes], self.grid.flattest_deg[nodes]
            angle = np.maximum(np.minimum(worst_deg, steepest), flattest)
            self._angled[key] = self.conditions[nodes].replace(angle_from_horizontal_deg=angle)
        return self._angled[key]

    def controlling(self, criterion: Criterion, nodes: slice) -> Controlling:
        critical, vsg = self.critical(criterion, nodes), self.conditions.vsg_m_s[nodes]
        worst = np.argmax(critical.velocity_m_s / vsg, axis=0), np.arange(vsg.shape[1])

        def pick(columns: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
            return {name: values[worst] for name, values in columns.items()}

        there = Critical(critical.velocity_m_s[worst], pick(critical.details), pick(critical.flags))
        share = self.stream.gas_through(self.grid)[nodes][worst] / self.stream.gas_rate_kg_s
        return Controlling(there, vsg[worst], self.grid.md_m[nodes][worst], share)

    def as_trained(self) -> tuple[FlowConditions, Floats, Floats]:
        """What the classifier is given, the depth that it stands for, and its share of gas.

        Its field rows are wellhead conditions with reported liquid, so that is what it gets,
        in the widest bore of the string and at the steepest angle: the hardest to unload.
        Lift gas counts if it enters near the end of the string.
        """
        grid = self.grid
        widest = np.argmax(grid.area_m2[grid.string], axis=0), np.arange(grid.md_m.shape[1])
        area = grid.area_m2[widest]
        total = self.stream.gas_rate_kg_s + self.stream.lift_gas_kg_s
        counted = np.where(self._is_injected_high, self.stream.gas_rate_kg_s, total)
        wellhead = {name: getattr(self.conditions, name)[0] for name in POSSIBLE}
        conditions = FlowConditions._trusted(wellhead).replace(
            diameter_m=grid.diameter_m[widest],
            angle_from_horizontal_deg=grid.steepest_deg[grid.string].max(axis=0),
            vsl_m_s=self.stream.liquid_rate_m3_s / area,
            vsg_m_s=wellhead["vsg_m_s"] * (grid.area_m2[0] / area) * (counted / total),
        )
        return conditions, grid.md_m[widest], counted / self.stream.gas_rate_kg_s

    @property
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
            "condensed_water_used": flow.vsl_m_s[0] > reported + 1e-12,
            "outside_z_correlation": (reduced_pressure > gas.HIGHEST_REDUCED_PRESSURE)
            | gas.FITTED_REDUCED_TEMPERATURE.excludes(hottest),
            "shallow_injection": self._is_injected_high,
            "faster_than_sound": flow.vsg_m_s[0] ** 2 > sound_squared,
        }


def _temperature(stream: Stream, grid: Grid) -> tuple[Floats, Floats]:
    """At each node, linear in true vertical depth; and at the datum."""
    top, datum_tvd = stream.wellhead_temperature_k, grid.at_datum(grid.tvd_m)
    gradient = (stream.bottomhole_temperature_k - top) / np.maximum(datum_tvd, 1e-9)
    gradient = np.where(np.isnan(gradient), GEOTHERMAL_GRADIENT_K_M, gradient)
    return top + gradient * grid.tvd_m, top + gradient * datum_tvd


def _through_gauge(pressure: Floats, grid: Grid, measured: Floats) -> Floats:
    """Stretch the computed rise in pressure so that it meets a measured bottomhole pressure."""
    if np.isnan(measured).all():
        return pressure
    rise = grid.at_datum(pressure) - pressure[0]
    usable = ~np.isnan(measured) & (rise > 0)
    stretch = np.where(usable, (measured - pressure[0]) / np.where(usable, rise, 1), 1)
    return pressure[0] + (pressure - pressure[0]) * stretch

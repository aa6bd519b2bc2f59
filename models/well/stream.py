"""The gas and liquid that a well produces, and the properties of the liquid."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from liqload.models.arrays import Precision
from liqload.models.limits import Floats, Mask
from liqload.models.well.gas import Gas
from liqload.models.well.grid import Grid

# The conventions of the field rows that the classifier was trained on.
BRINE_DENSITY_KG_M3 = 1073.0
WATER_SURFACE_TENSION_N_M = 0.06
CONDENSATE_SURFACE_TENSION_N_M = 0.02
CONDENSATE_VISCOSITY_PA_S = 5e-4


class Liquid(NamedTuple):
    density_kg_m3: Floats
    viscosity_pa_s: Floats
    surface_tension_n_m: Floats


@dataclass(frozen=True)
class Stream:
    """A well's produced fluids, pressures and temperatures, with an entry for each reading.

    The two bottomhole values are NaN where not known.

    The gas rate is the formation's. Lift gas joins it at `injection_md_m` or at the end of the
    string, whichever is higher.
    """

    gas: Gas
    gas_rate_kg_s: Floats
    water_rate_m3_s: Floats
    condensate_rate_m3_s: Floats
    water_density_kg_m3: Floats
    condensate_density_kg_m3: Floats
    wellhead_pressure_pa: Floats
    wellhead_temperature_k: Floats
    bottomhole_pressure_pa: Floats
    bottomhole_temperature_k: Floats
    lift_gas_kg_s: Floats | float = 0.0
    injection_md_m: Floats | float = np.inf

    def astype(self, precision: Precision) -> Self:
        """Return a copy in another precision. The injection depth stays as exact as the grid's."""
        names = [each.name for each in fields(self) if each.name not in ("gas", "injection_md_m")]
        numbers = {name: np.asarray(getattr(self, name), precision) for name in names}
        gas = Gas(*(each.astype(precision) for each in vars(self.gas).values()))
        return type(self)(gas, injection_md_m=self.injection_md_m, **numbers)

    def gas_through(self, grid: Grid) -> Floats:
        """Return the gas mass rate at each node, with lift gas at and above the injection point."""
        if not np.count_nonzero(self.lift_gas_kg_s):
            return np.broadcast_to(self.gas_rate_kg_s, grid.md_m.shape)
        is_lifted = grid.md_m <= self.injection_md_m
        is_lifted[grid.below_string] = False
        return self.gas_rate_kg_s + self.lift_gas_kg_s * is_lifted

    @cached_property
    def liquid_rate_m3_s(self) -> Floats:
        return self.water_rate_m3_s + self.condensate_rate_m3_s

    @cached_property
    def liquid_density_kg_m3(self) -> Floats:
        """Return the density of the water and condensate together. With neither, it is water's."""
        cut = self._condensate_cut
        return cut * self.condensate_density_kg_m3 + (1 - cut) * self.water_density_kg_m3

    @cached_property
    def _condensate_cut(self) -> Floats:
        return self.condensate_rate_m3_s / np.maximum(self.liquid_rate_m3_s, 1e-37)

    @cached_property
    def condensate_only(self) -> Mask:
        return (self.condensate_rate_m3_s > 0) & (self.water_rate_m3_s == 0)

    def liquid_to_lift(self, temperature_k: Floats) -> Liquid:
        """Return the liquid that the gas must lift: standard brine, unless only condensate is made.

        Water is the harder to lift, and a loaded well often reports no liquid at all.
        """
        oily = self.condensate_only
        tension = np.where(oily, CONDENSATE_SURFACE_TENSION_N_M, WATER_SURFACE_TENSION_N_M)
        return Liquid(
            np.where(oily, self.condensate_density_kg_m3, BRINE_DENSITY_KG_M3),
            np.where(oily, CONDENSATE_VISCOSITY_PA_S, water_viscosity_pa_s(temperature_k)),
            tension.astype(temperature_k.dtype),
        )

    def mixed_liquid(self, temperature_k: Floats) -> Liquid:
        """Return water and condensate properties averaged by volume, for the pressure gradient."""
        cut = self._condensate_cut
        return Liquid(
            self.liquid_density_kg_m3,
            cut * CONDENSATE_VISCOSITY_PA_S + (1 - cut) * water_viscosity_pa_s(temperature_k),
            cut * CONDENSATE_SURFACE_TENSION_N_M + (1 - cut) * WATER_SURFACE_TENSION_N_M,
        )


def water_viscosity_pa_s(temperature_k: Floats) -> Floats:
    """Return the viscosity of pure water by Vogel's equation: 1.0 mPa·s at 20 °C."""
    return 2.414e-5 * np.exp(570.58 / (temperature_k - 140))


def density_from_api_kg_m3(api: Floats) -> Floats:
    return 999.016 * 141.5 / (131.5 + api)

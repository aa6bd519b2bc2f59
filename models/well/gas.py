"""Natural gas properties from pressure, temperature and gravity.

>>> gas = Gas.of(gravity=np.array([0.65]))
>>> round(gas.z_factor(np.array([3.4474e6]), np.array([310.93])).item(), 4)  # 500 psia, 100 °F
0.9326
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from liqload.models.arrays import at_least, at_most
from liqload.models.limits import Floats, Range

GAS_CONSTANT_J_MOL_K = 8.314462618
AIR_MOLAR_MASS_KG_MOL = 0.02897
# Colder than this the gas is partly liquid, and the equation of state has several roots.
LOWEST_REDUCED_TEMPERATURE = 1.05
FITTED_REDUCED_TEMPERATURE = Range(1, 3)
HIGHEST_REDUCED_PRESSURE = 30

_PSI_PA = 6894.757293168
_RANKINE_PER_K = 1.8
_KG_PER_MOL_IN_LB_PER_MMSCF = 0.45359237 / 1.1953e6
_MOST_STEPS = 60
# The step at which to stop, by the bytes in a float. The error left is about the step's cube.
_LAST_STEP = {4: 1e-2, 8: 1e-3}


@dataclass(frozen=True)
class Gas:
    molar_mass_kg_mol: Floats
    critical_pressure_pa: Floats
    critical_temperature_k: Floats

    @classmethod
    def of(cls, gravity: Floats, co2: Floats | float = 0.0, h2s: Floats | float = 0.0) -> Self:
        """Build a gas from its gravity and its mole fractions of CO₂ and H₂S.

        It uses Sutton's pseudo-criticals, mixed by mole fraction and corrected by Wichert and Aziz.
        """
        acid = co2 + h2s
        sweet = hydrocarbon_gravity(gravity, co2, h2s)
        rankine = (1 - acid) * (169.2 + 349.5 * sweet - 74 * sweet**2) + 547.58 * co2 + 672.35 * h2s
        psia = (1 - acid) * (756.8 - 131 * sweet - 3.6 * sweet**2) + 1071 * co2 + 1306 * h2s
        drop = 120 * (acid**0.9 - acid**1.6) + 15 * (h2s**0.5 - h2s**4)
        psia = psia * (rankine - drop) / (rankine + h2s * (1 - h2s) * drop)
        return cls(
            gravity * AIR_MOLAR_MASS_KG_MOL, psia * _PSI_PA, (rankine - drop) / _RANKINE_PER_K
        )

    def at(self, temperature_k: Floats) -> "Isotherms":
        t = self.critical_temperature_k / temperature_k
        t2, shared = t * t, t * (-0.7361 + 0.1844 * t)
        mass, rankine = 1000 * self.molar_mass_kg_mol, _RANKINE_PER_K * temperature_k
        k = (9.379e-7 + 0.01607e-7 * mass) * rankine * np.sqrt(rankine)
        x = 3.448 + 0.01009 * mass + 986.4 / rankine
        return Isotherms(
            ideal_density_per_pa=self.molar_mass_kg_mol / GAS_CONSTANT_J_MOL_K / temperature_k,
            ideal_reduced_density_per_pa=t * (0.27 / self.critical_pressure_pa),
            c1=0.3265 + t * (-1.07 + t2 * (-0.5339 + t * (0.01569 - 0.05165 * t))),
            c2=0.5475 + shared,
            c5=-0.1056 * shared,
            ce=0.6134 * t2 * t,
            k=k / (209.2 + 19.26 * mass + rankine),
            x=x,
            y=2.447 - 0.2224 * x,
        )

    def z_factor(self, pressure_pa: Floats, temperature_k: Floats) -> Floats:
        return self.at(temperature_k).z_factor(pressure_pa)

    def density_kg_m3(self, pressure_pa: Floats, temperature_k: Floats, z: Floats) -> Floats:
        return pressure_pa * self.molar_mass_kg_mol / (z * GAS_CONSTANT_J_MOL_K * temperature_k)

    def viscosity_pa_s(self, density_kg_m3: Floats, temperature_k: Floats) -> Floats:
        return self.at(temperature_k).viscosity_pa_s(density_kg_m3)

    def water_content(self, pressure_pa: Floats, temperature_k: Floats) -> Floats:
        """Return the kilograms of water vapour in a kilogram of saturated gas, by Bukacek."""
        vapour_pressure_pa = np.exp(23.1964 - 3816.44 / (temperature_k - 46.13))  # Antoine
        excess = np.exp(math.log(10) * (6.69449 - 3083.87 / _RANKINE_PER_K / temperature_k))
        lb_per_mmscf = 47484 * vapour_pressure_pa / pressure_pa + excess
        return lb_per_mmscf * (_KG_PER_MOL_IN_LB_PER_MMSCF / self.molar_mass_kg_mol)


class Isotherms(NamedTuple):
    """The terms of a gas's properties that depend on its temperature alone.

    Those in c are of Dranchuk and Abou-Kassem's Z, and k, x and y of the viscosity.
    """

    ideal_density_per_pa: Floats
    ideal_reduced_density_per_pa: Floats
    c1: Floats
    c2: Floats
    c5: Floats
    ce: Floats
    k: Floats
    x: Floats
    y: Floats

    def z_factor(self, pressure_pa: Floats, guess: Floats | float = 1.0) -> Floats:
        """Return Z by Dranchuk and Abou-Kassem. A good `guess` needs one iteration."""
        target = pressure_pa * self.ideal_reduced_density_per_pa
        terms = target, self.c1, self.c2, self.c5, self.ce
        return target / _reduced_density(at_most(target / guess, 2.5), terms)

    def density_kg_m3(self, pressure_pa: Floats, z: Floats) -> Floats:
        return pressure_pa * self.ideal_density_per_pa / z

    def viscosity_pa_s(self, density_kg_m3: Floats) -> Floats:
        """Return the gas viscosity by Lee, Gonzalez and Eakin.

        The rounded constants in many texts are up to 3.5% off.
        """
        return self.k * np.exp(self.x * np.exp(self.y * np.log(density_kg_m3 / 1000)))


def _reduced_density(guess: Floats, terms: Sequence[Floats], steps: int = _MOST_STEPS) -> Floats:
    """Solve reduced density × Z = the first of `terms`, by Halley's method."""
    target, c1, c2, c5, ce = terms
    squared = guess * guess
    x = 0.721 * squared
    first, second, fifth = c1 * guess, c2 * squared, c5 * squared * squared * guess
    tail = ce * squared * np.exp(-x)
    z = 1 + first + second + fifth + tail * (1 + x)
    slope = 1 + 2 * first + 3 * second + 6 * fifth + tail * (3 + x * (3 - 2 * x))
    bend = first + 3 * second + 15 * fifth + tail * (3 + x * (3 + x * (2 * x - 9)))
    newton = (guess * z - target) / slope
    halley = newton / at_least(1 - newton * bend / (guess * slope), 0.5)
    # The isotherm is nearly flat close to the critical point, so steps are limited.
    step = at_most(at_least(halley, -0.3), 0.3)
    density = guess - step
    # Each point stops by itself, so that its answer does not depend on the rest of its batch.
    moving = abs(step) > _LAST_STEP[step.itemsize]
    if not (steps and (moving.any() if moving.ndim else moving)):
        return density
    if moving.all():
        return _reduced_density(density, terms, steps - 1)
    rest = [each[moving] for each in np.broadcast_arrays(density, *terms)]
    density[moving] = _reduced_density(rest[0], rest[1:], steps - 1)
    return density


def mixture_gravity(hydrocarbons: float, co2: Floats, h2s: Floats) -> Floats:
    return hydrocarbons * (1 - co2 - h2s) + (44.01 * co2 + 34.08 * h2s) / 28.97


def hydrocarbon_gravity(gravity: Floats, co2: Floats | float, h2s: Floats | float) -> Floats:
    """Return the gravity of a gas's hydrocarbons alone, without its CO₂ and H₂S."""
    return (gravity - (44.01 * co2 + 34.08 * h2s) / 28.97) / (1 - co2 - h2s)


def standard_density_kg_m3(gravity: Floats, pressure_pa: float, temperature_k: float) -> Floats:
    return gravity * AIR_MOLAR_MASS_KG_MOL * pressure_pa / (GAS_CONSTANT_J_MOL_K * temperature_k)

"""Sizing formulas for compressor power, plunger lift pressure and erosional velocity."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Range

_PSI_PA, _FOOT_M, _INCH_M, _BARREL_M3 = 6894.757293168, 0.3048, 0.0254, 0.158987294928
_HEAT_RATIO, _EFFICIENCY, _MOST_PER_STAGE = 1.27, 0.8, 4
_ATMOSPHERE_PA = 101_325
_STANDARD_PA_PER_K = _ATMOSPHERE_PA / 288.706
# Foss and Gaul's constants by bore (in): psi to lift a barrel, and the depth (ft) that doubles it.
_BORES, _PSI_PER_BARREL, _DOUBLING_FT = (1.995, 2.441, 2.992), (165, 102, 63), (33500, 45000, 57600)
_THEIR_LIQUID_GRAVITY, _PLUNGER_PSI = 0.876, 5
_RISE_M_MIN, _FALL_M_MIN, _SLIP_PER_M = 750 * _FOOT_M, 250 * _FOOT_M, 0.02 / (1000 * _FOOT_M)
PLUNGER_BORES_M = Range(1.85 * _INCH_M, 3.1 * _INCH_M)


def compressor_power_w(rate_sm3_d: float, ratio: float, suction_k: float, z: float = 1) -> float:
    """Return the power that a compressor needs for this gas rate and pressure ratio.

    Compression is adiabatic, in equal stages with cooling between, each of a ratio of at most four.

    P = N Q ps (T/Ts) Z k/(k − 1) [r^((k − 1)/(kN)) − 1] / η, with k 1.27 and η 0.8.
    """
    stages = max(math.ceil(math.log(ratio, _MOST_PER_STAGE)), 1)
    exponent = (_HEAT_RATIO - 1) / _HEAT_RATIO
    flow_work_w = rate_sm3_d / 86_400 * _STANDARD_PA_PER_K * suction_k * z
    return stages * flow_work_w * (math.pow(ratio, exponent / stages) - 1) / exponent / _EFFICIENCY


def erosional_velocity_m_s(mixture_density_kg_m3: float) -> float:
    """Return the erosional velocity by API RP 14E's rule of thumb, C/√ρ.

    C is 100 in field units, the value for continuous service.
    """
    return 122 / math.sqrt(mixture_density_kg_m3)


class CasingPressures(NamedTuple):
    """The casing pressures of a plunger cycle: least as it arrives, and most as the well opens."""

    least_pa: float
    most_pa: float


def foss_and_gaul(
    bore_m: float,
    annulus_m2: float,
    seat_m: float,
    line_pa: float,
    slug_m3: float = _BARREL_M3,
    liquid_gravity: float = _THEIR_LIQUID_GRAVITY,
) -> CasingPressures:
    """Return the casing pressures that plunger lift needs, by Foss and Gaul.

    Pmin = (Pline + 5 + Pc S)(1 + H/K) and Pmax = Pmin (1 + At/Aa), in psia, bbl and ft.

    It assumes a plunger rising at 1,000 ft/min with no gas slipping past, in `PLUNGER_BORES_M`.
    """
    per_barrel, doubling = (
        float(np.interp(bore_m / _INCH_M, _BORES, each)) for each in (_PSI_PER_BARREL, _DOUBLING_FT)
    )
    slug_psi = per_barrel * liquid_gravity / _THEIR_LIQUID_GRAVITY * slug_m3 / _BARREL_M3
    least = (line_pa + (_PLUNGER_PSI + slug_psi) * _PSI_PA) * (1 + seat_m / _FOOT_M / doubling)
    return CasingPressures(least, least * (1 + math.pi / 4 * bore_m**2 / annulus_m2))


def plunger_cycle(
    pressures: Callable[[float], CasingPressures],
    tubing_m3: float,
    seat_m: float,
    gas_sm3_d: float,
    liquid_m3_d: float,
) -> CasingPressures | None:
    """Return the casing pressures of a plunger that trips as often as it can, after Lea.

    `pressures` gives them for a slug. A trip takes the time to rise and to fall, and the time for
    the well to give the gas that it uses. That is the tubing's volume at the mean pressure, and 2%
    more for each 1,000 ft that it slips past. It is always more than the gas that builds the casing
    from Pmin to Pmax. Return None if a larger slug only needs more gas than comes with it.
    """
    empty, one = (sum(pressures(slug)) / 2 for slug in (0.0, 1.0))
    gas_per_pa = tubing_m3 * (1 + _SLIP_PER_M * seat_m) / _ATMOSPHERE_PA
    liquid_per_pa = gas_per_pa * liquid_m3_d / gas_sm3_d
    if (spare := 1 - liquid_per_pa * (one - empty)) <= 0:
        return None
    travel_days = seat_m * (1 / _RISE_M_MIN + 1 / _FALL_M_MIN) / 1440
    return pressures(max(liquid_m3_d * travel_days, liquid_per_pa * empty / spare))

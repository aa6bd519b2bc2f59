"""Simulated mature gas wells, whose true loss of gas is known. No well here is real.

Each day the well flows where its inflow, q = C (pr² − pwf²)ⁿ, meets its tubing, whose bottomhole
pressure is the gas column, friction and the weight of any liquid. In a well that loads, a column of
liquid builds from the onset on. The same well with no column gives the true loss.

This module shares no code with the diagnosis, which it is used to test. Units are field units.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

Series = NDArray[np.float64]
Story = Literal[
    "loads slowly",
    "sticks",
    "loads after a rise in line pressure",
    "dies",
    "healthy",
    "damaged",
    "declines fast",
    "back-pressured",
]
LOADING_STORIES: tuple[Story, ...] = (
    *("loads slowly", "sticks", "loads after a rise in line pressure", "dies"),
)
DEPTH_FT = 8000
_GAS_COLUMN = 1.2  # bottomhole over surface pressure, in still gas
_BORE_IN = 2.441
_USUAL_CRITICAL_MSCF_D = 840  # at which published wells of that bore load, at 150 psia
_FRICTION_PSI2_PER_MSCF_D2 = 0.025  # in that bore
# The days that the liquid column takes to form, and its final share of the well's drawdown.
_COLUMNS: dict[Story, tuple[tuple[float, float], tuple[float, float]]] = {
    "loads slowly": ((100, 200), (0.75, 0.95)),
    "sticks": ((2, 10), (0.55, 0.8)),
    "loads after a rise in line pressure": ((3, 30), (0.55, 0.8)),
    "dies": ((5, 40), (1.05, 1.3)),
}


class MatureWell(NamedTuple):
    """Daily metered volumes and surface pressures, and the gas that liquid truly kept back."""

    tubing_id_in: float
    hours_on: Series
    gas_mscf: Series
    water_bbl: Series
    tubing_psia: Series
    casing_psia: Series
    lost_mscf: Series


@dataclass(frozen=True)
class _Physics:
    """Inflow and tubing performance. `mist_psi` is the weight of the liquid in the gas."""

    exponent: float
    friction: float
    mist_psi: float

    def bottomhole_psia(self, rate: float, tubing_psia: float, column_psi: float) -> float:
        flowing = math.sqrt((_GAS_COLUMN * tubing_psia) ** 2 + self.friction * rate**2)
        return flowing + self.mist_psi + column_psi

    def rate(
        self, coefficient: float, reservoir_psia: float, tubing_psia: float, column_psi: float
    ) -> float:
        """Return the gas rate at which the inflow meets the tubing's curve, or else 0."""

        def spare(rate: float) -> float:
            flowing = self.bottomhole_psia(rate, tubing_psia, column_psi)
            return coefficient * max(reservoir_psia**2 - flowing**2, 0) ** self.exponent - rate

        most = spare(0)
        return brentq(spare, 0, most, rtol=1e-6) if most > 0 else 0.0


def mature_well(
    story: Story,
    random: np.random.Generator,
    days: int = 640,
    onset: int = 365,
    noise: float = 0.05,
) -> MatureWell:
    """Simulate a well that flows normally until day `onset`, and then follows the `story` given.

    `noise` is the gas meter's daily scatter. Wells that never load are also drawn near or below
    the published critical rate, so that the rate alone cannot tell the stories apart.
    """
    bore, line_psia = random.choice([1.995, _BORE_IN]), random.uniform(80, 300)
    physics = _Physics(
        exponent=random.uniform(0.7, 1),
        friction=_FRICTION_PSI2_PER_MSCF_D2 * (_BORE_IN / bore) ** 5,
        mist_psi=random.uniform(10, 50),
    )
    usual_critical = _USUAL_CRITICAL_MSCF_D * (bore / _BORE_IN) ** 2 * math.sqrt(line_psia / 150)
    onset_rate = usual_critical * random.uniform(0.6, 1.15 if story in _COLUMNS else 2)
    onset_psia = physics.bottomhole_psia(onset_rate, line_psia, 0)
    reservoir_at_onset = onset_psia * random.uniform(2.5, 5)
    coefficient = onset_rate / (reservoir_at_onset**2 - onset_psia**2) ** physics.exponent

    since = np.arange(days) - onset
    years = since / 365
    depletion = random.uniform(0.04, 0.14) * years
    coefficients, tubing = np.full(days, coefficient), np.full(days, line_psia)
    if story == "declines fast":
        depletion += random.uniform(0.25, 0.45) * np.maximum(years, 0)
    if story == "damaged":
        done = np.clip(since / random.choice([1, 30, 150]), 0, 1)
        coefficients *= 1 - random.uniform(0.35, 0.6) * done
    if story in ("back-pressured", "loads after a rise in line pressure"):
        tubing[onset:] *= random.uniform(1.4, 2.2)
    tubing *= 1 + 0.04 * np.sin(2 * np.pi * (years + random.random()))  # the seasons
    reservoir = reservoir_at_onset * np.exp(-depletion)

    clean = np.array(list(map(physics.rate, coefficients, reservoir, tubing, np.zeros(days))))
    column = np.zeros(days)
    if story in _COLUMNS:
        forming_days, share = (random.uniform(*ends) for ends in _COLUMNS[story])
        drawdown = reservoir - _GAS_COLUMN * tubing - physics.mist_psi
        column = share * drawdown * -np.expm1(-np.maximum(since + 1, 0) / forming_days)
    rate = np.array(list(map(physics.rate, coefficients, reservoir, tubing, column)))
    bottomhole = np.minimum(list(map(physics.bottomhole_psia, rate, tubing, column)), reservoir)

    hours, flush = _downtime(random, days)
    is_closed = hours == 0
    built_up = (bottomhole + reservoir) / 2
    # A loaded well brings less of its water to the surface.
    water_per_mscf = random.uniform(0.002, 0.02) * np.sqrt(rate / np.maximum(clean, 1e-9))
    gas = rate * flush * hours / 24
    return MatureWell(
        float(bore),
        hours,
        gas * random.lognormal(0, noise, days),
        gas * water_per_mscf * random.lognormal(0, 0.3, days),
        np.where(is_closed, np.maximum((built_up - column) / _GAS_COLUMN, tubing), tubing)
        * random.lognormal(0, 0.02, days),
        np.where(is_closed, built_up, bottomhole) / _GAS_COLUMN * random.lognormal(0, 0.01, days),
        (clean - rate) * hours / 24,
    )


def _downtime(random: np.random.Generator, days: int) -> tuple[Series, Series]:
    """Return each day's hours on, and its rate's multiplier for flush production after a stop."""
    hours = np.where(random.random(days) < 0.02, random.uniform(6, 20, days).round(), 24.0)
    flush = np.ones(days)
    for start in random.integers(0, days - 20, days // 200):
        length = random.integers(1, 8)
        hours[start : start + length] = 0
        flush[start + length :] += 0.25 * np.exp(-np.arange(days - start - length) / length)
    return hours, flush

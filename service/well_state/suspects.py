"""Decide whether a reading is too far from its well's earlier ones to be believed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from liqload.models.limits import Range
from liqload.service.language.presentation import quantity_text
from liqload.service.language.units import MSCF_M3, PSI_PA
from liqload.service.well_state.sample import Sample

_EARLIER_READINGS = 7  # that a new one is compared with
_LASTING_READINGS = 60  # in the running mean
_TIMES_OFF = 200  # a value this many times off the usual is suspect
_LIKE = 10  # values within this factor are alike
# Gas units differ by these factors: M to MM and the like, and thousands of m³ or ft³ to the other.
_UNIT_FACTORS = (1e3, 1e3 * MSCF_M3, 1e6 / MSCF_M3, 1e6)
_NEAR_A_UNIT_FACTOR = 1.3
_BUILT_UP = 1.2
# A move into this range from outside it means that the earlier readings were the odd ones.
_ORDINARY = {
    "gas_rate": Range(5 * MSCF_M3, 50_000 * MSCF_M3),
    "wellhead_pressure": Range(5 * PSI_PA, 15_000 * PSI_PA),
}


class Doubt(NamedTuple):
    quantity: str
    reason: str


@dataclass
class Screen:
    """A check of each of a well's readings against the gas rates and pressures before it.

    `earlier` are the last gas rates and pressures that were believed. A well's first readings have
    none, and are set against `usual`. It `is_split` once two levels have been believed.
    `lasting_rate` is a mean over months, to which a well that has trickled for weeks may return.
    `casing_pressure` and `water` are those of the last reading that was believed.
    """

    usual: tuple[float, float] | None = None
    earlier: list[tuple[float, float]] = field(default_factory=list)
    is_split: bool = False
    lasting_rate: float | None = None
    casing_pressure: float | None = None
    water: float | None = None

    def check(self, sample: Sample) -> Doubt | None:
        """Return why the next reading in time is suspect, or else keep it and return None."""
        rate, pressure = sample.gas_rate, sample.pressure
        if not (rate and pressure):
            return None
        earlier = self.earlier or ([self.usual] if self.usual else [])
        is_ordinary = not earlier or (
            is_like(rate, earlier[-1][0]) and is_like(pressure, earlier[-1][1])
        )
        if not (is_ordinary or sample.is_accepted):
            rates, pressures = zip(*earlier, strict=True)
            is_back = self.lasting_rate and is_like(rate, self.lasting_rate)
            is_dying = rate < rates[-1] and self._is_corroborated(sample)
            doubt = None if is_back or is_dying else self._doubt("gas_rate", rate, rates)
            if doubt := doubt or self._doubt("wellhead_pressure", pressure, pressures):
                return doubt
        lasting = self.lasting_rate or rate
        self.lasting_rate = lasting + (rate - lasting) / _LASTING_READINGS
        self.casing_pressure, self.water = sample.casing_pressure, sample.water
        self.earlier.append((rate, pressure))
        del self.earlier[:-_EARLIER_READINGS]
        return None

    def _is_corroborated(self, sample: Sample) -> bool:
        """Return whether casing pressure or water shows that a fall is no change of unit."""
        casing, water = self.casing_pressure, self.water
        has_built = bool(casing and (sample.casing_pressure or 0) > _BUILT_UP * casing)
        return has_built or bool(
            water and sample.water is not None and sample.water < water / _LIKE
        )

    def _doubt(self, quantity: str, value: float, earlier: Sequence[float]) -> Doubt | None:
        usual, ordinary = median(earlier), _ORDINARY[quantity]
        if usual / _TIMES_OFF < value < usual * _TIMES_OFF or any(
            is_like(value, e) for e in earlier
        ):
            return None
        if quantity == "gas_rate" and value < usual and not _is_change_of_unit(usual / value):
            return None  # a well can die overnight, but it cannot make 200 times its rate
        if ordinary.low <= value <= ordinary.high and not ordinary.low <= usual <= ordinary.high:
            self.is_split = True
            return None
        given, expected = (quantity_text(quantity, each) for each in (value, usual))
        return Doubt(quantity, f"{quantity} is {given}, where the well has had about {expected}")


def _is_change_of_unit(ratio: float) -> bool:
    return any(1 / _NEAR_A_UNIT_FACTOR < ratio / f < _NEAR_A_UNIT_FACTOR for f in _UNIT_FACTORS)


def is_like(value: float, other: float) -> bool:
    return other / _LIKE < value < other * _LIKE

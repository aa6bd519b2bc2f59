"""Whether a reading is too far from its well's earlier ones to be believed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from liqload.models.limits import Range
from liqload.service.following.sample import Sample
from liqload.service.language.presentation import quantity_text
from liqload.service.language.units import MSCF_M3, PSI_PA

_EARLIER_READINGS, _LASTING_READINGS = 7, 60
_TIMES_OFF = 200
_LIKE = 10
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
    """`earlier` are the last gas rates and pressures that were believed. A well's first readings
    have none, and are set against `usual`. It `is_split` once two levels have been believed.
    `lasting_rate` is a mean over months, to which a well that has trickled for weeks may return.
    """

    usual: tuple[float, float] | None = None
    earlier: list[tuple[float, float]] = field(default_factory=list)
    is_split: bool = False
    lasting_rate: float | None = None

    def check(self, sample: Sample) -> Doubt | None:
        """Samples come in order of time. One that is not doubted is remembered."""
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
            doubt = None if is_back else self._doubt("gas_rate", rate, rates)
            if doubt := doubt or self._doubt("wellhead_pressure", pressure, pressures):
                return doubt
        lasting = self.lasting_rate or rate
        self.lasting_rate = lasting + (rate - lasting) / _LASTING_READINGS
        self.earlier.append((rate, pressure))
        del self.earlier[:-_EARLIER_READINGS]
        return None

    def _doubt(self, quantity: str, value: float, earlier: Sequence[float]) -> Doubt | None:
        usual, ordinary = median(earlier), _ORDINARY[quantity]
        if usual / _TIMES_OFF < value < usual * _TIMES_OFF or any(
            is_like(value, e) for e in earlier
        ):
            return None
        if ordinary.low <= value <= ordinary.high and not ordinary.low <= usual <= ordinary.high:
            self.is_split = True
            return None
        given, expected = (quantity_text(quantity, each) for each in (value, usual))
        return Doubt(quantity, f"{quantity} is {given}, where the well has had about {expected}")


def is_like(value: float, other: float) -> bool:
    return other / _LIKE < value < other * _LIKE

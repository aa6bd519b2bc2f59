"""Whether a reading is too far from its well's earlier ones to be believed."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from liqload.models.limits import Range
from liqload.service.language.presentation import quantity_text
from liqload.service.language.units import MSCF_M3, PSI_PA

EARLIER_READINGS = 7
_TIMES_OFF = 200
_LIKE = 10
# A move into this range from outside it means that the earlier readings were the odd ones.
_ORDINARY = {
    "gas_rate": Range(5 * MSCF_M3, 50_000 * MSCF_M3),
    "wellhead_pressure": Range(5 * PSI_PA, 15_000 * PSI_PA),
}


class Doubt(NamedTuple):
    """A reading that `is_mending` is believed, though it is far from those before it."""

    quantity: str
    reason: str
    is_mending: bool


def is_like(value: float, other: float) -> bool:
    return other / _LIKE < value < other * _LIKE


def doubt_about(quantity: str, value: float, earlier: Sequence[float]) -> Doubt | None:
    if not earlier or any(is_like(value, each) for each in earlier):
        return None
    usual, ordinary = median(earlier), _ORDINARY[quantity]
    if usual / _TIMES_OFF < value < usual * _TIMES_OFF:
        return None
    is_mending = (
        ordinary.low <= value <= ordinary.high and not ordinary.low <= usual <= ordinary.high
    )
    given, expected = (quantity_text(quantity, each) for each in (value, usual))
    return Doubt(
        quantity, f"{quantity} is {given}, where the well has had about {expected}", is_mending
    )

"""The result that every loading method returns: a critical velocity, with details and flags."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from liqload.models.conditions import LOWEST_TESTED_ANGLE_DEG, FlowConditions
from liqload.models.limits import Floats, Mask


@dataclass(frozen=True)
class Critical:
    """The gas velocity below which each point is loaded, with the method's intermediates."""

    velocity_m_s: Floats
    details: dict[str, NDArray[Any]] = field(default_factory=dict)
    flags: dict[str, Mask] = field(default_factory=dict)

    def loaded(self, conditions: FlowConditions) -> Mask:
        return conditions.vsg_m_s < self.velocity_m_s


def angle_flags(conditions: FlowConditions) -> dict[str, Mask]:
    """Flag the points at which the pipe is under 20° from horizontal, where no loading
    data exist.
    """
    return {"angle_below_20_deg": conditions.angle_from_horizontal_deg < LOWEST_TESTED_ANGLE_DEG}

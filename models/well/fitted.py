"""Ask a well's fitted model about its reservoir, and what it could make."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from liqload.models.limits import Floats
from liqload.models.well import model
from liqload.models.well.model import DEPLETION, OPEN_FLOW, PRODUCTIVITY, Tubing


@dataclass(frozen=True)
class FittedWell:
    """A well's model on its latest day. Gas is in Sm³ for each calendar day of its usual hours.

    record: its `WellModel`, as a NumPy record.
    clear: its tubing without any liquid measured in it, at the last few days' wellhead pressure.
    wellhead_pressure: that pressure.
    """

    record: Any
    clear: Tubing
    wellhead_pressure: float

    def lasting_gas(self, wellhead_pressure: float | None = None, gas_back: float = 0.0) -> float:
        """Return the gas that the well could keep up, clear, at today's or another pressure.

        `gas_back` is added to the reservoir's open flow, to undo some of its depletion.
        """
        rise = 0.0 if wellhead_pressure is None else wellhead_pressure - self.wellhead_pressure
        open_flow, productivity = self.record.terms[[OPEN_FLOW, PRODUCTIVITY]].tolist()
        tubing = self.clear._replace(pressure=self.clear.pressure + rise)
        return float(model.operating_point(open_flow + gas_back, productivity, tubing))

    def open_flow_for(self, gas: Floats, wellhead_pressure: Floats) -> Floats:
        """Return the open flow at which the well would make so much gas, clear."""
        pressure = self.clear.pressure + wellhead_pressure - self.wellhead_pressure
        squared = pressure**2 + self.clear.resistance * gas**2
        return np.asarray(gas + self.record.terms[PRODUCTIVITY] * squared)

    @property
    def reservoir_pressure(self) -> float:
        """Return the reservoir's pressure, as a shut-in well would show it at the surface."""
        return math.sqrt(max(self.record.terms[OPEN_FLOW], 0) / self.record.terms[PRODUCTIVITY])

    @property
    def productivity_doubt(self) -> float:
        """Return the standard deviation of the productivity, as a share of it."""
        variance = max(self.record.covariance[PRODUCTIVITY, PRODUCTIVITY], 0)
        return float(math.sqrt(variance) / self.record.terms[PRODUCTIVITY])

    @property
    def depletion_doubt(self) -> float:
        """Return the standard deviation of the depletion a day."""
        return math.sqrt(max(self.record.covariance[DEPLETION, DEPLETION], 0))

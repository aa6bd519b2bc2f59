"""Ask a well's fitted model what it could make, today or in the days ahead."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from liqload.models.limits import Floats
from liqload.models.well import model
from liqload.models.well.model import Priors, Tubing


@dataclass(frozen=True)
class FittedWell:
    """A well's model on its latest day. Gas is in Sm³ for each calendar day of its usual hours.

    record: its `WellModel`, as a NumPy record.
    usual, clear: its tubing as it has lately been, and without the liquid measured in it.
    """

    record: Any
    usual: Tubing
    clear: Tubing
    priors: Priors

    def expected_gas(self, wellhead_pressure: float | None = None) -> float:
        """Return the gas that the well could keep up, clear, at today's or another pressure."""
        rise = 0.0 if wellhead_pressure is None else wellhead_pressure - self.usual.pressure
        tubings = (
            each._replace(pressure=each.pressure + rise) for each in (self.usual, self.clear)
        )
        return float(max(model.lasting_gas(self.record, each) for each in tubings))

    def run_forward(self, tubing: Tubing, is_open: list[bool]) -> Floats:
        """Return the gas of each day ahead, as the well flows through a tubing or is shut in.

        The reservoir depletes, and stores and gives back gas, as it has so far.
        """
        well, made = self.record.copy(), np.zeros(len(is_open))
        for day, flows in enumerate(is_open):
            made[day] = model.gas_today(well, tubing) if flows else 0.0
            well.pressure = model.pressure_giving(well, made[day])
            model.advance(well, made[day], 1, self.priors)
        return made

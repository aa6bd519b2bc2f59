"""What was observed at each point, and what that says about its critical velocity."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from liqload.models.limits import Floats, Mask


@dataclass(frozen=True)
class Labels:
    """An onset row measures the critical velocity, a status row only bounds it.

    A suspect row is neither fitted nor scored.
    """

    loaded: Mask
    onset: Mask
    suspect: Mask
    source: NDArray[Any]

    @property
    def status(self) -> Mask:
        return ~self.onset & ~self.suspect

    def __getitem__(self, rows: NDArray[Any]) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.loaded)

    def log_likelihood(self, log_margin: Floats, spread: float) -> Floats:
        """Of each row (the last axis), given ln(critical / actual velocity) and its scatter."""
        z = log_margin / spread
        measured = -0.5 * z * z - np.log(spread * np.sqrt(2 * np.pi))
        return np.where(self.onset, measured, log_ndtr(np.where(self.loaded, z, -z)))

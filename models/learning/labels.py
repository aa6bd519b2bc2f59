"""Observed labels (loaded, unloaded or at onset), and their likelihood under a model."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.limits import Floats, Mask


@dataclass(frozen=True)
class Labels:
    """The observation at each point: loaded, unloaded, or at the onset of loading.

    An onset measures the critical velocity, and a status only bounds it. A suspect row is neither
    fitted nor scored.
    """

    loaded: Mask
    onset: Mask
    suspect: Mask
    source: NDArray[Any]

    @property
    def status(self) -> Mask:
        """Return which rows are plainly loaded or unloaded: no onset, and not suspect."""
        return ~self.onset & ~self.suspect

    def __getitem__(self, rows: NDArray[Any]) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.loaded)

    def log_likelihood(self, log_margin: Floats, spread: float) -> Floats:
        """Return each label's log likelihood, given ln(critical / actual), along the last axis."""
        from scipy.special import log_ndtr  # scoring needs these labels, but not SciPy

        z = log_margin / spread
        measured = -0.5 * z * z - np.log(spread * np.sqrt(2 * np.pi))
        return np.where(self.onset, measured, log_ndtr(np.where(self.loaded, z, -z)))

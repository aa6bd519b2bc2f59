"""The tubing, casing and packer that are in a well, and whether a new string fits."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from liqload.service.scoring.geometry import Setup
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.tubing import CASING_DRIFT_M, TUBING_DRIFT_M, Tubing


@dataclass(frozen=True)
class Hardware:
    """The tubing, casing and packer that are in a well. Sizes are NaN where they are not known."""

    flow_path: str
    bores_m: list[float]
    tubing_od_m: float
    casing_id_m: float
    depth_m: float | None
    has_packer: bool

    @classmethod
    def of(cls, record: Record, resolved: Resolved) -> Self:
        sections = Setup.of(Readings.of("reading", [record]), resolved.completions).sections
        return cls(
            str(resolved.geometry.flow_path.item()),
            sections["tubing_id"].ravel().tolist(),
            np.fmax.reduce(sections["tubing_od"].ravel()).item(),
            np.fmin.reduce(sections["casing_id"].ravel()).item(),
            resolved.geometry.end_m[-1].item() or None,
            bool(resolved.completions[0].packer),
        )

    @property
    def has_tubing(self) -> bool:
        return self.flow_path != "casing"

    def can_hang(self, string: Tubing) -> bool:
        """Return whether a new string fits inside the present tubing, as a velocity string."""
        fits = [string.widest_m <= bore - TUBING_DRIFT_M for bore in self.bores_m]
        return self.flow_path == "tubing" and all(fits)

    def can_run(self, string: Tubing) -> bool:
        """Return whether a new string, with its couplings, fits in the tubing or the casing.

        If the casing's size is unknown, only a string no larger than the present one is sure to.
        """
        if math.isnan(self.casing_id_m):
            return string.id_m <= max(self.bores_m)
        return self.can_hang(string) or string.widest_m <= self.casing_id_m - CASING_DRIFT_M

"""Flag readings that repeat another row's time, or are far out of scale with their well's."""

from collections import Counter

import numpy as np

from liqload.service.language.vocabulary import RATES, SURFACE_PRESSURES
from liqload.service.scoring.readings import Readings

_OUTLIER_RATIO = (
    300  # nearer to a thousandfold slip of units than to any real change from day to day
)


def flag_repeats(readings: Readings) -> None:
    """Flag the readings in a batch that have the same well and time as another."""
    keys = list(zip(readings.well, readings.time, strict=True))
    if len(counts := Counter(keys)) < len(keys):
        readings.findings.flag("repeated_time", np.array([all(k) and counts[k] > 1 for k in keys]))


def flag_outliers(readings: Readings) -> None:
    """Flag rates and pressures that are hundreds of times off their well's median in the batch.

    A value that is wrong by a factor of a thousand can still be within the possible range.
    """
    codes: dict[str | None, int] = {}
    well = np.array([codes.setdefault(name, len(codes)) for name in readings.well])
    for name in (*RATES, *SURFACE_PRESSURES):
        values = readings.number(name)
        rows = (values > 0).nonzero()[0]
        if len(rows) < 3 or None in codes:
            continue
        rows = rows[np.lexsort((values[rows], well[rows]))]
        _, first, group, count = np.unique(
            well[rows], return_index=True, return_inverse=True, return_counts=True
        )
        ratio = values[rows] / values[rows[first + count // 2]][group]
        # A trickle of liquid is ordinary.
        low = (ratio < 1 / _OUTLIER_RATIO) & (name not in RATES[1:])
        suspect = np.zeros(len(readings), dtype=bool)
        suspect[rows] = ((ratio > _OUTLIER_RATIO) | low) & (count[group] >= 3)
        readings.findings.flag(f"suspect_magnitude:{name}", suspect)

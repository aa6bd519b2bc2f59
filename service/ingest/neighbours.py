"""What the rows beside a reading say of it."""

from collections import Counter

import numpy as np

from liqload.service.language.vocabulary import RATES, SURFACE_PRESSURES
from liqload.service.scoring.readings import Readings

_FOLD = 300  # nearer to a thousand than to anything a well does from day to day


def flag_repeats(readings: Readings) -> None:
    keys = list(zip(readings.well, readings.time, strict=True))
    if len(counts := Counter(keys)) < len(keys):
        readings.findings.flag("repeated_time", np.array([all(k) and counts[k] > 1 for k in keys]))


def flag_outliers(readings: Readings) -> None:
    """Against the same well's nearby rows, since a slip of a thousand can still be possible."""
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
        fold = values[rows] / values[rows[first + count // 2]][group]
        # A trickle of liquid is ordinary.
        low = (fold < 1 / _FOLD) & (name not in RATES[1:])
        suspect = np.zeros(len(readings), dtype=bool)
        suspect[rows] = ((fold > _FOLD) | low) & (count[group] >= 3)
        readings.findings.flag(f"suspect_magnitude:{name}", suspect)

"""Drop values that are no measurements, such as a dead gauge's, and flag those out of scale."""

from collections import Counter

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.reading.overview import Overview
from liqload.service.language.vocabulary import RATES, SURFACE_PRESSURES, TERMS
from liqload.service.scoring.readings import Findings, Readings

_ZEROS_K = (273.15, 459.67 / 1.8)  # what a dead gauge reads in Celsius and in Fahrenheit
_ATMOSPHERES_PA = (1e5, 101_325, 14.7 * 6894.757, 14.65 * 6894.757, 14.73 * 6894.757)
_FAR_FROM_ZERO_K = 15
_FAR_FROM_ATMOSPHERE = 3
_FIRST_OF_A_WELL = 31
_OUTLIER_RATIO = 300  # nearer to a thousandfold slip of units than to any real change


class BadValues:
    def __init__(self, overview: Overview, atmosphere_pa: float) -> None:
        self._overview, self._atmospheres = overview, np.array([atmosphere_pa, *_ATMOSPHERES_PA])
        self._usual: dict[str, Floats] = {}

    def drop(self, columns: dict[str, Numbers], span: slice, findings: Findings) -> None:
        for name, column in columns.items():
            if name in SURFACE_PRESSURES or TERMS[name].drop_if_bad:
                is_bad = self._is_bad(name, columns, span)
                is_unread = np.isin(np.arange(len(is_bad)), list(column.unreadable))
                findings.flag(f"dropped:{name}", is_bad | is_unread)
                # A surface gauge that reads 0 is no reading.
                column.values[is_bad] = 0 if name in SURFACE_PRESSURES else np.nan
                if name not in SURFACE_PRESSURES:
                    column.unreadable.clear()

    def _is_bad(self, name: str, columns: dict[str, Numbers], span: slice) -> Mask:
        values = columns[name].values
        is_dead, is_bad = self._is_dead(name, values), TERMS[name].possible.excludes(values)
        is_bad &= ~np.isnan(values)
        if name in SURFACE_PRESSURES:
            far = _FAR_FROM_ATMOSPHERE * self._atmospheres[0]
            return is_dead & (is_dead.any() and self._usual_of(name)[span] > far)
        if name == "bottomhole_pressure":
            surface = [columns[each].values for each in SURFACE_PRESSURES if each in columns]
            read = [np.where((p > 0) & ~self._is_dead(name, p), p, np.nan) for p in surface]
            is_too_low = values <= np.fmin.reduce(read or [values * np.nan])
            return (is_bad | is_dead | is_too_low) & (values != 0)
        if name == "wellhead_temperature" and is_dead.any():
            return is_bad | (is_dead & (self._usual_of(name)[span] > values + _FAR_FROM_ZERO_K))
        return is_bad | (is_dead & (name == "bottomhole_temperature"))

    def _is_dead(self, name: str, values: Floats) -> Mask:
        """Return which values are what a dead gauge shows: zero degrees, or one atmosphere."""
        rests, near = (_ZEROS_K, 4e-9) if "temperature" in name else (self._atmospheres, 4e-4)
        return np.asarray(np.isclose(values[:, None], rests, rtol=near, atol=0).any(axis=1))

    def _usual_of(self, name: str) -> Floats:
        if name not in self._usual:
            values = self._overview.number(name)
            is_real = (values > 0) & ~self._is_dead(name, values)
            self._usual[name] = np.zeros(len(values))
            for rows in self._overview.rows_by_well:
                if len(first := np.sort(rows[is_real[rows]])[:_FIRST_OF_A_WELL]):
                    self._usual[name][rows] = np.median(values[first])
        return self._usual[name]


def flag_repeats(readings: Readings) -> None:
    keys = list(zip(readings.well, readings.time, strict=True))
    if len(counts := Counter(keys)) < len(keys):
        readings.findings.flag("repeated_time", np.array([all(k) and counts[k] > 1 for k in keys]))


def flag_outliers(readings: Readings) -> None:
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

"""Drop values in a file that are not measurements, such as a dead gauge's, and keep their rows."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from statistics import median

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.reading.sheet import chunks_of
from liqload.service.language.vocabulary import SURFACE_PRESSURES, TERMS
from liqload.service.scoring.readings import Findings

_ZEROS_K = (273.15, 459.67 / 1.8)  # what a dead gauge reads in Celsius and in Fahrenheit
_ATMOSPHERES_PA = (1e5, 101_325, 14.7 * 6894.757, 14.65 * 6894.757, 14.73 * 6894.757)
_FAR_FROM_ZERO_K = 15
_FAR_FROM_ATMOSPHERE = 3
_KEPT_OF_A_WELL = 31


class BadValues:
    """A filter for one table's impossible values and dead-gauge readings."""

    def __init__(self, layout: Layout, atmosphere_pa: float) -> None:
        self._layout, self._atmospheres = layout, np.array([atmosphere_pa, *_ATMOSPHERES_PA])

    def drop(
        self, columns: dict[str, Numbers], wells: Sequence[str | None], findings: Findings
    ) -> None:
        """Drop and flag the bad values of a chunk. `wells` are its names as the file has them."""
        for name in columns.keys() & set(SURFACE_PRESSURES):
            values = columns[name].values
            is_stuck = self._is_dead_gauge(name, values)
            if is_stuck.any():
                is_stuck &= (
                    self._usual_of(name, wells) > _FAR_FROM_ATMOSPHERE * self._atmospheres[0]
                )
            values[is_stuck] = 0  # as a gauge that reads 0 is: no reading
            findings.flag(f"dropped:{name}", is_stuck | _unreadable(columns[name]))
        for name in [name for name in columns if TERMS[name].drop_if_bad]:
            is_bad = self._is_bad(name, columns, wells) | _unreadable(columns[name])
            findings.flag(f"dropped:{name}", is_bad)
            columns[name] = columns[name]._replace(
                values=np.where(is_bad, np.nan, columns[name].values), unreadable={}
            )

    def _is_bad(self, name: str, columns: dict[str, Numbers], wells: Sequence[str | None]) -> Mask:
        values = columns[name].values
        is_bad = TERMS[name].possible.excludes(values) & ~np.isnan(values)
        if name == "bottomhole_pressure":
            surface = [columns[each].values for each in SURFACE_PRESSURES if each in columns]
            lowest = np.fmin.reduce(
                [np.where(each > 0, each, np.nan) for each in surface or [values * 0]]
            )
            return (is_bad | (values <= lowest) | self._is_dead_gauge(name, values)) & (values != 0)
        if name == "bottomhole_temperature":
            return is_bad | self._is_dead_gauge(name, values)
        if name == "wellhead_temperature" and (is_zero := self._is_dead_gauge(name, values)).any():
            return is_bad | (is_zero & (self._usual_of(name, wells) > values + _FAR_FROM_ZERO_K))
        return is_bad

    def _is_dead_gauge(self, name: str, values: Floats) -> Mask:
        """Return which values are what a dead gauge shows: zero degrees, or one atmosphere."""
        if name.endswith("temperature"):
            is_near = np.isclose(values[:, None], _ZEROS_K, rtol=0, atol=1e-6)
        else:
            is_near = np.isclose(values[:, None], self._atmospheres, rtol=4e-4, atol=0)
        return np.asarray(is_near.any(axis=1))

    def _usual_of(self, name: str, wells: Sequence[str | None]) -> Floats:
        return np.array([self._usual.get((name, well), np.nan) for well in wells])

    @cached_property
    def _usual(self) -> dict[tuple[str, str | None], float]:
        """Return the median of each well's first real surface pressures and temperatures.

        This reads the whole table, so it runs only for a file that has a doubtful value.
        """
        seen: dict[tuple[str, str | None], list[float]] = defaultdict(list)
        readers = self._layout.numbers
        for chunk in chunks_of(self._layout):
            wells = chunk.text("well")
            for name in readers.keys() & {*SURFACE_PRESSURES, "wellhead_temperature"}:
                values = readers[name].read(chunk.cells[name]).values
                for row in (
                    ((values > 0) & ~self._is_dead_gauge(name, values)).nonzero()[0].tolist()
                ):
                    if len(real := seen[name, wells[row]]) < _KEPT_OF_A_WELL:
                        real.append(values[row])
        return {key: median(values) for key, values in seen.items()}


def _unreadable(column: Numbers) -> Mask:
    where = np.zeros(len(column.values), dtype=bool)
    where[list(column.unreadable)] = True
    return where

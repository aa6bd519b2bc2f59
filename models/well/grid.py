"""Depth steps down the flow path, for many readings at once. Arrays are (node, reading)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from liqload.models.limits import Floats
from liqload.models.well.survey import Survey

STEPS = 20
Indices = NDArray[np.intp]
_MD, _TVD, _ANGLE, _EFFORT = range(4)
# Longer than any survey's effort, so that many surveys can be searched as one sorted array.
_STRIDE_M = 2.0**24


@dataclass(frozen=True)
class Conduits:
    """Each reading's flow path, as (section, reading) arrays from the surface down.

    The last section is the open casing below the string; it may have no length.
    `datum_m` is the measured depth that bottomhole values refer to.
    """

    end_m: Floats
    diameter_m: Floats
    area_m2: Floats
    datum_m: Floats
    surveys: Sequence[Survey]
    survey_index: Indices


@dataclass(frozen=True)
class Grid:
    """Each section has nodes at both ends, so a change of bore has two nodes at one depth.

    A node stands for the hole halfway to its neighbours, and carries the extreme angles there:
    a short bend between nodes is not missed.
    """

    md_m: Floats
    tvd_m: Floats
    angle_deg: Floats
    flattest_deg: Floats
    steepest_deg: Floats
    diameter_m: Floats
    area_m2: Floats
    datum_m: Floats
    section_starts: list[int]

    @property
    def string(self) -> slice:
        return slice(0, self.section_starts[-1])

    @property
    def below_string(self) -> slice:
        return slice(self.section_starts[-1], None)

    def at_datum(self, values: Floats) -> Floats:
        length = np.maximum(np.diff(self.md_m, axis=0), 1e-12)
        above = np.clip((self.datum_m - self.md_m[:-1]) / length, 0, 1)
        return values[0] + (np.diff(values, axis=0) * above).sum(axis=0)


def lay_out(conduits: Conduits, steps: int = STEPS) -> Grid:
    """`steps` for each section of the string, and a fifth as many below it."""
    counts = [steps + 1] * (len(conduits.end_m) - 1) + [max(steps // 5, 1) + 1]
    # A well's history shares one shape, which is worked out once.
    shapes, shape_index = _distinct(np.vstack([conduits.survey_index, conduits.end_m]))
    holes = _Holes(conduits.surveys, shapes[:, 0].astype(np.intp))
    bounds = np.hstack([np.zeros((len(shapes), 1)), shapes[:, 1:]])
    sections = [holes.nodes(bounds[:, i : i + 2], count) for i, count in enumerate(counts)]
    md, tvd, angle, flattest, steepest = (
        np.hstack(parts).T.take(shape_index, axis=1) for parts in zip(*sections, strict=True)
    )
    return Grid(
        md,
        tvd,
        angle,
        flattest,
        steepest,
        diameter_m=np.repeat(conduits.diameter_m, counts, axis=0),
        area_m2=np.repeat(conduits.area_m2, counts, axis=0),
        datum_m=conduits.datum_m,
        section_starts=np.cumsum([0, *counts[:-1]]).tolist(),
    )


def _distinct(columns: Floats) -> tuple[Floats, Indices]:
    """Each different column as a row, and which each is. `np.unique` takes ten times as long."""
    order = np.lexsort(columns[::-1])
    is_new = np.diff(columns[:, order], prepend=np.nan).any(axis=0)
    index = np.empty_like(order)
    index[order] = is_new.cumsum() - 1
    return columns[:, order[is_new]].T, index


class _Holes:
    """Many surveys laid end to end. Arrays here are (hole, position)."""

    def __init__(self, surveys: Sequence[Survey], survey_index: Indices) -> None:
        self._stations = np.hstack([survey.stations for survey in surveys])
        lengths = [survey.stations.shape[1] for survey in surveys]
        station_offsets = np.repeat(np.arange(len(surveys)) * _STRIDE_M, lengths)
        self._keys = {along: self._stations[along] + station_offsets for along in (_MD, _EFFORT)}
        self._offsets = survey_index[:, None] * _STRIDE_M

    def nodes(self, ends_m: Floats, count: int) -> tuple[Floats, ...]:
        _, (effort,) = self._interpolate(_MD, ends_m, _EFFORT)
        # Even positions are nodes; odd ones are the boundaries between them.
        positions = effort[:, :1] + np.diff(effort) * np.linspace(0, 1, 2 * count - 1)
        above, (md, tvd, angle) = self._interpolate(_EFFORT, positions, _MD, _TVD, _ANGLE)
        md[:, [0, -1]] = ends_m
        edges = [0, *range(1, 2 * count - 1, 2), -1]
        flattest, steepest = (
            self._extreme(extreme, angle[:, edges], above[:, edges] + 1)
            for extreme in (np.minimum, np.maximum)
        )
        return md[:, ::2], tvd[:, ::2], angle[:, ::2], flattest, steepest

    def _interpolate(self, along: int, at: Floats, *wanted: int) -> tuple[Indices, list[Floats]]:
        above = np.searchsorted(self._keys[along], at + self._offsets, side="right") - 1
        below, known = above + 1, self._stations[along]
        share = (at - known[above]) / (known[below] - known[above])
        rows = (self._stations[row] for row in wanted)
        return above, [row[above] + share * (row[below] - row[above]) for row in rows]

    def _extreme(self, extreme: np.ufunc, edge_angles: Floats, next_station: Indices) -> Floats:
        at_edges = extreme(edge_angles[:, :-1], edge_angles[:, 1:])
        inside = extreme.reduceat(self._stations[_ANGLE], next_station.ravel())
        inside = inside.reshape(next_station.shape)[:, :-1]
        return np.where(np.diff(next_station) > 0, extreme(at_edges, inside), at_edges)

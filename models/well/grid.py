"""Depth steps down the flow path, for many readings at once. Arrays are (node, reading)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from liqload.models.arrays import Precision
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

    def vertical_m(self, md_m: Floats) -> Floats:
        """Return the true vertical depths of (section, reading) measured depths."""
        return _Holes(self.surveys, self.survey_index).vertical_m(md_m.T).T


@dataclass(frozen=True)
class Grid:
    """The depth nodes along each reading's flow path, with the angle and the bore at each.

    Each section has nodes at both ends, so a change of bore has two nodes at one depth.

    A node stands for the hole halfway to its neighbours, and carries the extreme angles there:
    a short bend between nodes is not missed. Measured depths are float64 in any precision.
    """

    conduits: Conduits
    md_m: Floats
    tvd_m: Floats
    angle_deg: Floats
    flattest_deg: Floats
    steepest_deg: Floats
    diameter_m: Floats
    area_m2: Floats
    section_starts: list[int]

    @property
    def datum_m(self) -> Floats:
        return self.conduits.datum_m

    @property
    def string(self) -> slice:
        return slice(0, self.section_starts[-1])

    @property
    def below_string(self) -> slice:
        return slice(self.section_starts[-1], None)

    def at_datum(self, values: Floats) -> Floats:
        """Interpolate values at the depth nodes to the datum, the depth of bottomhole values."""
        above, below, share = self._around_datum
        return values.take(above) * (1 - share) + values.take(below) * share

    @cached_property
    def _around_datum(self) -> tuple[Indices, Indices, Floats]:
        """Return the flat indices of the nodes above and below the datum, and its share between."""
        width = len(self.datum_m)
        above = (self.md_m[1:-1] < self.datum_m).sum(axis=0) * width + np.arange(width)
        top, bottom = self.md_m.take(above), self.md_m.take(above + width)
        share = (self.datum_m - top) / np.maximum(bottom - top, 1e-12)
        return above, above + width, share.astype(self.tvd_m.dtype)


def lay_out(conduits: Conduits, steps: int = STEPS, precision: Precision = np.float64) -> Grid:
    """Cut each section of the string into `steps`, and the casing below into a fifth as many."""
    plan = _plan(len(conduits.end_m), steps)
    # A well's history shares one shape, which is worked out once.
    shapes, shape_index = _distinct(np.concatenate([conduits.survey_index[None], conduits.end_m]))
    holes = _Holes(conduits.surveys, shapes[:, 0].astype(np.intp))
    shapes[:, 0] = 0
    md, *others = holes.nodes(shapes, plan)
    tvd, angle, flattest, steepest = (
        each.T.astype(precision, order="C").take(shape_index, axis=1) for each in others
    )
    return Grid(
        conduits,
        md.T.take(shape_index, axis=1),
        tvd,
        angle,
        flattest,
        steepest,
        diameter_m=conduits.diameter_m.astype(precision).repeat(plan.counts, axis=0),
        area_m2=conduits.area_m2.astype(precision).repeat(plan.counts, axis=0),
        section_starts=plan.starts.tolist(),
    )


class _Plan(NamedTuple):
    """The layout of the nodes in any string with a given number of sections.

    A position is a `share` of the way along a `section`. `nodes` and `edges` are indices of
    positions, and each node stands for the hole from its `upper_edge` to the next edge.
    """

    counts: Indices
    starts: Indices
    section: Indices
    share: Floats
    nodes: Indices
    edges: Indices
    upper_edge: Indices


@cache
def _plan(sections: int, steps: int) -> _Plan:
    counts = np.array([steps + 1] * (sections - 1) + [max(steps // 5, 1) + 1])
    # In a section, even positions are nodes; odd ones are the boundaries between them.
    place = np.concatenate([np.arange(2 * count - 1) for count in counts])
    section = np.arange(sections).repeat(2 * counts - 1)
    share = place / (2 * counts - 2)[section]
    edges = np.flatnonzero((place % 2 == 1) | (share == 0) | (share == 1))
    nodes, upper_edge = np.flatnonzero(place % 2 == 0), np.flatnonzero(share[edges] < 1)
    return _Plan(counts, counts.cumsum() - counts, section, share, nodes, edges, upper_edge)


def _distinct(columns: Floats) -> tuple[Floats, Indices]:
    """Return the unique columns as rows, and each one's index. `np.unique` is ten times slower."""
    if columns.shape[1] == 1:
        return columns.T, np.zeros(1, dtype=np.intp)
    order = np.lexsort(columns[::-1])
    is_new = np.diff(columns[:, order], prepend=np.nan).any(axis=0)
    index = np.empty_like(order)
    index[order] = is_new.cumsum() - 1
    return columns[:, order[is_new]].T, index


class _Holes:
    """Many surveys end to end, to interpolate all at once. Arrays are (hole, position)."""

    def __init__(self, surveys: Sequence[Survey], survey_index: Indices) -> None:
        stations = [survey.stations for survey in surveys]
        self._stations = np.concatenate(stations, axis=1)
        lengths = [each.shape[1] for each in stations]
        self._station_offsets = (np.arange(len(surveys)) * _STRIDE_M).repeat(lengths)
        self._offsets = survey_index[:, None] * _STRIDE_M

    def nodes(self, bounds_m: Floats, plan: _Plan) -> tuple[Floats, ...]:
        """Return each node's measured and vertical depth, and its own and extreme angles."""
        effort = self._read(_EFFORT, *self._locate(_MD, bounds_m))
        top, bottom = effort.take(plan.section, axis=1), effort.take(plan.section + 1, axis=1)
        above, share = self._locate(_EFFORT, top + (bottom - top) * plan.share)
        nodes = above.take(plan.nodes, axis=1), share.take(plan.nodes, axis=1)
        md, tvd, angle = (self._read(row, *nodes) for row in (_MD, _TVD, _ANGLE))
        md[:, plan.starts], md[:, plan.starts + plan.counts - 1] = bounds_m[:, :-1], bounds_m[:, 1:]
        edges = above.take(plan.edges, axis=1), share.take(plan.edges, axis=1)
        flattest, steepest = (each.take(plan.upper_edge, axis=1) for each in self._extremes(*edges))
        return md, tvd, angle, flattest, steepest

    def vertical_m(self, md_m: Floats) -> Floats:
        return self._read(_TVD, *self._locate(_MD, md_m))

    def _locate(self, along: int, at: Floats) -> tuple[Indices, Floats]:
        """Return the station just above each position, and the share of the way to the next."""
        known = self._stations[along]
        above = (known + self._station_offsets).searchsorted(at + self._offsets, side="right") - 1
        # An offset can round a position up to a station, in one batch and not in another.
        above -= known.take(above) > at
        start = known.take(above)
        return above, (at - start) / (known[1:].take(above) - start)

    def _read(self, row: int, above: Indices, share: Floats) -> Floats:
        values = self._stations[row]
        return values.take(above) + share * (values[1:] - values[:-1]).take(above)

    def _extremes(self, above: Indices, share: Floats) -> Iterator[Floats]:
        """Yield the flattest angle between each position and the next, and then the steepest."""
        angles, has_station = self._read(_ANGLE, above, share), above[:, 1:] > above[:, :-1]
        for extreme in (np.minimum, np.maximum):
            at_ends = extreme(angles[:, :-1], angles[:, 1:])
            inside = extreme.reduceat(self._stations[_ANGLE, 1:], above.ravel())
            inside = inside.reshape(above.shape)[:, :-1]
            yield np.where(has_station, extreme(at_ends, inside), at_ends)

"""The path of the hole, from a deviation survey."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from liqload.models.limits import Floats, ImpossibleInputError, Problem, Range, raise_first

DEEPEST_M = 20_000.0
# Stations closer than this add only noise: rounded TVDs a foot apart give wild angles.
_SPACING_M = 10.0
_CHORD_M = 15.0
# A degree of bend draws as many depth steps as this much straight hole.
_BEND_M_PER_DEG = 20.0


@dataclass(frozen=True, eq=False)
class Survey:
    """A well's path, as survey stations from the surface down.

    An extra last station carries the hole straight on.

    The rows of `stations` are measured depth (m), true vertical depth (m), angle from the
    horizontal (degrees) and effort: length plus bend, along which depth steps are equal.
    """

    stations: Floats
    first_md_m: float
    last_md_m: float

    @classmethod
    def of(
        cls,
        md_m: Floats,
        inclination_deg: Floats | None = None,
        azimuth_deg: Floats | None = None,
        tvd_m: Floats | None = None,
    ) -> Self:
        """Build a well's path from inclinations by minimum curvature, or else from TVDs.

        The stations may be in any order.
        """
        raise_first(_problems(md_m, inclination_deg, azimuth_deg, tvd_m))
        md, order = np.unique(md_m, return_index=True)
        tied = np.concatenate([[0.0], md]) if md[0] > 0 else md

        def from_surface(values: Floats, at_surface: float = 0.0) -> Floats:
            return np.concatenate([[at_surface] * (len(tied) - len(md)), values[order]])

        if inclination_deg is not None:
            _require_one_hole(md_m, inclination_deg, "inclination", tolerance=2)
            inclination = from_surface(inclination_deg)
            azimuth = np.zeros_like(md_m) if azimuth_deg is None else azimuth_deg
            drops = _minimum_curvature(tied, inclination, from_surface(azimuth, azimuth[order[0]]))
            if tvd_m is not None and 0 < tvd_m[order[0]] <= md[0]:
                drops[0] = tvd_m[order[0]]
            tvd = np.concatenate([[0.0], np.cumsum(drops)])
        elif tvd_m is not None:
            _require_one_hole(md_m, tvd_m, "tvd", tolerance=2)
            tvd = from_surface(tvd_m)
            tvd = tvd - tvd[0]
            inclination = _chord_inclination(tied, tvd)
        else:
            raise ImpossibleInputError("survey", "needs inclination or TVD beside measured depth")
        return cls(_stations(tied, tvd, inclination), float(md[0]), float(md[-1]))


def _problems(
    md: Floats, inclination: Floats | None, azimuth: Floats | None, tvd: Floats | None
) -> list[Problem]:
    if not (md > 0).any():
        raise ImpossibleInputError("md", "needs a station below the surface")
    problems = []
    for name, values, possible, unit in (
        ("md", md, Range(0, DEEPEST_M), "m"),
        ("inclination", inclination, Range(0, 180), "degrees"),
        ("azimuth", azimuth, Range(-360, 720), "degrees"),
        ("tvd", tvd, Range(-DEEPEST_M, DEEPEST_M), "m"),
    ):
        if values is not None and len(values) != len(md):
            raise ImpossibleInputError(name, "needs one value for each measured depth")
        if values is not None:
            problems.append(Problem(name, possible.excludes(values), f"must be {possible} {unit}"))
    return problems


def _require_one_hole(md: Floats, values: Floats, name: str, tolerance: float) -> None:
    order = np.argsort(md, kind="stable")
    clash = (np.diff(md[order]) == 0) & (np.abs(np.diff(values[order])) > tolerance)
    if clash.any():
        depth = md[order][np.argmax(clash)]
        raise ImpossibleInputError(name, f"has two different values at {depth:g} m measured depth")


def _minimum_curvature(md: Floats, inclination_deg: Floats, azimuth_deg: Floats) -> Floats:
    """Return the vertical drop between each pair of stations, by minimum curvature."""
    cos, sin = np.cos(np.radians(inclination_deg)), np.sin(np.radians(inclination_deg))
    alignment = cos[:-1] * cos[1:] + sin[:-1] * sin[1:] * np.cos(np.radians(np.diff(azimuth_deg)))
    half_dogleg = np.clip(np.arccos(np.clip(alignment, -1, 1)) / 2, 1e-9, 1.5)
    return np.diff(md) / 2 * (cos[:-1] + cos[1:]) * np.tan(half_dogleg) / half_dogleg


def _chord_inclination(md: Floats, tvd: Floats) -> Floats:
    too_steep = np.abs(np.diff(tvd)) > 1.02 * np.diff(md) + 2
    if too_steep.any():
        depth = md[1:][np.argmax(too_steep)]
        raise ImpossibleInputError("tvd", f"changes faster than measured depth at {depth:g} m")
    above, below = np.maximum(md - _CHORD_M, 0), np.minimum(md + _CHORD_M, md[-1])
    slope = (np.interp(below, md, tvd) - np.interp(above, md, tvd)) / (below - above)
    return np.degrees(np.arccos(np.clip(slope, -1, 1)))


def _stations(md: Floats, tvd: Floats, inclination_deg: Floats) -> Floats:
    kept = np.union1d(np.unique(md // _SPACING_M, return_index=True)[1], [len(md) - 1])
    onward = DEEPEST_M + 1
    md = np.append(md[kept], md[-1] + onward)
    tvd = np.append(tvd[kept], tvd[-1] + onward * np.cos(np.radians(inclination_deg[-1])))
    angle = 90 - np.append(inclination_deg[kept], inclination_deg[-1])
    bend = np.cumsum(np.abs(np.diff(angle, prepend=angle[0])))
    return np.array([md, tvd, angle, md + _BEND_M_PER_DEG * bend])


VERTICAL = Survey.of(np.array([0, DEEPEST_M]), np.zeros(2))

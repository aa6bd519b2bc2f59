"""Run every criterion on readings of either kind, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from liqload.models.conditions import POSSIBLE, REQUIRED_FIELDS, FlowConditions, find_problems
from liqload.models.criteria.registry import CRITERIA
from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices, lay_out
from liqload.models.well.profile import Controlling, Profile
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved, check
from liqload.service.settings import Settings

BELOW_TUBING_METHOD = "turner"
# Long enough to spread NumPy's overhead, short enough for a row to stay in the processor's cache.
_BLOCK = 4000


class WellResults(NamedTuple):
    gas_rate_sm3_d: Floats
    bottomhole_pressure_pa: Floats
    below_tubing_rate_sm3_d: Floats


@dataclass(frozen=True)
class Assessment:
    """Some flowing rows of a batch. `point` is what the classifier is to be given."""

    rows: Indices
    criteria: dict[str, Controlling]
    point: FlowConditions
    point_depth_m: Floats
    point_gas_share: Floats | float
    gas_velocity_m_s: Floats
    well: WellResults | None = None
    flags: dict[str, Mask] = field(default_factory=dict)


def check_conditions(readings: Readings, findings: Findings) -> dict[str, Floats]:
    columns = {name: readings.number(name) for name in POSSIBLE}
    everywhere = np.ones(len(readings), dtype=bool)
    for name in readings.unreadable:
        check(readings, name, everywhere, findings)
    for name in REQUIRED_FIELDS:
        findings.reject(np.isnan(columns[name]), name, f"{name} is missing")
    entrained = columns["entrained_fraction"]
    columns["entrained_fraction"] = np.where(np.isnan(entrained), 0, entrained)
    for name, where, message in find_problems(columns):
        findings.reject(where, name, f"{name} {message}")
    return columns


def assess_conditions(columns: dict[str, Floats], flowing: Mask) -> Iterator[Assessment]:
    if not flowing.any():
        return
    rows = flowing.nonzero()[0]
    point, nowhere = FlowConditions._trusted(columns)[rows], np.full(len(rows), np.nan)
    criteria = {
        name: Controlling(criterion.function(point), point.vsg_m_s, nowhere)
        for name, criterion in CRITERIA.items()
    }
    yield Assessment(rows, criteria, point, nowhere, 1.0, point.vsg_m_s)


def assess_wells(
    resolved: Resolved, flowing: Mask, settings: Settings, steps: int
) -> Iterator[Assessment]:
    counts = resolved.geometry.section_count
    for count in set(counts[flowing].tolist()):
        alike = (flowing & (counts == count)).nonzero()[0]
        for start in range(0, len(alike), _BLOCK):
            rows = alike[start : start + _BLOCK]
            yield _assess(profile_of(resolved, rows, settings, steps), resolved, rows)


def profile_of(resolved: Resolved, rows: Indices, settings: Settings, steps: int) -> Profile:
    grid = lay_out(resolved.geometry.conduits(rows), steps)
    return Profile.of(resolved.stream(rows, settings), grid)


def _assess(profile: Profile, resolved: Resolved, rows: Indices) -> Assessment:
    grid, gas_rate = profile.grid, resolved.values["gas_rate"][rows]
    below = profile.controlling(CRITERIA[BELOW_TUBING_METHOD], grid.below_string)
    has_below = ~np.isnan(resolved.geometry.casing_below_m[rows])
    measured = profile.stream.bottomhole_pressure_pa
    return Assessment(
        rows,
        {name: profile.controlling(each, grid.string) for name, each in CRITERIA.items()},
        *profile.as_trained(),
        gas_velocity_m_s=profile.conditions.vsg_m_s[0],
        well=WellResults(
            gas_rate,
            np.where(grid.datum_m > 0, profile.bottomhole_pressure_pa, measured),
            np.where(has_below, gas_rate * below.ratio, np.nan),
        ),
        flags=profile.flags(),
    )

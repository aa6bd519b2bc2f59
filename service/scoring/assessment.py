"""Run every critical-rate criterion on field readings or flow conditions, a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from liqload.models.arrays import Precision
from liqload.models.conditions import POSSIBLE, REQUIRED_FIELDS, FlowConditions, find_problems
from liqload.models.criteria.registry import CRITERIA
from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices, lay_out
from liqload.models.well.profile import Controlling, Profile
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved, check
from liqload.service.settings import Settings

BELOW_TUBING_METHOD = "turner"
# A shorter string, or less gas, is beyond float32. See `_needs_float64`.
_SHORT_M = 100
_TRACE_SM3_D = 1e-3


class WellResults(NamedTuple):
    gas_rate_sm3_d: Floats
    bottomhole_pressure_pa: Floats
    below_tubing_rate_sm3_d: Floats


@dataclass(frozen=True)
class Assessment:
    """Every criterion's result for some flowing rows, and the `point` to give the classifier."""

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
    resolved: Resolved, flowing: Mask, settings: Settings, steps: int, precision: Precision
) -> Iterator[Assessment]:
    is_delicate = _needs_float64(resolved)
    for chosen, kind in ((flowing & ~is_delicate, precision), (flowing & is_delicate, np.float64)):
        for rows in resolved.geometry.blocks(chosen):
            yield _assess(profile_of(resolved, rows, settings, steps, kind), resolved, rows)


def _needs_float64(resolved: Resolved) -> Mask:
    """Return the readings with lift gas, a very short string or only a trace of gas.

    In the first two, Barnea's answer can rest on a trace of condensed water, the difference of two
    nearly equal water contents. A trace of gas would underflow.
    """
    depth, values = resolved.geometry.datum_m, resolved.values
    is_short = (depth > 0) & (depth < _SHORT_M)
    return (values["lift_gas_rate"] > 0) | is_short | (values["gas_rate"] < _TRACE_SM3_D)


def profile_of(
    resolved: Resolved,
    rows: Indices,
    settings: Settings,
    steps: int,
    precision: Precision = np.float64,
) -> Profile:
    grid = lay_out(resolved.geometry.conduits(rows), steps, precision)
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
        gas_velocity_m_s=profile.conditions.vsg_m_s[0].astype(float),
        well=WellResults(
            gas_rate,
            np.where(grid.datum_m > 0, profile.bottomhole_pressure_pa, measured),
            np.where(has_below, gas_rate * below.ratio, np.nan),
        ),
        flags=profile.flags(),
    )

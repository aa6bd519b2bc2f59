"""Work out each field reading's liquid column, or the reason why its pressures cannot show one."""

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.liquid_column import (
    HEAVIEST_COLUMN_M,
    HIDDEN_ABOVE_CRITICAL,
    NoColumn,
    TubingHeads,
    is_gauge_dead,
    tubing_heads,
)
from liqload.service.language.vocabulary import FLUID, TERMS
from liqload.service.scoring.readings import Findings, Readings
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.results import Texts
from liqload.service.settings import Settings


def heads_of(
    readings: Readings, resolved: Resolved, accepted: Mask, settings: Settings
) -> TubingHeads:
    found = np.full((len(TubingHeads._fields), len(readings)), np.nan)
    casing = np.where(resolved.has_open_annulus, _usable(readings, "casing_pressure"), np.nan)
    # The inputs of a well with no flow were not checked, since its status does not need them.
    is_sound = ~TERMS["wellhead_pressure"].possible.excludes(resolved.values["wellhead_pressure"])
    for name in FLUID.keys() & readings.numbers.keys():
        is_sound &= np.isnan(readings.number(name)) == np.isnan(_usable(readings, name))
    chosen = accepted & ~resolved.screened & is_sound & (resolved.geometry.end_m[-1] > 0)
    for rows in resolved.geometry.blocks(chosen):
        stream, conduits = resolved.stream(rows, settings), resolved.geometry.conduits(rows)
        found[:, rows] = tubing_heads(stream, conduits, casing[rows])
    return TubingHeads(*found)


def liquid_columns(
    readings: Readings,
    resolved: Resolved,
    heads: TubingHeads,
    over_critical: Floats,
    findings: Findings,
) -> tuple[Floats, Texts]:
    """Return each liquid column, or why there is none. `over_critical` is by the classifier."""
    casing, flowing = _usable(readings, "casing_pressure"), resolved.flowing
    tubing = resolved.values["wellhead_pressure"]
    packer, choke = resolved.choice("packer"), resolved.choice("downhole_choke")
    is_told = ~np.isnan(choke)
    is_heavy = heads.column_m - heads.carried_m > HEAVIEST_COLUMN_M
    # The first that applies is the reason.
    cases: dict[NoColumn, Mask] = {
        "packer": (packer == 1) & (resolved.geometry.flow_path == "tubing"),
        "no_open_annulus": ~resolved.has_open_annulus,
        "no_casing_pressure": np.isnan(casing),
        "no_depth": ~(resolved.geometry.end_m[-1] > 0),
        "no_tubing_pressure": np.isnan(heads.column_m) | findings.flags["assumed_usual_pressure"],
        "dead_gauge": is_gauge_dead(casing, tubing, flowing) | (heads.column_m > heads.depth_m),
        "downhole_choke": flowing & (choke == 1),
        "friction": flowing & (over_critical > HIDDEN_ABOVE_CRITICAL),
        "suspected_choke": flowing & ~is_told & is_heavy,
    }
    names = np.array([*cases, None], dtype=object)
    first = np.argmax([*cases.values(), np.ones_like(flowing)], axis=0)
    is_known = first == len(cases)
    findings.flag("assumed_no_packer", is_known & np.isnan(packer))
    findings.flag("assumed_no_downhole_choke", is_known & flowing & ~is_told)
    findings.flag("assumed_water_gravity", is_known & resolved.is_water_gravity_assumed)
    return np.where(is_known, np.maximum(heads.column_m, 0), np.nan), names[first]


def _usable(readings: Readings, name: str) -> Floats:
    values = readings.number(name)
    return np.where(TERMS[name].possible.excludes(values), np.nan, values)

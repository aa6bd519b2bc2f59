"""Work out the pressure, gas velocity and each method's critical velocity against depth."""

from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from liqload.models.criteria.registry import CRITERIA
from liqload.models.flow.vertical import annular_boundary_m_s, regime
from liqload.service.advice.casing_side import CasingSide, casing_side
from liqload.service.advice.well_study import WellStudy
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.prediction import MethodResult, Status


@dataclass(frozen=True)
class DepthPoint:
    """The flow conditions and critical velocities at one depth in a well.

    A point stands for the hole halfway to the next, and is judged at the worst angle there.
    """

    md_m: float
    tvd_m: float
    angle_from_horizontal_deg: float
    below_tubing: bool
    diameter_m: float
    pressure_pa: float
    temperature_k: float
    gas_velocity_m_s: float
    critical_velocity_m_s: dict[str, float]
    regime: str


@dataclass(frozen=True)
class DepthProfile:
    """A well's flow conditions from the wellhead to the bottom, with each method's result.

    The classifier judges the wellhead alone, so it is in `methods` but not in `points`.
    """

    well: str
    time: datetime | date | None
    status: Status
    methods: dict[str, MethodResult]
    points: list[DepthPoint]
    flags: list[str]
    decided_by: str
    casing_side: CasingSide | None


def depth_profile(study: WellStudy) -> DepthProfile:
    """Return the profile at the well's last flowing reading."""
    today, record = study.latest, as_record(study.latest)
    profile, casing = study.profile([record]), record.values.get("casing_pressure")
    grid, flow = profile.grid, profile.conditions
    critical = {name: profile.critical(each).velocity_m_s for name, each in CRITERIA.items()}
    regimes = regime(flow, annular_boundary_m_s(flow, critical["barnea"]))
    md, bore = grid.md_m[:, 0], grid.diameter_m[:, 0]
    # A section of no length repeats the point above it.
    is_new = np.append(True, (np.diff(md) > 1e-6) | ((np.diff(bore) != 0) & (md[1:] < md[-1])))
    points = [
        DepthPoint(
            md_m=md[node].item(),
            tvd_m=grid.tvd_m[node].item(),
            angle_from_horizontal_deg=round(grid.angle_deg[node].item(), 2),
            below_tubing=node >= grid.below_string.start,
            diameter_m=bore[node].item(),
            pressure_pa=profile.pressure_pa[node].item(),
            temperature_k=profile.temperature_k[node].item(),
            gas_velocity_m_s=flow.vsg_m_s[node].item(),
            critical_velocity_m_s={name: values[node].item() for name, values in critical.items()},
            regime=regimes[node].item(),
        )
        for node in is_new.nonzero()[0].tolist()
    ]
    return DepthProfile(
        study.name,
        today["time"],
        today["status"],
        today["methods"],
        points,
        today["flags"],
        today["decided_by"],
        casing_side(casing, study.resolve([record]), profile),
    )

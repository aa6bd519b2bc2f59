"""A model of two-phase flow in a line over hills and dips, after Mata, Vielma and Joseph (2002)."""

from liqload.models.conditions import FlowConditions
from liqload.models.flow.result import FlowResult, require_flow
from liqload.models.limits import ImpossibleInputError

# e, r, l, s, n, m, p. Profile A is horizontal; "all" is for a profile that is not known.
PROFILES = {
    "A": (0.5856, 0.0979, 0.1581, 0.1672, 1.119, 0.964, -0.103),
    "B": (0.4367, 0.1459, 0.1712, 0.1342, 1.519, 1.025, -1.892),
    "C": (0.4241, 0.1505, 0.1602, 0.129, 1.516, 1.025, -1.823),
    "D": (0.3716, 0.1748, 0.0571, 0.3429, 1.073, 1.015, -1.101),
    "all": (0.4474, 0.1415, 0.1213, 0.1978, 0.7821, 1.003, 0.024),
}


def undulating_line(flow: FlowConditions, profile: str | None = None) -> FlowResult:
    """Return the liquid holdup and the friction gradient in a line over hills and dips.

    holdup h = e ReL^r c^(l ReL^s); Fanning f = 16 h^p c^n / ReM^m; gradient = 2 f ρl vm² / D.

    c = vsl / vm, ReL = vsl D / νl and ReM = ReL / c. `profile` names the shape of line whose
    constants are used. The model was fitted to laminar flow of 130 cP oil in a 1 in tube. Far from
    that the holdup can exceed one, and it is given as it comes out.
    """
    require_flow(flow, "vsl_m_s")
    if profile is not None and profile not in PROFILES:
        raise ImpossibleInputError("profile", f"must be one of {', '.join(PROFILES)}")
    e, r, ell, s, n, m, p = PROFILES[profile or "all"]
    mixture, density = flow.vsl_m_s + flow.vsg_m_s, flow.liquid_density_kg_m3
    cut = flow.vsl_m_s / mixture
    reynolds = density * flow.vsl_m_s * flow.diameter_m / flow.liquid_viscosity_pa_s
    holdup = e * reynolds**r * cut ** (ell * reynolds**s)
    fanning = 16 * holdup**p * cut**n / (reynolds / cut) ** m
    return FlowResult(
        {
            "holdup": holdup,
            "fanning_factor": fanning,
            "gradient_pa_m": 2 * fanning * density * mixture**2 / flow.diameter_m,
            "mixture_reynolds": reynolds / cut,
        },
        assumed=[] if profile else ["profile"],
    )

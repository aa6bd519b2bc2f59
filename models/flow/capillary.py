"""A model of two-phase flow as long bubbles in a capillary, after Suo and Griffith (1963)."""

import numpy as np

from liqload.models.conditions import GRAVITY_M_S2, FlowConditions
from liqload.models.flow.result import SLOWEST_M_S, FlowResult, parameter
from liqload.models.limits import Problem, Range, raise_first

BREAK_UP_NUMBER = 2.8e5


def capillary(flow: FlowConditions, bubble_velocity_m_s: float, slug_length_m: float) -> FlowResult:
    """Return the pressure drop, void fraction and break-up of long bubbles in a capillary.

    The pressure drop over one bubble and its slug, in units of μl Ub / r, is

    8V + 45 below Re 270;  8V + 0.163 Re up to 630;  80 + (0.02 + 0.011 V) Re up to about 2000

    with Re = ρl Ub r / μl and V = (vm / Ub)(Ls / r). It holds for pure liquids only.
    """
    bubble = parameter("bubble_velocity_m_s", bubble_velocity_m_s, Range(SLOWEST_M_S, 1000))
    slug_length = parameter("slug_length_m", slug_length_m, Range(1e-6, 1e4))
    raise_first([Problem("bubble_velocity_m_s", bubble <= flow.vsg_m_s, "must exceed vsg_m_s")])
    radius, density = flow.diameter_m / 2, flow.liquid_density_kg_m3
    viscosity, tension = flow.liquid_viscosity_pa_s, flow.surface_tension_n_m

    reynolds = density * bubble * radius / viscosity
    slug = (flow.vsg_m_s + flow.vsl_m_s) / bubble * slug_length / radius
    drop = np.select(
        [reynolds < 270, reynolds <= 630],
        [8 * slug + 45, 8 * slug + 0.163 * reynolds],
        80 + (0.02 + 0.011 * slug) * reynolds,
    )
    break_up = (viscosity * bubble / tension) ** 3 / (
        viscosity**2 / (density * tension * radius)
    ) ** 2
    return FlowResult(
        {
            "pressure_drop_pa": drop * viscosity * bubble / radius,
            "dimensionless_drop": drop,
            "void_fraction": flow.vsg_m_s / bubble,
            "bubbles_break_up": break_up > BREAK_UP_NUMBER,
            "break_up_number": break_up,
            "break_up_velocity_m_s": bubble * np.cbrt(BREAK_UP_NUMBER / break_up),
            "reynolds": reynolds,
            "bond_number": density * GRAVITY_M_S2 * radius**2 / tension,
            "viscosity_ratio": viscosity / flow.gas_viscosity_pa_s,
        }
    )

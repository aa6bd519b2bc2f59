"""Film criteria: loading begins when the liquid film on the wall turns back.

δ is the film thickness over the diameter, and s = δ − δ². The film needs the shear

    τ = (1 − 2δ) [G s + K / (32 s²)],  G = g Δρ D sin θ,  K = C ρl (D ρl / μl)^−n vsl^(2−n)

and the gas supplies τ = ½ fi ρg vsg² / (1 − 2δ)⁴. One published appendix prints the latter
without the ½, which lowers the result by a third and disagrees with Barnea's own form.

>>> from liqload.datasets import load_literature
>>> point = load_literature().conditions[:1]
>>> [round(f(point).velocity_m_s.item(), 2) for f in (wallis, barnea, barnea_fore)]
[24.94, 29.5, 28.43]
"""

from collections.abc import Callable

import numpy as np

from liqload.models.arrays import power
from liqload.models.conditions import GRAVITY_M_S2, FlowConditions
from liqload.models.criteria.result import Critical, angle_flags
from liqload.models.limits import Floats, Mask

_LAMINAR_REYNOLDS = 2100
_BLOCKAGE_S = 0.5 * 0.48 / 4  # the holdup 4s is half that of a slug at its loosest packing
_BLOCKAGE_ROOT = float(np.cbrt(_BLOCKAGE_S**3 * (1 - 6 * _BLOCKAGE_S) / (1 - 3 * _BLOCKAGE_S)))
_ENTRAINMENT_ITERATIONS = 60
# Keeps 0 / 0 at 0 where there is no film, in float32 too.
_TINY = 1e-37

# (conditions, δ, fi·vsg²) -> vsg
_FrictionLaw = Callable[[FlowConditions, Floats, Floats], Floats]


def wallis(conditions: FlowConditions) -> Critical:
    """Return Wallis's critical velocity for reversal in a vertical tube: (g D Δρ / ρg)^½ m/s."""
    head = GRAVITY_M_S2 * conditions.diameter_m * conditions.density_difference_kg_m3
    return Critical(np.sqrt(head / conditions.gas_density_kg_m3))


def barnea(conditions: FlowConditions) -> Critical:
    """Return Barnea's critical velocity for film reversal, with Wallis's interfacial friction.

    The friction factor is fi = 0.046 Reg^−0.2 (1 + 300δ).

    The film is the thinner of the one that turns unstable and the one that blocks the core.
    `details` holds `film_thickness_m` and `blockage_governs`. With no film the critical
    velocity is 0, and below 20° the angle is taken as 20°; both are flagged.
    """
    return _film_reversal(conditions, _wallis_friction)


def barnea_fore(conditions: FlowConditions) -> Critical:
    """Return Barnea's critical velocity with Fore's friction, which is meant for higher pressure.

    fi = 0.005 {1 + 300 [(1 + 17500/Reg) δ − 0.0015]}
    """
    return _film_reversal(conditions, _fore_friction)


def _wallis_friction(flow: FlowConditions, thickness: Floats, needed: Floats) -> Floats:
    reynolds_per_velocity = flow.gas_density_kg_m3 * flow.diameter_m / flow.gas_viscosity_pa_s
    # vsg^1.8 = unit × (Reg / vsg)^0.2
    unit = needed / (0.046 * (1 + 300 * thickness))
    return power(unit * power(reynolds_per_velocity, 0.2), 1 / 1.8)


def _fore_friction(flow: FlowConditions, thickness: Floats, needed: Floats) -> Floats:
    velocity_per_reynolds = flow.gas_viscosity_pa_s / (flow.gas_density_kg_m3 * flow.diameter_m)
    quadratic = 0.005 * (1 - 300 * 0.0015 + 300 * thickness)
    linear = 0.005 * 300 * 17500 * thickness * velocity_per_reynolds
    return (
        2 * needed / np.maximum(np.sqrt(linear * linear + 4 * quadratic * needed) + linear, _TINY)
    )


def _film_reversal(flow: FlowConditions, friction: _FrictionLaw) -> Critical:
    film_velocity = flow._shared(_film_velocity)
    thickness, needed, blocked = flow._shared(_film_around_gas)
    velocity = friction(flow, thickness, needed)

    if flow.entrained_fraction.any():
        # The core's density depends on the answer. Each pass about halves the error or better.
        droplets, wall_term = flow.vsl_m_s - film_velocity, _wall_term(flow, film_velocity)
        for _ in range(_ENTRAINMENT_ITERATIONS):
            share = droplets / (droplets + np.where(velocity > 0, velocity, np.inf))
            core = flow.gas_density_kg_m3 + np.minimum(share, 1 - 1e-9) * (
                flow.density_difference_kg_m3
            )
            thickness, needed, blocked = _limiting_film(flow, wall_term, core)
            velocity = friction(flow, thickness, needed)

    return Critical(
        velocity,
        details={"film_thickness_m": thickness * flow.diameter_m, "blockage_governs": blocked},
        flags={"no_liquid_film": film_velocity == 0, **angle_flags(flow)},
    )


def _film_velocity(flow: FlowConditions) -> Floats:
    return flow.vsl_m_s * (1 - flow.entrained_fraction)


def _film_around_gas(flow: FlowConditions) -> tuple[Floats, Floats, Mask]:
    """Return the limiting film with no droplets in the gas, which both laws of friction share."""
    wall_term = _wall_term(flow, flow._shared(_film_velocity))
    return _limiting_film(flow, wall_term, flow.gas_density_kg_m3)


def _wall_term(flow: FlowConditions, film_velocity: Floats) -> Floats:
    """Return K, Barnea's wall friction, written so that no liquid gives 0 and not 0 × ∞."""
    viscous = flow.liquid_viscosity_pa_s * film_velocity / flow.diameter_m
    reynolds = (
        flow.liquid_density_kg_m3 * film_velocity * flow.diameter_m / flow.liquid_viscosity_pa_s
    )
    return viscous * np.where(reynolds < _LAMINAR_REYNOLDS, 16, 0.046 * power(reynolds, 0.8))


def _limiting_film(
    flow: FlowConditions, wall_term: Floats, core_density: Floats
) -> tuple[Floats, Floats, Mask]:
    """Solve Barnea's model for the film at the onset of loading.

    Return its thickness over the diameter, the gas drag (fi·vsg²) that holds it up, and where it
    blocks the core before it turns unstable.
    """
    weight = (flow.liquid_density_kg_m3 - core_density) * (
        GRAVITY_M_S2 * flow.diameter_m * np.sin(flow.tested_angle_rad)
    )
    # As (1 − 2δ)² = 1 − 4s, the minimum of τ is at s³ (1 − 6s) / (1 − 3s) = K / 16G = root³.
    # The left side rises all the way to blockage, so the root is single. With s = root·u,
    # two Newton steps from the series solution reach eight figures.
    unblocked_root = power(wall_term / (16 * weight), 1 / 3)
    root = np.minimum(unblocked_root, _BLOCKAGE_ROOT)
    u = 1 + root * (1 + 6 * root)
    for _ in range(2):
        s = root * u
        u_squared = u * u
        u -= (u_squared * u * (1 - 6 * s) - 1 + 3 * s) / (u_squared * (3 - 24 * s) + 3 * root)
    s = root * u

    core_area = 1 - 4 * s
    core_width = np.sqrt(core_area)
    shear = core_width * (weight * s + wall_term / np.maximum(32 * s * s, _TINY))
    needed = 2 * shear * core_area * core_area / core_density
    return 2 * s / (1 + core_width), needed, unblocked_root > _BLOCKAGE_ROOT

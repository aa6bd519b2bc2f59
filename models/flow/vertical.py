"""Upward flow in a vertical tube: Wilkes's three regimes and Sylvester's slug unit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqload.models.conditions import GRAVITY_M_S2, FlowConditions
from liqload.models.criteria.film import barnea
from liqload.models.flow.result import (
    FlowResult,
    bisect,
    fanning_factor,
    friction_gradient,
    parameter,
)
from liqload.models.limits import Floats, Mask, Range

_DRY_ANNULAR_KUTATELADZE = 3.1
_DENSEST_BUBBLE_VOID = 0.25
# Midway between the last bubble flow (0.043) and the first slug flow (0.056) of water in 19 mm.
_DENSEST_IN_A_NARROW_TUBE = 0.05
_LENGTH = Range(1e-4, 1e4)


def annular_boundary_m_s(flow: FlowConditions, film_reversal_m_s: Floats) -> Floats:
    """Return the gas velocity of film reversal or, with no film, a Kutateladze number of 3.1."""
    dry = _DRY_ANNULAR_KUTATELADZE * flow.kutateladze_velocity_m_s
    return np.where(film_reversal_m_s > 0, film_reversal_m_s, dry)


def regime(
    flow: FlowConditions, boundary_m_s: Floats, rise_m_s: Floats | None = None
) -> NDArray[Any]:
    """Return annular from `boundary_m_s` up, and below it bubble, slug or churn by the void."""
    bubbly = _bubble_void(flow, _harmathy(flow) if rise_m_s is None else rise_m_s)
    densest = np.where(_is_narrow(flow), _DENSEST_IN_A_NARROW_TUBE, _DENSEST_BUBBLE_VOID)
    below = np.where(bubbly < densest, "bubble", "slug_or_churn")
    return np.where(flow.vsg_m_s >= boundary_m_s, "annular", below)


def vertical_tube(flow: FlowConditions, bubble_rise_m_s: float | None = None) -> FlowResult:
    """Return the regime, void fraction and total pressure gradient in a vertical tube.

    The last two are given by each of Wilkes's models, and by the one for the regime found.

    bubble:  void = vsg / (vm + ub);                gradient = ρl g (1 − void)
    slug:    void = vsg / (1.2 vm + 0.35 √(gD));    gradient = (1 − void)(ρl g + 2 f ρl vm² / D)
    annular: φ² (Gg − Gl / X²) = Δρ g (1 − void);   gradient = φ² Gg + ρg g

    The rise velocity ub is √(g Rb) for bubbles of radius Rb; left out, it is Harmathy's. The
    annular gradient adds ρg g, though the thesis that it is compared with in docs/flow.md subtracts
    it.
    """
    assumed = ["bubble_rise_m_s"] if bubble_rise_m_s is None else []
    rise = _harmathy(flow) if bubble_rise_m_s is None else bubble_rise_m_s
    rise = parameter("bubble_rise_m_s", rise, Range(1e-4, 10))
    weight, bore = flow.liquid_density_kg_m3 * GRAVITY_M_S2, flow.diameter_m
    mixture = flow.vsg_m_s + flow.vsl_m_s

    bubble_void = _bubble_void(flow, rise)
    slug_void = flow.vsg_m_s / (1.2 * mixture + 0.35 * np.sqrt(GRAVITY_M_S2 * bore))
    wall = friction_gradient(flow.liquid_density_kg_m3, flow.liquid_viscosity_pa_s, mixture, bore)
    models = {
        "bubble": (bubble_void, weight * (1 - bubble_void)),
        "slug": (slug_void, (1 - slug_void) * (weight + wall)),
        "annular": _annular(flow),
    }
    boundary = annular_boundary_m_s(flow, barnea(flow).velocity_m_s)
    pattern = regime(flow, boundary, rise)
    chosen = [pattern == name for name in ("bubble", "slug_or_churn", "annular")]
    values = {
        "regime": pattern,
        "void_fraction": np.select(chosen, [void for void, _ in models.values()]),
        "gradient_pa_m": np.select(chosen, [gradient for _, gradient in models.values()]),
        "annular_boundary_m_s": boundary,
        "annular_margin": np.where(pattern == "annular", flow.vsg_m_s / boundary, np.nan),
    }
    for name, (void, gradient) in models.items():
        values |= {f"{name}_void_fraction": void, f"{name}_gradient_pa_m": gradient}
    return FlowResult(values, assumed)


def _is_narrow(flow: FlowConditions) -> Mask:
    """Return where the tube is under Taitel's diameter, in which bubbles merge early."""
    tension = flow.surface_tension_n_m * flow.density_difference_kg_m3
    return flow.diameter_m < 19 * np.sqrt(tension / GRAVITY_M_S2) / flow.liquid_density_kg_m3


def _harmathy(flow: FlowConditions) -> Floats:
    buoyancy = GRAVITY_M_S2 * flow.surface_tension_n_m * flow.density_difference_kg_m3
    return 1.53 * (buoyancy / flow.liquid_density_kg_m3**2) ** 0.25


def _bubble_void(flow: FlowConditions, rise_m_s: Floats) -> Floats:
    return flow.vsg_m_s / (flow.vsg_m_s + flow.vsl_m_s + rise_m_s)


def _annular(flow: FlowConditions) -> tuple[Floats, Floats]:
    bore = flow.diameter_m
    gas = friction_gradient(flow.gas_density_kg_m3, flow.gas_viscosity_pa_s, flow.vsg_m_s, bore)
    liquid = friction_gradient(
        flow.liquid_density_kg_m3, flow.liquid_viscosity_pa_s, flow.vsl_m_s, bore
    )

    def film(log_x: Floats) -> tuple[Floats, Floats]:
        x = np.exp(log_x)
        return (1 + x ** (2 / 3.61)) ** 3.61, (1 + 0.0904 * x**0.548) ** -2.82

    def imbalance(log_x: Floats) -> Floats:
        multiplier, void = film(log_x)
        buoyancy = flow.density_difference_kg_m3 * GRAVITY_M_S2 * (1 - void)
        return multiplier * (gas - liquid * np.exp(-2 * log_x)) - buoyancy

    # There can be three roots. The thinnest film is the stable one, so step up to the first.
    steps = np.linspace(-40, 40, 801)
    first = np.maximum(np.argmax(imbalance(steps[:, None]) > 0, axis=0), 1)
    multiplier, void = film(bisect(imbalance, steps[first - 1], steps[first]))
    gradient = multiplier * gas + flow.gas_density_kg_m3 * GRAVITY_M_S2
    no_gas = np.where(flow.vsg_m_s > 0, 1, np.nan)
    return void * no_gas, gradient * no_gas


def slug_unit(
    flow: FlowConditions, taylor_bubble_void: float, bubble_length_m: float, slug_length_m: float
) -> FlowResult:
    """Return Sylvester's pressure drop over one Taylor bubble and the slug behind it.

    It is the sum of accelerating the falling film, the slug's head, and friction on both.
    """
    void = parameter("taylor_bubble_void", taylor_bubble_void, Range(0.01, 0.9999))
    bubble_length = parameter("bubble_length_m", bubble_length_m, _LENGTH)
    slug_length = parameter("slug_length_m", slug_length_m, _LENGTH)
    density, bore, g = flow.liquid_density_kg_m3, flow.diameter_m, GRAVITY_M_S2
    mixture, share = flow.vsg_m_s + flow.vsl_m_s, bubble_length / (bubble_length + slug_length)

    bubble = 1.2 * mixture + 0.35 * np.sqrt(g * bore * flow.density_difference_kg_m3 / density)
    film = 9.916 * np.sqrt(g * bore * (1 - np.sqrt(void)))
    slug_void = flow.vsg_m_s / (0.425 + 2.65 * mixture)
    acceleration = density * (film + bubble) * (1 - void) * (film + bubble + mixture)
    head = density * (1 - slug_void) * g * slug_length
    bubble_darcy = (-2 * np.log10((1 - np.sqrt(void)) / 7.4)) ** -2
    slug_darcy = 4 * fanning_factor(density * mixture * bore / flow.liquid_viscosity_pa_s)
    on_bubble = (
        flow.gas_density_kg_m3 * share * bubble_darcy * bubble**2 / (1 - share) / np.sqrt(void)
    )
    on_slug = mixture**2 * density * (1 - slug_void) * slug_darcy * (1 - share)
    friction = slug_length / (2 * bore) * (on_bubble + on_slug)
    return FlowResult(
        {
            "gradient_pa_m": (acceleration + head + friction) / (bubble_length + slug_length),
            "acceleration_pa": acceleration,
            "head_pa": head,
            "friction_pa": friction,
            "bubble_velocity_m_s": bubble,
            "film_velocity_m_s": film,
            "slug_void_fraction": slug_void,
        }
    )

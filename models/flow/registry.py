"""The flow models by name, each with the range in which it was fitted or checked."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass

from liqload.models.flow import capillary, horizontal, undulating, vertical
from liqload.models.flow.result import LAMINAR_REYNOLDS, FlowResult
from liqload.models.limits import Range


@dataclass(frozen=True)
class FlowModel:
    """A two-phase flow model. `limits` are on the conditions, or on values that it returns."""

    function: Callable[..., FlowResult]
    summary: str
    citation: str
    limits: dict[str, Range]

    @property
    def parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.function).parameters.values())[1:]


# The rigs of the two measured data sets, rounded outward.
_AIR_AND_WATER = {
    "gas_density_kg_m3": Range(1, 2.1),
    "liquid_viscosity_pa_s": Range(7e-4, 1.5e-3),
    "surface_tension_n_m": Range(0.06, 0.08),
}
_UPRIGHT_RIG = {
    "angle_from_horizontal_deg": Range(85, 90),
    "diameter_m": Range(0.015, 0.026),
    **_AIR_AND_WATER,
}

FLOW_MODELS = {
    "vertical_tube": FlowModel(
        vertical.vertical_tube,
        "Regime, void fraction and gradient in a vertical tube",
        "Wilkes's bubble, slug and annular models; Barnea's annular boundary",
        # The annular model is far too high close to the boundary.
        _UPRIGHT_RIG
        | {
            "vsl_m_s": Range(0, 0.14),
            "vsg_m_s": Range(0, 60),
            "annular_margin": Range(2, math.inf),
        },
    ),
    "slug_unit": FlowModel(
        vertical.slug_unit,
        "Pressure drop over one Taylor bubble and slug of given geometry",
        "Sylvester (1987)",
        _UPRIGHT_RIG | {"slug_void_fraction": Range(0, 0.36)},
    ),
    "horizontal_line": FlowModel(
        horizontal.horizontal_line,
        "Regime, stratified level and seven friction gradients in a horizontal line",
        "Taitel and Dukler (1976); Lockhart and Martinelli; Chisholm; Baroczy; Dukler; "
        "Chenoweth and Martin",
        {
            "angle_from_horizontal_deg": Range(-0.5, 0.5),
            "diameter_m": Range(0.12, 0.22),
            **_AIR_AND_WATER,
            "vsl_m_s": Range(0.05, 5),
            "vsg_m_s": Range(0.04, 24),
            "is_stratified": Range(1, 1),  # the level and holdup mean nothing otherwise
            "chenoweth_martin_ratio": Range(50, 1000),
            # Baroczy's table is wider, but its correction for mass flux is known only here.
            "baroczy_property_index": Range(0.001, 0.005),
            "baroczy_quality": Range(0.001, 0.2),
            "baroczy_mass_flux_kg_m2s": Range(339, 4068),
        },
    ),
    "undulating_line": FlowModel(
        undulating.undulating_line,
        "Holdup and friction in a line over hills and dips",
        "Mata, Vielma and Joseph (2002)",
        {
            "diameter_m": Range(0.02, 0.03),
            "liquid_viscosity_pa_s": Range(0.1, 0.16),
            "mixture_reynolds": Range(0, LAMINAR_REYNOLDS),
            "holdup": Range(0, 1),
        },
    ),
    "capillary": FlowModel(
        capillary.capillary,
        "Pressure drop, void fraction and bubble break-up in a capillary",
        "Suo and Griffith (1963)",
        {
            "bond_number": Range(0, 0.22),
            "viscosity_ratio": Range(25, math.inf),
            "reynolds": Range(0, 2000),
            "break_up_number": Range(0, capillary.BREAK_UP_NUMBER),
        },
    ),
}

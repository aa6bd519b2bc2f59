"""Two-phase flow in a horizontal line: Taitel and Dukler's regime and level, and friction."""

import numpy as np

from liqload.models.conditions import FlowConditions
from liqload.models.flow import multipliers
from liqload.models.flow.result import FlowResult, bisect, fanning_factor, parameter, require_flow
from liqload.models.limits import Floats, ImpossibleInputError, Range


def stratified_level(martinelli: Floats) -> tuple[Floats, Floats]:
    """Return the liquid depth over diameter and the void fraction in stratified flow.

    Both phases are taken to be turbulent.

    >>> [round(x.item(), 3) for x in stratified_level(np.array([1.584]))]
    [0.5, 0.5]
    """
    edge = np.full_like(martinelli, 1e-7)
    level = bisect(lambda level: _at_level(level)[0] - martinelli, edge, 1 - edge)
    return level, _at_level(level)[1]


def _at_level(level: Floats) -> tuple[Floats, Floats]:
    """Return the Martinelli parameter and the void, for a liquid depth over the diameter."""
    offset = 2 * level - 1
    interface, gas_wall = np.sqrt(1 - offset**2), np.arccos(offset)
    liquid_wall = np.pi - gas_wall
    liquid_area = (liquid_wall + offset * interface) / 4
    gas_area = np.pi / 4 - liquid_area
    gas_speed, liquid_speed = np.pi / 4 / gas_area, np.pi / 4 / liquid_area
    gas_bore, liquid_bore = 4 * gas_area / (gas_wall + interface), 4 * liquid_area / liquid_wall
    edges = (gas_wall + interface) / gas_area + interface / liquid_area
    gas = (gas_speed * gas_bore) ** -0.2 * gas_speed**2 * edges
    liquid = (liquid_speed * liquid_bore) ** -0.2 * liquid_speed**2 * liquid_wall / liquid_area
    return np.sqrt(gas / liquid), gas_area / (np.pi / 4)


def horizontal_line(
    flow: FlowConditions,
    void_fraction: float | None = None,
    friction_coefficient: float | None = None,
    friction_exponent: float | None = None,
) -> FlowResult:
    """Return a horizontal line's regime, liquid level and friction by seven correlations.

    The regime map and three of the gradients are those of `fluids`, for a smooth pipe. Dukler's
    gradient is r λ G² ψ / (2 D ρn). It needs a void fraction, by default Chisholm's. In Dukler's,
    the homogeneous, Chenoweth and Martin's and Baroczy's gradients, a line's own Darcy factor λ =
    coefficient · Re^−exponent may stand in for the smooth pipe's.
    """
    import fluids

    require_flow(flow, "vsl_m_s", "vsg_m_s")
    if (friction_coefficient is None) != (friction_exponent is None):
        raise ImpossibleInputError("friction_coefficient", "and friction_exponent go together")
    liquid, gas, bore = flow.liquid_density_kg_m3, flow.gas_density_kg_m3, flow.diameter_m
    flux = liquid * flow.vsl_m_s + gas * flow.vsg_m_s
    quality = gas * flow.vsg_m_s / flux
    point = (
        *(flux * np.pi / 4 * bore**2, quality, liquid, gas),
        *(flow.liquid_viscosity_pa_s, flow.gas_viscosity_pa_s, bore),
    )
    regime, martinelli = np.vectorize(
        lambda *each: fluids.Taitel_Dukler_regime(*each)[:2], otypes=[object, float]
    )(*point, 0)
    level, stratified_void = stratified_level(martinelli)

    def darcy(reynolds: Floats) -> Floats:
        if friction_coefficient is None or friction_exponent is None:
            return 4 * fanning_factor(reynolds)
        coefficient = parameter("friction_coefficient", friction_coefficient, Range(1e-4, 100))
        return coefficient * reynolds ** -parameter(
            "friction_exponent", friction_exponent, Range(0, 1)
        )

    if void_fraction is None:
        void = np.vectorize(fluids.Chisholm_voidage)(quality, liquid, gas)
    else:
        void = parameter("void_fraction", void_fraction, Range(1e-4, 0.9999))
    cut = flow.vsl_m_s / (flow.vsl_m_s + flow.vsg_m_s)
    density = cut * liquid + (1 - cut) * gas
    reynolds = (
        flux * bore / (cut * flow.liquid_viscosity_pa_s + (1 - cut) * flow.gas_viscosity_pa_s)
    )
    head = flux**2 / (2 * bore * density)
    slip = (liquid * cut**2 / (1 - void) + gas * (1 - cut) ** 2 / void) / density
    y = -np.log(cut)
    rise = 1 + y / (1.281 - 0.478 * y + 0.444 * y**2 - 0.094 * y**3 + 0.00843 * y**4)
    all_liquid, all_gas = (
        darcy(flux * bore / viscosity) * flux**2 / (2 * bore * phase)
        for phase, viscosity in (
            (liquid, flow.liquid_viscosity_pa_s),
            (gas, flow.gas_viscosity_pa_s),
        )
    )
    index = (flow.liquid_viscosity_pa_s / flow.gas_viscosity_pa_s) ** 0.2 * gas / liquid
    chenoweth_martin = multipliers.chenoweth_martin(cut, all_gas / all_liquid)
    baroczy = multipliers.baroczy(index, quality, flux)
    return FlowResult(
        {
            "regime": regime,
            "is_stratified": np.array(["stratified" in name for name in regime]),
            "martinelli_parameter": martinelli,
            "stratified_level": level,
            "stratified_holdup": 1 - stratified_void,
            "void_fraction": void,
            "homogeneous_gradient_pa_m": darcy(reynolds) * head,
            "lockhart_martinelli_gradient_pa_m": np.vectorize(fluids.Lockhart_Martinelli)(*point),
            "chisholm_gradient_pa_m": np.vectorize(fluids.Chisholm)(*point),
            "baroczy_chisholm_gradient_pa_m": np.vectorize(fluids.Baroczy_Chisholm)(*point),
            "dukler_gradient_pa_m": rise * darcy(reynolds * slip) * slip * head,
            "chenoweth_martin_ratio": all_gas / all_liquid,
            "chenoweth_martin_multiplier": chenoweth_martin,
            "chenoweth_martin_gradient_pa_m": chenoweth_martin * all_liquid,
            "baroczy_property_index": index,
            "baroczy_quality": quality,
            "baroczy_mass_flux_kg_m2s": flux,
            "baroczy_multiplier": baroczy,
            "baroczy_gradient_pa_m": baroczy * all_liquid,
        },
        assumed=["void_fraction"] if void_fraction is None else [],
    )

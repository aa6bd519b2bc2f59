"""The gas vented by a blowdown, as 40 CFR 98.233(f) estimates it.

    scf = 0.37e-3 D² H p + q max(0, t − t₀)

D is a bore in inches, H a vertical depth in ft, p a pressure in psia, q the usual rate in scf/h and
t the hours open. The form is from secondary sources, and the rule is under revision, so this is an
estimate and no claim of compliance.
"""

from typing import NamedTuple

_INCH_M, _FOOT_M, _PSI_PA = 0.0254, 0.3048, 6894.757293168


class Wellbore(NamedTuple):
    """The pipe that a blowdown empties: the casing, or the tubing with a packer or a plunger."""

    bore_m: float
    vertical_depth_m: float
    has_plunger: bool


def vented_sm3(
    wellbore: Wellbore, pressure_pa: float, rate_sm3_d: float, hours_open: float
) -> float:
    """Return the gas vented by a blowdown, in Sm³.

    The pressure is the shut-in pressure, or the line pressure if the well has a plunger.
    """
    bore, depth = wellbore.bore_m / _INCH_M, wellbore.vertical_depth_m / _FOOT_M
    emptied_scf = 0.37e-3 * bore**2 * depth * pressure_pa / _PSI_PA
    flowing_hours = max(hours_open - (0.5 if wellbore.has_plunger else 1), 0)
    return emptied_scf * _FOOT_M**3 + rate_sm3_d / 24 * flowing_hours

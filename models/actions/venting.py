"""The gas vented by a blowdown, as 40 CFR 98.233(f) estimates it in its text of May 2024.

    scf = 0.37e-3 D² H p + q max(0, t − t₀)

q is the average flow-line rate in scf/h, and t the hours open. The rest depends on the well:

                 D, in         H, ft               p, psia             t₀, h
    plunger      tubing bore   along the tubing    line                0.5
    packer       tubing bore   vertical            shut-in or tubing   1
    any other    casing bore   vertical            casing or shut-in   1

The tubing's bore with a packer is our own choice. The rule is under revision, so this is an
estimate and no claim of compliance.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from liqload.models.history.day import Day

Missing = Literal[
    "casing_id",
    "tubing_id",
    "depth",
    "casing_pressure",
    "tubing_pressure",
    "line_pressure",
    "gas_rate",
    "hours_open",
    "later_reading",
]
Assumed = Literal["no_packer", "vertical", "depth", "spring_at_tubing_end", "tubing_pressure"]
# What a blowdown empties: the casing in the first two, and the tubing in the others.
Kind = Literal["open_annulus", "casing_flow", "packer", "plunger"]

_INCH_M, _FOOT_M, _PSI_PA = 0.0254, 0.3048, 6894.757293168


class Wellbore(NamedTuple):
    """The pipe that a blowdown empties, as far as it is known, and what was assumed of it."""

    kind: Kind = "open_annulus"
    bore_m: float | None = None
    depth_m: float | None = None
    assumed: tuple[Assumed, ...] = ()


class Vented(NamedTuple):
    """A blowdown's gas and what it assumes, or None and what is missing."""

    gas_sm3: float | None
    missing: tuple[Missing, ...] = ()
    assumed: tuple[Assumed, ...] = ()


# A blowdown is estimated once the well's readings reach its day.
NOT_YET = Vented(None, ("later_reading",))


def estimate(
    wellbore: Wellbore,
    days: Sequence[tuple[Day, bool]],
    rate_sm3_d: float | None,
    hours_open: float | None,
) -> Vented:
    """Return the gas vented by a blowdown, or else every input that is missing.

    `days` are the readings just before it, each with whether the well was shut in. The first that
    has the right pressure is used.
    """
    kind, bore, depth, assumed = wellbore
    pressures = ((_pressure(kind, day, is_shut_in), is_shut_in) for day, is_shut_in in days)
    pressure, is_shut_in = next((each for each in pressures if each[0]), (None, False))
    flowing_hours = max((hours_open or 0) - (0.5 if kind == "plunger" else 1), 0)
    gauges: dict[Kind, Missing] = {"plunger": "line_pressure", "packer": "tubing_pressure"}
    is_known: dict[Missing, object] = {
        "tubing_id" if kind in ("plunger", "packer") else "casing_id": bore,
        "depth": depth,
        gauges.get(kind, "casing_pressure"): pressure,
        "gas_rate": rate_sm3_d or not flowing_hours,
        "hours_open": hours_open is not None,
    }
    if missing := tuple(name for name, known in is_known.items() if not known):
        return Vented(None, missing)
    assert bore and depth and pressure
    if kind == "packer" and not is_shut_in:
        assumed = (*assumed, "tubing_pressure")
    emptied_scf = 0.37e-3 * (bore / _INCH_M) ** 2 * depth / _FOOT_M * pressure / _PSI_PA
    return Vented(emptied_scf * _FOOT_M**3 + (rate_sm3_d or 0) / 24 * flowing_hours, (), assumed)


def _pressure(kind: Kind, day: Day, is_shut_in: bool) -> float | None:
    """Return the day's pressure that the rule takes for this kind of well, if it was read."""
    if kind == "plunger":
        return day.line_pressure
    if kind == "open_annulus":  # a loaded well's tubing pressure is far below its casing's
        return day.casing_pressure or (day.pressure if is_shut_in else None)
    return day.pressure

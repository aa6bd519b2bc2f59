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

from collections.abc import Mapping
from typing import Literal, NamedTuple

from liqload.models.history.day import Day
from liqload.models.well.liquid_column import LEAST_CASING_SHUT_IN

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

# A day's `pressure` is that of its flow path, which is filed here as the tubing's.
_GAUGES: dict[Kind, Missing] = {
    "open_annulus": "casing_pressure",
    "casing_flow": "tubing_pressure",
    "packer": "tubing_pressure",
    "plunger": "line_pressure",
}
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


class Gauged(NamedTuple):
    """A pressure, with the day on which it was read."""

    day: int
    pressure_pa: float
    is_shut_in: bool


# A blowdown is estimated once the well's readings reach its day.
NOT_YET = Vented(None, ("later_reading",))


def estimate(
    wellbore: Wellbore,
    pressures: Mapping[Missing, Gauged],
    rate_sm3_d: float | None,
    hours_open: float | None,
) -> Vented:
    """Return the gas vented by a blowdown, or else every input that is missing."""
    kind, bore, depth, assumed = wellbore
    _, pressure, is_shut_in = pressures.get(_GAUGES[kind], (0, None, False))
    gauge: Missing = "casing_pressure" if kind == "casing_flow" else _GAUGES[kind]
    flowing_hours = max((hours_open or 0) - (0.5 if kind == "plunger" else 1), 0)
    is_known: dict[Missing, object] = {
        "tubing_id" if kind in ("plunger", "packer") else "casing_id": bore,
        "depth": depth,
        gauge: pressure,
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


def pressures_of(day: Day, is_shut_in: bool) -> dict[Missing, Gauged]:
    """Return those of a day's pressures that the rule can use."""
    # A loaded well's flowing tubing pressure is far below its casing's, and cannot stand for it.
    is_live = day.casing_pressure and day.casing_pressure >= LEAST_CASING_SHUT_IN * day.pressure
    read: dict[Missing, float | None] = {
        "casing_pressure": day.casing_pressure if is_live else is_shut_in and day.pressure,
        "tubing_pressure": day.pressure,
        "line_pressure": day.line_pressure,
    }
    usable = () if day.is_monthly else read.items()
    return {name: Gauged(day.number, pa, is_shut_in) for name, pa in usable if pa}

"""What would unload a well, what it would then make, and whether that is worth doing."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

import numpy as np

from liqload.service.advice.casing_side import CasingSide
from liqload.service.advice.cures import screens
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.reservoir import Basis
from liqload.service.advice.cures.start import Start
from liqload.service.advice.cures.trials import least_that_unloads, try_changes
from liqload.service.advice.subject import Subject
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.presentation import time_text
from liqload.service.language.units import MSCF_M3
from liqload.service.scoring.tubing import STANDARD_SIZES

Kind = Literal["tubing", "pressure", "lift_gas"]
_MOST_LIFT_GAS_SM3_D = 20_000 * MSCF_M3
_WORTH_HAVING = 0.01  # of the rate; a smaller gain or loss is lost in the metering
_NAMES: dict[Kind, str] = {
    "tubing": "Smaller tubing",
    "pressure": "A lower wellhead pressure",
    "lift_gas": "Lift gas",
}
_INFLOWS: dict[Basis, str] = {
    "reservoir_pressure": "Inflow follows the back-pressure equation from the reservoir pressure "
    "that was given.",
    "bounds": "The reservoir pressure is only bounded, by shut-in and initial pressures, which "
    "widens each range.",
    "fixed": "Inflow is held fixed, whatever the bottomhole pressure becomes: there is no depth, "
    "or no reservoir, initial or shut-in pressure above the flowing one.",
}


@dataclass(frozen=True)
class InflowCurves:
    """The bottomhole pressure that the reservoir gives at each of `rates`, with its 80% range."""

    basis: Basis
    reservoir_pressure_low_pa: float
    reservoir_pressure_high_pa: float
    exponent_low: float
    exponent_high: float
    rates_sm3_d: list[float]
    low_pa: list[float]
    likely_pa: list[float]
    high_pa: list[float]


@dataclass(frozen=True)
class WhatIf:
    """`today` is the well as it is when not slumping. `inflow` is null where it is held fixed.

    A cure is null where the well needs none, or where none of that kind both unloads it and can be
    built; an option is the one that was tried. `least_lift_gas` is for a well on gas lift.
    """

    well: str
    time: datetime | date | None
    today: Outcome
    tubing_cure: Outcome | None
    pressure_cure: Outcome | None
    lift_gas_cure: Outcome | None
    tubing_options: list[Outcome]
    asked: Outcome | None
    assumptions: list[str]
    needs_cure: bool
    recommended: Kind | None
    advice: str
    pressure_option: Outcome | None
    lift_gas_option: Outcome | None
    least_lift_gas_sm3_d: float | None
    plunger: screens.PlungerScreen
    foamer: screens.FoamerScreen
    inflow: InflowCurves | None
    casing_side: CasingSide | None


def what_if(subject: Subject, asked: Change) -> WhatIf:
    start = Start(subject)
    widest = start.resolved.geometry.area_m2.max().item()
    smaller = [Change(e.id_m) for e in STANDARD_SIZES if np.pi / 4 * e.id_m**2 < 0.99 * widest]
    today, *strings = try_changes(start, [Change(), *smaller])
    if isinstance(today, str):
        raise ConflictError(f"well '{subject.name}' cannot be scored as it now stands: {today}")
    options = [each for each in strings if isinstance(each, Outcome)]
    needs_cure = not today.unloads
    pressure = _least_compression(start) if needs_cure else None
    injected = start.values["lift_gas_rate"]
    lift_gas = _least_lift_gas(start) if needs_cure or injected else None
    tried: dict[Kind, list[Outcome | None]] = {
        "tubing": [*options],
        "pressure": [pressure],
        "lift_gas": [lift_gas],
    }
    cures = {
        kind: max(working, key=lambda each: each.gas_gained_sm3_d)
        for kind, outcomes in tried.items()
        if needs_cure and (working := [each for each in outcomes if each and each.cures])
    }
    recommended, advice = _recommend(start, needs_cure, cures)
    least = injected + (lift_gas.lift_gas_rate_sm3_d or 0) if lift_gas and injected else None
    return WhatIf(
        subject.name,
        subject.latest["time"],
        today,
        cures.get("tubing"),
        cures.get("pressure"),
        cures.get("lift_gas"),
        options,
        _as_asked(start, asked),
        _assumptions(start),
        needs_cure,
        recommended,
        advice,
        pressure,
        lift_gas if needs_cure else None,
        least,
        screens.screen_plunger(start),
        screens.screen_foamer(start),
        _inflow_curves(start),
        start.casing_side,
    )


def _least_compression(start: Start) -> Outcome | None:
    most = start.pressure / start.subject.scorer.settings.basis.atmosphere_pa
    if most <= 1:
        return None
    return least_that_unloads(start, lambda by: Change(None, start.pressure / by), most)


def _least_lift_gas(start: Start) -> Outcome | None:
    """Searched from none at all, so that a well which has too much is told so."""
    injected, most = start.values["lift_gas_rate"], 1 + _MOST_LIFT_GAS_SM3_D / start.rate
    return least_that_unloads(
        start, lambda by: Change(lift_gas_rate=start.rate * (by - 1) - injected), most
    )


def _as_asked(start: Start, asked: Change) -> Outcome | None:
    outcome = None if asked == Change() else try_changes(start, [asked])[0]
    if isinstance(outcome, str):
        raise InputError(outcome, next(k for k, v in vars(asked).items() if v is not None))
    return outcome


def _recommend(
    start: Start, needs_cure: bool, cures: dict[Kind, Outcome]
) -> tuple[Kind | None, str]:
    usual, latest = start.usual, start.subject.state.latest_flowing
    is_losing = usual.lost_share >= _WORTH_HAVING or usual.behaviour == "slumping"
    if latest and latest.is_helped and not is_losing:
        return None, f"It is on lift ({latest.lift}) and keeps to its own trend: leave it alone."
    if usual.behaviour == "steady" and not is_losing:
        watch = ", though it is near or below its critical rate" * needs_cure
        return None, f"It is steady and losing nothing{watch}, so it needs no cure today."
    if not needs_cure and (is_losing or usual.behaviour == "cycling"):
        return None, "Its usual rate is clear of its critical rate, so look for another cause."
    if not needs_cure:
        return None, "The well is neither loaded nor at risk, so it needs no cure."
    if not cures:
        return None, "No string, pressure or lift gas both unloads it and can be built."
    best = max(cures, key=lambda kind: cures[kind].gas_gained_sm3_d)
    if cures[best].gas_gained_sm3_d < _WORTH_HAVING * start.rate:
        return None, "It can be unloaded, but nothing shows that a cure would gain gas."
    if start.reservoir is None:
        return best, f"{_NAMES[best]} would stop its slumps. With no inflow, cures gain alike."
    return best, f"{_NAMES[best]} gains the most gas. Costs are not counted."


def _inflow_curves(start: Start) -> InflowCurves | None:
    if not (start.reservoir and start.reservoir_range):
        return None
    (basis, pressures), exponents = start.reservoir_range, start.exponents
    return InflowCurves(
        basis,
        pressures.low,
        pressures.high,
        round(exponents.low, 2),
        round(exponents.high, 2),
        start.rates.tolist(),
        *start.reservoir.pressures(),
    )


def _assumptions(start: Start) -> list[str]:
    usual, found = start.usual, start.reservoir_range
    basis = found[0] if found and start.reservoir else "fixed"
    said = [
        f"It starts from the expected rate, with the pressures of good days since "
        f"{time_text(usual.since)}."
        if usual.since
        else "It starts from the latest reading, for want of daily history.",
        _INFLOWS[basis],
        "A cure must clear the well's own critical rate, which is taken to move as the "
        "classifier's does."
        if usual.own
        else "A cure must leave the well neither loaded nor at risk.",
        "A new string runs to the depth of the present one, and has plain couplings.",
    ]
    if basis != "reservoir_pressure" and not np.isnan(start.values["reservoir_pressure"]):
        said.append("The reservoir pressure that was given is not used.")
    if "line_pressure" not in usual.record.values:
        said.append("No line pressure was given, so the wellhead is taken to be open to the line.")
    if start.gray_error_pa:
        source = "gauge's" if "bottomhole_pressure" in usual.record.values else "casing side's"
        said.append(f"Gray's tubing curves are moved to meet the {source} bottomhole pressure.")
    elif "bottomhole_pressure_unreliable" in start.today["flags"]:
        said.append("The bottomhole pressure is Gray's, which is unreliable in a loaded well.")
    return said

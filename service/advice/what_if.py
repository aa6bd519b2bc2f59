"""Find what would unload a well, what it would then make, and whether that is worth doing."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, cast

import numpy as np

from liqload.service.advice.casing_side import CasingSide
from liqload.service.advice.cures import choice, screens
from liqload.service.advice.cures.base_case import BaseCase
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.reservoir import InflowBasis
from liqload.service.advice.cures.trials import least_that_unloads, try_changes
from liqload.service.advice.cures.worth import Worth, assumed_life_days
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.economics import Fix
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.presentation import time_text
from liqload.service.language.units import MSCF_M3
from liqload.service.scoring.tubing import STANDARD_SIZES
from liqload.service.well_state.next_step import Step

Kind = Literal["tubing", "pressure", "lift_gas"]
_MOST_LIFT_GAS_SM3_D = 20_000 * MSCF_M3
_INFLOWS: dict[InflowBasis, str] = {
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

    basis: InflowBasis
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
    """A comparison of the ways to unload a well, with advice on which to choose.

    `today` is the well as it would flow free of liquid. `inflow` is null where it is held fixed.

    A cure is null where the well needs none, or where none of that kind both unloads it and can be
    built; an option is the one that was tried. `least_lift_gas` is for a well on gas lift.

    `best_option` is the lasting fix, out of all five kinds; `recommended` is the best of the three
    cures. `next_step` is what to do today. Each gain is over `gas_rate_now`, which is today's rate
    less the share that liquid has lately kept back.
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
    best_option: Fix | None
    next_step: Step | None
    next_step_reason: str | None
    gas_rate_now_sm3_d: float
    currency: str | None
    has_tubing: bool


def what_if(study: WellStudy, asked: Change) -> WhatIf:
    """Compare the ways to unload a well, and recommend one.

    They are smaller tubing, compression, lift gas, a plunger and a foamer. The change that was
    `asked` for is tried too.
    """
    base = BaseCase(study)
    widest = base.resolved.geometry.area_m2.max().item()
    smaller = [Change(e.id_m) for e in STANDARD_SIZES if np.pi / 4 * e.id_m**2 < 0.99 * widest]
    today, *strings = try_changes(base, [Change(), *smaller])
    if isinstance(today, str):
        raise ConflictError(f"well '{study.name}' cannot be scored as it now stands: {today}")
    options = [each for each in strings if isinstance(each, Outcome)]
    needs_cure = not today.unloads
    pressure = _least_compression(base) if needs_cure else None
    injected = base.values["lift_gas_rate"]
    lift_gas = _least_lift_gas(base) if needs_cure or injected else None
    tried: dict[Fix, list[Outcome | None]] = {
        "tubing": [*options],
        "pressure": [pressure],
        "lift_gas": [lift_gas],
    }
    cures = {
        kind: max(working, key=lambda each: each.gas_over_life_sm3 or 0)
        for kind, outcomes in tried.items()
        if needs_cure and (working := [each for each in outcomes if each and each.cures])
    }
    plunger, foamer = screens.screen_plunger(base), screens.screen_foamer(base)
    lifts: dict[Fix, screens.Screen] = {"plunger": plunger, "foamer": foamer}
    recommended, best, advice = _choose(base, cures, lifts, needs_cure)
    step, step_reason = study.next_step or (None, None)
    least = injected + (lift_gas.lift_gas_rate_sm3_d or 0) if lift_gas and injected else None
    return WhatIf(
        study.name,
        study.latest["time"],
        today,
        cures.get("tubing"),
        cures.get("pressure"),
        cures.get("lift_gas"),
        options,
        _as_asked(base, asked),
        _assumptions(base),
        needs_cure,
        recommended,
        advice,
        pressure,
        lift_gas if needs_cure else None,
        least,
        plunger,
        foamer,
        _inflow_curves(base),
        base.casing_side,
        best,
        step,
        step_reason,
        base.rate_now,
        study.fleet.economics.currency,
        base.hardware.has_tubing,
    )


def _least_compression(base: BaseCase) -> Outcome | None:
    """Return the outcome of the smallest cut in wellhead pressure that unloads the well, if any."""
    most = base.pressure / base.study.scorer.settings.reference.atmosphere_pa
    if most <= 1:
        return None
    return least_that_unloads(base, lambda by: Change(None, base.pressure / by), most)


def _least_lift_gas(base: BaseCase) -> Outcome | None:
    """Return the outcome of the least lift gas that unloads the well, if any does.

    The search starts from no lift gas at all, so that it shows when a well has too much. The
    outcome's lift gas rate is the change from today's, and is then negative.
    """
    injected, most = base.values["lift_gas_rate"], 1 + _MOST_LIFT_GAS_SM3_D / base.rate
    return least_that_unloads(
        base, lambda by: Change(lift_gas_rate=base.rate * (by - 1) - injected), most
    )


def _as_asked(base: BaseCase, asked: Change) -> Outcome | None:
    """Predict the outcome of the tubing size, wellhead pressure or lift gas rate that the user
    asked to try. Return None if nothing was asked.
    """
    outcome = None if asked == Change() else try_changes(base, [asked])[0]
    if isinstance(outcome, str):
        raise InputError(outcome, next(k for k, v in vars(asked).items() if v is not None))
    return outcome


def _choose(
    base: BaseCase, cures: dict[Fix, Outcome], lifts: dict[Fix, screens.Screen], needs_cure: bool
) -> tuple[Kind | None, Fix | None, str]:
    """Return the best cure among tubing, compression and lift gas, the best when a plunger and a
    foamer are counted too, and the advice in words. A cure is None if none is recommended.
    """
    if reason := choice.why_no_cure(base, needs_cure):
        return None, None, reason
    suited = {
        name: each
        for name, each in lifts.items()
        if each.verdict in ("suitable", "marginal") and each.gas_gained_sm3_d
    }
    options: dict[Fix, Worth] = {**cures, **suited}
    best = choice.best_of(base, options)
    advice = choice.explain(base, options, best, needs_cure)
    if best in suited:
        advice += f" {suited[best].gain_basis}"
    if (missing := lifts["plunger"].missing) and lifts["plunger"].gas_gained_sm3_d:
        advice += f" A plunger cannot be judged without {missing}."
    return cast(Kind | None, choice.best_of(base, cures)), best, advice


def _inflow_curves(base: BaseCase) -> InflowCurves | None:
    if not (base.reservoir and base.reservoir_range):
        return None
    (basis, pressures), exponents = base.reservoir_range, base.exponents
    return InflowCurves(
        basis,
        pressures.low,
        pressures.high,
        round(exponents.low, 2),
        round(exponents.high, 2),
        base.rates.tolist(),
        *base.reservoir.pressures(),
    )


def _assumptions(base: BaseCase) -> list[str]:
    """Return the sentences that tell the user what the comparison of cures assumes."""
    liquid_free, found = base.liquid_free, base.reservoir_range
    basis = found[0] if found and base.reservoir else "fixed"
    sentences = [
        f"It starts from the expected rate, at today's pressure, and from the good days "
        f"since {time_text(liquid_free.since)}."
        if liquid_free.since
        else "It starts from the latest reading, for want of days free of liquid.",
        _INFLOWS[basis],
        "A cure must keep the well above its own critical rate. A change of string or pressure is "
        "assumed to change that rate by the same percentage as it changes the classifier's."
        if liquid_free.own
        else "A cure must leave the well neither loaded nor at risk.",
        "An option that only slightly cuts the chance of loading wins back only part of the "
        "lost gas.",
        "A new string runs to the depth of the present one, and has plain couplings."
        if base.hardware.has_tubing
        else "A new string runs to the depth of the well, and has plain couplings.",
    ]
    if basis != "reservoir_pressure" and not np.isnan(base.values["reservoir_pressure"]):
        sentences.append("The reservoir pressure that was given is not used.")
    if "line_pressure" not in liquid_free.record.values:
        sentences.append(
            "No line pressure was given, so the wellhead is taken to be open to the line."
        )
    if base.gray_error_pa:
        source = (
            "gauge's" if "bottomhole_pressure" in liquid_free.record.values else "casing side's"
        )
        sentences.append(
            f"Gray's tubing curves are moved to meet the {source} bottomhole pressure."
        )
    elif "bottomhole_pressure_unreliable" in base.today["flags"]:
        sentences.append("The bottomhole pressure is Gray's, which is unreliable in a loaded well.")
    return sentences + _money_assumptions(base)


def _money_assumptions(base: BaseCase) -> list[str]:
    prices = base.study.fleet.economics
    sentences = [
        "A gain declines as the well does, and is counted for as long as the option keeps it "
        "unloaded, up to ten years. Where that cannot be told, it is counted for "
        f"{assumed_life_days(prices):,} days."
    ]
    if not base.liquid_free.decline_per_day:
        sentences.append("No decline shows in its history, so none is allowed for.")
    if prices.price_per_sm3 is not None and prices.discount_rate is None:
        sentences.append("No discount rate was entered, so the money is not discounted.")
    if prices.price_per_sm3 is not None and prices.note:
        sentences.append(f"The note on the prices says: {prices.note}")
    return sentences

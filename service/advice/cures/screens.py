"""Judge whether a plunger or a foamer suits a well, and set up its forecast.

A plunger holds the casing at its mean pressure. A foamer has no model, and is taken to win back a
share of the lost gas, if the user or the fleet's own jobs give one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from liqload.models.cures.forecast import Case, Futures
from liqload.models.well.lift import PLUNGER_BORES_M, CasingPressures, foss_and_gaul, plunger_cycle
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.valuing import Trial
from liqload.service.advice.cures.worth import Worth
from liqload.service.language.economics import JOB_NAMES, Recovery
from liqload.service.language.units import BARREL_M3, FOOT_M, MSCF_M3
from liqload.service.scoring import tubing

Suitability = Literal["unsuitable", "unknown", "marginal", "suitable"]
Pressures = Callable[..., CasingPressures]  # given the wellhead pressure, and perhaps a slug
_WORST_FIRST: tuple[Suitability, ...] = ("unsuitable", "unknown", "marginal", "suitable")
_SCF_BBL_KFT = MSCF_M3 / 1000 / BARREL_M3 / (1000 * FOOT_M)
_STEEPEST_SEAT_DEG = 50
_SHUT_IN_OVER_LINE = 1.5
_FEWEST_JOBS = 5
_LIQUID, _DEPTH = "the water or condensate rate", "the tubing's depth"
_SHUT_IN = "a fully built-up shut-in pressure from the last half year"


@dataclass(frozen=True)
class Check:
    """The result of one test of whether a plunger or a foamer suits a well.

    If the verdict is `unknown`, `missing` names the figure that is needed.
    """

    name: str
    verdict: Suitability
    rule: str
    rule_of_thumb: bool = True
    missing: str | None = None


@dataclass(frozen=True)
class Screen(Worth):
    """An assessment of whether a plunger or a foamer suits a well, and of what it would gain.

    The verdict is the worst of the tests'. If it is unknown, `missing` names the figure to add.

    `gain_basis` says what the gain rests on. An unsuitable lift, or one in place, gains none.
    """

    verdict: Suitability
    tests: list[Check]
    missing: str | None
    gain_basis: str


@dataclass(frozen=True)
class PlungerScreen(Screen):
    """An assessment of whether plunger lift suits a well, with the figures behind it.

    A figure is null where the data do not give it.

    `built_up_pressure_pa` is the highest that the well has lately shown at the surface.
    `mean_casing_pressure_pa` is over a cycle, when it trips as often as it can.
    """

    deepest_seat_m: float | None
    gas_to_liquid_sm3_m3: float | None
    gas_to_liquid_needed_sm3_m3: float | None
    line_pressure_pa: float
    built_up_pressure_pa: float | None
    casing_pressure_needed_pa: float | None
    mean_casing_pressure_pa: float | None


@dataclass(frozen=True)
class FoamerScreen(Screen):
    """An assessment of whether a foamer suits a well, judged by its water cut.

    `break_even_gain` is the gas that it must add each calendar day, for `years_used`, to repay its
    costs. That needs a gas price and its cost.
    """

    water_cut: float | None
    years_used: float
    break_even_gain_sm3_d: float | None = None


def screen_plunger(base: Baseline) -> Trial[PlungerScreen]:
    """Judge whether plunger lift suits a well, by its tubing, gas-liquid ratio and pressures."""
    present, seat = base.hardware, _deepest_seat(base)
    liquid = base.values["water_rate"] + base.values["condensate_rate"]
    ratio = base.rate / liquid if liquid else None
    least, ample = (800, 1200) if present.has_packer else (400, 800)
    per_depth = _SCF_BBL_KFT * (seat or math.nan)
    flowing_casing = base.record.values.get("casing_pressure") if base.casing_side else None
    built_up = max(base.shut_in_pressure or 0, flowing_casing or 0) or None
    pressures = _foss_and_gaul(base, seat)
    needed = pressures(base.line_pressure) if pressures else None
    has_one_bore = present.flow_path != "casing" and len(set(present.bores_m)) == 1

    def by_pressure(low: float, high: float) -> Suitability:
        """Grade the pressure that the well builds up against what a plunger needs.

        A flowing casing pressure can show that there is enough, but not that there is too little.
        Nor can a shut-in that ended short of what the well's model says that it would reach.
        """
        verdict = _graded(built_up, low, high)
        is_cut_short = verdict == "unsuitable" and base.flow and base.well.reservoir_pressure > high
        is_shown = verdict == "suitable" or (base.shut_in_pressure and not is_cut_short)
        return verdict if is_shown else "unknown"

    tests = [
        Check(
            "Tubing",
            "suitable" if has_one_bore else "unsuitable",
            "A plunger needs tubing of one bore from the surface to its seat.",
            rule_of_thumb=False,
        ),
        Check(
            "Gas to liquid",
            _graded(ratio, least * per_depth, ample * per_depth),
            f"At least {least} scf/bbl for each 1,000 ft, and marginal up to {ample}.",
            missing=_DEPTH if ratio else _LIQUID,
        ),
        Check(
            "Shut-in pressure",
            by_pressure(*[_SHUT_IN_OVER_LINE * base.line_pressure] * 2),
            f"At least {_SHUT_IN_OVER_LINE} times the line's.",
            missing=_SHUT_IN,
        ),
    ]
    if not present.has_packer:
        rule = "Foss and Gaul's casing pressure, to lift one barrel each trip."
        verdict = by_pressure(*needed) if needed else "unknown"
        missing = _SHUT_IN if needed else _lacking_for_foss_and_gaul(base, seat)
        # Foss and Gaul cover only the usual sizes. For others, no input would help: skip the test.
        if missing:
            tests.append(Check("Casing pressure", verdict, rule, False, missing))
    cycle = _cycle(base, pressures, seat) if pressures and seat else None
    case, basis = _plunger_case(base, cycle, is_modelled=pressures is not None)
    fields, case = _screen_fields(base, "plunger", tests, case, basis)
    screen = PlungerScreen(
        **fields,
        deepest_seat_m=seat,
        gas_to_liquid_sm3_m3=ratio,
        gas_to_liquid_needed_sm3_m3=least * per_depth if seat else None,
        line_pressure_pa=base.line_pressure,
        built_up_pressure_pa=built_up,
        casing_pressure_needed_pa=needed.most_pa if needed else None,
        mean_casing_pressure_pa=sum(cycle) / 2 if cycle else None,
    )
    return Trial(screen, case)


def screen_foamer(base: Baseline) -> Trial[FoamerScreen]:
    water, condensate = base.values["water_rate"], base.values["condensate_rate"]
    cut = round(water / (water + condensate), 3) if water + condensate else None
    rule = "Best with over 80% water in the liquid, and doubtful under 50%."
    tests = [Check("Water cut", _graded(cut, 0.5, 0.8), rule, missing=_LIQUID)]
    years = (base.study.fleet.economics.recovery or Recovery()).years
    fields, case = _screen_fields(base, "foamer", tests, *_foamer_case(base, years))
    return Trial(FoamerScreen(**fields, water_cut=cut, years_used=years), case)


def _screen_fields(
    base: Baseline,
    lift: Literal["plunger", "foamer"],
    tests: list[Check],
    case: Case | None,
    basis: str,
) -> tuple[dict[str, Any], Case | None]:
    """Return the fields that both screens have, and the lift's case unless it is ruled out."""
    tests = [each if each.verdict == "unknown" else replace(each, missing=None) for each in tests]
    worst, state = min(tests, key=lambda each: _WORST_FIRST.index(each.verdict)), base.study.state
    if lift in (state.present.lift, state.reviewer.actions.lift_fitted):
        case, basis = None, f"It has a {lift} already."
    elif worst.verdict == "unsuitable":
        case, basis = None, f"A {lift} does not suit it, so no gain is counted."
    elif lacking := [
        each.missing for each in tests if each.missing and not _is_estimated(base, each)
    ]:
        case, basis = None, f"A {lift} cannot be judged without {lacking[0]}."
    elif case and worst.missing:
        basis += " That rests on the estimated reservoir pressure: confirm it with a long shut-in."
    elif case and worst.verdict == "marginal":
        basis += f" It is marginal by its {worst.name.lower()}."
    gain = 0.0
    if case and base.flow:
        gain = round(Futures(base.well, [case]).rates_today().mean[0].item() - base.rate_now, 3)
    fields: dict[str, Any] = {
        "name": JOB_NAMES[lift],
        "jobs": [lift],
        "left_out": None if case else basis,
    }
    fields |= {"verdict": worst.verdict, "tests": tests, "missing": worst.missing}
    return fields | {"gas_gained_sm3_d": gain, "gain_basis": basis}, case


def _is_estimated(base: Baseline, test: Check) -> bool:
    """Return whether the well's model can stand in for what a test lacks."""
    return test.missing == _SHUT_IN and base.inflow_basis != "fixed"


def _plunger_case(
    base: Baseline, cycle: CasingPressures | None, is_modelled: bool
) -> tuple[Case | None, str]:
    """Return a plunger's case, or None if it has none, and what that rests on."""
    if not is_modelled:
        return None, (
            "A plunger is forecast only in 2 3/8 to 3 1/2 in tubing with an open annulus of known "
            "size, so it is not valued."
        )
    if not cycle or cycle.most_pa >= base.well.reservoir_pressure:
        return None, "The well could not build the casing pressure to lift its liquid by plunger."
    present = base.well.present
    # A plunger can do no better than a clear string.
    pressure = max(sum(cycle) / 2, present.pressure)
    case = present._replace(pressure=pressure, wins_back=(1, 1, 1), stalls_at=cycle.most_pa)
    return case, "A plunger's rate is the inflow at its mean casing pressure, by Foss and Gaul."


def _foamer_case(base: Baseline, years: float) -> tuple[Case | None, str]:
    """Return a foamer's case, or None if no share is known, and what that rests on."""
    fleet, entered = base.study.fleet, base.study.fleet.economics.recovery
    if len(jobs := fleet.foamer_shares) >= _FEWEST_JOBS:
        low, likely, high = np.quantile(np.clip(jobs, 0, 1), [0.1, 0.5, 0.9]).round(2).tolist()
        source = f"That share is from this fleet's {len(jobs)} jobs; the life is assumed."
    elif entered and "likely" in entered.model_fields_set:
        low, likely, high = entered.low, entered.likely, entered.high
        source = "You entered that."
    else:
        return None, (
            "A foamer has no model. To value it, enter the share of the lost gas that it wins "
            "back, with the prices."
        )
    return base.well.present._replace(wins_back=(low, likely, high), months=12 * years), (
        f"A foamer is taken to win back {likely:.0%} of the lost gas ({low:.0%} to {high:.0%}) for "
        f"{years:g} years. {source}"
    )


def _lacking_for_foss_and_gaul(base: Baseline, seat_m: float | None) -> str | None:
    if not seat_m:
        return _DEPTH
    return "the casing's inside diameter" if math.isnan(base.hardware.casing_id_m) else None


def _graded(value: float | None, least: float, ample: float) -> Suitability:
    """Grade a value: unsuitable below `least`, and marginal below `ample`."""
    if value is None or math.isnan(least):
        return "unknown"
    return "suitable" if value >= ample else "marginal" if value >= least else "unsuitable"


def _deepest_seat(base: Baseline) -> float | None:
    """Return the tubing's end, or the depth where the hole first leans too far for a plunger."""
    md, _, from_horizontal, *_ = base.resolved.geometry.surveys[0].stations
    if not (end := base.hardware.depth_m):
        return None
    depths = np.linspace(0, end, 2001)
    is_too_flat = 90 - np.interp(depths, md, from_horizontal) > _STEEPEST_SEAT_DEG
    return float(depths[is_too_flat.argmax()]) if is_too_flat.any() else end


def _foss_and_gaul(base: Baseline, seat_m: float | None) -> Pressures | None:
    """Return Foss and Gaul's formula for the well, or None if it does not apply or lacks a size."""
    present, stream = base.hardware, base.profile.stream
    bore, casing = present.bores_m[0], present.casing_id_m
    is_known = PLUNGER_BORES_M.low <= bore <= PLUNGER_BORES_M.high and not math.isnan(casing)
    if not (seat_m and is_known) or present.has_packer or present.flow_path == "casing":
        return None
    outside = tubing.of_bore(bore).od_m if math.isnan(present.tubing_od_m) else present.tubing_od_m
    if outside >= casing:
        return None
    gravity = stream.mixed_liquid(stream.wellhead_temperature_k).density_kg_m3.item() / 1000
    annulus = math.pi / 4 * (casing**2 - outside**2)
    return partial(foss_and_gaul, bore, annulus, seat_m, liquid_gravity=gravity)


def _cycle(base: Baseline, pressures: Pressures, seat_m: float) -> CasingPressures | None:
    """Return the casing pressures of a plunger that lifts the well's liquid."""
    liquid = base.values["water_rate"] + base.values["condensate_rate"]
    tubing_m3 = math.pi / 4 * base.hardware.bores_m[0] ** 2 * seat_m
    return plunger_cycle(partial(pressures, base.pressure), tubing_m3, seat_m, base.rate, liquid)

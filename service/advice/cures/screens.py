"""Judge whether a plunger or a foamer suits a well, and what it would be worth.

Neither is modelled. Each is taken to win back a share of the gas that is being lost.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from liqload.models.well.lift import PLUNGER_BORES_M, CasingPressures, foss_and_gaul
from liqload.service.advice.cures.base_case import BaseCase
from liqload.service.advice.cures.worth import Gain, Worth, recovery, worth
from liqload.service.language.units import BARREL_M3, FOOT_M, MSCF_M3
from liqload.service.scoring import tubing

Suitability = Literal["unsuitable", "unknown", "marginal", "suitable"]
_WORST_FIRST: tuple[Suitability, ...] = ("unsuitable", "unknown", "marginal", "suitable")
_SCF_BBL_KFT = MSCF_M3 / 1000 / BARREL_M3 / (1000 * FOOT_M)
_STEEPEST_SEAT_DEG = 50
_SHUT_IN_OVER_LINE = 1.5
_LIQUID, _DEPTH = "the water or condensate rate", "the tubing's depth"
_SHUT_IN = "a shut-in pressure from the last half year"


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
    gas_gained_sm3_d: float
    gain_basis: str


@dataclass(frozen=True)
class PlungerScreen(Screen):
    """An assessment of whether plunger lift suits a well, with the figures behind it.

    A figure is null where the data do not give it.

    `built_up_pressure_pa` is the highest that the well has lately shown at the surface.
    """

    deepest_seat_m: float | None
    gas_to_liquid_sm3_m3: float | None
    gas_to_liquid_needed_sm3_m3: float | None
    line_pressure_pa: float
    built_up_pressure_pa: float | None
    casing_pressure_needed_pa: float | None


@dataclass(frozen=True)
class FoamerScreen(Screen):
    """An assessment of whether a foamer suits a well, judged by its water cut."""

    water_cut: float | None


def screen_plunger(base: BaseCase) -> PlungerScreen:
    """Judge whether plunger lift suits a well, by its tubing, gas-liquid ratio and pressures."""
    present, liquid_free, seat = base.hardware, base.liquid_free, _deepest_seat(base)
    liquid = base.values["water_rate"] + base.values["condensate_rate"]
    ratio = base.rate / liquid if liquid else None
    least, ample = (800, 1200) if present.has_packer else (400, 800)
    per_depth = _SCF_BBL_KFT * (seat or math.nan)
    flowing_casing = liquid_free.record.values.get("casing_pressure") if base.casing_side else None
    built_up = max(liquid_free.shut_in_pressure_pa or 0, flowing_casing or 0) or None
    needed = _casing_pressures(base, seat)
    has_one_bore = present.flow_path != "casing" and len(set(present.bores_m)) == 1

    def by_pressure(low: float, high: float) -> Suitability:
        """Grade the pressure that the well builds up against what a plunger needs.

        A flowing casing pressure can show that there is enough, but not that there is too little.
        """
        verdict = _graded(built_up, low, high)
        return verdict if liquid_free.shut_in_pressure_pa or verdict == "suitable" else "unknown"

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
    return PlungerScreen(
        **_screen_fields(base, "plunger", tests),
        deepest_seat_m=seat,
        gas_to_liquid_sm3_m3=ratio,
        gas_to_liquid_needed_sm3_m3=least * per_depth if seat else None,
        line_pressure_pa=base.line_pressure,
        built_up_pressure_pa=built_up,
        casing_pressure_needed_pa=needed.most_pa if needed else None,
    )


def screen_foamer(base: BaseCase) -> FoamerScreen:
    """Judge whether a foamer suits a well, by its water cut."""
    water, condensate = base.values["water_rate"], base.values["condensate_rate"]
    cut = round(water / (water + condensate), 3) if water + condensate else None
    rule = "Best with over 80% water in the liquid, and doubtful under 50%."
    tests = [Check("Water cut", _graded(cut, 0.5, 0.8), rule, missing=_LIQUID)]
    return FoamerScreen(**_screen_fields(base, "foamer", tests), water_cut=cut)


def _screen_fields(
    base: BaseCase, lift: Literal["plunger", "foamer"], tests: list[Check]
) -> dict[str, Any]:
    """Return a plunger's or foamer's overall verdict, which is the worst of its suitability tests,
    with the gas and money that it would gain.
    """
    tests = [each if each.verdict == "unknown" else replace(each, missing=None) for each in tests]
    worst = min(tests, key=lambda each: _WORST_FIRST.index(each.verdict))
    fleet, lost = base.study.fleet, base.rate - base.rate_now
    shares, life_days, explanation = recovery(
        lift, fleet.recovered_shares.get(lift, []), fleet.economics
    )
    state = base.study.state
    if lift in (state.present.lift, state.reviewer.treatments.lift_fitted):
        lost, explanation = 0, f"It has a {lift} already."
    elif worst.verdict == "unsuitable":
        lost, explanation = 0, f"A {lift} does not suit it, so no gain is counted."
    gain = Gain(*(share * lost for share in shares))
    return {
        "verdict": worst.verdict,
        "tests": tests,
        "missing": worst.missing,
        "gas_gained_sm3_d": round(gain.likely, 3),
        "gain_basis": explanation,
        **worth([lift], gain, base.liquid_free.decline_per_day, life_days, fleet.economics),
    }


def _lacking_for_foss_and_gaul(base: BaseCase, seat_m: float | None) -> str | None:
    """Name the missing figure that Foss and Gaul's plunger method needs, if there is one."""
    if not seat_m:
        return _DEPTH
    return "the casing's inside diameter" if math.isnan(base.hardware.casing_id_m) else None


def _graded(value: float | None, least: float, ample: float) -> Suitability:
    """Grade a value as unsuitable below `least`, marginal below `ample`, or else suitable. The
    grade is "unknown" if the value or `least` is missing.
    """
    if value is None or math.isnan(least):
        return "unknown"
    return "suitable" if value >= ample else "marginal" if value >= least else "unsuitable"


def _deepest_seat(base: BaseCase) -> float | None:
    """Return the deepest measured depth at which a plunger could be seated.

    That is the end of the tubing, or where the hole first leans too far for a plunger to fall.
    """
    md, _, from_horizontal, *_ = base.resolved.geometry.surveys[0].stations
    if not (end := base.hardware.depth_m):
        return None
    depths = np.linspace(0, end, 2001)
    is_too_flat = 90 - np.interp(depths, md, from_horizontal) > _STEEPEST_SEAT_DEG
    return float(depths[is_too_flat.argmax()]) if is_too_flat.any() else end


def _casing_pressures(base: BaseCase, seat_m: float | None) -> CasingPressures | None:
    """Return the casing pressures that plunger lift needs by Foss and Gaul's method, or None if the
    method does not apply to the well or lacks an input.
    """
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
    return foss_and_gaul(bore, annulus, seat_m, base.line_pressure, liquid_gravity=gravity)

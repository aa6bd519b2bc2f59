"""Whether a plunger or a foamer is worth a trial. Neither is modelled, so neither has a gain."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from liqload.models.well.lift import PLUNGER_BORES_M, CasingPressures, foss_and_gaul
from liqload.service.advice.cures.start import Start
from liqload.service.language.units import BARREL_M3, FOOT_M, MSCF_M3
from liqload.service.scoring import tubing

Verdict = Literal["unsuitable", "unknown", "marginal", "suitable"]
_WORST_FIRST: tuple[Verdict, ...] = ("unsuitable", "unknown", "marginal", "suitable")
_SCF_BBL_KFT = MSCF_M3 / 1000 / BARREL_M3 / (1000 * FOOT_M)
_STEEPEST_SEAT_DEG = 50
_SHUT_IN_OVER_LINE = 1.5


@dataclass(frozen=True)
class Check:
    name: str
    verdict: Verdict
    rule: str
    rule_of_thumb: bool = True


@dataclass(frozen=True)
class PlungerScreen:
    """The verdict is the worst of the tests'. A figure is null where the data do not give it.

    `built_up_pressure_pa` is the highest that the well has lately shown at the surface.
    """

    verdict: Verdict
    tests: list[Check]
    deepest_seat_m: float | None
    gas_to_liquid_sm3_m3: float | None
    gas_to_liquid_needed_sm3_m3: float | None
    line_pressure_pa: float
    built_up_pressure_pa: float | None
    casing_pressure_needed_pa: float | None


@dataclass(frozen=True)
class FoamerScreen:
    verdict: Verdict
    tests: list[Check]
    water_cut: float | None


def screen_plunger(start: Start) -> PlungerScreen:
    present, usual, seat = start.hardware, start.usual, _deepest_seat(start)
    liquid = start.values["water_rate"] + start.values["condensate_rate"]
    ratio = start.rate / liquid if liquid else None
    least, ample = (800, 1200) if present.has_packer else (400, 800)
    per_depth = _SCF_BBL_KFT * (seat or math.nan)
    flowing_casing = usual.record.values.get("casing_pressure") if start.casing_side else None
    built_up = max(usual.shut_in_pressure_pa or 0, flowing_casing or 0) or None
    needed = _casing_pressures(start, seat)
    has_one_bore = present.flow_path != "casing" and len(set(present.bores_m)) == 1

    def by_pressure(low: float, high: float) -> Verdict:
        """A flowing casing pressure can show that there is enough, but not that there is not."""
        verdict = _graded(built_up, low, high)
        return verdict if usual.shut_in_pressure_pa or verdict == "suitable" else "unknown"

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
        ),
        Check(
            "Shut-in pressure",
            by_pressure(*[_SHUT_IN_OVER_LINE * start.line_pressure] * 2),
            f"At least {_SHUT_IN_OVER_LINE} times the line's.",
        ),
    ]
    if not present.has_packer:
        rule = "Foss and Gaul's casing pressure, to lift one barrel each trip."
        tests.append(
            Check("Casing pressure", by_pressure(*needed) if needed else "unknown", rule, False)
        )
    return PlungerScreen(
        _worst(tests),
        tests,
        seat,
        ratio,
        least * per_depth if seat else None,
        start.line_pressure,
        built_up,
        needed.most_pa if needed else None,
    )


def screen_foamer(start: Start) -> FoamerScreen:
    water, condensate = start.values["water_rate"], start.values["condensate_rate"]
    cut = round(water / (water + condensate), 3) if water + condensate else None
    rule = "Best with over 80% water in the liquid, and doubtful under 50%."
    tests = [Check("Water cut", _graded(cut, 0.5, 0.8), rule)]
    return FoamerScreen(_worst(tests), tests, cut)


def _graded(value: float | None, least: float, ample: float) -> Verdict:
    if value is None or math.isnan(least):
        return "unknown"
    return "suitable" if value >= ample else "marginal" if value >= least else "unsuitable"


def _worst(tests: list[Check]) -> Verdict:
    return min((each.verdict for each in tests), key=_WORST_FIRST.index)


def _deepest_seat(start: Start) -> float | None:
    """The end of the tubing, or where the hole first leans too far for a plunger to fall."""
    md, _, from_horizontal, *_ = start.resolved.geometry.surveys[0].stations
    if not (end := start.hardware.depth_m):
        return None
    depths = np.linspace(0, end, 2001)
    is_too_flat = 90 - np.interp(depths, md, from_horizontal) > _STEEPEST_SEAT_DEG
    return float(depths[is_too_flat.argmax()]) if is_too_flat.any() else end


def _casing_pressures(start: Start, seat_m: float | None) -> CasingPressures | None:
    present, stream = start.hardware, start.profile.stream
    bore, casing = present.bores_m[0], present.casing_id_m
    is_known = PLUNGER_BORES_M.low <= bore <= PLUNGER_BORES_M.high and not math.isnan(casing)
    if not (seat_m and is_known) or present.has_packer or present.flow_path == "casing":
        return None
    outside = tubing.of_bore(bore).od_m if math.isnan(present.tubing_od_m) else present.tubing_od_m
    if outside >= casing:
        return None
    gravity = stream.mixed_liquid(stream.wellhead_temperature_k).density_kg_m3.item() / 1000
    annulus = math.pi / 4 * (casing**2 - outside**2)
    return foss_and_gaul(bore, annulus, seat_m, start.line_pressure, liquid_gravity=gravity)

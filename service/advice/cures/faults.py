"""Why a change cannot be built, or cannot flow."""

import math
from collections.abc import Iterator

from liqload.models.well.gas import standard_density_kg_m3
from liqload.models.well.lift import erosional_velocity_m_s
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.start import Hardware, Start
from liqload.service.language.vocabulary import RESERVOIR
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.tubing import CASING_DRIFT_M, TUBING_DRIFT_M, Tubing

# With no inflow to say what the reservoir can give, a change may add this share to the pressure.
_MOST_BLIND_RISE = 0.5
_MOST_LOST = 0.1


def hangs_inside(string: Tubing, present: Hardware) -> bool:
    fits = [string.widest_m <= bore - TUBING_DRIFT_M for bore in present.bores_m]
    return present.flow_path == "tubing" and all(fits)


def faults_of(start: Start, change: Change, scored: Prediction, outcome: Outcome) -> Iterator[str]:
    present, string = start.hardware, change.string
    rise = outcome.bottomhole_pressure_change_pa or 0
    is_blind = start.reservoir is None
    if string and not (hangs_inside(string, present) or _passes(string, present)):
        yield "Its couplings do not pass the casing."
    if outcome.gas_rate_low_sm3_d == 0:
        yield "The reservoir may not give the pressure that it needs: the well could die."
    elif is_blind and rise > _most_blind_rise(start):
        yield "It needs more pressure than the reservoir is known to have."
    elif string and outcome.gas_gained_sm3_d < -_MOST_LOST * start.rate:
        yield "Its friction costs over a tenth of the gas, even with the slumps avoided."
    if "faster_than_sound" in scored["flags"]:
        yield "This rate cannot pass: the gas would be supersonic at the wellhead."
    elif change != Change() and _erodes(start, change, scored):
        yield "The gas would pass the erosional velocity at the wellhead."
    if (change.lift_gas_rate or 0) > 0:
        if present.flow_path == "casing" and not string:
            yield "There is no tubing to inject down."
        elif change == Change(lift_gas_rate=change.lift_gas_rate) and rise > 0:
            yield "Its friction outweighs its lift: the bottomhole pressure would not fall."


def _most_blind_rise(start: Start) -> float:
    flowing = start.bottomhole_pressure_pa or 0
    known = (start.values[name] - flowing for name in RESERVOIR if start.values[name] > 0)
    return max(min([_MOST_BLIND_RISE * flowing, *known]), 0)


def _passes(string: Tubing, present: Hardware) -> bool:
    """In a casing of unknown size, only what is no larger than the present tubing is sure to."""
    if math.isnan(present.casing_id_m):
        return string.id_m <= max(present.bores_m)
    return string.widest_m <= present.casing_id_m - CASING_DRIFT_M


def _erodes(start: Start, change: Change, scored: Prediction) -> bool:
    given, gravity = scored["inputs"]["reading"], start.resolved.values["gas_gravity"]
    _, standard_pa, standard_k = start.subject.scorer.settings.basis
    gas = standard_density_kg_m3(gravity, standard_pa, standard_k).item()
    liquid = start.profile.stream.mixed_liquid(start.profile.temperature_k[0]).density_kg_m3
    kg_a_day = gas * (given["gas_rate"] + given["lift_gas_rate"])
    kg_a_day += liquid.item() * (given.get("water_rate", 0) + given.get("condensate_rate", 0))
    area = start.resolved.geometry.area_m2[0].item()
    area = math.pi / 4 * change.tubing_id**2 if change.tubing_id else area
    velocity = scored["gas_velocity_m_s"] or 0
    return velocity > erosional_velocity_m_s(kg_a_day / 86_400 / (velocity * area))

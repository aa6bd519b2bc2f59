"""Find the reasons why a change to a well could not be built, or would not flow."""

import math
from collections.abc import Iterator

from liqload.models.well.gas import standard_density_kg_m3
from liqload.models.well.lift import erosional_velocity_m_s
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.language.vocabulary import RESERVOIR
from liqload.service.scoring.prediction import Prediction

# With no inflow to say what the reservoir can give, a change may add this share to the pressure.
_MOST_RISE_WITHOUT_INFLOW = 0.5
_MOST_LOST = 0.1  # the share of the gas rate that a new string may cost


def faults_of(
    base: Baseline, change: Change, scored: Prediction, outcome: Outcome
) -> Iterator[str]:
    """Yield a sentence for each reason why a change could not be built, or would not work."""
    present, string = base.hardware, change.string
    rise = outcome.bottomhole_pressure_change_pa or 0
    lacks_inflow = base.inflow_basis == "fixed"
    if string and not present.can_run(string):
        yield "Its couplings do not pass the casing."
    if outcome.gas_rate_low_sm3_d == 0:
        yield "The reservoir may not give the pressure that it needs: the well could die."
    elif lacks_inflow and rise > _most_rise_without_inflow(base):
        yield "It needs more pressure than the reservoir is known to have."
    elif string and outcome.gas_gained_sm3_d < -_MOST_LOST * base.rate:
        yield "Its friction costs over a tenth of the gas, even with the slumps avoided."
    if "faster_than_sound" in scored["flags"]:
        yield "This rate cannot pass: the gas would be supersonic at the wellhead."
    elif change != Change() and _erodes(base, change, scored):
        yield "The gas would pass the erosional velocity at the wellhead."
    if (change.lift_gas_rate or 0) > 0:
        if present.flow_path == "casing" and not string:
            yield "There is no tubing to inject down."
        elif change == Change(lift_gas_rate=change.lift_gas_rate) and rise > 0:
            yield "Its friction outweighs its lift: the bottomhole pressure would not fall."


def _most_rise_without_inflow(base: Baseline) -> float:
    flowing = (base.today["bottomhole_pressure_pa"] or 0) + base.gray_error_pa
    known = (base.values[name] - flowing for name in RESERVOIR if base.values[name] > 0)
    return max(min([_MOST_RISE_WITHOUT_INFLOW * flowing, *known]), 0)


def _erodes(base: Baseline, change: Change, scored: Prediction) -> bool:
    given, gravity = scored["inputs"]["reading"], base.resolved.values["gas_gravity"]
    _, standard_pa, standard_k = base.study.scorer.settings.reference
    gas = standard_density_kg_m3(gravity, standard_pa, standard_k).item()
    liquid = base.profile.stream.mixed_liquid(base.profile.temperature_k[0]).density_kg_m3
    kg_a_day = gas * (given["gas_rate"] + given["lift_gas_rate"])
    kg_a_day += liquid.item() * (given.get("water_rate", 0) + given.get("condensate_rate", 0))
    area = base.resolved.geometry.area_m2[0].item()
    area = math.pi / 4 * change.tubing_id**2 if change.tubing_id else area
    velocity = scored["gas_velocity_m_s"] or 0
    return velocity > erosional_velocity_m_s(kg_a_day / 86_400 / (velocity * area))

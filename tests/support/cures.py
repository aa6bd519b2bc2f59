"""Cures set against real jobs, against the rules, and against wells whose inflow is known."""

import math
from datetime import timedelta
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from liqload.service.advice.cures.base_case import BaseCase
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.cures.trials import try_changes
from liqload.service.advice.what_if import what_if
from liqload.service.language.units import BARREL_M3, FOOT_M, INCH_M, MSCF_M3, PSI_PA
from liqload.service.scoring.readings import Record
from tests.support.inputs import day
from tests.support.subjects import Wells

COUPLINGS_IN = {"4 1/2": 5.2, "4": 4.75, "3 1/2": 4.25, "2 7/8": 3.5, "2 3/8": 2.88}


class Job(NamedTuple):
    well: str
    before: float
    low: float
    predicted: float
    high: float
    after: float


def tubing_jobs(shale):
    """From the days before, and the wellhead pressure of flowing days 31 to 60 afterwards."""
    for name, well in shale.wells.items():
        if len(well.completions) < 2:
            continue
        job = well.completions[1]
        flowing = [each for each in shale.readings[name] if each.given.get("gas_rate")]
        later = [each for each in flowing if each.time >= job.effective_from][30:60]
        earlier = [each for each in flowing if each.time < job.effective_from]
        start = BaseCase(shale.study(name, job.effective_from - timedelta(1)))
        pressure = median(each.given["tubing_pressure"] for each in later)
        (found,) = try_changes(start, [Change(job.sections[0]["tubing_id"], pressure)])
        rates = found.gas_rate_low_sm3_d, found.gas_rate_sm3_d, found.gas_rate_high_sm3_d
        declined = 1 + start.liquid_free.decline_per_day * 45
        yield Job(
            name,
            median(each.given["gas_rate"] for each in earlier[-10:]),
            *((rate or found.gas_rate_sm3_d) / declined for rate in rates),
            median(each.given["gas_rate"] for each in later),
        )


def broken_rules(advice, well):
    """Worked out again from the answer's own figures, without the code that judged them."""
    completion = well.completion_on(advice.time)
    (section,), values = completion.sections, completion.values
    today, lift = advice.today, advice.lift_gas_cure
    line = advice.plunger.line_pressure_pa
    for cure in filter(None, [*advice.tubing_options, advice.pressure_cure, lift]):
        if not cure.cures:
            continue
        size = (cure.tubing or "").removesuffix(" in tubing")
        if COUPLINGS_IN.get(size, 0) > section["casing_id"] / INCH_M - 0.125:
            yield f"{cure.tubing} does not pass the casing"
        if cure.bottomhole_pressure_pa >= values["initial_reservoir_pressure"]:
            yield "more pressure than the reservoir ever had"
        if not cure.gas_rate_sm3_d or cure.gas_rate_low_sm3_d == 0:
            yield "a dead well"
        if _velocity_over_erosional(cure, completion) > 1.05:  # Z is taken as 0.9 here
            yield "erosion"
        if (
            cure.wellhead_pressure_pa < min(today.wellhead_pressure_pa, line)
            and cure.compressor_hp is None
        ):
            yield "no compressor"
    if lift and lift.bottomhole_pressure_change_pa > 0 and lift.gas_gained_sm3_d <= 0:
        yield "lift gas that does no good"


def _velocity_over_erosional(cure, completion):
    """For the gas alone, in field units."""
    (section,), values = completion.sections, completion.values
    bore = cure.tubing_id_m or section.get("tubing_id") or section["casing_id"]
    psia, rankine = cure.wellhead_pressure_pa / PSI_PA, 1.8 * values["wellhead_temperature"]
    density = 2.7 * values["gas_gravity"] * psia / (0.9 * rankine)
    scf_s = (cure.gas_rate_sm3_d + (cure.lift_gas_rate_sm3_d or 0)) / MSCF_M3 * 1000 / 86_400
    velocity = (
        scf_s * 0.0764 * values["gas_gravity"] / density / (math.pi / 4 * (bore / FOOT_M) ** 2)
    )
    return velocity * math.sqrt(density) / 100


def sweep(shale, every_days):
    for name, readings in shale.readings.items():
        for reading in readings[every_days::every_days]:
            advice = what_if(shale.study(name, reading.time), Change())
            yield advice, list(broken_rules(advice, shale.wells[name]))


def simulated_cure(seed, folder, knows_reservoir):
    """The recommended cure of a simulated well that has begun to slump, and its true rate.

    The well's true pressure drop is Gray's, off by up to 15%. Either its reservoir pressure is
    given, or only its initial pressure, which was up to three times as high.
    """
    random = np.random.default_rng(seed)
    rate, psia, water = random.uniform(350, 750), random.uniform(120, 300), random.uniform(3, 30)
    exponent, error, over = (
        random.uniform(0.5, 1),
        random.uniform(0.85, 1.15),
        random.uniform(1.5, 5),
    )
    rates = rate * random.lognormal(0, 0.02, 50) * np.append(np.ones(44), 0.88 ** np.arange(1, 7))
    lines = (f"A,{day(n)},{q},{water * q / rate},{psia}" for n, q in enumerate(rates))
    header = "Well,Date,Gas (Mscf/d),Water (bbl/d),THP (psia)"
    (folder / "readings.csv").write_text("\n".join([header, *lines]))

    def study(column="Notes", value=""):
        names = f"Well,Tubing ID (in),Tubing depth (ft),Casing ID (in),{column}"
        (folder / "wells.csv").write_text(f"{names}\nA,2.441,8000,4.9,{value}")
        return Wells(folder / "readings.csv", folder / "wells.csv").study("A")

    plain = study()

    def needed(mscf_d, **changes):
        values = {"gas_rate": mscf_d * MSCF_M3, "water_rate": water * mscf_d / rate * BARREL_M3}
        values |= {"wellhead_pressure": psia * PSI_PA} | {k: v for k, v in changes.items() if v}
        (gray,) = plain.bottomhole_pressures([Record("A", None, values)])
        return (values["wellhead_pressure"] + error * (gray - values["wellhead_pressure"])) / PSI_PA

    flowing = needed(rate)
    reservoir = over * flowing
    told = (
        ("Reservoir", reservoir)
        if knows_reservoir
        else ("Initial", reservoir * random.uniform(1, 3))
    )
    advice = what_if(study(f"{told[0]} pressure (psia)", told[1]), Change())
    if not advice.recommended:
        return None
    cure = getattr(advice, f"{advice.recommended}_cure")
    change = {"tubing_id": cure.tubing_id_m, "wellhead_pressure": cure.wellhead_pressure_pa}
    change["lift_gas_rate"] = cure.lift_gas_rate_sm3_d

    def spare(mscf_d):
        drawdown = max(reservoir**2 - needed(mscf_d, **change) ** 2, 0)
        return rate * (drawdown / (reservoir**2 - flowing**2)) ** exponent - mscf_d

    return cure, brentq(spare, rate / 2, 8 * rate, rtol=1e-3) * MSCF_M3

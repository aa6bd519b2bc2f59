"""Forecasts and cures set against real wells, real jobs, the rules, and a simulated tank."""

import math
from dataclasses import replace
from datetime import timedelta
from statistics import median
from typing import NamedTuple

import numpy as np

from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.comparison import Comparison
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.cures.valuing import Valuer
from liqload.service.advice.well_study import FleetFacts
from liqload.service.advice.what_if import what_if
from liqload.service.language.economics import Economics
from liqload.service.language.units import FOOT_M, INCH_M, MSCF_M3, PSI_PA
from tests.support.subjects import Wells
from tests.support.tank import Tank

COUPLINGS_IN = {"4 1/2": 5.2, "4": 4.75, "3 1/2": 4.25, "2 7/8": 3.5, "2 3/8": 2.88}
HALF_YEAR, FIVE_YEARS = 183, 1826


def daily_gas(readings):
    """Each day's gas from the first reading to the last. A day with no reading made none."""
    first = readings[0].time
    gas = np.zeros((readings[-1].time - first).days + 1)
    for each in readings:
        hours = each.given.get("hours_on", 24)
        gas[(each.time - first).days] = each.given.get("gas_rate", 0) * hours / 24
    return first, gas


class HalfYear(NamedTuple):
    made: float
    made_before: float
    low: float
    forecast: float
    high: float


def half_years(wells, every_days=90):
    """The untreated forecast of six months, from each well's 400th day. With none, it is 0."""
    for name, readings in wells.readings.items():
        first, gas = daily_gas(readings)
        for day in range(400, len(gas) - HALF_YEAR + 1, every_days):
            base = Baseline(wells.study(name, first + timedelta(day - 1)))
            months = [[0]] * 3
            if base.flow:
                found = Valuer(base.well, [], Economics(), base.study.today).as_is()
                months = (
                    found.monthly_gas_low_sm3,
                    found.monthly_gas_sm3,
                    found.monthly_gas_high_sm3,
                )
            made, before = gas[day : day + HALF_YEAR].sum(), gas[day - HALF_YEAR : day].sum()
            if made:
                yield HalfYear(made, before, *(sum(each[:6]) for each in months))


def build_ups(wells, prices):
    """The best job's break-even cost on the last day before each stop, and five days into it."""

    def best(name, day):
        study = replace(wells.study(name, day), fleet=FleetFacts(prices))
        found = Comparison(Baseline(study), Change()).best
        return found.break_even_cost if found else None

    for name, readings in wells.readings.items():
        first, gas = daily_gas(readings)
        for day in range(90, len(gas) - 5):
            if gas[day - 4 : day + 1].all() and not gas[day + 1 : day + 6].any():
                before = best(name, first + timedelta(day))
                if before:
                    yield before, best(name, first + timedelta(day + 5)) or 0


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
        pressure = median(each.given["tubing_pressure"] for each in later)
        study = shale.study(name, job.effective_from - timedelta(1))
        found = what_if(study, Change(job.sections[0]["tubing_id"], pressure))
        asked, open_days = found.asked, found.as_is.uptime * 365.25 / 12
        months = asked.monthly_gas_low_sm3, asked.monthly_gas_sm3, asked.monthly_gas_high_sm3
        yield Job(
            name,
            median(each.given["gas_rate"] for each in earlier[-10:]),
            *(each[1] / open_days for each in months),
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


class TankCure(NamedTuple):
    """Five years' gain in Mscf."""

    true: float
    low: float
    predicted: float
    high: float
    gas_left: float
    gained_in_all: float


def tank_cures(seed, folder, loads, knows_reservoir):
    """Yield a halved wellhead pressure on a tank and, if it has loaded, its best string."""
    tank = Tank(seed, loads)
    study = Wells(*tank.write(folder, knows_reservoir)).study("Tank", tank.last_day)
    found = what_if(study, Change(wellhead_pressure=tank.line_psia / 2 * PSI_PA))
    if not loads:
        tank.max_column = 0  # nor in the future, which no history could foretell
    as_is = tank.future(FIVE_YEARS).sum()
    tried = {"pressure": (found.asked, {"wellhead_psia": tank.line_psia / 2})}
    if loads and (string := found.tubing_cure):
        tried["tubing"] = string, {"tubing_id_in": string.tubing_id_m / INCH_M}
    for kind, (cure, change) in tried.items():
        gains = cure.five_year_gain_low_sm3, cure.five_year_gain_sm3, cure.five_year_gain_high_sm3
        yield (
            kind,
            TankCure(
                tank.future(FIVE_YEARS, **change).sum() - as_is,
                *((each or 0) / MSCF_M3 for each in gains),
                tank.gas_left_mscf,
                (cure.gas_over_life_sm3 or 0) / MSCF_M3,
            ),
        )

"""Try changes on the usual well: find the rate that each settles at, and score it there."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from liqload.models.well.lift import compressor_power_w
from liqload.service.advice.cures.faults import faults_of, hangs_inside
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.reservoir import Rates
from liqload.service.advice.cures.start import Start
from liqload.service.scoring.prediction import Prediction

_SECOND_OPINIONS = ("turner", "barnea")
_HORSEPOWER_W = 745.7
_LONGEST_DAYS = 3650
_ROUNDS, _TRIES = 3, 9
_MARGIN = 1.01  # so that a cure still is one when rounded for a report


def try_changes(start: Start, changes: Sequence[Change]) -> list[Outcome | str]:
    """A change that cannot be scored gives the reason."""
    reservoir = start.reservoir
    curves = start.tubing_curves(changes) if reservoir and changes else np.empty((len(changes), 0))
    rates = [
        reservoir.rate_on(curve) if reservoir and np.isfinite(curve).all() else None
        for curve in curves
    ]
    # A well that would die is scored at today's rate, to show the pressure that kills it.
    records = [
        start.record(
            change, found.likely if found and found.likely and change != Change() else start.rate
        )
        for change, found in zip(changes, rates, strict=True)
    ]
    return [
        scored["reason"]
        if scored["status"] == "rejected"
        else replace(
            _outcome(start, change, scored, found), tubing_curve_pa=curve.tolist() if found else []
        )
        for scored, change, found, curve in zip(
            start.subject.score(records), changes, rates, curves, strict=True
        )
    ]


def least_that_unloads(
    start: Start, change: Callable[[float], Change], most: float
) -> Outcome | None:
    """Of the changes for factors from one to `most`, whether or not it can be built."""
    low, high = 1.0, most
    for _ in range(_ROUNDS):
        factors = np.geomspace(low, high, _TRIES).tolist()
        tried = try_changes(start, list(map(change, factors)))
        works = [isinstance(each, Outcome) and each.unloads for each in tried]
        if not any(works):
            return None
        first = works.index(True)
        low, high = factors[max(first - 1, 0)], factors[first]
    chosen = try_changes(
        start, [change(min(high * _MARGIN, most) if high > 1 else 1), change(high)]
    )
    return next((each for each in chosen if isinstance(each, Outcome) and each.unloads), None)


def _outcome(start: Start, change: Change, scored: Prediction, rates: Rates | None) -> Outcome:
    doubts = {
        name: scored["methods"][name]["controlling_depth_m"]
        for name in _SECOND_OPINIONS
        if scored["methods"][name]["status"] == "loaded"
    }
    gray, gray_before = scored["bottomhole_pressure_pa"], start.today["bottomhole_pressure_pa"]
    string, pressure = change.string, change.wellhead_pressure or start.pressure
    outcome = Outcome(
        scored["status"],
        scored["at_risk"],
        False,
        scored["probability_loaded"],
        scored["rate_ratio"],
        scored["critical_rate_sm3_d"],
        max(gray + start.gray_error_pa, pressure) if gray else None,
        gray - gray_before if gray and gray_before else None,
        doubts,
        [],
        tubing=string.name or None if string else None,
        tubing_id_m=change.tubing_id,
        wellhead_pressure_pa=pressure,
        lift_gas_rate_sm3_d=change.lift_gas_rate,
        gas_rate_sm3_d=0 if rates and not rates.likely else scored["gas_rate_sm3_d"],
        gas_rate_low_sm3_d=rates.low if rates else None,
        gas_rate_high_sm3_d=rates.high if rates else None,
        hangs_in_present_tubing=bool(string and hangs_inside(string, start.hardware)),
    )
    outcome = _with_compressor(start, change, _with_loading(start, scored, outcome))
    faults = list(faults_of(start, change, scored, outcome))
    cures = outcome.unloads and not faults
    warnings = [f"{name.title()} still finds the string loaded." for name in doubts if cures]
    if cures and scored["below_tubing_status"] == "loaded":
        warnings.append("The casing below the string stays loaded.")
    return replace(outcome, cures=cures, faults=faults, warnings=faults + warnings)


def _with_loading(start: Start, scored: Prediction, outcome: Outcome) -> Outcome:
    """Whether it unloads, for how long, and what that is worth."""
    usual, rate = start.usual, outcome.gas_rate_sm3_d or 0
    lift_gas = scored["inputs"]["reading"]["lift_gas_rate"]
    lifting = 0 if "shallow_injection" in scored["flags"] else lift_gas
    critical, chance = scored["critical_rate_sm3_d"] or 0, None
    unloads = scored["status"] == "unloaded" and not scored["at_risk"]
    if usual.own and rate:
        model = scored["methods"]["classifier"]["critical_rate_sm3_d"]
        critical, chance = (
            usual.own.median * model,
            usual.own.chance_above((rate + lifting) / model),
        )
        unloads = chance < start.subject.scorer.settings.at_risk_probability
    unloads, days = unloads and rate > 0, None
    if unloads and usual.decline_per_day and critical > lifting:
        days = round((rate / (critical - lifting) - 1) / usual.decline_per_day)
    kept = 1 - usual.lost_share
    return replace(
        outcome,
        unloads=unloads,
        own_critical_rate_sm3_d=None if chance is None else critical,
        chance_of_slump=None if chance is None else round(chance, 4),
        days_unloaded=days if days is not None and days <= _LONGEST_DAYS else None,
        gas_gained_sm3_d=round(rate * (1 if unloads else kept) - start.rate * kept, 3) or 0.0,
    )


def _with_compressor(start: Start, change: Change, outcome: Outcome) -> Outcome:
    suction = change.wellhead_pressure
    if not suction or suction >= start.line_pressure:
        return outcome
    gas = (
        (outcome.gas_rate_sm3_d or 0) + start.values["lift_gas_rate"] + (change.lift_gas_rate or 0)
    )
    watts = compressor_power_w(
        gas, start.line_pressure / suction, start.values["wellhead_temperature"]
    )
    return replace(
        outcome, compressor_hp=round(watts / _HORSEPOWER_W, 1), compressor_kw=round(watts / 1000, 1)
    )

"""Try changes on the liquid-free well: find the rate that each settles at, and score it there."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from liqload.models.well.lift import compressor_power_w
from liqload.service.advice.cures.base_case import BaseCase
from liqload.service.advice.cures.faults import faults_of, hangs_inside
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.reservoir import Rates
from liqload.service.advice.cures.worth import Gain, assumed_life_days, worth
from liqload.service.language.economics import Fix
from liqload.service.scoring.prediction import Prediction

_SECOND_OPINIONS = ("turner", "barnea")
_HORSEPOWER_W = 745.7
_LONGEST_DAYS = 3650
_CLEAR_CUT = 0.15  # a fall in the chance of loading that wins back all of the lost gas
_ROUNDS, _TRIES = 3, 9
_MARGIN = 1.01  # so that a cure still works when its figure is rounded for a report


def try_changes(base: BaseCase, changes: Sequence[Change]) -> list[Outcome | str]:
    """Predict the gas rate, loading and worth of a well after each proposed change. A change that
    cannot be scored gives the reason instead.
    """
    reservoir = base.reservoir
    curves = base.tubing_curves(changes) if reservoir and changes else np.empty((len(changes), 0))
    rates = [
        reservoir.rate_on(curve) if reservoir and np.isfinite(curve).all() else None
        for curve in curves
    ]
    # A well that would die is scored at today's rate, to show the pressure that kills it.
    records = [
        base.record(
            change, found.likely if found and found.likely and change != Change() else base.rate
        )
        for change, found in zip(changes, rates, strict=True)
    ]
    return [
        scored["reason"]
        if scored["status"] == "rejected"
        else replace(
            _outcome(base, change, scored, found), tubing_curve_pa=curve.tolist() if found else []
        )
        for scored, change, found, curve in zip(
            base.study.score(records), changes, rates, curves, strict=True
        )
    ]


def least_that_unloads(
    base: BaseCase, change: Callable[[float], Change], most: float
) -> Outcome | None:
    """Search for the smallest change that unloads the well, and return its outcome or None.

    `change` makes a change from a factor between 1 and `most`. The factor found is raised by 1%, so
    that the cure survives rounding. The result may be one that cannot be built.
    """
    low, high = 1.0, most
    for _ in range(_ROUNDS):
        factors = np.geomspace(low, high, _TRIES).tolist()
        tried = try_changes(base, list(map(change, factors)))
        works = [isinstance(each, Outcome) and each.unloads for each in tried]
        if not any(works):
            return None
        first = works.index(True)
        low, high = factors[max(first - 1, 0)], factors[first]
    chosen = try_changes(base, [change(min(high * _MARGIN, most) if high > 1 else 1), change(high)])
    return next((each for each in chosen if isinstance(each, Outcome) and each.unloads), None)


def _outcome(base: BaseCase, change: Change, scored: Prediction, rates: Rates | None) -> Outcome:
    """Work out what a proposed change does to a well: whether it unloads it, why it might not work,
    and the gas and money that it gains.
    """
    still_loaded_at = {
        name: scored["methods"][name]["controlling_depth_m"]
        for name in _SECOND_OPINIONS
        if scored["methods"][name]["status"] == "loaded"
    }
    gray, gray_before = scored["bottomhole_pressure_pa"], base.today["bottomhole_pressure_pa"]
    string, pressure = change.string, change.wellhead_pressure or base.pressure
    outcome = Outcome(
        scored["status"],
        scored["at_risk"],
        False,
        scored["probability_loaded"],
        scored["rate_ratio"],
        scored["critical_rate_sm3_d"],
        max(gray + base.gray_error_pa, pressure) if gray else None,
        gray - gray_before if gray and gray_before else None,
        still_loaded_at,
        [],
        tubing=string.name or None if string else None,
        tubing_id_m=change.tubing_id,
        wellhead_pressure_pa=pressure,
        lift_gas_rate_sm3_d=change.lift_gas_rate,
        gas_rate_sm3_d=0 if rates and not rates.likely else scored["gas_rate_sm3_d"],
        gas_rate_low_sm3_d=rates.low if rates else None,
        gas_rate_high_sm3_d=rates.high if rates else None,
        hangs_in_present_tubing=bool(string and hangs_inside(string, base.hardware)),
    )
    outcome = _with_compressor(base, change, _with_loading(base, scored, outcome))
    faults = list(faults_of(base, change, scored, outcome))
    cures = outcome.unloads and not faults
    warnings = [
        f"{name.title()} still finds the string loaded." for name in still_loaded_at if cures
    ]
    if cures and scored["below_tubing_status"] == "loaded":
        warnings.append("The casing below the string stays loaded.")
    outcome = replace(outcome, cures=cures, faults=faults, warnings=faults + warnings)
    return _with_worth(base, change, outcome)


def _with_worth(base: BaseCase, change: Change, outcome: Outcome) -> Outcome:
    """Return a proposed change's outcome, with the gas and money that it gains over its life added.

    The cost of several changes together is the sum of their costs.
    """
    parts: dict[Fix, float | None] = {
        "tubing": change.tubing_id,
        "pressure": change.wellhead_pressure,
        "lift_gas": change.lift_gas_rate,
    }
    if not (jobs := [job for job, value in parts.items() if value]):
        return outcome
    prices, decline = base.study.fleet.economics, base.liquid_free.decline_per_day
    life_days = outcome.days_unloaded
    if life_days is None:
        life_days = _LONGEST_DAYS if outcome.unloads and decline else assumed_life_days(prices)
    rate, gained = outcome.gas_rate_sm3_d or 0, outcome.gas_gained_sm3_d
    low, high = (
        gained if end is None else gained + end - rate
        for end in (outcome.gas_rate_low_sm3_d, outcome.gas_rate_high_sm3_d)
    )
    return replace(outcome, **worth(jobs, Gain(low, gained, high), decline, life_days, prices))


def _with_loading(base: BaseCase, scored: Prediction, outcome: Outcome) -> Outcome:
    """Return a proposed change's outcome, filled in with whether the well unloads, for how many
    days, and how much gas a day that gains.
    """
    liquid_free, rate = base.liquid_free, outcome.gas_rate_sm3_d or 0
    lifting = _lifting_gas(scored)
    critical, chance = scored["critical_rate_sm3_d"] or 0, None
    unloads = scored["status"] == "unloaded" and not scored["at_risk"]
    if liquid_free.own and rate:
        model = scored["methods"]["classifier"]["critical_rate_sm3_d"]
        critical, chance = (
            liquid_free.own.median * model,
            liquid_free.own.chance_above((rate + lifting) / model),
        )
        unloads = chance < base.study.scorer.settings.at_risk_probability
    unloads, days = unloads and rate > 0, None
    if unloads and liquid_free.decline_per_day and critical > lifting:
        days = round((rate / (critical - lifting) - 1) / liquid_free.decline_per_day)
    won_back = _share_won_back(base, scored, chance) if unloads else 0
    kept = 1 - liquid_free.lost_share * (1 - won_back)
    return replace(
        outcome,
        unloads=unloads,
        own_critical_rate_sm3_d=None if chance is None else max(critical - lifting, 0),
        chance_of_slump=None if chance is None else round(chance, 4),
        days_unloaded=days if days is not None and days <= _LONGEST_DAYS else None,
        gas_gained_sm3_d=round(rate * kept - base.rate_now, 3) or 0.0,
    )


def _share_won_back(base: BaseCase, scored: Prediction, chance: float | None) -> float:
    """Return the share of the gas now lost to loading that a proposed change is taken to win back.

    It is all of it only if the chance of loading falls a long way, or to nothing. A well that is
    barely at risk would otherwise be cured by a trivial change.
    """
    if base.liquid_free.own and chance is not None:
        today = base.liquid_free.own.chance_above(_over_critical(base.today))
    else:
        chance, today = scored["probability_loaded"] or 0, base.today["probability_loaded"] or 0
    return min(max(today - chance, 0) / min(today, _CLEAR_CUT), 1) if today else 1.0


def _lifting_gas(scored: Prediction) -> float:
    """Return a reading's lift gas rate, or 0 if the gas is injected too shallow to help."""
    is_shallow = "shallow_injection" in scored["flags"]
    return 0 if is_shallow else scored["inputs"]["reading"].get("lift_gas_rate", 0)


def _over_critical(scored: Prediction) -> float:
    """Return the ratio of produced gas plus useful lift gas to the classifier's critical rate."""
    gas = (scored["gas_rate_sm3_d"] or 0) + _lifting_gas(scored)
    return gas / scored["methods"]["classifier"]["critical_rate_sm3_d"]


def _with_compressor(base: BaseCase, change: Change, outcome: Outcome) -> Outcome:
    """Return a proposed change's outcome, with the compressor power added if the change takes the
    wellhead below line pressure.
    """
    suction = change.wellhead_pressure
    if not suction or suction >= base.line_pressure:
        return outcome
    gas = (outcome.gas_rate_sm3_d or 0) + base.values["lift_gas_rate"] + (change.lift_gas_rate or 0)
    watts = compressor_power_w(
        gas, base.line_pressure / suction, base.values["wellhead_temperature"]
    )
    return replace(
        outcome, compressor_hp=round(watts / _HORSEPOWER_W, 1), compressor_kw=round(watts / 1000, 1)
    )

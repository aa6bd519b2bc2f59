"""Try changes on a well: find the rate that each settles at, and score the well there."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from liqload.models.cures.forecast import Case, Futures, likely_and_range
from liqload.models.well.lift import compressor_power_w
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.faults import faults_of
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.valuing import Trial
from liqload.service.language.economics import CureName
from liqload.service.language.units import INCH_M
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.tubing import STANDARD_SIZES

_SECOND_OPINIONS = ("turner", "barnea")
_HORSEPOWER_W = 745.7
_TRIES = 9  # in each round of a search, which narrows it eightfold
_ROUNDS = 3
_MARGIN = 1.01  # so that a cure still works when its figure is rounded for a report
_NAMES = {"pressure": "lower wellhead pressure", "lift_gas": "lift gas"}
Tries = dict[CureName, list[float]]


class Search(NamedTuple):
    """The changes of one kind: `change` makes one from a factor between 1 and `most`."""

    change: Callable[[float], Change]
    most: float


class _Settled(NamedTuple):
    """A case's rate free of liquid, with its range, and its gain over good days and bad."""

    low: float | None
    likely: float
    high: float | None
    gain: float


def try_changes(base: Baseline, changes: Sequence[Change]) -> list[Trial[Outcome] | str]:
    """Predict the well's rate and loading after each change, or say why it cannot be scored."""
    cases = base.cases(changes)
    settled = _settle(base, cases)
    # A well that would die is scored at today's rate, to show the pressure that kills it.
    records = [
        base.after(change, rates.likely if rates.likely > 0 else base.rate)
        for change, rates in zip(changes, settled, strict=True)
    ]
    return [
        scored["reason"]
        if scored["status"] == "rejected"
        else Trial(_outcome(base, change, case, scored, rates), case)
        for scored, change, case, rates in zip(
            base.study.score(records), changes, cases, settled, strict=True
        )
    ]


def least_that_unloads(
    base: Baseline, searches: Mapping[CureName, Search]
) -> dict[CureName, Trial[Outcome]]:
    """Return the smallest change of each kind that unloads the well, even one with a fault.

    The searches share each round's batch, since much of the cost of scoring is for each batch.
    """

    def unloading(tries: Tries) -> Iterator[tuple[CureName, list[Trial[Outcome] | None]]]:
        changes = [searches[cure].change(factor) for cure in tries for factor in tries[cure]]
        tried = try_changes(base, changes) if changes else []
        works = (e if isinstance(e, Trial) and e.option.unloads else None for e in tried)
        return ((cure, list(islice(works, len(tries[cure])))) for cure in tries)

    ranges = {cure: (1.0, search.most) for cure, search in searches.items()}
    for _ in range(_ROUNDS):
        tries = {cure: np.geomspace(*ends, _TRIES).tolist() for cure, ends in ranges.items()}
        ranges = {}
        for cure, trials in unloading(tries):
            if any(trials):
                first = next(place for place, each in enumerate(trials) if each)
                ranges[cure] = tries[cure][max(first - 1, 0)], tries[cure][first]
    tries = {
        cure: [min(high * _MARGIN, searches[cure].most) if high > 1 else 1, high]
        for cure, (_, high) in ranges.items()
    }
    return {
        cure: least for cure, (rounded, exact) in unloading(tries) if (least := rounded or exact)
    }


def _settle(base: Baseline, cases: list[Case]) -> list[_Settled]:
    if base.is_rate_held:
        return [_Settled(None, base.rate, None, 0.0)] * len(cases)
    clear, mean = Futures(base.well, cases).rates_today()
    rows = zip(*likely_and_range(clear), (mean[0] - base.rate_now).round(3) + 0.0, strict=True)
    return [_Settled(*map(float, row)) for row in rows]


def _outcome(
    base: Baseline, change: Change, case: Case, scored: Prediction, rates: _Settled
) -> Outcome:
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
        name=_name(change, is_raised := pressure > base.pressure),
        jobs=[each for each in change.jobs if not (each == "pressure" and is_raised)],
        tubing=string.name or None if string else None,
        tubing_id_m=change.tubing_id,
        wellhead_pressure_pa=pressure,
        lift_gas_rate_sm3_d=change.lift_gas_rate,
        gas_rate_sm3_d=rates.likely,
        gas_rate_low_sm3_d=rates.low,
        gas_rate_high_sm3_d=rates.high,
        gas_gained_sm3_d=rates.gain,
        hangs_in_present_tubing=bool(string and base.hardware.can_hang(string)),
    )
    outcome = _with_compressor(base, change, _with_loading(base, case, scored, outcome))
    faults = list(faults_of(base, change, scored, outcome))
    cures = outcome.unloads and not faults
    warnings = [
        f"{name.title()} still finds the string loaded." for name in still_loaded_at if cures
    ]
    if cures and scored["below_tubing_status"] == "loaded":
        warnings.append("The casing below the string stays loaded.")
    if string and not string.name:
        warnings.append(_no_such_string(string.id_m))
    left_out = None if cures else " ".join(faults) or "It does not unload the well."
    return replace(
        outcome, cures=cures, faults=faults, warnings=faults + warnings, left_out=left_out
    )


def _name(change: Change, is_raised: bool) -> str:
    """Return what a change is called, such as "2 3/8 in tubing and lift gas"."""
    string = change.string
    names = _NAMES | {"tubing": (string and string.name) or "a string of your own bore"}
    names |= {"pressure": "higher wellhead pressure"} if is_raised else {}
    name = " and ".join(names[job] for job in change.jobs) or "as it is"
    return name[0].upper() + name[1:]


def _no_such_string(bore_m: float) -> str:
    """Return a caution that a size was taken as a bore, naming any string that wide outside."""
    caution = "The size was taken as a bore, which no standard string has."
    for each in STANDARD_SIZES:
        if abs(each.od_m - bore_m) < 0.005 * INCH_M:
            return f"{caution} For that outside diameter, give its name: {each.name}."
    return caution


def _with_loading(base: Baseline, case: Case, scored: Prediction, outcome: Outcome) -> Outcome:
    """Return an outcome with whether the well unloads, by its own critical rate if it has one."""
    rate, own = outcome.gas_rate_sm3_d or 0, base.own_critical
    if not (own and rate > 0):
        unloads = scored["status"] == "unloaded" and not scored["at_risk"]
        return replace(outcome, unloads=unloads and rate > 0)
    model = scored["methods"]["classifier"]["critical_rate_sm3_d"]
    chance = own.chance_above((rate + case.helping_gas) / model)
    return replace(
        outcome,
        unloads=chance < base.study.scorer.settings.at_risk_probability,
        own_critical_rate_sm3_d=max(own.median * model - case.helping_gas, 0),
        chance_of_slump=round(chance, 4),
    )


def _with_compressor(base: Baseline, change: Change, outcome: Outcome) -> Outcome:
    """Return an outcome with a compressor's power, if the wellhead goes below line pressure."""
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

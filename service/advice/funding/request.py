"""Gather a funding request for one job: its evidence, both forecasts and the cash flow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from liqload.models.cures.forecast import MONTH_DAYS, MONTHS, Case
from liqload.models.cures.money import Terms
from liqload.models.history.evidence import evidence_for, reason_for
from liqload.service.advice.cures.assumptions import (
    LONG_AGO_DAYS,
    UNCHECKED_PLUNGER,
    of_the_money,
    of_the_well,
)
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.comparison import Comparison
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.screens import PlungerScreen, Screen
from liqload.service.advice.cures.valuing import FIVE_YEARS, Costs, Valuer, day_in_forecast
from liqload.service.advice.cures.worth import Worth
from liqload.service.advice.well_study import WellStudy
from liqload.service.advice.what_if import WhatIf, answer_of
from liqload.service.language.economics import Economics
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.presentation import Units, shown, time_text

_PAST_MONTHS = 24
_LARGE_LOSS = 0.2


class Figure(NamedTuple):
    label: str
    value: float
    unit: str


class PastMonth(NamedTuple):
    """The gas that was made and deferred, scaled to a full month if some days have no reading."""

    start: date
    made_sm3: float
    deferred_sm3: float


class Month(NamedTuple):
    """A month of the cash flow. A forecast is the gas before any economic limit."""

    number: int
    start: date
    year: int
    price_per_sm3: float
    as_is_forecast_sm3: float
    job_forecast_sm3: float
    as_is_sm3: float
    job_sm3: float
    as_is_cash: float
    job_cash: float
    cash_gained: float
    discount_factor: float
    present_value: float


class Sensitivities(NamedTuple):
    """The net present value at half the price, and the steady gain that would repay the job."""

    at_half_the_price: float
    break_even_gain_sm3_d: float | None


@dataclass(frozen=True)
class FundingRequest:
    """Everything that the workbook and the printable page say about one job on one well."""

    answer: WhatIf
    job: Worth
    sensitivities: Sensitivities | None
    cautions: list[str]
    assumptions: list[str]
    evidence: list[str]
    figures: list[Figure]
    past: list[PastMonth]
    prices: Economics
    terms: Terms
    costs: Costs
    months: list[Month]
    units: Units


def funding_request(
    study: WellStudy, asked: Change, job: str | None, units: Units
) -> FundingRequest:
    """Return the request for the change that was asked for, the named job, or else the best one.

    Raise `ConflictError` if the well has no job that can be valued.
    """
    compared = Comparison(base := Baseline(study), asked)
    option = _chosen(compared, job)
    valuer, case = compared.valuer, compared.case_of(option)
    assert valuer and case
    costs = Costs.of(option.jobs, valuer.prices, case.months)
    return FundingRequest(
        answer_of(compared, units),
        option,
        _sensitivities(valuer, case, costs),
        list(_cautions(compared, option)),
        [*of_the_well(base, True, option.jobs), *of_the_money(valuer.prices)],
        list(_evidence(base, option)),
        [_in(units, *each) for each in _figures(base, option, case) if each[1] is not None],
        _past(study),
        valuer.prices,
        valuer.terms,
        costs,
        _months(valuer, case, costs, study.today),
        units,
    )


def _chosen(compared: Comparison, job: str | None) -> Worth:
    valued = [each for each in compared.options if not each.left_out]
    if compared.gap or not (valued or compared.asked):
        name = compared.base.study.name
        raise ConflictError(f"well '{name}' has no job to fund. {compared.advice}", "well")
    if compared.asked and job:
        raise InputError("job: name a job or try a change of your own, but not both", "job")
    if compared.asked and not compared.asked.jobs:
        raise InputError("that change is no job, so there is nothing to fund", "job")
    if not job:
        return compared.asked or valued[0]
    for each in compared.options:
        if job.strip().lower() in (each.name.lower(), *each.jobs):
            if each.left_out:
                raise InputError(f"job: '{job}' is left out. {each.left_out}", "job")
            return each
    names = ", ".join(f"'{each.name}'" for each in valued)
    raise InputError(f"job: '{job}' is not one of {names}", "job")


def _cautions(compared: Comparison, option: Worth) -> Iterator[str]:
    """Yield what the person who signs must not miss."""
    base, study = compared.base, compared.base.study
    assert base.flow
    flowed = base.flow.last.day.number
    if option is not compared.best and option is not compared.asked:
        yield "Another job is recommended." if compared.best else "No job is recommended for it."
    if (days := study.today.toordinal() - flowed) > LONG_AGO_DAYS:
        yield f"Its last full day of flow was {days:,} days ago, so test the well first."
    for each in study.actions:
        if each.day > flowed - LONG_AGO_DAYS:
            day, done = time_text(date.fromordinal(each.day)), each.kind.replace("_", " ")
            yield f"“{done.capitalize()}” was noted on {day}, and its result is not yet known."
    if base.lost_share >= _LARGE_LOSS:
        yield (
            f"Left as it is, the well is taken to go on losing {base.lost_share:.0%} of its gas. "
            "If soap or blowdowns can keep it unloaded, this job is worth far less."
        )
    if isinstance(option, Outcome):
        yield from [] if option.unloads else ["It does not unload the well."]
        yield from option.warnings
    if isinstance(option, PlungerScreen):
        yield UNCHECKED_PLUNGER
    if isinstance(option, Screen) and (option.verdict != "suitable" or option is compared.foamer):
        yield option.gain_basis


def _sensitivities(valuer: Valuer, case: Case, costs: Costs) -> Sensitivities | None:
    if not valuer.is_priced or costs.to_do is None:
        return None
    terms = replace(valuer.terms, prices=valuer.terms.prices / 2)
    as_is, job = (valuer.forecasts[each].gas[0] for each in (valuer.well.present, case))
    cash = terms.cash_flow(terms.to_economic_limit(job, costs.running), costs.running)
    cash -= terms.cash_flow(terms.to_economic_limit(as_is))
    return Sensitivities(
        float(terms.discounted(cash).sum() - costs.to_do),
        valuer.break_even_gain(costs._replace(months=min(costs.months, FIVE_YEARS))),
    )


def _evidence(base: Baseline, job: Worth) -> Iterator[str]:
    """Yield the diagnosis of the last full day, with its signs, and of any later reading."""
    assert base.flow
    latest = base.study.history.verdicts[-1]
    for verdict in [base.flow.last] if latest is base.flow.last else [base.flow.last, latest]:
        day, state = date.fromordinal(verdict.day.number), verdict.diagnosis.replace("_", " ")
        yield f"On {time_text(day)} it was {state}. {reason_for(verdict)}"
        if verdict is base.flow.last:
            yield from (each.sentence for each in evidence_for(verdict))
    for test in job.tests if isinstance(job, Screen) else ():
        yield f"{test.name}: {test.verdict}. {test.rule}"


def _figures(base: Baseline, job: Worth, case: Case) -> Iterator[tuple[str, float | None, str]]:
    """Yield each figure that the forecasts start from, with a name that ends in its SI unit."""
    well, rate = base.well, "q_sm3_d"
    yield "Rate while flowing, over good days and bad", base.rate_now, rate
    yield "Rate free of liquid", base.rate, rate
    yield "Rate while flowing, with the job", base.rate_now + job.gas_gained_sm3_d, rate
    yield "Uptime, with the job or without", 100 * well.uptime, "%"
    whose = "going by its own history" if base.own_critical else "by the classifier"
    for when, each in {"now": well.present, "with the job": case}.items():
        critical = max(well.onset.median * each.critical_rate - each.helping_gas, 0)
        yield f"Critical rate {when}, {whose}", critical if isinstance(job, Outcome) else None, rate
    yield "Wellhead pressure", base.pressure, "p_pa"
    source = "given" if base.inflow_basis == "reservoir_pressure" else "estimated"
    reservoir = base.at_bottom(np.array(well.reservoir_pressure)).item()
    yield f"Reservoir pressure, {source}", reservoir, "p_pa"
    if base.hardware.flow_path == "tubing":
        yield "Bore of the present tubing", max(base.hardware.bores_m), "tubing_id_m"
    if isinstance(job, Outcome):
        yield "Bore of the new string", job.tubing_id_m, "tubing_id_m"
        if "pressure" in job.jobs:
            yield "Wellhead pressure with the job", job.wellhead_pressure_pa, "p_pa"
        yield "Lift gas added", job.lift_gas_rate_sm3_d, rate
        yield "Compressor", job.compressor_hp, "hp"
        yield "Until it loads again", job.days_unloaded, "days"
    if isinstance(job, PlungerScreen):
        yield "Mean casing pressure with the plunger", job.mean_casing_pressure_pa, "p_pa"


def _in(units: Units, label: str, value: float | None, like: str) -> Figure:
    how = shown(like, units)
    assert value is not None
    return Figure(label, how.value(value), how.label) if how else Figure(label, value, like)


def _past(study: WellStudy) -> list[PastMonth]:
    """Return up to two years of months, counted back from the well's last reading."""
    verdicts = study.history.verdicts
    last = verdicts[-1].day.number
    rows = np.array([(e.day.number, e.day.days, e.day.gas, e.lost_rate) for e in verdicts])
    ago = ((last - rows[:, 0]) // MONTH_DAYS).astype(int)
    return [
        PastMonth(
            day_in_forecast(date.fromordinal(last), -month - 1),
            *(MONTH_DAYS * np.average(days[:, 2:], axis=0, weights=days[:, 1])).tolist(),
        )
        for month in reversed(range(_PAST_MONTHS))
        if len(days := rows[ago == month])
    ]


def _months(valuer: Valuer, case: Case, costs: Costs, today: date) -> list[Month]:
    terms, present = valuer.terms, valuer.well.present
    as_is, job = valuer.to_limit(present, 0.0)[0], valuer.to_limit(case, costs.running)[0]
    as_is_cash, job_cash = terms.cash_flow(as_is), terms.cash_flow(job, costs.running)
    gained = job_cash - as_is_cash
    forecasts = [valuer.forecasts[each].gas[0] for each in (present, case)]
    discounting = terms.discounted(np.ones(MONTHS)), terms.discounted(gained)
    columns = terms.prices, *forecasts, as_is, job, as_is_cash, job_cash, gained, *discounting
    return [
        Month(n + 1, day_in_forecast(today, n), day_in_forecast(today, n + 0.5).year, *row)
        for n, row in enumerate(np.array(columns).T.tolist())
    ]

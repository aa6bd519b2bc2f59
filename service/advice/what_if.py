"""The answer to what would unload a well, what it would then make, and whether that pays."""

from dataclasses import dataclass, fields
from datetime import date, datetime
from typing import Literal, cast

from liqload.service.advice.casing_side import CasingSide
from liqload.service.advice.cures import assumptions, choice, screens
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.comparison import Comparison, why_no_job
from liqload.service.advice.cures.inflow_curves import InflowCurves, inflow_curves
from liqload.service.advice.cures.outcome import Change, Outcome
from liqload.service.advice.cures.support import to_narrow_the_range
from liqload.service.advice.cures.valuing import day_in_forecast, valued_at
from liqload.service.advice.cures.worth import AsIs, Worth
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.economics import CureName
from liqload.service.language.presentation import Units
from liqload.service.well_state.next_step import Step

Kind = Literal["tubing", "pressure", "lift_gas"]


@dataclass(frozen=True)
class Ranked:
    """An option's place in the ranking. The option of the same `name` has its other figures."""

    name: str
    kind: CureName
    five_year_gain_sm3: float | None
    break_even_cost: float | None
    cost: float | None
    npv: float | None
    npv_low: float | None
    npv_high: float | None
    five_year_npv: float | None
    left_out: str | None


@dataclass(frozen=True)
class WhatIf:
    """A comparison of the ways to unload a well, with advice on which to choose.

    `today` is the well as it would flow free of liquid. `inflow` is null where it is held fixed.

    A cure is null where the well needs none, or where none of that kind both unloads it and can be
    built; an option is the one that was tried. `least_lift_gas` is for a well on gas lift.

    `best_option` is the best cure of all five kinds; `recommended` is the best of tubing, pressure
    and lift gas. `next_step` is what to do today. Each gain is over `gas_rate_now`, which is
    today's rate less the share that liquid has lately kept back.

    `ranking` has every option, best first, and then those that are left out. `valued_at` gives the
    price and the discount rate in words. `measure_next` is the measurement that would help most.
    Every forecast begins on `forecast_start`, and `as_is` is null if the history is too short.
    """

    well: str
    time: datetime | date | None
    today: Outcome
    tubing_cure: Outcome | None
    pressure_cure: Outcome | None
    lift_gas_cure: Outcome | None
    tubing_options: list[Outcome]
    asked: Outcome | None
    assumptions: list[str]
    needs_cure: bool
    recommended: Kind | None
    advice: str
    pressure_option: Outcome | None
    lift_gas_option: Outcome | None
    least_lift_gas_sm3_d: float | None
    plunger: screens.PlungerScreen
    foamer: screens.FoamerScreen
    inflow: InflowCurves | None
    casing_side: CasingSide | None
    best_option: CureName | None
    next_step: Step | None
    next_step_reason: str | None
    gas_rate_now_sm3_d: float
    currency: str | None
    has_tubing: bool
    as_is: AsIs | None
    forecast_start: date
    ranking: list[Ranked]
    valued_at: str | None
    measure_next: str | None


def what_if(study: WellStudy, asked: Change, units: Units = Units.FIELD) -> WhatIf:
    """Compare smaller tubing, compression, lift gas, a plunger, a foamer and what was `asked`."""
    return answer_of(Comparison(Baseline(study), asked), units)


def answer_of(compared: Comparison, units: Units) -> WhatIf:
    """Return a comparison as users get it. `units` are for its sentences."""
    base, study, needs_cure = compared.base, compared.base.study, compared.needs_cure
    prices, gap, lift_gas = study.fleet.economics, compared.gap, compared.lift_gas
    # Equal strings stay in their order, which is widest first.
    cures: dict[CureName, Outcome] = {}
    for each in compared.options:
        if needs_cure and isinstance(each, Outcome) and each.cures:
            cures.setdefault(each.jobs[0], each)
    recommended = None if why_no_job(base) else choice.best_of(cures.values())
    step, step_reason = study.next_step or (None, None)
    injected, start = base.values["lift_gas_rate"], day_in_forecast(study.today, 0)
    least = injected + (lift_gas.lift_gas_rate_sm3_d or 0) if lift_gas and injected else None
    return WhatIf(
        study.name,
        study.latest["time"],
        compared.today,
        cures.get("tubing"),
        cures.get("pressure"),
        cures.get("lift_gas"),
        compared.strings,
        compared.asked,
        [
            *assumptions.of_the_well(base, is_valued=not gap),
            *([] if gap else assumptions.of_the_money(prices)),
        ],
        needs_cure,
        cast(Kind, recommended.jobs[0]) if recommended else None,
        compared.advice,
        compared.pressure,
        lift_gas if needs_cure else None,
        least,
        compared.plunger,
        compared.foamer,
        inflow_curves(base),
        base.casing_side,
        compared.best.jobs[0] if compared.best else None,
        step,
        step_reason,
        base.rate_now,
        prices.currency,
        base.hardware.has_tubing,
        compared.valuer.as_is() if compared.valuer else None,
        start,
        [_ranked(each) for each in compared.options],
        valued_at(prices, study.today, units),
        gap.measure if gap else to_narrow_the_range(base),
    )


def _ranked(option: Worth) -> Ranked:
    same = {each.name: getattr(option, each.name) for each in fields(Ranked) if each.name != "kind"}
    return Ranked(kind=option.jobs[0], **same)

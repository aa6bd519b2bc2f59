"""Choose the lasting fix for a well, and say why."""

from collections.abc import Mapping

from liqload.models.history.day import LOSING, Diagnosis
from liqload.models.history.evidence import reason_for
from liqload.models.treatment.money import YEAR_DAYS
from liqload.service.advice.cures.base_case import BaseCase
from liqload.service.advice.cures.outcome import Outcome
from liqload.service.advice.cures.worth import Worth
from liqload.service.language.economics import JOB_NAMES, Fix, JobCost
from liqload.service.well_state.next_step import REMEDIES

_WORTH_HAVING = 0.01  # of the rate; a smaller gain or loss is lost in the metering
_SHORTEST_COMPRESSOR_DAYS = 2 * YEAR_DAYS
_OTHER_CAUSES: dict[Diagnosis, str] = {
    "underperforming": "It makes less than it should, but the signs do not point to liquid. Check "
    "the meter, the choke and the inflow before paying for a cure.",
    "held_back": "Back pressure or short hours hold it back, so it needs no cure for liquid today.",
}
_NO_INFLOW = (
    "The reservoir pressure is unknown, so only the gas now lost is counted, and no change in the "
    "rate. Add it by editing the well."
)


def why_no_cure(base: BaseCase, needs_cure: bool) -> str | None:
    """Return a sentence on why no cure for loading should be recommended for the well, or None if
    one is worth looking for.
    """
    liquid_free, state = base.liquid_free, base.study.state
    verdict, latest = state.verdict, state.latest_flowing
    is_losing = liquid_free.diagnosis in LOSING or liquid_free.lost_share >= _WORTH_HAVING
    if liquid_free.recompleted_on:
        return (
            f"Its string was changed on {liquid_free.recompleted_on}, and it has not flowed since. "
            "The options start from the new string at the old rate, so wait for new readings."
        )
    if liquid_free.diagnosis in _OTHER_CAUSES and not (
        is_losing and liquid_free.diagnosis == "held_back"
    ):
        return _OTHER_CAUSES[liquid_free.diagnosis]
    if liquid_free.diagnosis == "down" and verdict and not verdict.died_of_liquid:
        return "Nothing shows why it stopped. Check the valves and the meter first."
    if liquid_free.diagnosis == "unknown" and liquid_free.since and verdict:
        return f"{reason_for(verdict)} No cure can be recommended until that is cleared up."
    if liquid_free.diagnosis == "shut_in" and liquid_free.since:
        return "It is shut in, with no sign of loading. Judge it when it flows again."
    if is_losing and verdict and verdict.rule.is_chronic and verdict.expected_gas is None:
        return "It is loaded, but what a cure would gain is not known until its loss is."
    if is_losing:
        return None
    if latest and latest.is_helped and liquid_free.diagnosis == "normal":
        return f"It is on lift ({latest.lift}), and no loss of gas can be seen: leave it alone."
    if latest and latest.is_helped:
        return f"It is on lift ({latest.lift}), and has too little history to judge that."
    if liquid_free.diagnosis == "normal":
        watch = ", though it is near or below its critical rate" * needs_cure
        return f"No loss of gas can be seen{watch}, so it needs no cure today."
    return None if needs_cure else "The well is neither loaded nor at risk, so it needs no cure."


def best_of(base: BaseCase, options: Mapping[Fix, Worth]) -> Fix | None:
    """Return the cure with the highest net present value or, if none is costed, the one that gains
    the most gas. Return None if no cure is worthwhile.

    A gain of 1% of the rate or less never counts. When cures are ranked by gas, nor does a
    compressor that keeps the well unloaded for under two years.
    """
    gaining = {
        kind: each
        for kind, each in options.items()
        if (each.gas_over_life_sm3 or 0) > _WORTH_HAVING * base.rate * (each.life_days or 0)
    }
    if priced := {kind: each.npv for kind, each in gaining.items() if each.npv is not None}:
        best = max(priced, key=priced.__getitem__)
        return best if priced[best] > 0 else None
    lasting = [kind for kind, each in gaining.items() if not _is_short_lived_compressor(each)]
    return max(lasting, key=lambda kind: gaining[kind].gas_over_life_sm3 or 0, default=None)


def explain(
    base: BaseCase, options: Mapping[Fix, Worth], best: Fix | None, needs_cure: bool
) -> str:
    """Return the sentences that tell the user which cure for loading is best and why, or why none
    is recommended.
    """
    uncosted = [_name(base, kind).lower() for kind, each in options.items() if each.npv is None]
    is_priced = len(uncosted) < len(options)
    left_out = f" No cost is entered for {' or '.join(uncosted)}." * bool(is_priced and uncosted)
    if best is None and not needs_cure:
        return (
            "Free of liquid it would flow above its own critical rate, so it needs no new "
            "equipment. Unload it when it falls short; if the gas does not come back, look for "
            "another cause."
        )
    if not options:
        return "No option both suits the well and can be built."
    if best is None and is_priced:
        return f"No option that has a cost pays for itself at the prices entered.{left_out}"
    if best is None:
        return "It can be unloaded, but nothing shows that a cure would gain gas for long."
    if is_priced:
        advice = f"{_name(base, best)} has the highest net present value.{left_out}"
    else:
        has_price = base.study.fleet.economics.price_per_sm3 is not None
        lacking = "its cost" if has_price else "a gas price and its cost"
        advice = f"{_name(base, best)} gains the most gas over its life."
        advice += f" To see whether it pays, enter {lacking}."
    if base.liquid_free.diagnosis not in LOSING and (share := base.liquid_free.lost_share):
        advice += f" It is not loading today, but lost {share:.0%} of its gas in the last 90 days."
    if best in ("tubing", "pressure", "lift_gas") and base.reservoir is None:
        advice += f" {_NO_INFLOW}"
    return advice + _cost_of_repeating(base, options[best], _name(base, best).lower())


def _name(base: BaseCase, fix: Fix) -> str:
    """Return the name that users see for a cure, such as "Installing tubing"."""
    is_first_string = fix == "tubing" and not base.hardware.has_tubing
    return "Installing tubing" if is_first_string else JOB_NAMES[fix]


def _is_short_lived_compressor(option: Worth) -> bool:
    is_compressor = isinstance(option, Outcome) and option.compressor_hp is not None
    return is_compressor and (option.life_days or 0) < _SHORTEST_COMPRESSOR_DAYS


def _cost_of_repeating(base: BaseCase, fix: Worth, name: str) -> str:
    """Return a sentence saying that the well's treatments in the last year cost more than a lasting
    fix would per year, or "" if they did not.
    """
    state, prices = base.study.state, base.study.fleet.economics
    if fix.cost is None or not (fix.life_days and fix.years and state.latest):
        return ""
    costs: dict[str, float] = {
        remedy.action: prices.jobs.get(name, JobCost()).cost or 0
        for name, remedy in REMEDIES.items()
    }
    done = [
        each
        for each in base.study.treatments
        if each.day > state.latest.day - YEAR_DAYS and costs.get(each.action)
    ]
    spent = sum(costs[each.action] for each in done)
    yearly = (fix.cost + sum(each.running_cost for each in fix.years)) * YEAR_DAYS / fix.life_days
    currency = f" {prices.currency}" if prices.currency else ""
    return (
        f" Its {len(done)} treatments of the last year cost {spent:,.0f}{currency}, which is more "
        f"than the {yearly:,.0f}{currency} a year of {name}."
    ) * (spent > yearly)

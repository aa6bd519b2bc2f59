"""Rank a well's options, choose the best, and say why."""

from collections.abc import Iterable, Sequence

from liqload.models.cures.depletion import YEAR_DAYS
from liqload.models.history.day import LOSING
from liqload.service.advice.cures.baseline import Baseline
from liqload.service.advice.cures.valuing import FIVE_YEARS, Costs
from liqload.service.advice.cures.worth import Worth
from liqload.service.language.economics import JOB_NAMES, CureName, JobCost
from liqload.service.well_state.next_step import UNLOADINGS

_WORTH_HAVING = 0.01  # of the gas; a smaller gain or loss is lost in the metering


def why_no_cure(base: Baseline) -> str | None:
    """Return why no cure should be recommended, or None if one is worth looking for.

    A well that has stopped is judged as it was on its last full day.
    """
    assert base.flow
    state, diagnosis = base.study.state, base.flow.last.diagnosis
    if diagnosis == "underperforming":
        return (
            "It makes less than it should, but the signs do not point to liquid. Check the meter, "
            "the choke and the inflow before paying for a cure."
        )
    if diagnosis in LOSING or base.lost_share >= _WORTH_HAVING:
        return None
    if state.present.diagnosis == "down":
        return "Nothing shows why it stopped. Check the valves and the meter first."
    if state.present.diagnosis == "shut_in":
        return "It is shut in, and showed no sign of loading before that."
    if diagnosis == "held_back":
        return "Back pressure or short hours hold it back, so it needs no cure for liquid today."
    if (latest := state.latest_flowing) and latest.is_helped:
        return f"It is on lift ({latest.lift}), and no loss of gas can be seen: leave it alone."
    is_near = base.today["status"] == "loaded" or base.today["at_risk"]
    watch = ", though it is near or below the classifier's critical rate" * is_near
    return f"No loss of gas can be seen{watch}, so it needs no cure today."


def ranked(options: Iterable[Worth]) -> list[Worth]:
    """Return options best first: by net present value, then break-even cost, then gas."""

    def merit(option: Worth) -> list[tuple[bool, float]]:
        figures = option.npv, option.break_even_cost, option.five_year_gain_sm3
        return [(not option.left_out, 0), *((each is not None, each or 0) for each in figures)]

    return sorted(options, key=merit, reverse=True)


def best_of(options: Iterable[Worth]) -> Worth | None:
    """Return the first of some ranked options, or None if it does not pay or gains too little."""
    best = next((each for each in options if not each.left_out), None)
    if best is None or best.five_year_gain_sm3 is None:
        return None
    if (value := best.break_even_cost if best.npv is None else best.npv) is not None:
        return best if value > 0 else None
    gas = sum((best.monthly_gas_sm3 or [])[:FIVE_YEARS])
    return best if best.five_year_gain_sm3 > _WORTH_HAVING * gas else None


def explain(base: Baseline, options: Sequence[Worth], best: Worth | None, needs_cure: bool) -> str:
    advice = _verdict(base, options, best, needs_cure) + _on_the_loss(base, best)
    return advice + _cost_of_repeating(base, best) if best else advice


def _on_the_loss(base: Baseline, best: Worth | None) -> str:
    """Return a caution where the loss that is valued is not the one that the well shows now."""
    assert base.flow
    last, lately = base.flow.last, f"{base.lost_share:.0%} of its gas"
    if base.flow.is_dead:
        caution = (
            " That counts its dead days as lost, so first see whether unloading brings it back."
        )
        return caution * bool(best)
    if not last.is_losing:
        return f" It is not loading now, but has lately lost {lately}." * bool(best)
    now = last.lost_rate / (last.lost_rate + last.day.gas)
    return (
        f" It is losing {now:.0%} now, but over good days and bad it has lost {lately}, which is "
        "what is valued. The values will rise if it stays loaded."
    ) * (now > 2 * base.lost_share)


def _verdict(base: Baseline, options: Sequence[Worth], best: Worth | None, needs_cure: bool) -> str:
    valued = [each for each in options if not each.left_out]
    if best is None and not needs_cure:
        return (
            "Free of liquid it would flow above its own critical rate, so it needs no new "
            "equipment. Unload it when it falls short; if the gas does not come back, look for "
            "another cause."
        )
    if not valued:
        return "No option suits the well, can be built and pays its running costs."
    if best is None and valued[0].npv is not None:
        advice = "No option that has a cost pays for itself at the prices entered."
        return advice + _uncosted(base, valued, 0)
    if best is None:
        return "It can be unloaded, but nothing shows that a cure would gain gas for long."
    if best.npv is not None:
        return f"{best.name} has the highest net present value.{_uncosted(base, valued, best.npv)}"
    if best.break_even_cost is not None:
        return f"{best.name} is worth paying the most for. To see whether it pays, enter its cost."
    return (
        f"{best.name} gains the most gas in five years. To see whether it pays, enter a gas price "
        "and its cost."
    )


def _uncosted(base: Baseline, valued: Sequence[Worth], to_beat: float) -> str:
    """Return a sentence on each job with no cost, and the cost at which it would be the best."""
    worth: dict[CureName, Worth] = {}
    for each in valued:
        if each.npv is None:
            worth.setdefault(each.jobs[0], each)
    names = {job: JOB_NAMES[job] for job in worth}
    sentences = f" No cost is entered for {' or '.join(names.values()).lower()}." * bool(worth)
    for job, each in worth.items():
        if (margin := (each.break_even_cost or 0) - to_beat) > 0:
            sentences += f" {names[job]} would be the best at under {_money(base, margin)}."
    return sentences


def _cost_of_repeating(base: Baseline, best: Worth) -> str:
    """Return a sentence if last year's unloading cost more than the job would in each of five."""
    state, prices = base.study.state, base.study.fleet.economics
    if best.cost is None or not state.latest:
        return ""
    costs: dict[str, float] = {
        unloading.kind: prices.jobs.get(name, JobCost()).cost or 0
        for name, unloading in UNLOADINGS.items()
    }
    since = state.latest.day - YEAR_DAYS
    done = [each for each in base.study.actions if each.day > since and costs.get(each.kind)]
    spent = sum(costs[each.kind] for each in done)
    yearly = best.cost / 5 + 12 * Costs.of(best.jobs, prices).per_month
    return (
        f" Its {len(done)} actions of the last year cost {_money(base, spent)}, which is more "
        f"than the job's {_money(base, yearly)} a year over five years. That saving is not counted."
    ) * (spent > yearly)


def _money(base: Baseline, amount: float) -> str:
    return f"{amount:,.0f} {base.study.fleet.economics.currency or ''}".strip()

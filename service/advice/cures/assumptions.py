"""Say what a comparison of cures assumes."""

import math
from collections.abc import Collection, Iterator
from datetime import date
from typing import get_args

from liqload.service.advice.cures.baseline import Baseline, InflowBasis
from liqload.service.language.economics import CureName, Economics
from liqload.service.language.presentation import time_text

_INFLOWS: dict[InflowBasis, str] = {
    "reservoir_pressure": "Inflow follows from the reservoir pressure that was given.",
    "bounds": "The reservoir pressure is estimated from the well's own history. It is not "
    "measured, which widens each range.",
    "fixed": "Inflow is held fixed: no gain is counted from a lower bottomhole pressure, since "
    "nothing yet shows how the well answers to one.",
}
_LEFT_BLANK = {
    "discount_rate": "discount rate",
    "net_revenue_interest": "royalty",
    "production_tax_rate": "production tax",
    "cost_per_mscf": "cost of producing the gas",
    "cost_per_month": "fixed cost for the well",
}
UNCHECKED_PLUNGER = (
    "No real job has checked the plunger's forecast. EPA's Natural Gas STAR partners reported "
    "13 to 50 Mscf/d. A well that is losing more has more to gain, but treat that with care."
)
LONG_AGO_DAYS = 14
_ALL = get_args(CureName)


def of_the_well(
    base: Baseline, is_valued: bool, jobs: Collection[CureName] = _ALL
) -> Iterator[str]:
    if not (flow := base.flow):
        yield "It starts from the latest reading, for want of a history."
    else:
        day = date.fromordinal(flow.last.day.number)
        yield f"It starts from the well's good and bad days up to {time_text(day)}."
        if flow.is_dead:
            yield "It has since died while open, and the days since then count as lost."
        elif (days := (base.study.today - day).days) > LONG_AGO_DAYS:
            yield (
                f"No full day of flow is on record in the {days:,} days since. The well is taken "
                "to flow again as it did then."
            )
    yield _INFLOWS[base.inflow_basis]
    is_given = not math.isnan(base.values["reservoir_pressure"])
    if is_given and base.inflow_basis != "reservoir_pressure":
        yield "The reservoir pressure that was given is not used: it is too low, or has no depth."
    is_by_rate = bool(set(jobs) - {"plunger", "foamer"})
    if is_by_rate and base.own_critical:
        yield (
            "A cure must keep the well above its own critical rate, which is taken to change by "
            "the same percentage as the classifier's."
        )
    elif is_by_rate:
        yield "A cure must leave the well neither loaded nor at risk."
    end = "the present one" if base.hardware.has_tubing else "the well"
    if "tubing" in jobs:
        yield f"A new string runs to the depth of {end}, and has plain couplings."
    if flow and flow.last.signs.downhole_choke:
        yield "Its downhole choke, or whatever else restricts it, is taken to stay after any job."
    if "line_pressure" not in base.record.values:
        yield "No line pressure was given, so the wellhead is taken to be open to the line."
    if not is_valued:
        return
    yield (
        "Both forecasts draw on one reservoir, and keep today's uptime. Left as it is, the well "
        "keeps the liquid that it has lately had, and so leaves gas behind. Each job starts with "
        "the well unloaded. Any brief surge after it, and the days lost to it, are not counted."
    )
    if "tubing" in jobs:
        yield (
            "A string loads again as the well declines. On nine real tubing jobs, the predicted "
            "rate was only about as good as assuming no change, so its value rests mostly on the "
            "gas that liquid has lately kept back."
        )
    if "plunger" in jobs:
        yield (
            "A plunger's rate is what the reservoir gives against the mean casing pressure that "
            "the plunger needs. It keeps the well clear for as long as it can rise."
        )
    if set(jobs) == set(_ALL):
        yield UNCHECKED_PLUNGER


def of_the_money(prices: Economics) -> Iterator[str]:
    if prices.price_per_sm3 is None:
        yield "With no gas price there is no economic limit, so each forecast runs for 30 years."
        return
    yield (
        "Each forecast ends in the first month that does not pay its costs, or after 30 years, "
        "and a compressor or a plunger is paid for until then. Values are before income tax, and "
        "their ranges allow for no doubt in prices or costs."
    )
    if blank := [words for name, words in _LEFT_BLANK.items() if getattr(prices, name) is None]:
        yield f"These were not entered, and are taken as nothing: {', '.join(blank)}."
    if prices.note:
        yield f"The note on the prices says: {prices.note}"

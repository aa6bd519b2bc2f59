"""The inputs of the early warning for one well and day, and its logistic model's terms."""

import math
from collections.abc import Callable
from typing import NamedTuple

LONG_AGO_DAYS, LATELY_DAYS = 730, 180
_JUST_NOW_DAYS = 7
_USUAL_SCATTER, _CLEAR = 0.03, 0.015


class Inputs(NamedTuple):
    """The figures of a flowing well on one day from which its chance of loading is worked out.

    All are from that day and earlier ones.

    days_since_loss: since it was last loading or down on this completion, if it ever was.
    loss_days: how many of the last 180 days were.
    over_critical: the expected rate over the classifier's critical rate.
    scatter: the median change in its rate from day to day, over two weeks, unless it cycles.
    shortfall: below the expected rate, over three days. It is negative if the well is above it.
    column_share: the liquid column over the depth, if that is known and the well is not on lift.
    """

    days_since_loss: int | None
    loss_days: int
    over_critical: float
    scatter: float | None
    shortfall: float
    column_share: float | None
    is_casing_rising: bool


class Term(NamedTuple):
    """A term of the early warning's logistic model, as a function of a day's inputs.

    Terms with the same `topic` give one reason between them. `direction` is the sign that physics
    gives its weight, or 0 if it gives none.
    """

    topic: str
    direction: int
    value: Callable[[Inputs], float]


def _within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


def _scatter(x: Inputs) -> float:
    return _USUAL_SCATTER if x.scatter is None else x.scatter


# Each is held within a range, so that one odd well cannot be given an extreme chance.
TERMS = {
    "log_days_since_loss": Term(
        "past",
        -1,
        lambda x: math.log(
            _within(x.days_since_loss or LONG_AGO_DAYS, _JUST_NOW_DAYS, LONG_AGO_DAYS)
        ),
    ),
    "log_loss_days": Term("past", 1, lambda x: math.log1p(x.loss_days)),
    # The risk peaks near the critical rate: a well that flows on far below it may never load.
    "above_critical": Term("critical", -1, lambda x: _within(math.log(x.over_critical), 0, 1.5)),
    "below_critical": Term("critical", 0, lambda x: _within(-math.log(x.over_critical), 0, 1.5)),
    "log_scatter": Term("scatter", 1, lambda x: math.log(_within(_scatter(x), 0.005, 0.3))),
    "shortfall": Term("shortfall", 1, lambda x: _within(x.shortfall, 0, 0.4)),
    "column": Term("column", 1, lambda x: _within((x.column_share or 0) - _CLEAR, 0, 0.05) * 20),
    "casing_rising": Term("casing", 1, lambda x: float(x.is_casing_rising)),
}
_VALUES = [each.value for each in TERMS.values()]


def term_values(inputs: Inputs) -> list[float]:
    return [value(inputs) for value in _VALUES]


def describe(topic: str, x: Inputs, raises: bool) -> str | None:
    """Return one factor of a well's early warning in words, or None if it is not known."""
    match topic:
        case "past" if x.days_since_loss is None:
            return "It has not loaded on this completion"
        case "past":
            ago = "yesterday" if x.days_since_loss == 1 else f"{x.days_since_loss} days ago"
            often = f", and on {x.loss_days} of the last {LATELY_DAYS} days" * (x.loss_days > 1)
            return f"It last lost gas {ago}{often}"
        case "critical" if x.over_critical < 1 and not raises:
            return f"It already flows on at {x.over_critical:.0%} of the classifier's critical rate"
        case "critical":
            return f"Its expected rate is {x.over_critical:.0%} of the classifier's critical rate"
        case "scatter" if x.scatter is not None:
            return f"Its rate moves by about {x.scatter:.1%} from one reading to the next"
        case "shortfall" if not raises:
            return "Its last days' gas has held up"
        case "shortfall":
            return f"Its last days' gas is {x.shortfall:.0%} below its usual"
        case "column" if x.column_share is not None:
            return f"Its pressures show {'some' if raises else 'little or no'} liquid"
        case "casing" if x.is_casing_rising:
            return "Its casing pressure is building"
    return None

"""The inputs of the early warning for one well and day, and its logistic model's terms."""

import math
from collections.abc import Callable
from typing import NamedTuple

LONG_AGO_DAYS, LATELY_DAYS = 730, 180
_JUST_NOW_DAYS = 7


class Inputs(NamedTuple):
    """The figures of a flowing well on one day from which its chance of loading is worked out.

    All are from that day and earlier ones.

    days_since_loss: since it was last loading or down on this completion, if it ever was.
    loss_days: how many of the last 180 days were.
    over_critical: the expected rate over the classifier's critical rate.
    scatter: the median change in its rate from one day to the next, over two weeks.
    shortfall, mean_shortfall: below the expected rate, over three days and over two weeks.
    """

    days_since_loss: int | None
    loss_days: int
    over_critical: float
    scatter: float
    shortfall: float
    mean_shortfall: float
    is_casing_rising: bool
    is_intermittent: bool


class Term(NamedTuple):
    """A term of the early warning's logistic model, as a function of a day's inputs.

    Terms with the same `topic` give one reason between them.
    """

    topic: str
    value: Callable[[Inputs], float]


def _within(value: float, low: float, high: float) -> float:
    return low if value < low else high if value > high else value


# Each is held within a range, so that one odd well cannot be given an extreme chance.
TERMS = {
    "log_days_since_loss": Term(
        "past",
        lambda x: math.log(
            _within(x.days_since_loss or LONG_AGO_DAYS, _JUST_NOW_DAYS, LONG_AGO_DAYS)
        ),
    ),
    "log_loss_days": Term("past", lambda x: math.log1p(x.loss_days)),
    # The risk peaks near the critical rate: a well that flows on far below it may never load.
    "above_critical": Term("critical", lambda x: _within(math.log(x.over_critical), 0, 1.5)),
    "below_critical": Term("critical", lambda x: _within(-math.log(x.over_critical), 0, 1.5)),
    "log_scatter": Term("scatter", lambda x: math.log(_within(x.scatter, 0.005, 0.3))),
    "shortfall": Term("shortfall", lambda x: _within(x.shortfall, 0, 0.4)),
    "mean_shortfall": Term("shortfall", lambda x: _within(x.mean_shortfall, -0.3, 0.3)),
    "casing_rising": Term("casing", lambda x: float(x.is_casing_rising)),
    "intermittent": Term("intermittent", lambda x: float(x.is_intermittent)),
}
_VALUES = [each.value for each in TERMS.values()]


def term_values(inputs: Inputs) -> list[float]:
    """Convert one day's figures for a well into the features of the early warning's logistic model,
    in the order of `TERMS`.
    """
    return [value(inputs) for value in _VALUES]


def describe(topic: str, x: Inputs) -> str:
    """Describe one factor behind a well's early warning, such as past loading or casing pressure,
    in a sentence for the user with no full stop.
    """
    match topic:
        case "past" if x.days_since_loss is None:
            return "It has not loaded on this completion"
        case "past":
            ago = "yesterday" if x.days_since_loss == 1 else f"{x.days_since_loss} days ago"
            often = f", and on {x.loss_days} of the last {LATELY_DAYS} days" * (x.loss_days > 1)
            return f"It last lost gas {ago}{often}"
        case "critical":
            return f"Its expected rate is {x.over_critical:.0%} of the classifier's critical rate"
        case "scatter":
            return f"Its rate moves by about {x.scatter:.1%} from one reading to the next"
        case "shortfall":
            return (
                f"It made {1 - x.shortfall:.0%} of the expected rate in the last three days, and "
                f"{1 - x.mean_shortfall:.0%} in two weeks"
            )
        case "casing":
            return f"Its casing pressure is {'' if x.is_casing_rising else 'not '}building"
    return "It flows in cycles" if x.is_intermittent else "It flows without a break"

"""One day of a well's production, and what is said of it."""

from typing import Literal, NamedTuple

Behaviour = Literal["slumping", "held_back", "cycling", "steady", "shut_in", "unknown"]


class Day(NamedTuple):
    """Rates and pressures are means while flowing, in any one unit each. A rate of 0 is shut in.

    `pressure` is the flow path's own, at the wellhead. `casing_pressure` is given only where the
    gas flows up the tubing. `completion` is any number that changes when the string does.
    `spreads` are those of the model's ln(critical rate), below its median and above.
    """

    number: int
    rate: float
    pressure: float = 0.0
    critical_rate: float = 0.0
    casing_pressure: float | None = None
    hours: float = 24.0
    completion: int = 0
    spreads: tuple[float, float] = (0.5, 0.25)


class Call(NamedTuple):
    """`lost_rate` is the gas that a slump kept back that day, against `expected_rate`."""

    behaviour: Behaviour
    reason: str
    expected_rate: float | None = None
    lost_rate: float = 0.0

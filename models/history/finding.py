"""The inputs and the result of diagnosing one day of a well."""

from dataclasses import dataclass
from typing import NamedTuple

from liqload.models.history.day import Diagnosis
from liqload.models.history.signs import Sign


@dataclass(slots=True)
class Context:
    """Facts about a day that its diagnosis needs, such as short hours or frozen readings.

    `slump_days` is the length of any slump that it is in. It `is_too_long` if its row covers more
    than three weeks.
    """

    is_part_day: bool = False
    is_cycling: bool = False
    slump_days: int = 0
    is_frozen: bool = False
    is_too_long: bool = False


class Finding(NamedTuple):
    """A day's diagnosis, with a sentence that gives its reason, and the evidence.

    `expected_rate` is while flowing, and `lost_rate` is the gas lost in each calendar day.
    A day `is_good` if the trend learned from it.
    """

    diagnosis: Diagnosis
    reason: str
    expected_rate: float | None = None
    lost_rate: float = 0.0
    signs: tuple[Sign, ...] = ()
    is_good: bool = False

    def shows(self, *names: str) -> bool:
        """Return whether the evidence for the day's diagnosis includes a sign with any
        given name.
        """
        for sign in self.signs:  # noqa: SIM110 (a third of the time of `any`, and asked daily)
            if sign.name in names:
                return True
        return False


@dataclass(slots=True)
class Expected:
    """The gas rate expected of a well on one day, before and after allowing for back-pressure.

    `rate` is the trend's, in the usual `hours`. `least` is the least of it that today's wellhead
    pressure leaves.

    `pressure_sign` is there if the pressure has risen enough to matter.
    """

    rate: float
    least: float
    hours: float
    pressure_sign: Sign | None

    def given(self, actual: float) -> float:
        """Return the expected gas rate after allowing for higher wellhead pressure: the actual
        rate, clamped between the lowest rate that the pressure can explain and the trend's rate.
        """
        return self.least if actual < self.least else self.rate if actual > self.rate else actual

    def lost(self, actual: float) -> float:
        """Return the gas lost in a calendar day: the amount by which `actual` is below the expected
        rate, scaled by the well's usual hours on. `actual` is the day's gas as a rate over those
        hours.
        """
        return max(self.given(actual) - actual, 0) * min(self.hours / 24, 1)

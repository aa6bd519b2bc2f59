"""The evidence for and against liquid loading, with the weight given to each sign.

The signs are those of Lea and Nickens. The weights and limits were chosen by looking at 15 tight
gas wells and 22 shale gas wells.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from liqload.models.history.day import Day
from liqload.models.history.trend import Reference

MUCH_LOWER = 0.35  # a shortfall that needs no help from the casing to count
EASED_ONCE_CALLED = 0.25  # limits on a shortfall ease by this share, so it does not flicker
NEAR_CRITICAL, FAR_ABOVE_CRITICAL = 1.25, 1.6
_WIDER, _WIDER_BY_SHARE_OF_CASING, _HAS_MOVED = 1.25, 0.05, 1.1
# How fast casing less tubing falls with the rate, as an exponent. Friction alone gives 1 to 2.
_NARROWER, _SHRUNK = 0.1, 0.55
_LESS_WATER = 0.5
_EASED_ONCE_LOADING = 1.1


class Meaning(NamedTuple):
    """The topic, weight and wording of one kind of sign for or against liquid loading.

    `weight` is positive for liquid, and negative against.

    `sentence` takes the figure, as a number or as a count of `days`.
    """

    topic: str
    weight: int
    sentence: str


MEANINGS = {
    "short": Meaning("shortfall", 0, "The rate is {:.0%} below the expected rate."),
    "short_on_average": Meaning(
        "shortfall", 0, "Over two weeks, the gas is {:.0%} below what was expected."
    ),
    "on_trend": Meaning(
        "shortfall", 0, "Over the last three days, the rate is {:.0%} of the expected rate."
    ),
    "on_trend_on_average": Meaning(
        "shortfall", 0, "Over two weeks, the gas is {:.0%} of what was expected."
    ),
    "signs_as_then": Meaning(
        "shortfall", 0, "It fell about {days} ago, and the other signs are from then."
    ),
    "frozen": Meaning("readings", 0, "The same values have come day after day."),
    "sudden": Meaning("slump", 2, "The fall is sudden: a slump began {days} ago."),
    "pressure_up": Meaning(
        "back_pressure", 0, "The wellhead pressure is up, which can explain a fall of {:.0%}."
    ),
    "pressure_up_assumed": Meaning(
        "back_pressure",
        0,
        "The wellhead pressure is up, which can explain a fall of {:.0%}. That assumes a reservoir "
        "pressure, since none is given and no shut-in has shown one.",
    ),
    "casing_wider": Meaning(
        "casing",
        4,
        "Casing less tubing pressure is {:.1f} times its usual, as when liquid collects.",
    ),
    "casing_as_wide": Meaning(
        "casing", 2, "Casing less tubing pressure is {:.0%} of its usual, at a much lower rate."
    ),
    "casing_usual": Meaning("casing", 0, "Casing less tubing pressure is {:.0%} of its usual."),
    "casing_unmoved": Meaning(
        "casing", -4, "Casing less tubing pressure has not grown: it is {:.0%} of its usual."
    ),
    "casing_narrower": Meaning(
        "casing", -2, "Casing less tubing pressure has fallen too, to {:.0%} of its usual."
    ),
    "casing_shrunk": Meaning(
        "casing",
        -6,
        "Casing less tubing pressure has shrunk with the rate, to {:.0%} of its usual, which "
        "points to the reservoir.",
    ),
    "no_casing": Meaning(
        "casing", 0, "There is no usable casing pressure to tell liquid from decline."
    ),
    "near_critical": Meaning(
        "critical_rate", 2, "The expected rate is {:.0%} of the classifier's critical rate."
    ),
    "falls_to_critical": Meaning(
        "critical_rate", 2, "The rate has fallen to {:.0%} of the classifier's critical rate."
    ),
    "above_critical": Meaning(
        "critical_rate", -2, "The expected rate is {:.1f} times the classifier's critical rate."
    ),
    "far_above_critical": Meaning(
        "critical_rate",
        -6,
        "The expected rate is {:.1f} times the classifier's critical rate, where wells "
        "seldom load.",
    ),
    "less_water": Meaning(
        "water", 1, "The water has fallen faster than the gas, to {:.0%} of its usual ratio."
    ),
    "came_back": Meaning(
        "shut_in_response", 2, "After a recent shut-in the rate came back, to {:.1f} times as much."
    ),
    "stayed_down": Meaning(
        "shut_in_response",
        -1,
        "A shut-in did not bring the gas back: the rate was {:.0%} of before.",
    ),
    "stayed_down_twice": Meaning(
        "shut_in_response",
        -2,
        "Two shut-ins did not bring the gas back: after the last, the rate was {:.0%} of before.",
    ),
    "was_loading": Meaning(
        "stop", 2, "It was loading, and has made little or no gas for the last {days}."
    ),
    "unexplained": Meaning(
        "stop",
        0,
        "It has made little or no gas for {days}, and neither the hours on nor the pressures "
        "show a shut-in.",
    ),
    "closed": Meaning(
        "stop",
        0,
        "The hours on or the pressures show that it has been shut in for the last {days}.",
    ),
    "died_first": Meaning("stop", 0, "It is closed now, but stopped while open {days} ago."),
    "fewer_hours": Meaning("hours_on", -4, "It is on for {:.0%} of its usual hours."),
    "part_day": Meaning("hours_on", 0, "It was on for only {:.3g} hours."),
}


class Sign(NamedTuple):
    """A piece of evidence for or against liquid loading on one day.

    `name` is a key of `MEANINGS`, and `figure` has no unit of gas.
    """

    name: str
    figure: float | None = None

    @property
    def weight(self) -> int:
        """Return how strongly this piece of evidence points to liquid loading; negative
        is against.
        """
        return MEANINGS[self.name].weight

    @property
    def sentence(self) -> str:
        """Return this piece of evidence as a sentence for the user, with its number filled in."""
        sentence = MEANINGS[self.name].sentence
        if "{days}" not in sentence:
            return sentence.format(self.figure)
        count = round(self.figure or 0)
        return sentence.format(days="1 day" if count == 1 else f"{count} days")


_NO_CASING = Sign("no_casing")


@dataclass(slots=True)
class CasingReading:
    """Casing less tubing pressure over its usual value, and whether it has clearly widened.

    A wide gap is compared with the narrower weeks of the last four months, since it widens slowly.
    """

    ratio: float
    is_wide: bool


def read_casing(day: Day, reference: Reference) -> CasingReading | None:
    """Return the ratio of the day's casing minus tubing pressure to its value in normal weeks, and
    whether it has clearly widened. Return None if either value is missing.
    """
    usual, narrow = reference.usual, reference.narrow
    if not (narrow and narrow.casing_gap and usual.casing_gap and (gap := day.casing_gap)):
        return None
    casing = narrow.pressure + narrow.casing_gap
    margin = max((_WIDER - 1) * narrow.casing_gap, _WIDER_BY_SHARE_OF_CASING * casing)
    # The casing itself must have risen, or its gauge may be stuck. And more gas adds friction.
    if day.pressure + gap > casing + margin / 2:
        friction = narrow.casing_gap * max(day.rate / narrow.rate, 1)
        least = min(gap, _gap_at(narrow.pressure, day.pressure, gap))
        if least > friction + margin:
            return CasingReading(least / narrow.casing_gap, True)
    # The weight of liquid is the same at any pressure, so growth must show both ways.
    adjusted = _gap_at(usual.pressure, day.pressure, gap) / usual.casing_gap
    return CasingReading(min(adjusted, max(gap / usual.casing_gap, 1)), False)


def _gap_at(usual_pressure: float, pressure: float, gap: float) -> float:
    """Convert a difference between casing and tubing pressure to what it would be at the well's
    usual tubing pressure.

    Friction and chokes keep pc² − pt² the same.
    """
    return math.sqrt(usual_pressure**2 + gap * (gap + 2 * pressure)) - usual_pressure


def casing_sign(casing: CasingReading | None, shortfall: float | None, is_loading: bool) -> Sign:
    """Return the evidence for or against liquid loading, from how the difference between casing and
    tubing pressure has changed.

    A small shortfall points to liquid only if that difference has grown.
    """
    if casing is None:
        return _NO_CASING
    if casing.is_wide:
        return Sign("casing_wider", casing.ratio)
    if shortfall is None:
        return Sign("casing_usual", casing.ratio)
    exponent = math.log(casing.ratio) / math.log(1 - min(max(shortfall, 0.25), 0.99))
    if exponent > _SHRUNK:
        return Sign("casing_shrunk", casing.ratio)
    is_small = shortfall < MUCH_LOWER * (1 - EASED_ONCE_CALLED * is_loading)
    if is_small and casing.ratio < _HAS_MOVED:
        return Sign("casing_unmoved", casing.ratio)
    if exponent > _NARROWER:
        return Sign("casing_narrower", casing.ratio)
    return Sign("casing_usual" if is_small else "casing_as_wide", casing.ratio)


def critical_sign(day: Day, expected_rate: float, shortfall: float, is_loading: bool) -> Sign:
    """Return the evidence for or against liquid from how near the well is to its critical rate.

    The critical rate is the classifier's, and the well is judged halfway down its fall.
    """
    expected = day.over_critical(expected_rate)
    if expected < NEAR_CRITICAL:
        return Sign("near_critical", expected)
    now = day.over_critical(expected_rate * (1 - shortfall)) if shortfall > 0 else expected
    halfway, ease = math.sqrt(expected * now), _EASED_ONCE_LOADING if is_loading else 1
    if halfway < NEAR_CRITICAL * ease:
        return Sign("falls_to_critical", now)
    is_far = halfway >= FAR_ABOVE_CRITICAL * ease and now > ease
    return Sign("far_above_critical" if is_far else "above_critical", expected)


def water_sign(water_ratio: float | None, reference: Reference) -> Sign | None:
    """Return evidence of liquid loading if the water-gas ratio has fallen below half of its usual
    value, or else None.
    """
    usual = reference.usual.water_ratio
    if usual and water_ratio is not None and water_ratio < _LESS_WATER * usual:
        return Sign("less_water", water_ratio / usual)
    return None

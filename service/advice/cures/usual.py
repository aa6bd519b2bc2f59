"""A well as it is when it is not slumping, which is what a cure has to work on."""

from copy import copy
from dataclasses import dataclass
from datetime import date
from statistics import fmean, median
from typing import Any, NamedTuple, Self

from liqload.models.history.baseline import decline_per_day
from liqload.models.history.day import Behaviour, Day
from liqload.models.history.own_critical import Factor
from liqload.models.history.review import Reviewer, Verdict
from liqload.service.advice.subject import Subject
from liqload.service.language.vocabulary import SURFACE_PRESSURES, TERMS
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Record

LOSS_DAYS = 90
_TYPICAL_DAYS, _LIQUID_DAYS, _TREND_DAYS, _SHUT_IN_DAYS = 10, 30, 90, 180
_FEWEST_FOR_A_TREND = 10
_AT_THEIR_MEDIAN = (*SURFACE_PRESSURES, "line_pressure", "bottomhole_pressure", "lift_gas_rate")
_LIQUIDS = ("water_rate", "condensate_rate")


class GoodReading(NamedTuple):
    day: int
    values: dict[str, Any]


@dataclass(frozen=True)
class Usual:
    """`record` has the expected rate with typical liquid and pressures. With too little history
    for that it is the latest reading, and `good` is empty.

    `own` is the well's critical rate over the classifier's, once its history has taught one.
    `lost_share` is the part of the last three months' expected gas that slumps kept back.
    """

    record: Record
    behaviour: Behaviour
    good: list[GoodReading]
    own: Factor | None = None
    lost_share: float = 0.0
    decline_per_day: float = 0.0
    shut_in_pressure_pa: float | None = None

    @classmethod
    def of(cls, subject: Subject) -> Self:
        latest, behaviour = as_record(subject.latest), subject.state.present.behaviour
        flowed = [each for each in subject.history.verdicts if each.day.rate]
        good = _good_readings(subject, flowed)
        expected = flowed[-1].call.expected_rate if good else None
        if expected is None:
            return cls(latest, behaviour, [], shut_in_pressure_pa=_shut_in_pressure(subject))
        return cls(
            latest._replace(values=_typical(latest.values, good, expected)),
            behaviour,
            good,
            _own_factor(subject.state.reviewer, flowed[-1].day),
            _lost_share(flowed),
            _decline(good),
            _shut_in_pressure(subject),
        )

    def changed(self, **values: Any) -> Record:
        """None removes a value. Liquids keep their ratio to the gas."""
        own = self.record.values
        scale = values.get("gas_rate", own["gas_rate"]) / own["gas_rate"]
        merged = own | {name: own[name] * scale for name in _LIQUIDS if name in own} | values
        return self.record._replace(values={k: v for k, v in merged.items() if v is not None})

    @property
    def since(self) -> date | None:
        """The first of the days that are taken as typical."""
        return date.fromordinal(_last(self.good, _TYPICAL_DAYS)[0].day) if self.good else None


def _good_readings(subject: Subject, flowed: list[Verdict]) -> list[GoodReading]:
    """Of the last three months of days on this completion when nothing was known to be wrong."""
    slumps = [each for each in subject.history.slumps if each.ending != "not_a_slump"]
    in_slumps = {day for each in slumps for day in range(each.start, each.last + 1)}
    days = [
        each.day.number
        for each in flowed
        if each.day.completion == flowed[-1].day.completion
        and each.call.behaviour not in ("slumping", "held_back")
        and each.day.number not in in_slumps
    ]
    chosen = set(days[-_TREND_DAYS:])
    return [
        GoodReading(sample.day, reading.given)
        for reading, sample in zip(subject.counted, subject.sifted.counted, strict=True)
        if sample.day in chosen and sample.gas_rate and sample.is_dated
    ]


def _last(good: list[GoodReading], days: int) -> list[GoodReading]:
    first = sorted({each.day for each in good})[-days:][0]
    return [each for each in good if each.day >= first]


def _typical(latest: dict[str, Any], good: list[GoodReading], rate: float) -> dict[str, Any]:
    values = {k: v for k, v in latest.items() if k not in (*_LIQUIDS, "bottomhole_pressure")}
    recent, month = ([e.values for e in _last(good, n)] for n in (_TYPICAL_DAYS, _LIQUID_DAYS))
    for name in _AT_THEIR_MEDIAN:
        given = [each[name] for each in recent if name in each]
        # A pressure of zero is no reading, but a day without lift gas is one.
        if given := [each for each in given if each > 0 or name == "lift_gas_rate"]:
            values[name] = median(given)
    # Liquid arrives in slugs and is hauled now and then, so its median says little.
    for name in _LIQUIDS:
        if given := [each for each in month if name in each]:
            liquid, gas = (fmean(each[key] for each in given) for key in (name, "gas_rate"))
            values[name] = rate * liquid / gas
    return values | {"gas_rate": rate}


def _own_factor(reviewer: Reviewer, day: Day) -> Factor | None:
    """A slump counts here from its first day, or the advice would change on its third."""
    own, slump = copy(reviewer.own), reviewer.tracker.slump
    if slump and not slump.teaches:
        own.slumped(day, slump.start, slump.onset_rate / slump.critical_rate)
    return own.learned


def _lost_share(flowed: list[Verdict]) -> float:
    last = flowed[-1].day
    lately = [
        each
        for each in flowed
        if each.day.number > last.number - LOSS_DAYS and each.day.completion == last.completion
    ]
    lost = sum(e.call.lost_rate for e in lately if e.slump and e.slump.ending != "not_a_slump")
    return lost / sum(each.call.expected_rate or each.day.rate for each in lately)


def _decline(good: list[GoodReading]) -> float:
    days = [float(each.day) for each in good]
    if len(set(days)) < _FEWEST_FOR_A_TREND:
        return 0.0
    then = decline_per_day(days, [each.values["gas_rate"] for each in good])
    # That is as of the middle of the later half, and a harmonic decline has slowed since.
    return then / (1 + then * (days[-1] - days[-len(days) // 4]))


def _shut_in_pressure(subject: Subject) -> float | None:
    """The highest at the wellhead in the last half year."""
    samples = subject.sifted.counted
    pressures = [
        reading.given.get(name, 0)
        for reading, sample in zip(subject.counted, samples, strict=True)
        if sample.gas_rate == 0 and sample.day > samples[-1].day - _SHUT_IN_DAYS
        for name in SURFACE_PRESSURES
    ]
    possible = [each for each in pressures if each < TERMS["casing_pressure"].possible.high]
    return max(possible, default=0) or None

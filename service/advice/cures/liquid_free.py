"""Estimate how a well would flow free of liquid, which is the starting point for every cure."""

from copy import copy
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean, median
from typing import Any, Self

from liqload.models.history.day import Day, Diagnosis
from liqload.models.history.own_critical import Factor
from liqload.models.history.review import Reviewer
from liqload.models.history.verdict import Verdict
from liqload.service.advice.well_study import WellStudy
from liqload.service.language.vocabulary import SURFACE_PRESSURES
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.readings import Record

_LOSS_SHARE_DAYS = 90
_TYPICAL_DAYS, _LIQUID_DAYS, _TREND_DAYS, _SHUT_IN_DAYS = 10, 30, 90, 180
_PRESSURE_HAS_MOVED = 0.1
_STUCK_DAYS = 30
_LIQUIDS = {"water_rate": "water", "condensate_rate": "condensate"}


@dataclass(frozen=True)
class LiquidFree:
    """The well at its expected rate and today's pressure, with the liquid of its good days.

    With too little history for that, `record` is the latest reading and `good` is empty.
    `own` is the well's critical rate over the classifier's, once a slump has measured it.
    `lost_share` is the part of its expected gas that liquid has lately kept back.
    `recompleted_on` is the day of a new string that the well has not yet flowed through.
    """

    record: Record
    diagnosis: Diagnosis
    good: list[Day]
    own: Factor | None = None
    lost_share: float = 0.0
    decline_per_day: float = 0.0
    shut_in_pressure_pa: float | None = None
    recompleted_on: date | None = None

    @classmethod
    def of(cls, study: WellStudy) -> Self:
        """Estimate how the well would flow free of liquid, on the string that it has today."""
        liquid_free, well = cls._as_it_flowed(study), study.wells.get(study.name)
        flowed = study.state.latest_flowing
        since = well.completion_on(study.today).effective_from if well else None
        if not (
            well and since and flowed and flowed.day < since.toordinal() <= study.today.toordinal()
        ):
            return liquid_free
        if well.completion_on(date.fromordinal(flowed.day)).effective_from == since:
            return liquid_free
        # What the gauges and the slumps showed was true of the old string.
        gauges = dict.fromkeys((*SURFACE_PRESSURES, "bottomhole_pressure"))
        pressure = liquid_free.record.values.get("wellhead_pressure") or flowed.pressure
        record = liquid_free.changed(**gauges | {"wellhead_pressure": pressure})._replace(
            time=since
        )
        return replace(liquid_free, record=record, own=None, recompleted_on=since)

    @classmethod
    def _as_it_flowed(cls, study: WellStudy) -> Self:
        """Estimate how the well would flow free of liquid, on the tubing through which it last
        flowed.
        """
        latest, diagnosis = as_record(study.latest), study.state.present.diagnosis
        verdicts = study.history.on_this_completion
        good = study.history.good_days[-_TREND_DAYS:]
        judged = [each for each in verdicts if each.expected_rate]
        if not (good and judged):
            return cls(latest, diagnosis, [], shut_in_pressure_pa=_shut_in_pressure(study))
        flowed = next(each.day for each in reversed(verdicts) if each.day.rate)
        typical = _typical(latest.values, good, judged[-1].expected_rate or flowed.rate)
        return cls(
            latest._replace(values=_moved_to(flowed, typical)),
            diagnosis,
            good,
            _own_factor(study.state.reviewer, flowed),
            _lost_share(judged, study.state.reviewer.losing_since),
            verdicts[-1].figures.decline,
            _shut_in_pressure(study),
        )

    def changed(self, **values: Any) -> Record:
        """Return the reading that describes the well free of liquid, with the given values
        replaced.

        None removes a value. Liquid rates keep their ratio to the gas rate.
        """
        own = self.record.values
        scale = values.get("gas_rate", own["gas_rate"]) / own["gas_rate"]
        merged = own | {name: own[name] * scale for name in _LIQUIDS if name in own} | values
        return self.record._replace(values={k: v for k, v in merged.items() if v is not None})

    @property
    def since(self) -> date | None:
        """Return the first of the recent days of healthy flow from which the well's typical
        pressures are taken, or None if there are none.
        """
        return date.fromordinal(self.good[-_TYPICAL_DAYS:][0].number) if self.good else None


def values_on(latest: dict[str, Any], days: list[Day]) -> dict[str, Any]:
    """Return a reading's values, with its pressures and lift gas rate replaced by their medians
    over the given days.

    The tubing pressure is dropped in favour of the wellhead pressure, and so is any pressure that
    none of those days measured.
    """
    measured: dict[str, list[float | None]] = {
        "wellhead_pressure": [each.pressure for each in days],
        "casing_pressure": [each.casing_pressure for each in days],
        "line_pressure": [each.line_pressure for each in days],
        "bottomhole_pressure": [each.bottomhole_pressure for each in days],
        "lift_gas_rate": [each.lift_gas for each in days if "lift_gas_rate" in latest],
    }
    known = {name: [v for v in values if v is not None] for name, values in measured.items()}
    kept = {k: v for k, v in latest.items() if k not in (*SURFACE_PRESSURES, *measured)}
    return kept | {name: median(values) for name, values in known.items() if values}


def _typical(latest: dict[str, Any], good: list[Day], rate: float) -> dict[str, Any]:
    """Return a reading's values at the given gas rate, with the median pressures and mean
    liquid-to-gas ratios of the well's recent days of healthy flow.
    """
    values = values_on(
        {k: v for k, v in latest.items() if k not in _LIQUIDS}, good[-_TYPICAL_DAYS:]
    )
    # Liquid arrives in slugs and is hauled now and then, so its median says little.
    for name, in_day in _LIQUIDS.items():
        if given := [each for each in good[-_LIQUID_DAYS:] if getattr(each, in_day) is not None]:
            liquid = fmean(getattr(each, in_day) for each in given)
            values[name] = rate * liquid / fmean(each.rate for each in given)
    return values | {"gas_rate": rate}


def _moved_to(today: Day, typical: dict[str, Any]) -> dict[str, Any]:
    """Update a well's typical reading with today's lift gas rate, and shift its pressures to
    today's if the wellhead pressure has moved by over a tenth.
    """
    moved = {"lift_gas_rate": today.lift_gas} if "lift_gas_rate" in typical else {}
    rise = today.pressure - typical["wellhead_pressure"]
    if abs(rise) > _PRESSURE_HAS_MOVED * typical["wellhead_pressure"]:
        # Today's casing pressure includes any liquid's weight, so shift the good days' instead.
        gauges = ("wellhead_pressure", "casing_pressure", "bottomhole_pressure")
        moved |= {
            name: max(typical[name] + rise, today.pressure) for name in gauges if name in typical
        }
        moved |= {"line_pressure": today.line_pressure} if today.line_pressure else {}
    return typical | {name: value for name, value in moved.items() if name in typical}


def _own_factor(reviewer: Reviewer, day: Day) -> Factor | None:
    """Return the ratio of the critical rate that the well's own slumps show to the one that the
    classifier predicts, or None if no slump has measured it.

    Steady flow gives only an upper bound, which is no reason to call a well safe. A slump counts
    here from its first day, or the advice would change on its third.
    """
    own, slump = copy(reviewer.own), reviewer.slump
    is_new = slump and not (slump.ending or slump.teaches) and reviewer.losing_since
    if slump and is_new:
        own.slumped(day, slump.start, slump.onset_ratio)
    return own.learned if own.slumps else None


def _lost_share(judged: list[Verdict], losing_since: int | None) -> float:
    """Return the share of a well's expected gas that it lost to loading in the last three months.

    For a well that is down, or has been loading for a month, only the present loss counts, up to
    its last month.
    """
    last, days = judged[-1], _LOSS_SHARE_DAYS
    if last.is_losing and losing_since:
        losing_days = last.day.number - losing_since + 1
        if losing_days >= _STUCK_DAYS or last.diagnosis == "down":
            days = min(losing_days, _STUCK_DAYS)
    lately = [each for each in judged if each.day.number > last.day.number - days]
    lost = sum(each.lost_rate for each in lately)
    return lost / (lost + sum(each.day.gas for each in lately) or 1)


def _shut_in_pressure(study: WellStudy) -> float | None:
    """Return the highest shut-in pressure at the surface in the last half year of a well's
    history, if there is one.
    """
    days = [each.day for each in study.history.series]
    closed = [e for e in days if not e.rate and e.number > days[-1].number - _SHUT_IN_DAYS]
    return max((max(e.pressure, e.casing_pressure or 0) for e in closed), default=0) or None

"""Turn a well's readings, at whatever spacing, into its one daily series.

A reading belongs to the day that `Sample.day` names; nothing else decides where a day begins.
"""

import math
from calendar import monthrange
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from statistics import fmean, median_low
from typing import NamedTuple

from liqload.models.history.day import Day
from liqload.service.well_state.sample import Sample

_LONGEST_DAY_H = 25  # when the clocks go back
# An observation says nothing of a day that comes more than this long after it.
_SEEN_DAYS = 14
_GAPS_KEPT = 7
# A gap up to this many times the usual one is a late row. A longer one holds missing rows.
_LATE = 1.5
_MONTH_DAYS = range(28, 32)
_AVERAGED = (
    *("gas_rate", "pressure", "casing_pressure", "line_pressure", "bottomhole_pressure"),
    *("critical_rate", "model_rate", "turner_rate", "barnea_rate"),
    *("lift_gas", "water", "condensate", "friction", "carried_column", "column"),
)


class ScoredDay(NamedTuple):
    """A day of the series, with the deciding method's answer and the day's last reading."""

    day: Day
    severity: int | None
    critical_rate: float | None
    reading_id: int


class Seen(NamedTuple):
    """An engineer's observation of whether a well was loaded on a day."""

    day: int
    is_loaded: bool


def is_in_series(sample: Sample) -> bool:
    return sample.is_dated and sample.gas_rate is not None


@dataclass
class DailySeries:
    """A collector of a well's readings, in order of time, that gives each day once it is over.

    A row with a plain date is the whole day's total, so timed readings of that day are passed over.

    samples: those of the day that is still open.
    gaps: the days between the last few entries, which show how long a row is.
    has_period_hours: the rows give their hours on for a whole week or month, not for one day.
    observations: those that no day has taken yet, in order.
    """

    samples: list[Sample] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    has_period_hours: bool = False
    readings_the_day_before: int = 1
    completion: int = 0
    observations: list[Seen] = field(default_factory=list)

    def passes_over(self, sample: Sample) -> bool:
        """Return whether a timed reading is skipped because its day already has a total."""
        first = self.samples[0] if self.samples else None
        return bool(first and first.is_total and first.day == sample.day and not sample.is_total)

    def add(self, sample: Sample) -> ScoredDay | None:
        """Add the next reading. If it starts a new day, return the day just finished."""
        if self.passes_over(sample):
            return None
        closed = None
        if self.samples and (gap := sample.day - self.samples[0].day):
            closed = self.close(next_day=sample.day)
            self.gaps = [*self.gaps[1 - _GAPS_KEPT :], gap]
        self.samples.append(sample)
        return closed

    @property
    def _is_day_whole(self) -> bool:
        """Return whether the open day has a total, or as many readings as the day before."""
        return self.samples[0].is_total or len(self.samples) == self.readings_the_day_before

    def close(self, next_day: int | None = None) -> ScoredDay:
        """End the open day and return it. With no `next_day`, it takes later observations too."""
        mean, is_whole = _mean(self.samples), bool(next_day) or self._is_day_whole
        self.readings_the_day_before, self.samples = len(self.samples), []
        if mean.gas_rate:  # with no flow, the string is not checked and may not be known
            self.completion = mean.completion
        days = self._days_covered(mean, next_day)
        hours = 24.0 if mean.hours is None else mean.hours / (days if self.has_period_hours else 1)
        seen = [each for each in self.observations if not next_day or each.day <= mean.day]
        del self.observations[: len(seen)]
        is_seen = seen and mean.day - seen[-1].day <= max(days, _SEEN_DAYS)
        day = Day(
            number=mean.day,
            rate=mean.gas_rate or 0.0,
            pressure=mean.pressure or 0.0,
            critical_rate=mean.model_rate or 0.0,
            casing_pressure=mean.casing_pressure,
            hours=hours,
            completion=self.completion,
            spreads=mean.spreads,
            days=days,
            has_hours=mean.hours is not None,
            lift_gas=mean.lift_gas or 0.0,
            lift_gas_helps=mean.lift_gas_helps,
            water=mean.water,
            condensate=mean.condensate,
            line_pressure=mean.line_pressure,
            bottomhole_pressure=mean.bottomhole_pressure,
            reservoir_pressure=mean.reservoir_pressure,
            is_intermittent=mean.lift in ("plunger", "intermittent"),
            has_pressure=mean.pressure is not None,
            is_whole=is_whole,
            turner_and_barnea=(mean.turner_rate or 0.0, mean.barnea_rate or 0.0),
            depth=mean.depth,
            friction=mean.friction or 0.0,
            carried_column=mean.carried_column or 0.0,
            column=mean.column,
            no_column=mean.no_column,
            has_choke=None if mean.has_choke is None else bool(mean.has_choke),
            has_lift=mean.is_helped,
            seen_loaded=seen[-1].is_loaded if is_seen else None,
        )
        return ScoredDay(day, mean.severity, mean.critical_rate, mean.reading_id)

    def _days_covered(self, row: Sample, next_day: int | None) -> int:
        """Return how many days a row covers: as it says, or else by the gaps and its hours on."""
        if (row.hours_covered or 0) > _LONGEST_DAY_H:
            self.has_period_hours = True
            return round((row.hours_covered or 0) / 24)
        gap, hours_on = self.gaps[-1] if self.gaps else 1, row.hours or 0
        usual = 1 if gap == 1 else median_low(self.gaps)
        days = gap if gap <= _LATE * usual else usual
        # A well's first row has no gap before it.
        if min(self.gaps or [(next_day or 0) - row.day]) in _MONTH_DAYS:
            dated = date.fromordinal(row.day)
            _, length = monthrange(dated.year, dated.month)
            days = length if dated.day in (1, length) else days
        if hours_on > _LONGEST_DAY_H:
            self.has_period_hours = True
            return max(days, math.ceil((hours_on - 1) / 24))
        self.has_period_hours &= days > 1
        return days


def daily_series(samples: Iterable[Sample], seen: Iterable[Seen] = ()) -> Iterator[ScoredDay]:
    series = DailySeries(observations=list(seen))
    for sample in filter(is_in_series, samples):
        if closed := series.add(sample):
            yield closed
    if series.samples:
        yield series.close()


def _mean(samples: list[Sample]) -> Sample:
    """Average a day's flowing readings. Their share of all its readings gives the hours on."""
    flowing = [each for each in samples if each.gas_rate]
    if len(samples) == 1 or not flowing:
        return samples[-1]
    known = {
        name: [value for each in flowing if (value := getattr(each, name)) is not None]
        for name in _AVERAGED
    }
    return flowing[-1]._replace(
        severity=sorted(each.severity or 0 for each in flowing)[len(flowing) // 2],
        hours=24 * len(flowing) / len(samples),
        **{name: fmean(values) for name, values in known.items() if values},  # type: ignore[arg-type]
    )

"""Reduce one well's samples to daily hours on, and to time-weighted means while it flowed."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.cells.timestamps import HOUR, SECOND, day_of, microseconds
from liqload.service.ingest.historian.holding import Held, hold
from liqload.service.ingest.historian.samples import Series, Times
from liqload.service.ingest.historian.tag_map import Tag
from liqload.service.ingest.historian.totalisers import as_rates
from liqload.service.ingest.reading.meters import LARGEST_DRIFT_SM3_D
from liqload.service.language.times import Calendar
from liqload.service.language.units import MSCF_M3, Dimension, ReferenceConditions
from liqload.service.language.vocabulary import TERMS

_LEAST_FLOW_SM3_D = MSCF_M3
_CUTOFF_SHARE = 0.02
_LEAST_TO_CALL_SHUT_IN = 6 * HOUR
_SAME_SCAN = 60 * SECOND
_RATES = (Dimension.GAS_RATE, Dimension.LIQUID_RATE)


class DailyMeans(NamedTuple):
    """One well's daily hours on and `means`, each in its tag's unit.

    `known` is the share of the day that is not a gap. `starts_late` and `ends_early` are the days,
    if any, in which the samples begin and end.
    """

    dates: list[date]
    hours_on: Floats
    known: Floats
    means: dict[str, Floats]
    starts_late: date | None
    ends_early: date | None

    def only(self, is_wanted: Callable[[date], bool]) -> Self:
        kept = np.array(list(map(is_wanted, self.dates)), dtype=bool)
        return self._replace(
            dates=list(compress(self.dates, kept)),
            hours_on=self.hours_on[kept],
            known=self.known[kept],
            means={name: values[kept] for name, values in self.means.items()},
        )

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Yield each day's figures as text, so that a NaN compares as equal to another."""
        columns = (self.hours_on, *(self.means[name] for name in sorted(self.means)))
        return zip(self.dates, *(map(repr, each.tolist()) for each in columns), strict=True)


class _Spans:
    """A timeline cut into spans at the start of each day and wherever a tag's value changes."""

    def __init__(self, day_starts: Times, *held: Held) -> None:
        edges = np.concatenate([day_starts, *(e for each in held for e in (each.start, each.end))])
        edges.sort(kind="stable")  # quick on runs that are in order
        edges = edges[(edges >= day_starts[0]) & (edges <= day_starts[-1])]
        lengths = np.diff(edges)
        self.start, self._lengths = edges[:-1][lengths > 0], lengths[lengths > 0]
        self.middle = self.start + self._lengths // 2  # a straight line's mean is its value there
        self.day = np.searchsorted(day_starts, self.start, side="right") - 1
        self._days = len(day_starts) - 1

    def total(self, chosen: Mask, values: Floats | float = 1.0) -> Floats:
        weights = np.where(chosen, self._lengths * values, 0.0)
        return np.bincount(self.day, weights, self._days).astype(float)

    def mean(self, chosen: Mask, values: Floats) -> Floats:
        chosen = chosen & np.isfinite(values)
        with np.errstate(invalid="ignore"):
            return self.total(chosen, values) / self.total(chosen)


def as_rates_in_range(
    series: Series, tag: Tag, calendar: Calendar, reference: ReferenceConditions
) -> Series:
    """Return totals as rates, with NaN if impossible. Gas may drift a little below zero."""
    if tag.unit.is_volume:
        first, last = (day_of(int(series.at[end]), calendar) for end in (0, -1))
        either = (calendar, Calendar(calendar.zone))  # at the contract hour, or at midnight
        restarts = [_day_starts(first, last, each) for each in either]
        series = as_rates(series, tag.hold_h, restarts)
    term, base = TERMS[tag.quantity], tag.unit.to_base(series.values, reference)
    lowest = term.possible.low
    if term.dimension is Dimension.GAS_RATE:
        lowest = -max(LARGEST_DRIFT_SM3_D, tag.unit.to_base(tag.cutoff or 0.0, reference))
    is_possible = (base >= lowest) & (base <= term.possible.high)
    values = series.values if tag.quantity == "gas_rate" else np.where(base < 0, 0, series.values)
    return Series(series.at, np.where(is_possible, values, np.nan))


def days_of(
    series: dict[str, Series],
    tags: dict[str, Tag],
    calendar: Calendar,
    reference: ReferenceConditions,
) -> DailyMeans:
    """Return the days on which a well flowed, or its gas rate is known for at least six hours.

    The keys are quantities. The hours on are scaled up over gaps in the data.
    """
    newest = max(int(each.at[-1]) for each in series.values())
    first = day_of(min(int(each.at[0]) for each in series.values()), calendar)
    day_starts = _day_starts(first, day_of(newest, calendar), calendar)
    rate = hold(series["gas_rate"], tags["gas_rate"], day_starts, newest)
    spans = _Spans(day_starts, rate)
    rates = rate.at(spans.middle)[0]
    cutoffs = _cutoffs(spans, rates, tags["gas_rate"], reference)
    flowing = rates > cutoffs[spans.day]
    known, on, length = spans.total(np.isfinite(rates)), spans.total(flowing), np.diff(day_starts)

    means = {"gas_rate": np.nan_to_num(spans.mean(flowing, rates))}
    for name in series.keys() - {"gas_rate"}:
        held = hold(series[name], tags[name], day_starts, max(newest, int(rate.end[-1])))
        is_rate = TERMS[name].dimension in _RATES
        means[name] = _mean(held, rate, day_starts, cutoffs, on > 0, is_rate)

    kept = ((on > 0) | (known >= _LEAST_TO_CALL_SHUT_IN)).nonzero()[0]
    return DailyMeans(
        [first + timedelta(days=day) for day in kept.tolist()],
        # With no flow, the hours would say that it was closed, when it may have died.
        np.where(on[kept] > 0, on[kept] / known[kept] * length[kept] / HOUR, np.nan),
        known[kept] / length[kept],
        {name: values[kept] for name, values in means.items()},
        *_cut_days(rate, day_starts, calendar),
    )


@lru_cache(maxsize=64)
def _day_starts(first: date, last: date, calendar: Calendar) -> Times:
    days = (first + timedelta(days=n) for n in range((last - first).days + 2))
    return np.array([microseconds(calendar.start_of(day)) for day in days])


def _cutoffs(spans: _Spans, rates: Floats, tag: Tag, reference: ReferenceConditions) -> Floats:
    """Return each day's cutoff gas rate, at or below which the well counts as not flowing."""
    per_unit = tag.unit.to_base(1.0, reference)
    largest = LARGEST_DRIFT_SM3_D / per_unit
    usual = spans.mean(rates > largest, rates)
    if tag.cutoff is not None:
        return np.full_like(usual, tag.cutoff)
    # On a day of small rates alone, only readings below zero show how far the meter wanders.
    lowest = np.zeros_like(usual)
    np.fmin.at(lowest, spans.day, rates)
    of_small_wells = np.clip(-2 * lowest, _LEAST_FLOW_SM3_D / per_unit, largest)
    of_others = np.maximum(_CUTOFF_SHARE * usual, np.minimum(largest, usual / 10))
    return np.fmax(of_small_wells, of_others)


def _mean(
    held: Held, rate: Held, day_starts: Times, cutoffs: Floats, flowed: Mask, is_rate: bool
) -> Floats:
    """Return a tag's mean while the well flowed, or a pressure's over a whole day with no flow."""
    spans = _Spans(day_starts, rate, held)
    values, sampled = held.at(spans.middle)
    cutoff = cutoffs[spans.day]
    flowing = rate.at(spans.middle)[0] > cutoff
    while_flowing = spans.mean(flowing, values)
    if is_rate:
        return while_flowing
    # A shut-in pressure must not be carried into the flow that follows, if there is any other.
    was_shut = (rate.at(sampled)[0] <= cutoff) & (rate.at(sampled + _SAME_SCAN)[0] <= cutoff)
    best = spans.mean(flowing & ~was_shut, values)
    whole_day = spans.mean(np.ones_like(flowing), values)
    return np.where(flowed, np.where(np.isnan(best), while_flowing, best), whole_day)


def _cut_days(rate: Held, day_starts: Times, calendar: Calendar) -> tuple[date | None, date | None]:
    """Return the first and last days of the samples, or None for one that they nearly fill."""
    start, end = int(rate.start[0]), int(rate.end[-1])
    step = min(int(rate.end[0]) - start, HOUR)
    late = start - day_starts[np.searchsorted(day_starts, start, side="right") - 1]
    early = day_starts[min(int(np.searchsorted(day_starts, end)), len(day_starts) - 1)] - end
    first = day_of(start, calendar) if late >= step else None
    return first, day_of(end, calendar) if early > _SAME_SCAN else None

"""One well's samples as days: the hours on, and time-weighted means while it flowed."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.historian.holding import Held, hold
from liqload.service.ingest.historian.moments import HOUR, SECOND, local_date, microseconds
from liqload.service.ingest.historian.samples import Series, Times
from liqload.service.ingest.historian.tag_map import Tag
from liqload.service.language.units import MSCF_M3, Basis, Dimension
from liqload.service.language.vocabulary import TERMS

_CUTOFF_SM3_D = 5 * MSCF_M3
_CUTOFF_SHARE = 0.02
_LEAST_TO_CALL_SHUT_IN = 6 * HOUR
_SAME_SCAN = 60 * SECOND
_RATES = (Dimension.GAS_RATE, Dimension.LIQUID_RATE)


class Days(NamedTuple):
    """`means` are in each tag's own unit. `known` is the share of the day that is not a gap.

    `starts_late` and `ends_early` are the days, if any, in which the samples begin and end.
    """

    dates: list[date]
    hours_on: Floats
    known: Floats
    means: dict[str, Floats]
    starts_late: date | None
    ends_early: date | None


class _Spans:
    """Time, cut at every midnight and wherever a value starts or stops holding."""

    def __init__(self, midnights: Times, *held: Held) -> None:
        edges = np.concatenate([midnights, *(e for each in held for e in (each.start, each.end))])
        edges.sort(kind="stable")  # quick on runs that are in order
        edges = edges[(edges >= midnights[0]) & (edges <= midnights[-1])]
        lengths = np.diff(edges)
        self.start, self._lengths = edges[:-1][lengths > 0], lengths[lengths > 0]
        self.day = np.searchsorted(midnights, self.start, side="right") - 1
        self._days = len(midnights) - 1

    def total(self, chosen: Mask, values: Floats | float = 1.0) -> Floats:
        weights = np.where(chosen, self._lengths * values, 0.0)
        return np.bincount(self.day, weights, self._days).astype(float)

    def mean(self, chosen: Mask, values: Floats) -> Floats:
        """For each day; NaN where no chosen span has a value."""
        chosen = chosen & np.isfinite(values)
        with np.errstate(invalid="ignore"):
            return self.total(chosen, values) / self.total(chosen)


def without_impossible(series: Series, tag: Tag, basis: Basis) -> Series:
    """Such as a dead gauge's zero. A meter that drifts a little below zero reads no flow."""
    term, values = TERMS[tag.quantity], series.values
    if term.dimension is Dimension.GAS_RATE:
        drift = max(_CUTOFF_SM3_D / tag.unit.to_base(1.0, basis), tag.cutoff or 0)
        values = np.where((values < 0) & (values >= -drift), 0.0, values)
    base = tag.unit.to_base(values, basis)
    is_possible = (base >= term.possible.low) & (base <= term.possible.high)
    return Series(series.at, np.where(is_possible, values, np.nan))


def roll_up(series: dict[str, Series], tags: dict[str, Tag], zone: ZoneInfo, basis: Basis) -> Days:
    """Both dictionaries are by quantity. A day has a reading only if its gas rate is known."""
    newest = max(int(each.at[-1]) for each in series.values())
    first = local_date(min(int(each.at[0]) for each in series.values()), zone)
    midnights = _midnights(first, local_date(newest, zone), zone)
    rate = hold(series["gas_rate"], tags["gas_rate"].hold_h, midnights, newest)
    spans = _Spans(midnights, rate)
    rates = rate.at(spans.start)[0]
    cutoffs = _cutoffs(spans, rates, tags["gas_rate"], basis)
    flowing = rates > cutoffs[spans.day]
    known, on, length = spans.total(np.isfinite(rates)), spans.total(flowing), np.diff(midnights)

    means = {"gas_rate": np.nan_to_num(spans.mean(flowing, rates))}
    for name in series.keys() - {"gas_rate"}:
        held = hold(series[name], tags[name].hold_h, midnights, max(newest, int(rate.end[-1])))
        is_rate = TERMS[name].dimension in _RATES
        means[name] = _mean(held, rate, midnights, cutoffs, on > 0, is_rate)

    kept = ((on > 0) | (known >= _LEAST_TO_CALL_SHUT_IN)).nonzero()[0]
    return Days(
        [first + timedelta(days=day) for day in kept.tolist()],
        on[kept] / known[kept] * length[kept] / HOUR,
        known[kept] / length[kept],
        {name: values[kept] for name, values in means.items()},
        *_cut_days(rate, midnights, zone),
    )


@lru_cache(maxsize=64)
def _midnights(first: date, last: date, zone: ZoneInfo) -> Times:
    days = (first + timedelta(days=n) for n in range((last - first).days + 2))
    return np.array([microseconds(datetime.combine(day, time(), zone)) for day in days])


def _cutoffs(spans: _Spans, rates: Floats, tag: Tag, basis: Basis) -> Floats:
    """For each day, the rate up to which a meter is taken to read noise on a closed well."""
    floor = _CUTOFF_SM3_D / tag.unit.to_base(1.0, basis)
    usual = spans.mean(rates > floor, rates)
    if tag.cutoff is not None:
        return np.full_like(usual, tag.cutoff)
    return np.fmax(floor, _CUTOFF_SHARE * usual)


def _mean(
    held: Held, rate: Held, midnights: Times, cutoffs: Floats, flowed: Mask, is_rate: bool
) -> Floats:
    """While flowing. On a day without flow, a pressure is that of the whole day."""
    spans = _Spans(midnights, rate, held)
    values, sampled = held.at(spans.start)
    cutoff = cutoffs[spans.day]
    flowing = rate.at(spans.start)[0] > cutoff
    while_flowing = spans.mean(flowing, values)
    if is_rate:
        return while_flowing
    # A shut-in pressure must not be carried into the flow that follows, if there is any other.
    was_shut = (rate.at(sampled)[0] <= cutoff) & (rate.at(sampled + _SAME_SCAN)[0] <= cutoff)
    best = spans.mean(flowing & ~was_shut, values)
    whole_day = spans.mean(np.ones_like(flowing), values)
    return np.where(flowed, np.where(np.isnan(best), while_flowing, best), whole_day)


def _cut_days(rate: Held, midnights: Times, zone: ZoneInfo) -> tuple[date | None, date | None]:
    """The days of the first and last samples, unless those lie within a step of midnight."""
    start, end = int(rate.start[0]), int(rate.end[-1])
    step = min(int(rate.end[0]) - start, HOUR)
    late = start - midnights[np.searchsorted(midnights, start, side="right") - 1]
    early = midnights[min(int(np.searchsorted(midnights, end)), len(midnights) - 1)] - end
    return (
        local_date(start, zone) if late >= step else None,
        local_date(end, zone) if early > _SAME_SCAN else None,
    )

"""Roll each well's samples up to days, together with those that earlier uploads stored."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from liqload.service.ingest.cells.timestamps import DAY, day_of
from liqload.service.ingest.historian import joining
from liqload.service.ingest.historian.daily_means import DailyMeans, as_rates_in_range, days_of
from liqload.service.ingest.historian.holding import looks_compressed
from liqload.service.ingest.historian.joining import FindEarlier
from liqload.service.ingest.historian.samples import Samples, Series
from liqload.service.ingest.historian.tag_map import Tag, TagMap
from liqload.service.ingest.historian.totalisers import not_a_totaliser
from liqload.service.ingest.readings_file import Packet
from liqload.service.language.errors import InputError
from liqload.service.language.times import Calendar
from liqload.service.language.units import ReferenceConditions

_SAMPLES_AT_ONCE = 1_000_000
_ONE_DAY = timedelta(days=1)


class Store(NamedTuple):
    """The database lookups that are needed to roll samples up into days.

    scored_days: which of some days of a well have a reading whose samples are not kept.
    earlier: finds the kept samples. It is None for a source that gives whole days again.
    mark: how far the kept samples had got when the roll-up began.
    """

    scored_days: Callable[[str, Collection[date]], set[date]]
    earlier: FindEarlier | None = None
    mark: int = 0


@dataclass
class RollUp:
    """Turns tag samples into each well's daily means, and keeps counts for the report.

    new_packets: by tag, the samples that the store does not have yet.
    held: the wells that are left out, because one of their tags is in doubt.
    """

    tags: TagMap
    calendar: Calendar
    reference: ReferenceConditions
    store: Store | None
    counts: Counter[str] = field(default_factory=Counter)
    without_rate: list[str] = field(default_factory=list)
    held: dict[str, InputError] = field(default_factory=dict)
    compressed: list[str] = field(default_factory=list)
    new_packets: dict[str, list[Packet]] = field(default_factory=dict)

    def wells(self, samples: Samples) -> Iterator[tuple[str, DailyMeans]]:
        names = list(self.tags.wells)
        size = max(len(names) * _SAMPLES_AT_ONCE // (len(samples) + 1), 1)
        for start in range(0, len(names), size):
            group = {name: self.tags.wells[name] for name in names[start : start + size]}
            numbers = {self.tags.number(t.name) for tags in group.values() for t in tags.values()}
            found = samples.of(numbers)
            for well, tags in group.items():
                own = {q: found.get(self.tags.number(tag.name)) for q, tag in tags.items()}
                if not (new := {quantity: each for quantity, each in own.items() if each}):
                    continue
                doubts = [samples.doubts.get(self.tags.number(tags[q].name)) for q in new]
                doubts += [not_a_totaliser(new[q], tags[q]) for q in new]
                if doubt := next(filter(None, doubts), None):
                    self.held[well] = doubt
                elif days := self._well(tags, new):
                    self.counts["rolled up"] += len(days.dates)
                    yield well, self._without_cut_days(well, days)
                else:
                    self.without_rate.append(well)

    def _well(self, tags: dict[str, Tag], new: dict[str, Series]) -> DailyMeans | None:
        for quantity, series in new.items():
            tag = tags[quantity]
            lost = np.isnan(as_rates_in_range(series, tag, self.calendar, self.reference).values)
            if not tag.unit.is_volume:
                self.counts["impossible"] += int((lost & ~np.isnan(series.values)).sum())
            if quantity == "gas_rate" and tag.is_linear is None and looks_compressed(series):
                self.compressed.append(tag.name)
        if self.store and self.store.earlier:
            return self._joined(tags, new, self.store.earlier)
        return self._days(tags, new)

    def _days(self, tags: dict[str, Tag], samples: dict[str, Series]) -> DailyMeans | None:
        if "gas_rate" not in samples:
            return None
        usable = {
            quantity: as_rates_in_range(series, tags[quantity], self.calendar, self.reference)
            for quantity, series in samples.items()
        }
        return days_of(usable, tags, self.calendar, self.reference)

    def _joined(
        self, tags: dict[str, Tag], new: dict[str, Series], find: FindEarlier
    ) -> DailyMeans | None:
        first = min(int(each.at[0]) for each in new.values())
        last = max(int(each.at[-1]) for each in new.values())
        reach = math.ceil(max(tag.hold_h for tag in tags.values()) / 24) + 1
        earlier = find({tag.key for tag in tags.values()}, first // DAY, last // DAY, reach)
        parts = defaultdict(list)
        for packet in earlier.packets:
            parts[packet.tag].append(joining.unpacked(packet))
        # A sample beyond the days that are wanted stands for all the later ones.
        beyond = Series(np.array([(last // DAY + 2 * reach + 1) * DAY]), np.array([np.nan]))
        for key in earlier.going_on:
            parts[key].append(beyond)
        old = {q: joining.joined(parts[tag.key]) for q, tag in tags.items() if parts[tag.key]}
        for quantity, series in new.items():
            key, news = tags[quantity].key, joining.news(series, old.get(quantity))
            self.new_packets[key] = list(joining.packets_of(key, news))

        both = {q: joining.joined([each[q] for each in (old, new) if q in each]) for q in old | new}
        days, before = self._days(tags, both), self._days(tags, old)
        if days is None or before is None:
            return days
        own = day_of(first, self.calendar), day_of(last, self.calendar)
        edges = (earlier.first_day, last // DAY + reach)
        start, end = (day_of(each * DAY, self.calendar) for each in edges)
        changed = {day for day, *_ in set(days.rows()) - set(before.rows()) if start <= day <= end}
        return days.only(lambda day: own[0] <= day <= own[1] or day in changed)

    def _without_cut_days(self, well: str, days: DailyMeans) -> DailyMeans:
        """Drop a first or last day that the samples only partly cover, if more was once known."""
        cut = set()
        for day, is_first in ((days.starts_late, True), (days.ends_early, False)):
            if self.store and day and day in days.dates:
                held = self.store.scored_days(well, [day - _ONE_DAY, day, day + _ONE_DAY])
                is_inside = day + _ONE_DAY in held or (is_first and day - _ONE_DAY in held)
                cut |= {day} if day in held and is_inside else set()
        self.counts["cut off"] += len(cut)
        return days.only(lambda day: day not in cut)

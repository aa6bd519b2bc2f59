"""Conclude everything about some wells afresh, from the readings that stand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, tzinfo
from statistics import median_low
from typing import Any, NamedTuple, get_args

import numpy as np

from liqload.service.following.follower import Follower
from liqload.service.following.sample import Sample, samples_of
from liqload.service.following.suspects import Doubt
from liqload.service.language.times import local_day, local_start, now
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells

_EARLY_READINGS = 365


class StoredReading(NamedTuple):
    """A fact, as it was given. From `is_current` on, the fields are what was last concluded."""

    id: int
    well: str
    time: date | None
    as_of: datetime
    slot: int | None
    kind: Kind
    given: dict[str, Any]
    flags: list[str]
    run_id: int | None = None
    row: int | None = None
    stands: bool = True
    is_accepted: bool = False
    is_current: bool = False
    prediction_id: int | None = None
    basis: int | None = None
    reason: str | None = None

    def place(self, zone: tzinfo) -> tuple[str, float | None, int | None]:
        """Readings with the same place correct each other."""
        if self.time:
            return self.well, local_start(self.time, zone).timestamp(), None
        return self.well, None, self.slot or self.id


def score_stored(
    stored: Sequence[StoredReading], scorer: Scorer, wells: Wells
) -> Iterator[tuple[list[StoredReading], Scored]]:
    """The readings of each kind with their results, keeping the flags that they were read with."""
    for kind in get_args(Kind):
        if alike := [each for each in stored if each.kind == kind]:
            readings = Readings.of(kind, [Record(r.well, r.time, r.given) for r in alike])
            for flag in {flag for each in alike for flag in each.flags}:
                readings.findings.flag(flag, np.array([flag in each.flags for each in alike]))
            yield alike, scorer.score(readings, wells)


@dataclass
class Replay:
    """Readings are named by id.

    `current` is the reading that holds at each place, and `counted` those of them that the well's
    state rests on: not doubted, and not dated ahead. `wakes` says when the first of those is due.
    """

    followers: dict[str, Follower] = field(default_factory=dict)
    counted: dict[str, list[Sample]] = field(default_factory=dict)
    current: set[int] = field(default_factory=set)
    doubts: dict[int, Doubt] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)
    wakes: dict[str, datetime] = field(default_factory=dict)


def replay(
    names: Iterable[str], stored: Sequence[StoredReading], scorer: Scorer, wells: Wells
) -> Replay:
    found, zone = Replay(), scorer.settings.zone
    by_well: dict[str, dict[object, list[Sample]]] = {name: defaultdict(list) for name in names}
    for readings, scored in score_stored([r for r in stored if r.stands], scorer, wells):
        ids, arrivals = [r.id for r in readings], [r.as_of for r in readings]
        samples = samples_of(scored, ids, arrivals, zone)
        for index, (reading, sample) in enumerate(zip(readings, samples, strict=True)):
            if rejection := scored.rejections.get(index):
                found.problems[reading.id] = rejection.reason
            else:
                by_well[reading.well][reading.place(zone)].append(
                    sample._replace(is_accepted=True) if reading.is_accepted else sample
                )

    today = local_day(now(), zone).toordinal()
    for name, by_time in by_well.items():
        in_order = sorted(by_time.values())
        follower = Follower(scorer.settings.confirm_readings, usual=_usual(in_order))
        found.followers[name] = follower
        counted = found.counted[name] = []
        for rivals in in_order:
            rivals.sort(key=lambda sample: -sample.reading_id)
            chosen = rivals[0]
            if chosen.day > today:
                found.wakes.setdefault(name, local_start(date.fromordinal(chosen.day), zone))
            # A correction that is doubted leaves the reading before it in force.
            for sample in rivals if chosen.day <= today else ():
                if doubt := follower.append(sample):
                    found.doubts[sample.reading_id] = doubt
                else:
                    counted.append(chosen := sample)
                    break
            found.current.add(chosen.reading_id)
    return found


def _usual(in_order: list[list[Sample]]) -> tuple[float, float] | None:
    """The median gas rate and pressure early in a well's history, as they were first given."""
    first_given = map(min, in_order[:_EARLY_READINGS])
    levels = [
        (each.gas_rate, each.pressure) for each in first_given if each.gas_rate and each.pressure
    ]
    if not levels:
        return None
    rates, pressures = zip(*levels, strict=True)
    return median_low(rates), median_low(pressures)

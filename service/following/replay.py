"""Conclude everything about some wells afresh, from the readings that stand."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, tzinfo
from typing import Any, NamedTuple, get_args

import numpy as np

from liqload.service.following.sample import Sample, samples_of
from liqload.service.following.sifting import Sifted, sift
from liqload.service.language.times import local_day, local_start, now
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells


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


class Replay(NamedTuple):
    """`problems` say, by id, why a reading that stands cannot be scored."""

    wells: dict[str, Sifted]
    problems: dict[int, str]


def replay(
    names: Iterable[str], stored: Sequence[StoredReading], scorer: Scorer, wells: Wells
) -> Replay:
    zone, problems = scorer.settings.zone, {}
    places: dict[str, dict[object, list[Sample]]] = {name: defaultdict(list) for name in names}
    for readings, scored in score_stored([r for r in stored if r.stands], scorer, wells):
        ids, arrivals = [r.id for r in readings], [r.as_of for r in readings]
        samples = samples_of(scored, ids, arrivals, zone)
        for index, (reading, sample) in enumerate(zip(readings, samples, strict=True)):
            if rejection := scored.rejections.get(index):
                problems[reading.id] = rejection.reason
            else:
                sample = sample._replace(is_accepted=True) if reading.is_accepted else sample
                rivals = places[reading.well][reading.place(zone)]
                insort(rivals, sample, key=lambda each: each.reading_id)
    today = local_day(now(), zone).toordinal()
    return Replay({name: sift(each.values(), today) for name, each in places.items()}, problems)

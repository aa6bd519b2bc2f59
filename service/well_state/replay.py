"""Score all of some wells' stored readings again, and pick those that count."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple, get_args

import numpy as np

from liqload.service.language.times import Calendar
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells
from liqload.service.well_state.sample import Sample, samples_of
from liqload.service.well_state.selection import Selection, select_readings


class StoredReading(NamedTuple):
    """A stored reading, as it was given. The fields from `is_current` on were worked out later."""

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

    def place(self, calendar: Calendar) -> tuple[str, float | None, int | None]:
        """Return a key for the well and time. Readings that share it correct each other."""
        if self.time:
            return self.well, calendar.start_of(self.time).timestamp(), None
        return self.well, None, self.slot or self.id


def score_stored(
    stored: Sequence[StoredReading], scorer: Scorer, wells: Wells
) -> Iterator[tuple[list[StoredReading], Scored]]:
    """Score stored readings again, keeping their flags. Yield each kind with its results."""
    for kind in get_args(Kind):
        if alike := [each for each in stored if each.kind == kind]:
            readings = Readings.of(kind, [Record(r.well, r.time, r.given) for r in alike])
            for flag in {flag for each in alike for flag in each.flags}:
                readings.findings.flag(flag, np.array([flag in each.flags for each in alike]))
            yield alike, scorer.score(readings, wells)


class Replay(NamedTuple):
    """The readings that count for each well, and by id why any others cannot be scored."""

    wells: dict[str, Selection]
    problems: dict[int, str]


def replay(
    names: Iterable[str], stored: Sequence[StoredReading], scorer: Scorer, wells: Wells
) -> Replay:
    """Score stored readings again, and pick those from which each well's state is built."""
    calendar, problems = scorer.settings.calendar, {}
    places: dict[str, dict[object, list[Sample]]] = {name: defaultdict(list) for name in names}
    for readings, scored in score_stored([r for r in stored if r.stands], scorer, wells):
        ids, arrivals = [r.id for r in readings], [r.as_of for r in readings]
        samples = samples_of(scored, ids, arrivals, calendar)
        for index, (reading, sample) in enumerate(zip(readings, samples, strict=True)):
            if rejection := scored.rejections.get(index):
                problems[reading.id] = rejection.reason
            else:
                sample = sample._replace(is_accepted=True) if reading.is_accepted else sample
                versions = places[reading.well][reading.place(calendar)]
                insort(versions, sample, key=lambda each: each.reading_id)
    today = calendar.today().toordinal()
    return Replay(
        {name: select_readings(each.values(), today) for name, each in places.items()}, problems
    )

"""Group scored readings by well, to build each well's history without a database.

Samples stay in columns until their well is reviewed, so they are small and cheap to send to
another process.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.well.grid import Indices
from liqload.service.advice.history import History
from liqload.service.language.errors import InputError
from liqload.service.language.times import Calendar, now
from liqload.service.scoring.scored import Scored
from liqload.service.well_state.daily_series import daily_series
from liqload.service.well_state.sample import Sample, sample_columns, samples_in
from liqload.service.well_state.selection import Selection, select_readings

_GROUP_ROWS = 4000

# The rows that no history uses, listed by reason. They are numbered from 0, through all batches.
UnusedRows = dict[str, list[int]]


class Sampled(NamedTuple):
    """The columns of a batch's accepted rows, and the reason for each other row by position."""

    wells: list[str | None]
    columns: dict[str, NDArray[Any]]
    rejections: dict[int, str]

    @classmethod
    def of(cls, scored: Scored, calendar: Calendar) -> Self:
        """Keep what histories need, or raise `InputError` unless all are dated field readings."""
        size = len(scored)
        accepted = np.delete(np.arange(size), list(scored.rejections))
        columns = sample_columns(scored, range(size), [now()] * size, calendar)
        columns = {name: column[accepted] for name, column in columns.items()}
        if not (columns["is_dated"].all() and np.isfinite(columns["gas_rate"]).all()):
            raise InputError("a review needs field readings, each with its date", "time")
        wells = [scored.results.well[index] for index in accepted.tolist()]
        return cls(wells, columns, {at: why for at, (_, why) in sorted(scored.rejections.items())})


class Group(NamedTuple):
    """The scored readings of a few wells, one well after another. `sizes` counts each one's."""

    sizes: dict[str | None, int]
    columns: dict[str, NDArray[Any]]
    today: int

    def histories(self, unused_rows: UnusedRows) -> Iterator[History]:
        """Yield each well's history, and add the rows that it leaves out to `unused_rows`."""
        samples = iter(samples_in(self.columns))
        for well, size in self.sizes.items():
            by_time = defaultdict(list)
            for sample in islice(samples, size):
                by_time[sample.moment].append(sample)
            selection = select_readings(by_time.values(), self.today)
            for row, why in _left_out(by_time.values(), selection, self.today):
                unused_rows.setdefault(why, []).append(row)
            yield History.of(well, list(daily_series(selection.counted)), selection.suspects)


@dataclass
class Gathering:
    """Takes scored batches, and gives their readings back by well, in order of appearance."""

    calendar: Calendar
    unused_rows: UnusedRows = field(default_factory=dict)
    _rows: int = 0
    _numbers: dict[str | None, int] = field(default_factory=dict)
    _wells: list[Indices] = field(default_factory=list)
    _parts: dict[str, list[NDArray[Any]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, batch: Sampled) -> None:
        for index, reason in batch.rejections.items():
            self.unused_rows.setdefault(f"rejected: {reason}", []).append(self._rows + index)
        numbers = [self._numbers.setdefault(well, len(self._numbers)) for well in batch.wells]
        self._wells.append(np.array(numbers, dtype=np.intp))
        columns = batch.columns | {"reading_id": batch.columns["reading_id"] + self._rows}
        for name, column in columns.items():
            self._parts[name].append(column)
        self._rows += len(batch.wells) + len(batch.rejections)

    def groups(self) -> Iterator[Group]:
        """Yield the readings in groups of whole wells. This empties it, so call it only once."""
        if not self._numbers:
            return
        wells, today = np.concatenate(self._wells), self.calendar.today().toordinal()
        columns = {name: np.concatenate(self._parts.pop(name)) for name in list(self._parts)}
        order = wells.argsort(kind="stable")
        sizes: dict[str | None, int] = {}
        start = end = 0
        for well, size in zip(self._numbers, np.bincount(wells).tolist(), strict=True):
            sizes[well], end = size, end + size
            if end - start >= _GROUP_ROWS or end == len(order):
                rows = order[start:end]
                yield Group(sizes, {name: each[rows] for name, each in columns.items()}, today)
                sizes, start = {}, end


def histories_of(batches: Iterable[Scored], calendar: Calendar) -> Iterator[History]:
    """Yield each well's history, without using child processes."""
    gathering = Gathering(calendar)
    for scored in batches:
        gathering.add(Sampled.of(scored, calendar))
    for group in gathering.groups():
        yield from group.histories(gathering.unused_rows)


def _left_out(
    by_time: Iterable[list[Sample]], selection: Selection, today: int
) -> Iterator[tuple[int, str]]:
    """Yield the number of each row that a well's history does not use, with the reason."""
    totals = {each.day for each in selection.counted if each.is_total}
    counted = {e.reading_id for e in selection.counted if e.is_total or e.day not in totals}
    for sample in (each for at in by_time for each in at if each.reading_id not in counted):
        if doubt := selection.doubts.get(sample.reading_id):
            why = f"set aside as suspect: {doubt.reason}"
        elif sample.day > today:
            why = "not used, being dated in the future"
        elif sample.reading_id in selection.current:
            why = "not used, since another row gives the whole day's total"
        else:
            why = "replaced by a later row with the same well and time"
        yield sample.reading_id, why

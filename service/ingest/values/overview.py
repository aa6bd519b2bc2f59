"""A table's wells, times and a few numbers as whole columns, for checks that span many rows."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.cells.time_parsing import DayNumber, Month
from liqload.service.ingest.columns.chunks import Chunk
from liqload.service.ingest.columns.sheet import Sheet
from liqload.service.scoring.readings import Findings, Rejection

_FLOWING_PRESSURES = ("wellhead_pressure", "tubing_pressure", "casing_pressure")


class Overview:
    """A whole table's wells, times and main numbers, as arrays with one entry for each row.

    Checks that span many rows read it, and write their corrections to it.

    well: a number for each well's name.
    day: the time, as a date's ordinal or a day number, with its fraction; NaN where there is none.
    is_month: the row's time names a month and no day.
    pressure_name: the column that most likely has the flowing pressure.
    period: the hours that the row covers, or NaN. It `is_sure` where other rows show it.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, size = sheet, sheet.row_count
        self.well = np.zeros(size, dtype=np.int32)
        self.day, self.period = np.full((2, size), np.nan)
        self.is_month, self.is_sure, self.is_volume = np.zeros((3, size), dtype=bool)
        self.has_blank_pressure = np.zeros(size, dtype=bool)
        self.pressure_name = next((n for n in _FLOWING_PRESSURES if n in sheet.columns), None)
        self._corrected: set[str] = set()
        self._findings = Findings(size)
        names = {"gas_rate", "hours_on", "hours_down", self.pressure_name}
        self._numbers = {name: np.empty(size) for name in sheet.number_readers if name in names}
        codes: dict[str | None, int] = {}
        for chunk in sheet.chunks():
            if "well" in chunk.cells:
                wells = chunk.text("well")
                self.well[chunk.span] = [codes.setdefault(name, len(codes)) for name in wells]
            self._add_times(chunk)
            self._add_numbers(chunk, self._numbers)

    def number(self, name: str | None) -> Floats:
        """Return the named input's value in every row, in base units, with NaN where missing.

        The first use of a column may read the whole table again.
        """
        if name not in self.sheet.number_readers:
            return np.broadcast_to(np.nan, self.day.shape)
        if name not in self._numbers:
            self._numbers[name] = np.empty_like(self.day)
            for chunk in self.sheet.chunks():
                self._add_numbers(chunk, {name: self._numbers[name]})
        return self._numbers[name]

    def wells(self) -> Iterator[Indices]:
        """Yield, for each well, the indices of its dated rows, sorted by time and then
        file order.
        """
        for rows in self._rows_by_well:
            if len(dated := rows[~np.isnan(self.day[rows])]):
                yield dated

    def correct(self, name: str, rows: Indices, values: Floats | float, flag: str) -> None:
        """Replace an input's values in the given rows of a table, and flag the rows."""
        self.number(name)[rows] = values
        self._corrected.add(name)
        self._findings.flags.setdefault(flag, np.zeros(len(self.day), dtype=bool))[rows] = True

    def reject(self, rows: Indices, field: str, reason: str) -> None:
        """Mark the given rows as rejected, with a reason, and leave them out of later checks."""
        self.day[rows] = np.nan
        for row in rows.tolist():
            self._findings.rejections.setdefault(row, Rejection(field, reason))

    def apply(self, chunk: Chunk, numbers: dict[str, Numbers], findings: Findings) -> None:
        """Apply the corrections, flags and rejections from the whole-table checks to one block of
        rows that is about to be scored.
        """
        span, rejections = chunk.span, self._findings.rejections
        for name in self._corrected & numbers.keys():
            numbers[name] = numbers[name]._replace(values=self._numbers[name][span].copy())
        for flag, where in self._findings.flags.items():
            findings.flag(flag, where[span])
        for row in range(span.start, span.stop) if rejections else ():
            if row in rejections:
                findings.rejections.setdefault(row - span.start, rejections[row])

    @cached_property
    def _rows_by_well(self) -> list[Indices]:
        order = np.lexsort((self.day, self.well))
        return np.split(order, np.diff(self.well[order]).nonzero()[0] + 1)

    def _add_times(self, chunk: Chunk) -> None:
        times = self.sheet.read_times(chunk, "time")
        days = {time: _day(time) for time in set(times)}
        self.day[chunk.span] = list(map(days.__getitem__, times))
        self.day[chunk.span][list(chunk.problems)] = np.nan
        if Month in (kinds := list(map(type, times))):
            self.is_month[chunk.span] = [kind is Month for kind in kinds]

    def _add_numbers(self, chunk: Chunk, columns: dict[str, Floats]) -> None:
        for name, column in columns.items():
            read = self.sheet.number_readers[name].read(chunk.cells[name])
            column[chunk.span] = read.values
            if name == "gas_rate":
                self.is_volume[chunk.span] = read.is_volume
            elif name == self.pressure_name:
                self.has_blank_pressure[chunk.span] = np.isnan(read.values)
                self.has_blank_pressure[chunk.span][list(read.unreadable)] = False
            elif name.startswith("hours") and read.is_relative.any():
                # As if each row were a day, which is all that the checks need of a percentage.
                column[chunk.span] *= np.where(read.is_relative, 24, 1)


def last_of_each_time(overview: Overview, rows: Indices) -> tuple[Indices, Indices]:
    """Reduce a well's time-sorted rows to the last one at each distinct time, and return those
    with, for every original row, the position of the one that stands for it.
    """
    is_last = np.append(np.diff(overview.day[rows]) > 0, True)[: len(rows)]
    return rows[is_last], np.cumsum(is_last) - is_last


def stretches(where: Mask) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each run of true values."""
    edges = np.diff(where, prepend=False, append=False).nonzero()[0].tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def _day(time: object) -> float:
    """Convert a time to a number of days, with its fraction, or to NaN if it is not a time.

    Local clock time is used, so that the first of a month is the first in any zone.
    """
    if isinstance(time, datetime):
        return time.toordinal() + (time.hour * 3600 + time.minute * 60 + time.second) / 86_400
    if isinstance(time, date):
        return time.toordinal()
    return time if isinstance(time, DayNumber) else np.nan

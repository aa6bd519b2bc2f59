"""A table's wells, times and a few numbers as whole columns, for checks that span many rows."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.cells.time_parsing import DayNumber
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.opening.grid import Chunk
from liqload.service.ingest.reading.sheet import chunks_of, read_times
from liqload.service.scoring.readings import Findings, Rejection

_FLOWING_PRESSURES = ("wellhead_pressure", "tubing_pressure", "casing_pressure")


class Overview:
    """A whole table's wells, times and main numbers, as arrays with one entry for each row.

    Checks that span many rows read it, and write their corrections to it.

    well: a number for each well's name.
    day: the time, as a date's ordinal or a day number, with its fraction; NaN where there is none.
    months: the months in the period that the time names, as 2025-Q1 does, or else 0.
    pressure_name: the column that most likely has the flowing pressure.
    end: the row's `period_end`, in the form of `day`.
    period: the hours that the row covers, or NaN. It `is_sure` unless it is only likely.
    """

    def __init__(self, layout: Layout) -> None:
        self.layout, self._parsed, size = layout, layout.grid.parsed, layout.grid.row_count
        self.pressure_name = next((n for n in _FLOWING_PRESSURES if n in layout.columns), None)
        if "day" not in self._parsed:
            self._parse_main_columns()
        self.well, self.months = self._parsed["well"], self._parsed["months"]
        self.end: Floats = self._parsed.get("period_end", self._parsed["day"])
        self.is_volume: Mask = self._parsed["is_volume"]
        self.has_blank_pressure: Mask = self._parsed["has_blank_pressure"]
        self.day: Floats = self._parsed["day"].copy()
        self.period, self.is_sure = np.full(size, np.nan), np.zeros(size, dtype=bool)
        self._corrected: dict[str, Floats] = {}
        self._findings = Findings(size)
        for rows, need in layout.held:
            self.reject(rows, need.field or "row", f"held back: {need.message}")

    def number(self, name: str | None) -> Floats:
        if not name or name not in self.layout.numbers:
            return np.broadcast_to(np.nan, self.day.shape)
        if name not in self._parsed:
            self._parsed[name] = np.empty_like(self.day)
            for chunk in chunks_of(self.layout):
                self._parse_numbers(chunk, name)
        return self._corrected[name] if name in self._corrected else self._parsed[name]

    def wells(self) -> Iterator[Indices]:
        """Yield each well's dated rows, in order of time and then of the file."""
        for rows in self.rows_by_well:
            if len(dated := rows[~np.isnan(self.day[rows])]):
                yield dated

    def correct(self, name: str, rows: Indices, values: Floats | float, flag: str) -> None:
        if name not in self._corrected:
            self._corrected[name] = self.number(name).copy()
        self._corrected[name][rows] = values
        self._findings.flags.setdefault(flag, np.zeros(len(self.day), dtype=bool))[rows] = True

    def reject(self, rows: Indices, field: str, reason: str) -> None:
        """Reject some rows, and leave them out of later checks."""
        self.day[rows] = np.nan
        for row in rows.tolist():
            self._findings.rejections.setdefault(row, Rejection(field, reason))

    def apply(self, chunk: Chunk, numbers: dict[str, Numbers], findings: Findings) -> None:
        span, rejections = chunk.span, self._findings.rejections
        for name, values in self._corrected.items():
            numbers[name] = numbers[name]._replace(values=values[span].copy())
        for flag, where in self._findings.flags.items():
            findings.flag(flag, where[span])
        for row in range(span.start, span.stop) if rejections else ():
            if row in rejections:
                findings.rejections.setdefault(row - span.start, rejections[row])

    @cached_property
    def rows_by_well(self) -> list[Indices]:
        order = np.lexsort((self.day, self.well))
        return np.split(order, np.diff(self.well[order]).nonzero()[0] + 1)

    def _parse_main_columns(self) -> None:
        layout, parsed, size = self.layout, self._parsed, self.layout.grid.row_count
        names = layout.numbers.keys() & {"gas_rate", "hours_on", "hours_down", self.pressure_name}
        times = {"day": "time"} | {name: name for name in layout.columns.keys() & {"period_end"}}
        parsed |= {name: np.empty(size) for name in (*names, *times)}
        parsed |= {name: np.zeros(size, dtype=bool) for name in ("is_volume", "has_blank_pressure")}
        parsed |= {"well": np.zeros(size, dtype=np.int32), "months": np.zeros(size, dtype=np.int8)}
        codes: dict[str | None, int] = {}
        for chunk in chunks_of(layout):
            parsed["well"][chunk.span] = [
                codes.setdefault(n, len(codes)) for n in chunk.text("well")
            ]
            for key, name in times.items():
                moments = read_times(layout, chunk, name)
                days = {time: _day(time) for time in set(moments)}
                parsed[key][chunk.span] = list(map(days.__getitem__, moments))
                if key == "day" and not set(map(type, moments)) <= {date, datetime}:
                    parsed["months"][chunk.span] = [getattr(t, "months", 0) for t in moments]
            parsed["day"][chunk.span][list(chunk.problems)] = np.nan
            for name in names:
                self._parse_numbers(chunk, name)

    def _parse_numbers(self, chunk: Chunk, name: str) -> None:
        read, parsed = self.layout.numbers[name].read(chunk.cells[name]), self._parsed
        parsed[name][chunk.span] = read.values
        if name == "gas_rate":
            parsed["is_volume"][chunk.span] = read.is_volume
        elif name == self.pressure_name:
            parsed["has_blank_pressure"][chunk.span] = np.isnan(read.values)
            parsed["has_blank_pressure"][chunk.span][list(read.unreadable)] = False
        elif name.startswith("hours") and read.is_relative.any():
            # As if each row were a day, which is all that the checks need of a percentage.
            parsed[name][chunk.span] *= np.where(read.is_relative, 24, 1)


def last_of_each_time(overview: Overview, rows: Indices) -> tuple[Indices, Indices]:
    """Return the last of a well's rows at each time, and which of those stands for each row."""
    is_last = np.append(np.diff(overview.day[rows]) > 0, True)[: len(rows)]
    return rows[is_last], np.cumsum(is_last) - is_last


def stretches(where: Mask) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each run of true values."""
    edges = np.diff(where, prepend=False, append=False).nonzero()[0].tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def _day(time: object) -> float:
    """Return a time in days, or NaN. It is local, so a month's first is the first in any zone."""
    if isinstance(time, datetime):
        return time.toordinal() + (time.hour * 3600 + time.minute * 60 + time.second) / 86_400
    if isinstance(time, date):
        return time.toordinal()
    return time if isinstance(time, DayNumber) else np.nan

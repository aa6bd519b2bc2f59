"""The period that each row covers, which decides what its volume or its hours can mean."""

from array import array
from calendar import monthrange
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.amounts import LONGEST_DAY_H, Periods
from liqload.service.ingest.sheet import Chunk, Sheet
from liqload.service.ingest.times import DayNumber

_Well = str | None
_MONTH = -1.0  # stands for a month's hours until the row's own month is looked up
_PART_DAY_H = 20


class _Series(NamedTuple):
    """One well's rows in order of time. Days are ordinals or day numbers, with their fractions."""

    days: Floats
    gas: Floats
    hours_on: Floats


@dataclass
class Spacing:
    """By well, one period for all of its rows or one for each of its days.

    The other fields are what the spacing shows of the file's columns.
    """

    periods: dict[_Well, float | dict[float, float]] = field(default_factory=dict)
    lone_wells: set[_Well] = field(default_factory=set)
    usual_gap_days: float | None = None
    hours_count_up: bool = False
    hours_overflow: bool = False
    rates_follow_hours: bool = False

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        wells, spacing = _series(sheet), cls()
        for well, series in wells.items():
            if len(series.days) > 1:
                hours = _periods(series)
                is_even = (hours == hours[0]).all()
                spacing.periods[well] = (
                    hours[0]
                    if is_even
                    else dict(zip(series.days.tolist(), hours.tolist(), strict=True))
                )
        if gaps := [np.median(np.diff(each.days)) for each in wells.values() if len(each.days) > 1]:
            spacing.usual_gap_days = float(np.median(gaps))
        for well in wells.keys() - spacing.periods.keys():
            spacing.periods[well] = spacing._of_lone_row(wells[well].days[0])
            spacing.lone_wells.add(well)
        spacing._judge_columns(
            [
                s
                for w, s in wells.items()
                if spacing.periods[w] == 24 and w not in spacing.lone_wells
            ]
        )
        return spacing

    @property
    def is_known(self) -> bool:
        """For any row at all."""
        each = (p.values() if isinstance(p, dict) else [p] for p in self.periods.values())
        return any(period == period for periods in each for period in periods)

    def of_rows(self, sheet: Sheet, chunk: Chunk) -> Periods:
        hours, is_sure = [], []
        for well, day in _wells_and_days(sheet, chunk):
            period = self.periods.get(well, np.nan) if day is not None else np.nan
            hours.append(period.get(day or 0, np.nan) if isinstance(period, dict) else period)
            is_sure.append(well not in self.lone_wells)
        return Periods(np.array(hours), np.array(is_sure))

    def _of_lone_row(self, day: float) -> float:
        """It goes with the rest of the file. With no rest, a date in mid-month is a day's."""
        gap = self.usual_gap_days
        if gap is None:
            return 24 if _is_mid_month(day) else np.nan
        if 28 <= gap <= 31 and not _is_mid_month(day):
            return _month_hours(day)
        return 24 if abs(gap - 1) <= 0.25 else np.nan

    def _judge_columns(self, daily: list[_Series]) -> None:
        if not daily:
            return
        hours = np.concatenate([each.hours_on for each in daily])
        self.hours_overflow = bool(np.sum(hours > LONGEST_DAY_H) > np.sum(hours > 0) / 2)
        steps = np.concatenate([np.diff(each.hours_on) for each in daily])
        self.hours_count_up = bool(
            self.hours_overflow and not (steps < 0).any() and np.mean(steps > 0) > 0.5
        )
        # Near 0 where a rate is the flowing rate, and near 1 where it is averaged over the day.
        shares = []
        for _, gas, on in daily:
            is_whole, is_part = (on >= 23) & (gas > 0), (on > 0) & (on <= _PART_DAY_H) & (gas > 0)
            if is_whole.any() and is_part.any():
                usual = np.interp(is_part.nonzero()[0], is_whole.nonzero()[0], gas[is_whole])
                shares += (np.log(gas[is_part] / usual) / np.log(on[is_part] / 24)).tolist()
        self.rates_follow_hours = bool(shares) and np.median(shares) > 0.6


def _series(sheet: Sheet) -> dict[_Well, _Series]:
    cells: dict[_Well, array[float]] = defaultdict(lambda: array("d"))
    for chunk in sheet.chunks():
        gas, on, down = (
            sheet.number_readers[name].read(chunk.cells[name]).values
            if name in sheet.number_readers
            else np.full(len(chunk.rows), np.nan)
            for name in ("gas_rate", "hours_on", "hours_down")
        )
        rows = zip(
            _wells_and_days(sheet, chunk),
            gas.tolist(),
            np.where(np.isnan(on), 24 - down, on).tolist(),
            strict=True,
        )
        for (well, day), rate, hours in rows:
            if day is not None:
                cells[well].extend((day, rate, hours))
    tables = {well: np.frombuffer(values).reshape(-1, 3) for well, values in cells.items()}
    return {
        well: _Series(*t[np.unique(t[:, 0], return_index=True)[1]].T) for well, t in tables.items()
    }


def _periods(series: _Series) -> Floats:
    """A row covers the gap before it or the one after. Where those differ, its gas tells which."""
    kinds = _kinds_of_gap(series.days)
    if (kinds == 24).all():
        return np.full(len(series.days), 24.0)
    before, after = np.append(np.nan, kinds), np.append(kinds, np.nan)
    for each in (before, after):
        each[each == _MONTH] = [_month_hours(day) for day in series.days[each == _MONTH]]
    hours = np.where(np.isnan(before), after, before)
    is_torn = np.abs(before - after) > 0
    is_plain = ~np.isnan(hours) & ~is_torn & (series.gas > 0)
    plain, log_rates = is_plain.nonzero()[0], np.log(series.gas[is_plain] / hours[is_plain])
    for row in is_torn.nonzero()[0]:
        choices, at = np.array([before[row], after[row]]), np.searchsorted(plain, row)
        if series.gas[row] > 0 and len(plain):
            usual = np.median(log_rates[max(at - 3, 0) : at + 3])
            hours[row] = choices[np.argmin(np.abs(np.log(series.gas[row] / choices) - usual))]
        else:
            hours[row] = np.nan
    # A row among missing ones is like the rest of its well's, if they are all alike.
    if len(cadences := set(kinds[kinds > 0].tolist())) == 1:
        could_be_a_month = (np.fmin(*_gaps_around(series.days)) >= 28) & ~np.array(
            list(map(_is_mid_month, series.days))
        )
        hours[np.isnan(before) & np.isnan(after) & ~could_be_a_month] = cadences.pop()
    return hours


def _kinds_of_gap(days: Floats) -> Floats:
    """Each gap as a period in hours, or NaN where it only shows that rows are missing."""
    gaps = np.diff(days)
    kinds = np.where(np.abs(gaps - 1) <= 0.25, 24.0, np.nan)
    for at in ((gaps >= 27.9) & (gaps <= 31.1)).nonzero()[0]:
        first, second = (date.fromordinal(max(int(day), 1)) for day in days[at : at + 2])
        if first.day == second.day or not any(map(_is_mid_month, days[at : at + 2])):
            kinds[at] = _MONTH
    minutes = np.where(gaps < 0.75, np.rint(gaps * 1440), 0)
    short = minutes[minutes > 0]
    # Three like gaps running are a cadence, and so is the shortest that divides a day.
    running = minutes[2:][(minutes[2:] == minutes[1:-1]) & (minutes[2:] == minutes[:-2])]
    for cadence in {
        *running.tolist(),
        *short[1440 % short == 0].min(initial=1e9, keepdims=True).tolist(),
    }:
        if cadence:
            kinds[minutes == cadence] = cadence / 60
    return kinds


def _gaps_around(days: Floats) -> tuple[Floats, Floats]:
    gaps = np.diff(days)
    return np.append(np.nan, gaps), np.append(gaps, np.nan)


def _wells_and_days(sheet: Sheet, chunk: Chunk) -> list[tuple[_Well, float | None]]:
    moments = sheet.read_times(chunk, "time")
    days = {moment: _day(moment) for moment in set(moments)}
    wells = chunk.text("well") if "well" in chunk.cells else [None] * len(moments)
    return list(zip(wells, map(days.__getitem__, moments), strict=True))


def _day(moment: object) -> float | None:
    """By the clock on the wall, so that the first of a month is the first wherever it is."""
    if isinstance(moment, datetime):
        return (
            moment.toordinal() + (moment.hour * 3600 + moment.minute * 60 + moment.second) / 86_400
        )
    if isinstance(moment, date):
        return moment.toordinal()
    return moment if isinstance(moment, DayNumber) else None


def _month_hours(ordinal: float) -> float:
    day = date.fromordinal(max(int(ordinal), 1))
    return 24.0 * monthrange(day.year, day.month)[1]


def _is_mid_month(ordinal: float) -> bool:
    """A date that no monthly report carries."""
    day = date.fromordinal(max(int(ordinal), 1))
    return 1 < day.day < monthrange(day.year, day.month)[1]

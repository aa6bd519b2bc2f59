"""Whether rows are a day apart, which decides what a volume or a count of hours can mean."""

from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Self

import numpy as np

from liqload.models.limits import Mask
from liqload.service.ingest.sheet import Chunk, Sheet
from liqload.service.ingest.times import DayNumber

_MONTH_DAYS = 28
_Well = str | None


@dataclass
class Spacing:
    """`doubt` says why no row can be taken for a day's, where that is so.

    A well with a single row goes with the rest of the file.
    """

    doubt: str | None = None
    is_daily: dict[_Well, bool] = field(default_factory=dict)
    monthly_rows: set[tuple[_Well, float | None]] = field(default_factory=set)

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        by_well: dict[_Well, array[float]] = defaultdict(lambda: array("d"))
        for chunk in sheet.chunks():
            for well, day in _wells_and_days(sheet, chunk):
                if day is not None:
                    by_well[well].append(day)

        spacing, usual_gaps = cls(), []
        for well, seen in by_well.items():
            days = np.unique(seen)
            if (gaps := np.diff(days)).size:
                # A missing day here and there is usual.
                usual_gaps.append(np.quantile(gaps, 0.25, method="lower"))
                spacing.is_daily[well] = abs(usual_gaps[-1] - 1) <= 0.25
                alone = np.minimum(np.append(gaps, np.inf), np.append(np.inf, gaps)) >= _MONTH_DAYS
                spacing.monthly_rows |= {
                    (well, d) for d in days[alone].tolist() if not _is_mid_month(d)
                }
        if usual_gaps and not any(spacing.is_daily.values()):
            usual = float(np.median(usual_gaps))
            spacing.doubt = "monthly" if _MONTH_DAYS <= usual <= 31 else f"{usual:.3g} days apart"
        elif not usual_gaps and not any(_is_mid_month(seen[0]) for seen in by_well.values()):
            spacing.doubt = "not known to be daily"
        return spacing

    def daily_rows(self, sheet: Sheet, chunk: Chunk) -> tuple[Mask, Mask]:
        """Rows that may be taken for a day's, and those among them that certainly are."""
        verdicts = [
            False if self.doubt or row in self.monthly_rows else self.is_daily.get(row[0])
            for row in _wells_and_days(sheet, chunk)
        ]
        return np.array([v is None or v for v in verdicts]), np.array(list(map(bool, verdicts)))


def _wells_and_days(sheet: Sheet, chunk: Chunk) -> list[tuple[_Well, float | None]]:
    moments = sheet.read_times(chunk, "time")
    days = {moment: _day(moment) for moment in set(moments)}
    wells = chunk.text("well") if "well" in chunk.cells else [None] * len(moments)
    return list(zip(wells, map(days.__getitem__, moments), strict=True))


def _day(moment: object) -> float | None:
    if isinstance(moment, datetime):
        return moment.toordinal() + moment.hour / 24 + moment.minute / 1440
    if isinstance(moment, date):
        return moment.toordinal()
    return moment if isinstance(moment, DayNumber) else None


def _is_mid_month(ordinal: float) -> bool:
    """A date that no monthly report carries."""
    day = date.fromordinal(max(int(ordinal), 1))
    return day.day != 1 and (day + timedelta(days=1)).day != 1

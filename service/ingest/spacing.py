"""Whether each well's rows are a day apart, which decides what a bare volume means."""

from array import array
from collections import defaultdict
from datetime import date, datetime, timedelta

import numpy as np

from liqload.service.errors import InputError
from liqload.service.ingest.sheet import Sheet
from liqload.service.ingest.times import DayNumber

_FIX = "add a column of hours or days on, or declare daily volumes with --volumes daily"


def irregular_wells(sheet: Sheet, must_be_daily: bool) -> set[str | None] | None:
    """The wells whose rows are not daily; None if nothing shows that any are."""
    by_well = _days_by_well(sheet)
    gaps = {well: gap for well, days in by_well.items() if (gap := np.diff(np.unique(days))).size}
    # A missing day here and there is usual; one adjacent pair in a monthly file is not enough.
    irregular = {
        well for well, gap in gaps.items() if abs(np.quantile(gap, 0.25, method="lower") - 1) > 0.25
    }
    if len(irregular) < len(gaps):
        return irregular
    if gaps:
        usual = float(np.median(np.concatenate(list(gaps.values()))))
        cause = "monthly" if 28 <= usual <= 31 else f"{usual:.3g} days apart"
    elif any(_is_mid_month(day) for seen in by_well.values() for day in seen):
        return set()  # one row for each well, on a date that no monthly report carries
    else:
        cause = "not known to be daily"
    if must_be_daily:
        raise InputError(
            f"the rows give volumes and are {cause}, so the flowing rate is unknown; {_FIX}",
            "volumes",
        )
    return None


def _days_by_well(sheet: Sheet) -> dict[str | None, "array[float]"]:
    by_well: dict[str | None, array[float]] = defaultdict(lambda: array("d"))
    for chunk in sheet.chunks():
        moments = sheet.read_times(chunk, "time")
        days = {moment: _day(moment) for moment in set(moments)}
        wells = chunk.text("well") if "well" in chunk.cells else [None] * len(chunk.rows)
        for well, moment in zip(wells, moments, strict=True):
            if (day := days[moment]) is not None:
                by_well[well].append(day)
    return by_well


def _day(moment: object) -> float | None:
    if isinstance(moment, datetime):
        return moment.toordinal() + moment.hour / 24 + moment.minute / 1440
    if isinstance(moment, date):
        return moment.toordinal()
    return moment if isinstance(moment, DayNumber) else None


def _is_mid_month(ordinal: float) -> bool:
    day = date.fromordinal(max(int(ordinal), 1))
    return day.day != 1 and (day + timedelta(days=1)).day != 1

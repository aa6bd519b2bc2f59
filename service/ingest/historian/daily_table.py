"""Lay out wells' daily means as a table of readings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from liqload.service.ingest.cells.headers import Meaning
from liqload.service.ingest.cells.numbers import NumberReader
from liqload.service.ingest.cells.time_parsing import TimeReader
from liqload.service.ingest.historian.daily_means import DailyMeans
from liqload.service.ingest.historian.roll_up import RollUp
from liqload.service.ingest.layout import Column, Layout
from liqload.service.ingest.opening.grid import Grid
from liqload.service.ingest.opening.table import Row, Table
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import Unit
from liqload.service.language.vocabulary import TERMS


def daily_layout(
    wells: Mapping[str, DailyMeans], roll_up: RollUp, options: ReadOptions, zone: ZoneInfo
) -> Layout:
    """Return a row for each well and day, in its tags' unit, or the base unit if they differ."""
    tags, reference, units = roll_up.tags, roll_up.reference, dict[str, set[Unit]]()
    for tag in tags.tags:
        units.setdefault(tag.quantity, set()).add(replace(tag.unit, is_volume=False))

    def column(well: str, name: str) -> list[float]:
        values = wells[well].means.get(name, np.full(len(wells[well].dates), np.nan))
        if len(units[name]) > 1 and name in tags.wells[well]:
            values = tags.wells[well][name].unit.to_base(values, reference)
        # Rounded, so that the same day rolled up again is not taken for a correction.
        return [float(f"{value:.8g}") for value in values.tolist()]

    def rows() -> Iterator[Row]:
        for well, days in wells.items():
            columns = [np.round(days.hours_on, 6).tolist(), *(column(well, n) for n in units)]
            yield from ([well, *row] for row in zip(days.dates, *columns, strict=True))

    names = ["well", "time", "hours_on", *units]
    own = {name: next(iter(each)) for name, each in units.items() if len(each) == 1}
    return Layout(
        Grid(Table(rows), names, 0),
        ReadOptions(period="day", gas_includes_lift=options.gas_includes_lift),
        zone,
        {name: Column(at, name, Meaning(name, None, 0)) for at, name in enumerate(names)},
        {
            name: NumberReader(name, dimension, own.get(name, Unit(1)), reference)
            for name in names
            if (dimension := TERMS[name].dimension)
        },
        {"time": TimeReader(None, zone)},
        is_checked=True,
    )

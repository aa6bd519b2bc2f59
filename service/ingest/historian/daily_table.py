"""Lay out wells' daily means as a table like an operator's daily report."""

from collections.abc import Iterator, Mapping

import numpy as np

from liqload.service.ingest.historian.daily_means import DailyMeans
from liqload.service.ingest.historian.tag_map import Tag, TagMap
from liqload.service.ingest.opening.table import Row, Table
from liqload.service.language.units import ReferenceConditions
from liqload.service.language.vocabulary import TERMS
from liqload.service.scoring.rows import as_list


def daily_table(
    wells: Mapping[str, DailyMeans], tags: TagMap, reference: ReferenceConditions
) -> Table:
    """Return a table of wells' daily means, with one row for each well and day.

    A column keeps its tags' unit. If they have several, it is in the base unit.
    """
    by_quantity: dict[str, list[Tag]] = {}
    for tag in tags.tags:
        by_quantity.setdefault(tag.quantity, []).append(tag)
    mixed = {name for name, each in by_quantity.items() if len({t.unit for t in each}) > 1}
    headers = [
        f"{name} ({TERMS[name].dimension if name in mixed else each[0].rate_unit_text})"
        for name, each in by_quantity.items()
    ]

    def column(well: str, name: str) -> list[float | None]:
        days = wells[well]
        if (values := days.means.get(name)) is None:
            return [None] * len(days.dates)
        if name in mixed:
            values = tags.wells[well][name].unit.to_base(values, reference)
        # Rounded, so that the same day rolled up again is not taken for a correction.
        return [None if value != value else float(f"{value:.8g}") for value in values.tolist()]

    def rows() -> Iterator[Row]:
        yield ["Well", "Date", "Hours on", *headers]
        for well, days in wells.items():
            hours = as_list(np.round(days.hours_on, 6))
            columns = [column(well, name) for name in by_quantity]
            for row in zip(days.dates, hours, *columns, strict=True):
                yield [well, *row]

    return Table(rows, decimal=".", is_rolled_up=True)

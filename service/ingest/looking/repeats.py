"""Find the column that tells apart rows with one well and time: a zone, a filing or a well."""

from dataclasses import replace

import numpy as np

from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.header_words import ideas_in
from liqload.service.ingest.layout import Column, Doubt, Layout
from liqload.service.ingest.looking.wells import names_wells
from liqload.service.ingest.reading.overview import Overview
from liqload.service.ingest.reading.shared_times import filing_order, groups_of
from liqload.service.language import questions
from liqload.service.language.answers import COLUMN
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.spellings import Spellings

_SAME_PRESSURE = 1.05
_MOST_ZONES = 8
_GROUPS_LOOKED_AT = 2000


def with_repeats(
    overview: Overview, unread: list[Column], spellings: Spellings
) -> tuple[Layout, list[Doubt]]:
    layout, gas = overview.layout, overview.number("gas_rate")
    every = [rows for rows in groups_of(overview) if len(set(gas[rows].tolist())) > 1]
    if not (every and unread):
        return layout, []
    groups, found, doubtful = every[:_GROUPS_LOOKED_AT], dict[str, Column](), []
    places, latest = [each.position for each in unread], 0.0
    fetched = layout.grid.texts_at(places, np.concatenate(groups).tolist())
    for column, texts in zip(unread, fetched, strict=True):
        labels = [frozenset(texts[row] for row in rows.tolist()) for rows in groups]
        apart = [each for each, rows in zip(labels, groups, strict=True) if len(each) == len(rows)]
        ideas = ideas_in(column.header, spellings)
        if "filing" in ideas and "zone" not in ideas and any(len(each) > 1 for each in labels):
            # A date says more than a revision's number, and that more than a mark.
            if (rank := 1 + np.max(list(filing_order(texts, layout).values()))) > latest:
                found["filing"], latest = column.holding("filing"), rank
        elif len(apart) < len(groups) / 2 or ("revision" in ideas and "zone" not in ideas):
            continue
        elif "zone" in ideas and _share_a_pressure(overview, groups):
            found.setdefault("zone", column.holding("zone"))
        elif "zone" in ideas or names_wells(column) or _are_labels(apart, texts):
            doubtful.append(column)
    columns = {**found, **layout.columns}
    notes = {f"'{each.header}'": _NOTES[name] for name, each in columns.items() if name in _NOTES}
    layout = replace(layout, columns=columns).found(notes)
    if not doubtful or "zone" in columns:
        return layout, []
    return layout, [Doubt(np.concatenate(every), _ask(layout, max(doubtful, key=names_wells)))]


_NOTES = {"zone": "names zones, which are added up", "filing": "shows which filing is the later"}


def _share_a_pressure(overview: Overview, groups: list[Indices]) -> bool:
    pressure = overview.number(overview.pressure_name)
    each = (pressure[rows] for rows in groups)
    return not any(np.fmax.reduce(p) > _SAME_PRESSURE * np.fmin.reduce(p) for p in each)


def _are_labels(apart: list[frozenset[str]], texts: dict[int, str]) -> bool:
    """Return whether texts come again from day to day, as a measured value would not."""
    is_label = len(set(apart)) <= len(apart) / 2 and max(map(len, apart)) <= _MOST_ZONES
    return is_label and (len(apart) > 3 or any(text[:1].isalpha() for text in texts.values()))


def _ask(layout: Layout, column: Column) -> Need:
    header, well = column.header, layout.columns.get("well")
    as_wells = f"{column_option(well.header, 'well')} " if well and not names_wells(column) else ""
    answers = [f"{header}={name}" for name in ("zone", "well", "ignore")]
    return Need(
        f"some rows have the same well and time, and column '{header}' tells them apart. If they "
        f"are zones that share one tubing, add them up with {column_option(header, 'zone')}. "
        f"If each has its own tubing, give {as_wells}{column_option(header, 'well')}. "
        f"To keep only the later row, give {column_option(header, 'ignore')}",
        "zone",
        question=questions.of_option(
            f"'{header}' tells apart rows with one well and time. What does it name?",
            COLUMN,
            answers[::2] if as_wells else answers,
        ),
    )

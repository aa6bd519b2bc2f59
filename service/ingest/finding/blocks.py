"""Read a table that is laid out in blocks, each headed by the name of its well."""

import re
from collections.abc import Iterator
from dataclasses import replace

from liqload.service.ingest.cells.headers import Meaning, recognise
from liqload.service.ingest.finding.table_layout import Column, KnownWells, Layout
from liqload.service.ingest.opening.table import BadRow, Row, as_text
from liqload.service.language.spellings import Spellings

_HEADER = "(heading)"
_MOST_CELLS = 6


def with_headings(layout: Layout, spellings: Spellings, known: KnownWells) -> Layout | None:
    """Add a well column to a table whose rows come in blocks, each under a heading that names its
    well. Returns the new layout, or None if there are no such headings.
    """
    is_spaced = layout.table.notes.get("separator") == "space"
    own_rows = range(layout.first_header_row, layout.first_data_row)
    labelled, bare, repeated = {}, {}, set()
    for number, row in enumerate(layout.table.rows()):
        cells = _filled(row)
        if number in own_rows:
            repeated.add(cells)
        elif isinstance(row, BadRow) or cells in repeated or not 0 < len(cells) <= _MOST_CELLS:
            continue
        elif name := _labelled(cells, is_spaced, spellings):
            labelled[number] = name
        elif len(cells) == 1 and re.search(r"[^\W\d]", cells[0]):
            bare[number] = cells[0]

    shorter = {name: _without_label(name, spellings) for name in bare.values()}
    wells = known({*shorter, *shorter.values()}) if bare and not labelled else ()
    # A title is no heading, but once the table has begun, a name that we do not know may be one.
    headings = labelled or {
        number: name if name in wells else shorter[name]
        for number, name in bare.items()
        if wells and (name in wells or shorter[name] in wells or number > layout.first_header_row)
    }
    if not headings:
        return None
    width = len(layout.header)

    def rows() -> Iterator[Row]:
        well = None
        for number, row in enumerate(layout.table.rows()):
            well = headings.get(number, well)
            if number < layout.first_data_row or isinstance(row, BadRow):
                yield row
            elif number not in headings and (cells := _filled(row)) and cells not in repeated:
                yield [*[*row, *[None] * width][:width], well, *row[width:]]

    widened = replace(
        layout, table=replace(layout.table, rows=rows), header=[*layout.header, _HEADER]
    )
    return widened.reading("well", Column(width, _HEADER, Meaning("well", None, 0)))


def _filled(row: Row) -> tuple[str, ...]:
    return tuple(text for text in map(as_text, row) if text.strip("-="))


def _labelled(cells: tuple[str, ...], is_spaced: bool, spellings: Spellings) -> str | None:
    """Return the well's name from a heading such as "Well: A-1" or "*NAME 'A-1'", or None.

    The label and the name may also be in two cells.
    """
    first, *rest = [" ".join(cells)] if is_spaced else cells
    if first[0].isdigit():
        return None
    found = re.fullmatch(r"(\*\w+)\s+(.+)|(.+?)\s*[:：=]\s*(.*)", first)
    label, name = (found[1] or found[3], found[2] or found[4]) if found else (first, "")
    if not name and rest and (found or len(rest) == 1):
        name = rest[0]
    meaning = recognise(label, spellings) if name else None
    return name.strip("'\" ") if meaning and meaning.name == "well" else None


def _without_label(text: str, spellings: Spellings) -> str:
    label, _, name = text.partition(" ")
    meaning = recognise(label, spellings)
    return name if name and meaning and meaning.name == "well" else text

"""Work out what names each row's well: one column, several together, or a heading above it."""

import re
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from liqload.service.ingest.cells.header_words import words_of
from liqload.service.ingest.cells.headers import Meaning, recognise
from liqload.service.ingest.layout import Column, Doubt, Layout
from liqload.service.ingest.looking.draft import Draft, KnownWells
from liqload.service.ingest.opening.table import BadRow, as_text
from liqload.service.ingest.reading.shapes import Headings, filled
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.spellings import Spellings

_IDENTIFIER = re.compile(r"\b(permit|api|uwi|licen[cs]e|lease|farm|file)\b")
_API_PARTS = (r"\b(state|st)\b", r"\b(county|cnty|co)\b", r"\b(well|seq|sequence|unique)\b")
_HEADER = "(heading)"
_MOST_CELLS = 6


def settle_well(draft: Draft, known: KnownWells = lambda names: ()) -> Draft:
    named = draft.candidates.get("well", [])
    chosen = sorted(each for each in named if each.meaning.rank < 0)
    if parts := chosen or ([] if named and named[0].meaning.rank < 50 else _api_parts(draft)):
        joined = [each.holding("well") for each in parts if parts[1:]]
        return draft.reading("well", parts[0]).changed(parts=(*draft.parts, *joined))
    if not named or known(set(draft.texts(named[0]))):
        return draft
    # A permit number that the wells file uses beats a well number that it does not.
    others = filter(names_wells, draft.unread)
    found = [each for each in (*named[1:], *others) if known(set(draft.texts(each)))]
    return draft.reading("well", found[0]) if found else draft


def names_wells(column: Column) -> bool:
    return bool(_IDENTIFIER.search(" ".join(words_of(column.header))))


def _api_parts(draft: Draft) -> list[Column]:
    columns = [*draft.unread, *draft.candidates.get("well", ())]
    words = {each: " ".join(words_of(each.header)) for each in columns}
    of_api = [c for c in columns if "api" in words[c] and all(map(str.isdecimal, draft.texts(c)))]
    parts = [[each for each in of_api if re.search(part, words[each])] for part in _API_PARTS]
    return [each[0] for each in parts] if all(len(each) == 1 for each in parts) else []


def merged_wells(layout: Layout, others: list[Column]) -> list[Doubt]:
    """Return the rows whose name covers several wells, as 1 does in Smith 1 and Jones 1."""
    doubts = []
    for other in others:
        well = layout.columns["well"]
        places, pairs = (well.position, other.position), set[tuple[str | None, ...]]()
        for chunk in layout.grid.chunks(places):
            pairs.update(filter(all, zip(*map(chunk.text, places), strict=True)))
        if shared := {name for name, count in Counter(p[0] for p in pairs).items() if count > 1}:
            chunks = layout.grid.chunks(places)
            rows = [name in shared for chunk in chunks for name in chunk.text(well.position)]
            message = (
                f"{well.header} '{min(map(as_text, shared))}' has more than one {other.header}; "
                f"join them with {column_option(well.header, 'well')} "
                f"{column_option(other.header, 'well')}, or give only the one that names the well"
            )
            doubts.append(Doubt(np.flatnonzero(rows), Need(message, "well")))
    return doubts


def with_headings(draft: Draft, spellings: Spellings, known: KnownWells) -> Draft | None:
    is_spaced = draft.table.notes.get("separator") == "space"
    own_rows = range(draft.first_header_row, draft.first_data_row)
    labelled, bare, repeated = {}, {}, set()
    for number, row in enumerate(draft.table.rows()):
        cells = filled(row)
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
        if wells and (name in wells or shorter[name] in wells or number > draft.first_header_row)
    }
    if not headings:
        return None
    shape = Headings(len(draft.header), draft.first_data_row, headings, repeated)
    table = replace(draft.table, rows=partial(shape.rows, draft.table))
    widened = replace(draft, table=table, header=[*draft.header, _HEADER])
    return widened.reading("well", Column(shape.width, _HEADER, Meaning("well", None, 0)))


def _labelled(cells: tuple[str, ...], is_spaced: bool, spellings: Spellings) -> str | None:
    """Return the well's name from a heading such as "Well: A-1" or "*NAME 'A-1'", or None."""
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

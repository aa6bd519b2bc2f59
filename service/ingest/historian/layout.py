"""Find a table of samples in a file: its header, and which column holds what."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import PurePath
from typing import NamedTuple

from liqload.service.ingest.headers import recognise
from liqload.service.ingest.historian.tag_map import SEARCHED_ROWS, TAG_HEADERS, TagMap, folded
from liqload.service.ingest.table import Cell, Table, as_text, is_filled
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions

_CHUNK_ROWS = 100_000
_CHUNK_CELLS = 500_000
# Best first.
_HEADERS = {
    "tag": (*TAG_HEADERS, "item", "itemid", "name"),
    "value": ("value", "val", "tagvalue", "pointvalue", "numericvalue", "floatvalue", "pv"),
    "quality": ("opcquality", "quality", "dataquality", "qualitycode", "qual", "isgood", "status"),
    "unit": ("unit", "units", "uom", "engunits", "engineeringunits"),
}
_TIME_HEADERS = re.compile(r"(utc|local|sample|event|source|t)?(date)?(and)?(time|timestamp|stamp)")


class Chunk(NamedTuple):
    """Data rows are numbered from 1. `overlong` are the positions of rows with too many cells."""

    first_row: int
    columns: list[Sequence[Cell]]
    overlong: list[int]


@dataclass(frozen=True)
class TagLayout:
    """`values` gives each column of values with its tag, or None where a column names the tags."""

    table: Table
    header: list[str]
    first_data_row: int
    places: dict[str, int]
    values: dict[int, str | None]

    @property
    def is_utc(self) -> bool:
        return "utc" in self.header[self.places["time"]].lower()

    def chunks(self) -> Iterator[Chunk]:
        rows = filter(is_filled, islice(self.table.rows(), self.first_data_row, None))
        width, first = len(self.header), 1
        while block := list(islice(rows, min(_CHUNK_ROWS, _CHUNK_CELLS // width + 1))):
            overlong = []
            if max(map(len, block)) > width:
                overlong = [i for i, row in enumerate(block) if any(map(as_text, row[width:]))]
            columns: list[Sequence[Cell]] = list(islice(zip_longest(*block), width))
            yield Chunk(first, columns + [[None] * len(block)] * (width - len(columns)), overlong)
            first += len(block)


def find_layouts(
    tables: list[Table], file_name: str, tags: TagMap, options: ReadOptions
) -> list[TagLayout]:
    """One for each sheet that holds samples; for text, that of the first separator that fits."""
    found: dict[str | None, TagLayout] = {}
    wanted = (options.sheet or "").strip().casefold()
    for table in tables:
        if table.sheet in found or (wanted and (table.sheet or wanted).casefold() != wanted):
            continue
        if layout := _layout(table, _own_tag(table, file_name, tags), tags, options):
            found[table.sheet] = layout
    if not found:
        raise InputError(
            "found no tag samples: the header must name Tag, Timestamp and Value, or a time and "
            "a value in a file that is named after its tag. Leave out --tags for other readings",
            "tags",
        )
    return list(found.values())


def holds_samples(tables: list[Table]) -> bool:
    """Whether a header names a time and a value, as a historian's does, and no gas rate."""
    return any(
        {"time", "value"} <= _places(header, ReadOptions()).keys()
        and not any(each and each.name == "gas_rate" for each in map(recognise, header))
        for table in tables
        for header in _head(table)
    )


def _head(table: Table) -> list[list[str]]:
    head: list[list[str]] = []
    with suppress(InputError):  # another separator may split it
        head.extend([as_text(cell) for cell in row] for row in islice(table.rows(), SEARCHED_ROWS))
    return head


def _own_tag(table: Table, file_name: str, tags: TagMap) -> str:
    path = PurePath(file_name.replace("\\", "/"))
    names = [table.sheet or path.stem, path.name, path.stem]
    return next((name for name in names if tags.number(name) >= 0), path.stem)


def _layout(table: Table, own_tag: str, tags: TagMap, options: ReadOptions) -> TagLayout | None:
    head = _head(table)
    for number, header in enumerate(head):
        places = _places(header, options)
        if "time" in places and (values := _values(header, places, own_tag, tags)):
            return TagLayout(table, header, number + 1, places, values)
    first = next(filter(any, head), [])
    is_bare = len(first) in (2, 3) and re.search(r"\d:\d\d|^\d{10}", first[0])
    if is_bare and tags.number(own_tag) >= 0:  # a tag's own file may have no header
        header = ["time", "value", "quality"][: len(first)]
        return TagLayout(table, header, 0, _places(header, options), {1: own_tag})
    return None


def _values(
    header: list[str], places: dict[str, int], own_tag: str, tags: TagMap
) -> dict[int, str | None]:
    if {"tag", "value"} <= places.keys():
        return {places["value"]: None}
    if named := {at: text for at, text in enumerate(header) if tags.number(text) >= 0}:
        return dict(named)
    if "value" in places:
        return {places["value"]: own_tag}
    others = [at for at, text in enumerate(header) if text and at not in places.values()]
    if len(others) != 1:
        return {}
    if "tag" in places:
        return {others[0]: None}
    return {others[0]: own_tag if tags.number(own_tag) >= 0 else header[others[0]]}


def _places(header: list[str], options: ReadOptions) -> dict[str, int]:
    chosen = {folded(text): name.partition(":")[0] for text, name in options.columns.items()}
    keys = [folded(re.sub(r"[(\[].*", "", text)) for text in header]
    free = [at for at, text in enumerate(header) if folded(text) not in chosen]
    places = {}
    for role, spellings in _HEADERS.items():
        if found := [(spellings.index(keys[at]), at) for at in free if keys[at] in spellings]:
            places[role] = min(found)[1]
    times = [at for at, text in enumerate(header) if chosen.get(folded(text)) == "time"]
    times = times or [at for at in free if _is_time(header[at])]
    days = [at for at in times if keys[at] in ("date", "datum", "day")]
    clocks = [at for at in times if keys[at] == "time"]
    if days and clocks:
        return places | {"time": days[0], "clock": clocks[0]}
    times.sort(key=days.__contains__)
    return places | ({"time": times[0]} if times else {})


def _is_time(header: str) -> bool:
    if _TIME_HEADERS.fullmatch(re.sub(r"(utc|local)$", "", folded(header))):
        return True
    meaning = recognise(header) if header and not header[0].isdigit() else None
    return bool(meaning and meaning.name == "time")

"""Find a table of samples in a file: its header, and which column holds what."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import PurePath
from typing import NamedTuple

from liqload.service.ingest.cells.headers import recognise
from liqload.service.ingest.cells.time_parsing import as_clock
from liqload.service.ingest.historian.tag_map import SEARCHED_ROWS, TAG_HEADERS, TagMap, folded
from liqload.service.ingest.opening.table import Cell, Table, as_text, is_filled
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions

_CHUNK_ROWS = 100_000
_CHUNK_CELLS = 500_000
# Best first.
_HEADERS = {
    "tag": (*TAG_HEADERS, "item", "itemid", "name"),
    "value": ("value", "val", "tagvalue", "pointvalue", "numericvalue", "floatvalue", "pv"),
    "unit": ("unit", "units", "uom", "engunits", "engineeringunits"),
}
# Best first. A "Questionable" column counts as well as one of these.
_QUALITY_HEADERS = (
    *("opcquality", "dataintegrity", "statuscode", "hdaquality", "quality", "dataquality"),
    *("qualitycode", "qual", "isgood", "good", "status"),
)
_DOUBT_HEADERS = ("questionable", "isquestionable", "bad", "isbad")
_TIME_HEADERS = re.compile(r"(utc|local|sample|event|source|t)?(date)?(and)?(time|timestamp|stamp)")
_A_TIMESTAMP = re.compile(r"\d[-/.]\w+[-/.]\d+[ T]+\d\d?:\d\d")


class TimePlaces(NamedTuple):
    """The position of a column of timestamps, or those of a date and a time-of-day column."""

    date: int
    clock: int | None = None


class ValueColumn(NamedTuple):
    """A column of values, with the columns of its times and qualities.

    `tag` is None where another column names the tag of each row.
    """

    place: int
    tag: str | None
    time: TimePlaces
    qualities: tuple[int, ...]


class Chunk(NamedTuple):
    """A block of consecutive rows from a table of samples, held column by column.

    Data rows are numbered from 1. `overlong` are the positions of rows with too many cells.
    """

    first_row: int
    columns: list[Sequence[Cell]]
    overlong: list[int]


@dataclass(frozen=True)
class TagLayout:
    """A table of samples, with the position of each column that is read.

    `places` has its columns of tags and of units, if there are any.
    """

    table: Table
    header: list[str]
    first_data_row: int
    places: dict[str, int]
    values: list[ValueColumn]

    @property
    def roles(self) -> dict[int, str]:
        """Map the position of each used column to its role: tag, time, unit, quality or value, or
        "value of <tag>" for a column that holds only one tag's values.
        """
        roles = {at: role for role, at in self.places.items()}
        for each in self.values:
            roles |= {at: "time" for at in each.time if at is not None}
            roles |= dict.fromkeys(each.qualities, "quality")
            roles[each.place] = f"value of {each.tag}" if each.tag else "value"
        return roles

    def chunks(self) -> Iterator[Chunk]:
        """Yield the table's data rows a block at a time."""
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
    """Find the header row and the columns of each sheet that holds a historian's tag samples.

    A text file gives one, for the first separator that fits.
    """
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
            "a value in a file that is named after its tag. Name other headers with "
            f"{column_option('HEADER', 'tag')}, =time, =value and =quality, "
            "or leave out --tags for other readings",
            "tags",
        )
    return list(found.values())


def holds_samples(tables: list[Table]) -> bool:
    """Return whether a file looks like a historian export: it has a header row with a time and a
    value column, and no gas rate column.
    """
    return any(
        "value" in _places(header, ReadOptions())
        and any(map(_is_time, header))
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
        if layout := _under_header(table, header, head[number + 1 :], own_tag, tags, options):
            return replace(layout, first_data_row=number + 1)
    first = next(filter(any, head), [])
    is_bare = len(first) in (2, 3) and re.search(r"\d:\d\d|^\d{10}", first[0])
    if is_bare and tags.number(own_tag) >= 0:  # a tag's own file may have no header
        header = ["time", "value", "quality"][: len(first)]
        return _under_header(table, header, head, own_tag, tags, options)
    return None


def _under_header(
    table: Table,
    header: list[str],
    rows: list[list[str]],
    own_tag: str,
    tags: TagMap,
    options: ReadOptions,
) -> TagLayout | None:
    """Try one row as the header of a historian's table, and return which columns then hold the
    tags, times, values and qualities, or None if the row does not fit.
    """
    if any(map(_A_TIMESTAMP.search, header)):
        return None
    named = [_tag_and_role(text, tags) for text in header]
    words = [role for _, role in named]
    chosen = chosen_roles(header, options)
    free = [at for at in range(len(header)) if at not in chosen]
    places = _places(header, options)
    of_tags = {
        at: tag
        for at, (tag, role) in enumerate(named)
        if tag and at not in chosen and folded(role) in ("", *_HEADERS["value"])
    }
    times = [at for at in chosen if chosen[at] == "time"]
    times = times or [at for at in free if at not in of_tags and _is_time(words[at])]
    if len(of_tags) > 1:  # each tag may have its own times, under no header at all
        stamped = {at for row in rows[:5] for at, t in enumerate(row) if _A_TIMESTAMP.search(t)}
        times = sorted({*times, *stamped.intersection(free)})
    qualities = [at for at in chosen if chosen[at] == "quality"]
    qualities = qualities or [at for at in free if _key(words[at]) in _QUALITY_HEADERS]
    doubts = [at for at in free if _key(words[at]) in _DOUBT_HEADERS]
    taken = {*places.values(), *times, *qualities, *doubts}
    others = [at for at in free if header[at] and at not in taken]
    values = _value_tags(header, places, of_tags, others, own_tag, tags) if times else {}
    columns = []
    for at, tag in values.items():
        own = _beside(at, qualities, values)
        best = sorted(own, key=lambda each: _quality_rank(words[each]))[:1]
        time = _time_places(words, _beside(at, times, values) or times, rows)
        columns.append(ValueColumn(at, tag, time, (*best, *_beside(at, doubts, values))))
    places.pop("value", None)
    return TagLayout(table, header, 0, places, columns) if columns else None


def chosen_roles(header: list[str], options: ReadOptions) -> dict[int, str]:
    """Map column positions to the roles, such as tag or time, given to them with `--column`."""
    chosen = {folded(text): name.partition(":")[0] for text, name in options.columns.items()}
    return {at: chosen[key] for at, key in enumerate(map(folded, header)) if key in chosen}


def _tag_and_role(header: str, tags: TagMap) -> tuple[str | None, str]:
    """Split a header such as "FT101.PV Quality" into its tag, if it has one, and the rest."""
    if tags.number(header) >= 0:
        return header, ""
    parts = re.fullmatch(r"(.+?)[\s._:(\[-]+([A-Za-z]+)[)\]]?", header)
    return (parts[1], parts[2]) if parts and tags.number(parts[1]) >= 0 else (None, header)


def _value_tags(
    header: list[str],
    places: dict[str, int],
    of_tags: dict[int, str],
    others: list[int],
    own_tag: str,
    tags: TagMap,
) -> dict[int, str | None]:
    """Find a historian table's value columns, and map each one's position to its tag's name, or to
    None where a separate column names each row's tag.
    """
    if {"tag", "value"} <= places.keys():
        return {places["value"]: None}
    if of_tags:
        return dict(of_tags)
    if "value" in places:
        return {places["value"]: own_tag}
    if len(others) != 1:
        return {}
    if "tag" in places:
        return {others[0]: None}
    return {others[0]: own_tag if tags.number(own_tag) >= 0 else header[others[0]]}


def _beside(value: int, places: list[int], values: Collection[int]) -> list[int]:
    """Return which of a historian table's time or quality columns (`places`) belong to one column
    of values.

    A table has them for all of its values together, or for each on one side of it. That is the left
    if the first value has one on its left, and otherwise the right.
    """
    first, last = min(values), max(values)
    if not any(first < at < last for at in places):
        return places
    is_after = not any(at < first for at in places)
    side = sorted((at for at in places if (at > value) == is_after), key=lambda at: abs(at - value))
    return sorted(
        at for at in side if not any(min(at, side[0]) < v < max(at, side[0]) for v in values)
    )


def _time_places(words: list[str], times: list[int], rows: list[list[str]]) -> TimePlaces:
    def holds_clocks(at: int) -> bool:
        texts = [row[at] for row in rows if at < len(row) and row[at]]
        return bool(texts) and all(len(text) < 16 and as_clock(text) for text in texts)

    days = [at for at in times if _key(words[at]) in ("date", "datum", "day")]
    clocks = [at for at in times if holds_clocks(at) or (days and _key(words[at]) == "time")]
    dates = sorted((at for at in times if at not in clocks), key=days.__contains__)
    if dates and clocks:
        return TimePlaces((days or dates)[0], clocks[0])
    return TimePlaces((dates or times)[0])


def _quality_rank(header: str) -> int:
    return _QUALITY_HEADERS.index(_key(header)) if _key(header) in _QUALITY_HEADERS else 0


def _key(header: str) -> str:
    return folded(re.sub(r"[(\[].*", "", header))


def _places(header: list[str], options: ReadOptions) -> dict[str, int]:
    """Return the positions of the columns of tags, values and units."""
    chosen, keys, places = chosen_roles(header, options), list(map(_key, header)), {}
    for role, spellings in _HEADERS.items():
        found = [(-1, at) for at in chosen if chosen[at] == role]
        found += [
            (spellings.index(key), at)
            for at, key in enumerate(keys)
            if key in spellings and at not in chosen
        ]
        if found:
            places[role] = min(found)[1]
    return places


def _is_time(header: str) -> bool:
    if _TIME_HEADERS.fullmatch(re.sub(r"(utc|local)$", "", folded(header))):
        return True
    meaning = recognise(header) if header and not header[0].isdigit() else None
    return bool(meaning and meaning.name == "time")

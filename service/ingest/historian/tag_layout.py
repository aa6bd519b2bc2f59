"""Look at a historian's export, and return the layout of each table of samples in it."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import PurePath
from typing import NamedTuple

from liqload.service.ingest.cells.headers import Meaning, recognise
from liqload.service.ingest.cells.time_parsing import as_clock, counts_hours, join_clock
from liqload.service.ingest.historian.tag_map import TAG_HEADERS, UNIT_HEADERS, TagMap, key_in
from liqload.service.ingest.layout import Column
from liqload.service.ingest.looking.draft import Contents, Draft
from liqload.service.ingest.looking.header_row import chosen_sheet, find_drafts, head_of
from liqload.service.ingest.opening.grid import Chunk
from liqload.service.ingest.opening.table import Cell, Table, as_text
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import load_spellings

_CHUNK_ROWS, _CHUNK_CELLS = 100_000, 500_000
# Best first. A mark of doubt counts as well as one of quality.
_OF_SAMPLES = {
    "quality": (
        *("opcquality", "dataintegrity", "statuscode", "hdaquality", "quality", "dataquality"),
        *("qualitycode", "qual", "isgood", "good", "status"),
    ),
    "doubt": ("questionable", "isquestionable", "bad", "isbad"),
}
_HEADERS = _OF_SAMPLES | {
    "tag": (*TAG_HEADERS, "item", "itemid", "name"),
    "value": ("value", "val", "tagvalue", "pointvalue", "numericvalue", "floatvalue", "pv"),
    "unit": UNIT_HEADERS,
}
_TIME_HEADERS = re.compile(
    r"(utc|local|sample|event|source|t)?(date)?(and)?(time|timestamp|stamp)(utc|local)?"
)
_A_TIMESTAMP = re.compile(r"\d[-/.]\w+[-/.]\d+[ T]+\d\d?:\d\d")


class TimePlaces(NamedTuple):
    date: int
    clock: int | None = None

    def cells(self, chunk: Chunk) -> Sequence[Cell]:
        if self.clock is None:
            return chunk.cells[self.date]
        days, clocks = chunk.cells[self.date], chunk.cells[self.clock]
        in_hours = counts_hours(map(as_text, set(clocks)))
        return [join_clock(day, clock, in_hours) for day, clock in zip(days, clocks, strict=True)]


class ValueColumn(NamedTuple):
    """A column of values, with its times and qualities. With no `tag`, each row names its own."""

    place: int
    tag: str | None
    time: TimePlaces
    qualities: tuple[int, ...]


@dataclass(frozen=True)
class TagLayout:
    """A table of samples. `places` has its columns of tags and of units, if there are any."""

    draft: Draft
    places: dict[str, int]
    values: list[ValueColumn]

    @property
    def read(self) -> list[Column]:
        roles = {at: role for role, at in self.places.items()}
        for each in self.values:
            roles |= {at: "time" for at in each.time if at is not None}
            roles |= dict.fromkeys(each.qualities, "quality")
            roles[each.place] = f"value of {each.tag}" if each.tag else "value"
        return [Column(at, self.draft.header[at], Meaning(r, None, 0)) for at, r in roles.items()]

    def chunks(self) -> Iterator[Chunk]:
        return self.draft.grid.split(min(_CHUNK_ROWS, _CHUNK_CELLS // len(self.draft.header) + 1))


def find_layouts(
    tables: list[Table], file_name: str, tags: TagMap, options: ReadOptions
) -> list[TagLayout]:
    found: dict[str | None, TagLayout] = {}
    path = PurePath(file_name.replace("\\", "/"))
    for table in chosen_sheet(tables, options):
        names = [table.sheet or path.stem, path.name, path.stem]
        own_tag = next((name for name in names if tags.number(name) >= 0), path.stem)
        is_own = tags.number(own_tag) >= 0
        headed = _with_header(table, options) if is_own else table
        for draft in () if table.sheet in found else _drafts(headed, tags, options):
            if (layout := _layout(draft, own_tag, tags)).values:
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
    return any(
        {"time", "value"} <= draft.candidates.keys()
        and not any(each and each.name == "gas_rate" for each in map(recognise, draft.header))
        for table in tables
        for draft in _drafts(table, TagMap([]), ReadOptions())
    )


def _drafts(table: Table, tags: TagMap, options: ReadOptions) -> list[Draft]:
    roles = [*_HEADERS, "time", "own value"]
    contents = Contents("samples", roles, [["time"], ["value", "own value"]], partial(_role, tags))
    return find_drafts([table], [contents], options, load_spellings())


def _with_header(table: Table, options: ReadOptions) -> Table:
    first = next(filter(any, head_of(table, options)[0]), [])
    if len(first) not in (2, 3) or not re.search(r"\d:\d\d|^\d{10}", first[0]):
        return table
    header = ["time", "value", "quality"][: len(first)]
    return replace(table, rows=lambda: chain([header], table.rows()))


def _role(tags: TagMap, header: str) -> Meaning | None:
    """Return what a header names. A tag's own values have the tag in place of a unit."""
    if tags.number(header) >= 0:
        return Meaning("own value", header, 0)
    parts = re.fullmatch(r"(.+?)[\s._:(\[-]+([A-Za-z]+)[)\]]?", header)
    tag, words = parts.groups() if parts and tags.number(parts[1]) >= 0 else (None, header)
    if tag and key_in(words) in _HEADERS["value"]:
        return Meaning("own value", tag, 0)
    for role, spellings in (_OF_SAMPLES if tag else _HEADERS).items():
        if key_in(words) in spellings:
            return Meaning(role, None, spellings.index(key_in(words)))
    meaning = recognise(words) if words and not words[0].isdigit() else None
    is_time = _TIME_HEADERS.fullmatch(key_in(words)) or (meaning and meaning.name == "time")
    return Meaning("time", key_in(words), 0) if is_time else None


def _layout(draft: Draft, own_tag: str, tags: TagMap) -> TagLayout:
    def columns(role: str) -> dict[int, Meaning]:
        """Return the columns of a role, best first: the user's, or else those so headed."""
        found = {each.position: each.meaning for each in draft.candidates.get(role, ())}
        return {at: meaning for at, meaning in found.items() if meaning.rank < 0} or found

    places = {role: at for role in ("tag", "value", "unit") for at in list(columns(role))[:1]}
    times, qualities, unread = columns("time"), list(columns("quality")), draft.unread
    values = {at: meaning.unit for at, meaning in columns("own value").items()}
    if len(values) > 1:  # each tag may have its own times, under no header at all
        stamped = (c for c in unread if any(map(_A_TIMESTAMP.search, draft.texts(c)[:5])))
        times |= {each.position: each.meaning for each in stamped}
    others = [each for each in unread if each.header]
    if "value" in places and ("tag" in places or not values):
        values = {places["value"]: None if "tag" in places else own_tag}
    elif len(others) == 1 and not values:
        tag = own_tag if tags.number(own_tag) >= 0 else others[0].header
        values = {others[0].position: None if "tag" in places else tag}
    found = []
    for at, name in values.items() if times else ():
        best = sorted(_beside(at, qualities, values), key=qualities.index)[:1]
        own_times = {each: times[each] for each in sorted(_beside(at, times, values) or times)}
        marks = (*best, *_beside(at, columns("doubt"), values))
        found.append(ValueColumn(at, name, _time_places(draft, own_times), marks))
    return TagLayout(draft, {role: at for role, at in places.items() if role != "value"}, found)


def _beside(value: int, places: Collection[int], values: Collection[int]) -> list[int]:
    """Return which columns of times or qualities belong to one column of values.

    A table has them for all of its values together, or for each on one side of it. That is the left
    if the first value has one on its left, and otherwise the right.
    """
    first, last = min(values), max(values)
    if not any(first < at < last for at in places):
        return list(places)
    is_after = not any(at < first for at in places)
    side = sorted((at for at in places if (at > value) == is_after), key=lambda at: abs(at - value))
    return [at for at in side if not any(min(at, side[0]) < v < max(at, side[0]) for v in values)]


def _time_places(draft: Draft, times: dict[int, Meaning]) -> TimePlaces:
    def holds_clocks(at: int) -> bool:
        texts = list(filter(None, map(as_text, draft.sample[at][:50])))
        return bool(texts) and all(len(text) < 16 and as_clock(text) for text in texts)

    words = {at: each.unit or key_in(draft.header[at]) for at, each in times.items()}
    days = [at for at in times if words[at] in ("date", "datum", "day")]
    clocks = [at for at in times if holds_clocks(at) or (days and words[at] == "time")]
    dates = sorted((at for at in times if at not in clocks), key=days.__contains__)
    if dates and clocks:
        return TimePlaces((days or dates)[0], clocks[0])
    return TimePlaces(next(iter(dates or times)))

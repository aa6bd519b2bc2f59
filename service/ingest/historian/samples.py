"""Read tables of samples a part at a time, and keep twenty bytes of each sample."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.cells.numbers import NumberReader, NumberSurvey
from liqload.service.ingest.cells.time_parsing import TimeReader, TimeSurvey
from liqload.service.ingest.cells.timestamps import as_texts, read_timestamps
from liqload.service.ingest.historian import quality
from liqload.service.ingest.historian.tag_layout import TagLayout, ValueColumn
from liqload.service.ingest.historian.tag_map import TagMap
from liqload.service.ingest.layout import Report, report_of
from liqload.service.ingest.looking.formats import MARKS, ask_date_order, ask_decimal, decimal_mark
from liqload.service.ingest.opening.grid import Chunk
from liqload.service.ingest.opening.table import printable
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, UnclearError
from liqload.service.language.read_options import DateOrder, ReadOptions
from liqload.service.language.units import Dimension, ReferenceConditions, Unit, find_unit
from liqload.service.language.vocabulary import TERMS

Times = NDArray[np.int64]
_LISTED = 5


class Series(NamedTuple):
    """One tag's samples in order of time, with NaN for any that must not be used."""

    at: Times
    values: Floats


def latest_at_each_time(at: Times, values: Floats) -> Series:
    """Sort samples by time. Where two have the same time, keep the one given later."""
    order = np.argsort(at, kind="stable")
    counts = order[np.append(np.diff(at[order]) != 0, True)]
    return Series(at[counts], values[counts])


class Samples:
    """The samples of all tags. `doubts` say why some tags, by number, cannot be used."""

    def __init__(self) -> None:
        self._parts: list[pl.DataFrame] = []
        self.usable = 0
        self.doubts: dict[int, InputError] = {}

    def add(self, tags: Times, at: Times, values: Floats) -> None:
        self._parts.append(pl.DataFrame({"tag": tags.astype(np.int32), "at": at, "value": values}))
        self.usable += int(np.isfinite(values).sum())

    def of(self, numbers: Iterable[int]) -> dict[int, Series]:
        """Return some tags' samples, since sorting all at once would take twice the memory."""
        if not self._parts:
            return {}
        chosen = pl.concat(self._parts).filter(pl.col("tag").is_in(list(numbers)))
        return {
            number: latest_at_each_time(part["at"].to_numpy(), part["value"].to_numpy())
            for (number,), part in chosen.partition_by("tag", as_dict=True).items()
        }

    def __len__(self) -> int:
        return sum(map(len, self._parts))


class SampleReader:
    def __init__(
        self, layout: TagLayout, tags: TagMap, options: ReadOptions, zone: ZoneInfo
    ) -> None:
        self._tags, self._layout = tags, quality.with_unread_qualities(layout)
        self._zone, self._is_good_by_place = zone, quality.quality_rules(self._layout, options)
        self._order = options.date_order or _date_order(layout)
        mark = MARKS.get(options.decimal or "") or _decimal_mark(layout)
        # The unit is the tag's, so none is applied here.
        self._values = NumberReader("", Dimension.GRAVITY, Unit(1), ReferenceConditions(), mark)
        self._notes = {"date order": self._order} if self._order and not options.date_order else {}
        self._count, self._unmapped, self._dropped = 0, Counter[str](), Counter[str]()
        self._first_dropped: dict[str, int] = {}

    def read_into(self, samples: Samples) -> None:
        for chunk in self._layout.chunks():
            moments = {}
            for places in {each.time for each in self._layout.values}:
                is_utc = "utc" in self._layout.draft.header[places.date].lower()
                reader = TimeReader(self._order, UTC if is_utc else self._zone)
                moments[places] = read_timestamps(places.cells(chunk), reader)
            for column in self._layout.values:
                numbers = self._tag_numbers(chunk, column)
                samples.doubts = self._other_units(chunk, numbers) | samples.doubts
                samples.add(*self._column(chunk, column, numbers, moments[column.time]))

    def report(self) -> Report:
        notes: dict[str, str] = {**self._notes, "samples": str(self._count)}
        if others := self._unmapped:
            notes["not in the tag map:"] = f"{others.total()} samples of {listed(sorted(others))}"
        for why, count in self._dropped.items():
            notes[f"dropped for {why}:"] = f"{count} (first in row {self._first_dropped[why]})"
        return report_of(self._layout.draft.grid, self._layout.read, notes)

    def found(self) -> ReadOptions:
        """Return the options that would find this table's columns again."""
        draft, roles = self._layout.draft, ("tag", "time", "value")
        columns = {h: name for _, h, (name, *_) in self._layout.read if h and name in roles}
        return ReadOptions.of(**draft.table.stated, columns=columns, date_order=self._order)

    def _column(
        self, chunk: Chunk, column: ValueColumn, numbers: Times, moments: pl.Series
    ) -> tuple[Times, Times, Floats]:
        cells, kept = chunk.cells[column.place], numbers >= 0
        if len(self._layout.values) > 1:  # beside other tags, a blank is no sample at all
            kept &= (as_texts(cells) != "").to_numpy()
        self._count += int(kept.sum())
        overlong = np.isin(np.arange(len(kept)), list(chunk.problems))
        kept = self._drop(chunk, kept, overlong, "too many cells")
        kept = self._drop(chunk, kept, moments.is_null().to_numpy(), "no readable time")
        # Other bad samples are kept as NaN, because each ends the hold of the value before it.
        values = self._values.read(cells).values
        good = self._drop(chunk, kept, ~self._is_good(chunk, column), "bad quality")
        good = self._drop(chunk, good, np.isnan(values), "no number")
        at = moments.fill_null(0).to_numpy()
        return numbers[kept], at[kept], np.where(good, values, np.nan)[kept]

    def _tag_numbers(self, chunk: Chunk, column: ValueColumn) -> Times:
        if column.tag is None:
            names = as_texts(chunk.cells[self._layout.places["tag"]])
        else:
            names = pl.repeat(column.tag, len(chunk.rows), eager=True)
        counts = dict(names.value_counts().iter_rows())
        numbers = {name: self._tags.number(name) for name in counts}
        self._unmapped.update({name: counts[name] for name in counts if numbers[name] < 0})
        return names.replace_strict(numbers, return_dtype=pl.Int64).to_numpy()

    def _is_good(self, chunk: Chunk, column: ValueColumn) -> Mask:
        is_good = np.ones(len(chunk.rows), dtype=bool)
        for place in column.qualities:
            texts = as_texts(chunk.cells[place])
            good = list(filter(self._is_good_by_place[place], texts.unique()))
            is_good &= texts.is_in(good).to_numpy()
        return is_good

    def _other_units(self, chunk: Chunk, numbers: Times) -> dict[int, InputError]:
        if (place := self._layout.places.get("unit")) is None:
            return {}
        said = pl.DataFrame({"tag": numbers, "unit": as_texts(chunk.cells[place])})
        said = said.with_row_index(offset=chunk.rows.start).filter(pl.col("tag") >= 0)
        found, ignore = {}, column_option(self._layout.draft.header[place], "ignore")
        for row, number, text in said.unique(["tag", "unit"], keep="first").rows():
            tag = self._tags.by_number[number]
            unit, dimension = tag.unit, TERMS[tag.quantity].dimension
            assert dimension
            with suppress(InputError):  # a spelling that is not known is no contradiction
                unit = find_unit(dimension, text, "gauge" if unit.relative_to else "absolute")
            # Historians often label a rate with its volume alone.
            if unit != tag.unit and not (unit.is_volume and unit.factor == tag.unit.factor):
                why = f"row {row}: {tag.name} is in {text}, but the tag map says {tag.unit_text}"
                found[number] = InputError(f"{why}; mend the map, or give {ignore}", "tags")
        return found

    def _drop(self, chunk: Chunk, kept: Mask, bad: Mask, why: str) -> Mask:
        if (rows := (kept & bad).nonzero()[0]).size:
            self._dropped[why] += rows.size
            self._first_dropped.setdefault(why, chunk.rows[rows[0]])
        return kept & ~bad


def _date_order(layout: TagLayout) -> DateOrder | None:
    """Return the order of a table's dates. All are looked at only if the first need it."""
    survey, times = TimeSurvey(), {each.time.date for each in layout.values}
    survey.add(cell for at in times for cell in layout.draft.sample[at])
    is_usual = survey.triples.total() > len(layout.draft.sample[0]) / 100  # a stray one is dropped
    for chunk in layout.chunks() if survey.triples else ():
        for at in times:
            survey.add(as_texts(chunk.cells[at]).str.replace(r"[ T]\d\d?:.*", "").unique())
    if is_usual and not survey.order():
        raise UnclearError.of([ask_date_order(survey)])
    return survey.order() if survey.triples else None


def _decimal_mark(layout: TagLayout) -> str | None:
    survey, draft, places = NumberSurvey(), layout.draft, [each.place for each in layout.values]
    survey.add(first := [cell for at in places for cell in draft.sample[at]])
    is_open = survey.doubtful or (str in map(type, first) and not draft.table.decimal)
    for chunk in layout.chunks() if is_open and not survey.marks else ():
        survey.add([cell for at in places for cell in chunk.cells[at]])
        if survey.marks:
            break
    if not (mark := decimal_mark(survey, (), draft.table)) and survey.doubtful:
        raise UnclearError.of([ask_decimal(draft.header[places[0]], survey)])
    return mark


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(printable(name) or "(blank)" for name in names[:_LISTED]) + more

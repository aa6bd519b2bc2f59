"""Read tables of samples a part at a time, and keep twenty bytes of each sample."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.columns.sheet import Report
from liqload.service.ingest.historian import quality
from liqload.service.ingest.historian.tag_layout import Chunk, TagLayout, ValueColumn
from liqload.service.ingest.historian.tag_map import TagMap
from liqload.service.ingest.historian.timestamps import Timestamps, as_texts
from liqload.service.ingest.historian.values import Values
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import TERMS

Times = NDArray[np.int64]
_LISTED = 5


class Series(NamedTuple):
    """One tag's samples in order of time.

    Times are microseconds since 1970 in UTC. NaN marks a sample that must not be used.
    """

    at: Times
    values: Floats


def latest_at_each_time(at: Times, values: Floats) -> Series:
    """Sort samples by time. Where two have the same time, keep the one given later."""
    order = np.argsort(at, kind="stable")
    counts = order[np.append(np.diff(at[order]) != 0, True)]
    return Series(at[counts], values[counts])


class Samples:
    """The samples of all tags, as they were read."""

    def __init__(self) -> None:
        self._parts: list[pl.DataFrame] = []
        self.usable = 0

    def add(self, tags: Times, at: Times, values: Floats) -> None:
        """Append samples, given as arrays of tag numbers, times and values."""
        self._parts.append(pl.DataFrame({"tag": tags.astype(np.int32), "at": at, "value": values}))
        self.usable += int(np.isfinite(values).sum())

    def of(self, numbers: Iterable[int]) -> dict[int, Series]:
        """Return the samples of the given historian tags in time order, keyed by tag number.

        Only these tags are sorted, since sorting all at once would take twice the memory.
        """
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
    """A reader of one table of tag samples, which counts those that it cannot use."""

    def __init__(
        self, layout: TagLayout, tags: TagMap, options: ReadOptions, zone: ZoneInfo
    ) -> None:
        self._tags, self._options = tags, options
        self._layout = layout = quality.with_unread_qualities(layout, options)
        self._values = Values(layout, options)
        self._times = {
            each.time: Timestamps(layout, each.time, options, zone) for each in layout.values
        }
        self._is_good_by_place = quality.quality_rules(layout, options)
        self._count = 0
        self._unmapped: Counter[str] = Counter()
        self._dropped: Counter[str] = Counter()
        self._first_dropped: dict[str, int] = {}

    def read_into(self, samples: Samples) -> None:
        """Parse every row of a historian's table, and add each mapped tag's times and values to
        `samples`. A bad-quality or unreadable value is added as NaN. A row with no readable time,
        or with too many cells, is left out.
        """
        for chunk in self._layout.chunks():
            moments = {places: each.read(chunk) for places, each in self._times.items()}
            for column in self._layout.values:
                samples.add(*self._column(chunk, column, moments[column.time]))

    def report(self) -> Report:
        """Return how the columns were read, and how many samples were dropped and why."""
        layout, read = self._layout, self._layout.roles
        header, inferred = [_printable(text) for text in layout.header], dict(layout.table.notes)
        for each in self._times.values():
            inferred |= each.inferred
        inferred["samples"] = str(self._count)
        if self._unmapped:
            inferred["not in the tag map:"] = (
                f"{self._unmapped.total()} samples of {listed(sorted(self._unmapped))}"
            )
        for why, count in self._dropped.items():
            inferred[f"dropped for {why}:"] = f"{count} (first in row {self._first_dropped[why]})"
        return {
            "columns": [
                {"header": header[at], "read_as": _printable(role), "unit": None}
                for at, role in sorted(read.items())
            ],
            "ignored": [text for at, text in enumerate(header) if text and at not in read],
            "inferred": inferred,
        }

    def _column(
        self, chunk: Chunk, column: ValueColumn, moments: pl.Series
    ) -> tuple[Times, Times, Floats]:
        place, numbers = column.place, self._tag_numbers(chunk, column)
        kept = numbers >= 0
        if len(self._layout.values) > 1:  # beside other tags, a blank is no sample at all
            kept &= (as_texts(chunk.columns[place]) != "").to_numpy()
        self._count += int(kept.sum())
        self._check_units(chunk, numbers)
        overlong = np.isin(np.arange(len(kept)), chunk.overlong)
        kept = self._drop(chunk, kept, overlong, "too many cells")
        kept = self._drop(chunk, kept, moments.is_null().to_numpy(), "no readable time")
        # Other bad samples are kept as NaN, because each ends the hold of the value before it.
        values = self._values.read(chunk, place)
        good = self._drop(chunk, kept, ~self._is_good(chunk, column), "bad quality")
        good = self._drop(chunk, good, np.isnan(values), "no number")
        at = moments.fill_null(0).to_numpy()
        return numbers[kept], at[kept], np.where(good, values, np.nan)[kept]

    def _tag_numbers(self, chunk: Chunk, column: ValueColumn) -> Times:
        if column.tag is None:
            names = as_texts(chunk.columns[self._layout.places["tag"]])
        else:
            names = pl.repeat(column.tag, len(chunk.columns[column.place]), eager=True)
        counts = dict(names.value_counts().iter_rows())
        numbers = {name: self._tags.number(name) for name in counts}
        self._unmapped.update({name: counts[name] for name in counts if numbers[name] < 0})
        return names.replace_strict(numbers, return_dtype=pl.Int64).to_numpy()

    def _is_good(self, chunk: Chunk, column: ValueColumn) -> Mask:
        is_good = np.ones(len(chunk.columns[0]), dtype=bool)
        for place in column.qualities:
            texts = as_texts(chunk.columns[place])
            good = list(filter(self._is_good_by_place[place], texts.unique()))
            is_good &= texts.is_in(good).to_numpy()
        return is_good

    def _check_units(self, chunk: Chunk, numbers: Times) -> None:
        """Refuse samples whose own unit column contradicts the unit in the tag map."""
        if (place := self._layout.places.get("unit")) is None:
            return
        said = pl.DataFrame({"tag": numbers, "unit": as_texts(chunk.columns[place])})
        said = said.with_row_index(offset=chunk.first_row).filter(pl.col("tag") >= 0)
        for row, number, text in said.unique(["tag", "unit"], keep="first").sort("index").rows():
            tag = self._tags.by_number[number]
            unit, dimension = tag.unit, TERMS[tag.quantity].dimension
            assert dimension
            with suppress(InputError):  # a spelling that is not known is no contradiction
                unit = find_unit(dimension, text, "gauge" if unit.relative_to else "absolute")
            # Historians often label a rate with its volume alone.
            if unit != tag.unit and not (unit.is_volume and unit.factor == tag.unit.factor):
                raise InputError(
                    f"row {row}: {tag.name} is in {text}, but the tag map says {tag.unit_text}; "
                    f"mend the map, or give {column_option(self._layout.header[place], 'ignore')}",
                    "tags",
                )

    def _drop(self, chunk: Chunk, kept: Mask, bad: Mask, why: str) -> Mask:
        if (rows := (kept & bad).nonzero()[0]).size:
            self._dropped[why] += rows.size
            self._first_dropped.setdefault(why, chunk.first_row + int(rows[0]))
        return kept & ~bad


def listed(names: list[str]) -> str:
    """Join the first few names for a message, and say how many more there are."""
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(_printable(name) or "(blank)" for name in names[:_LISTED]) + more


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:200]

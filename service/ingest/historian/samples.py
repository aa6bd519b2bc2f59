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
from liqload.service.ingest.historian.layout import Chunk, TagLayout
from liqload.service.ingest.historian.moments import Moments, as_texts
from liqload.service.ingest.historian.tag_map import TagMap
from liqload.service.ingest.historian.values import Values, is_good
from liqload.service.ingest.sheet import Report
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import TERMS

Times = NDArray[np.int64]
_LISTED = 5


class Series(NamedTuple):
    """One tag in order of time, in microseconds of UTC. NaN is a sample that is not to be used."""

    at: Times
    values: Floats


class Samples:
    """Of two samples of a tag at one moment, the one that was added later stands."""

    def __init__(self) -> None:
        self._parts: list[pl.DataFrame] = []
        self.usable = 0

    def add(self, tags: Times, at: Times, values: Floats) -> None:
        self._parts.append(pl.DataFrame({"tag": tags.astype(np.int32), "at": at, "value": values}))
        self.usable += int(np.isfinite(values).sum())

    def of(self, numbers: Iterable[int]) -> dict[int, Series]:
        """Asked for a few tags at a time, since sorting all at once would take twice the memory."""
        if not self._parts:
            return {}
        chosen = pl.concat(self._parts).filter(pl.col("tag").is_in(list(numbers)))
        tags, at, values = (column.to_numpy() for column in chosen)
        order = np.lexsort((at, tags))
        tags, at, values = tags[order], at[order], values[order]
        stands = np.append((np.diff(at) != 0) | (np.diff(tags) != 0), True)[: len(at)]
        tags, at, values = tags[stands], at[stands], values[stands]
        found, starts, sizes = np.unique(tags, return_index=True, return_counts=True)
        return {
            int(number): Series(at[start : start + size], values[start : start + size])
            for number, start, size in zip(found, starts, sizes, strict=True)
        }

    def __len__(self) -> int:
        return sum(map(len, self._parts))


class SampleReader:
    """Reads one table, and counts what it cannot use."""

    def __init__(
        self, layout: TagLayout, tags: TagMap, options: ReadOptions, zone: ZoneInfo
    ) -> None:
        self._layout, self._tags, self._options = layout, tags, options
        self._moments, self._values = Moments(layout, options, zone), Values(layout, options)
        self._count = 0
        self._unmapped: Counter[str] = Counter()
        self._dropped: Counter[str] = Counter()
        self._first_dropped: dict[str, int] = {}

    def read_into(self, samples: Samples) -> None:
        for chunk in self._layout.chunks():
            moments = self._moments.read(chunk)
            for place in self._layout.values:
                samples.add(*self._column(chunk, place, moments))

    def report(self) -> Report:
        layout = self._layout
        read = {at: "time" if role == "clock" else role for role, at in layout.places.items()}
        read |= {at: f"value of {tag}" if tag else "value" for at, tag in layout.values.items()}
        header = [_printable(text) for text in layout.header]
        inferred = layout.table.notes | self._moments.inferred | {"samples": str(self._count)}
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

    def _column(self, chunk: Chunk, place: int, moments: pl.Series) -> tuple[Times, Times, Floats]:
        numbers = self._tag_numbers(chunk, place)
        kept = numbers >= 0
        if len(self._layout.values) > 1:  # beside other tags, a blank is no sample at all
            kept &= (as_texts(chunk.columns[place]) != "").to_numpy()
        self._count += int(kept.sum())
        self._check_units(chunk, numbers)
        overlong = np.isin(np.arange(len(kept)), chunk.overlong)
        kept = self._drop(chunk, kept, overlong, "too many cells")
        kept = self._drop(chunk, kept, moments.is_null().to_numpy(), "no readable time")
        # The rest stay as NaN, since each ends the value before it.
        values = self._values.read(chunk, place)
        good = self._drop(chunk, kept, ~self._is_good(chunk), "bad quality")
        good = self._drop(chunk, good, np.isnan(values), "no number")
        at = moments.fill_null(0).to_numpy()
        return numbers[kept], at[kept], np.where(good, values, np.nan)[kept]

    def _tag_numbers(self, chunk: Chunk, place: int) -> Times:
        if (own := self._layout.values[place]) is None:
            names = as_texts(chunk.columns[self._layout.places["tag"]])
        else:
            names = pl.repeat(own, len(chunk.columns[place]), eager=True)
        counts = dict(names.value_counts().iter_rows())
        numbers = {name: self._tags.number(name) for name in counts}
        self._unmapped.update({name: counts[name] for name in counts if numbers[name] < 0})
        return names.replace_strict(numbers, return_dtype=pl.Int64).to_numpy()

    def _is_good(self, chunk: Chunk) -> Mask:
        if (place := self._layout.places.get("quality")) is None:
            return np.ones(len(chunk.columns[0]), dtype=bool)
        qualities = as_texts(chunk.columns[place])
        return qualities.is_in(list(filter(is_good, qualities.unique()))).to_numpy()

    def _check_units(self, chunk: Chunk, numbers: Times) -> None:
        """The map gives the unit, but must not be believed against the samples' own."""
        if (place := self._layout.places.get("unit")) is None:
            return
        said = pl.DataFrame({"tag": numbers, "unit": as_texts(chunk.columns[place])})
        said = said.with_row_index(offset=chunk.first_row).filter(pl.col("tag") >= 0)
        for row, number, text in said.unique(["tag", "unit"], keep="first").sort("index").rows():
            tag = self._tags.by_number[number]
            unit, dimension = tag.unit, TERMS[tag.quantity].dimension
            assert dimension
            with suppress(InputError):  # a historian's own spelling proves nothing
                unit = find_unit(dimension, text, "gauge" if unit.relative_to else "absolute")
            # Historians often label a rate with its volume alone.
            if unit != tag.unit and not (unit.is_volume and unit.factor == tag.unit.factor):
                raise InputError(
                    f"row {row}: {tag.name} is in {text}, but the tag map says {tag.unit_text}; "
                    f"mend the map, or give --column '{self._layout.header[place]}=ignore'",
                    "tags",
                )

    def _drop(self, chunk: Chunk, kept: Mask, bad: Mask, why: str) -> Mask:
        if (rows := (kept & bad).nonzero()[0]).size:
            self._dropped[why] += rows.size
            self._first_dropped.setdefault(why, chunk.first_row + int(rows[0]))
        return kept & ~bad


def listed(names: list[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(_printable(name) or "(blank)" for name in names[:_LISTED]) + more


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:200]

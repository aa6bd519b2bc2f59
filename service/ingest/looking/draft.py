"""The draft of a layout: a table's header, and the columns that could hold each input."""

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats
from liqload.service.ingest.cells.headers import Meaning
from liqload.service.ingest.cells.numbers import BLANKS, split_number
from liqload.service.ingest.layout import Column
from liqload.service.ingest.opening.grid import Grid
from liqload.service.ingest.opening.table import BadRow, Cell, Table, as_text, is_filled
from liqload.service.language.errors import Need
from liqload.service.language.vocabulary import DATE_PARTS

# A function that returns which of some names belong to known wells.
KnownWells = Callable[[Collection[str]], Collection[str]]
_SAMPLED_ROWS = 2000


class Contents(NamedTuple):
    """The inputs that one kind of file may hold. It must hold one from each group in `needs`.

    `recognise` knows the headers of a kind of file that has words of its own.
    """

    what: str
    terms: Collection[str]
    needs: Sequence[Collection[str]]
    recognise: Callable[[str], Meaning | None] | None = None


@dataclass(frozen=True)
class Draft:
    table: Table
    contents: Contents
    header: list[str]
    first_data_row: int
    candidates: dict[str, list[Column]]  # best first
    first_header_row: int = 0
    ignored: frozenset[int] = frozenset()  # by the user
    parts: tuple[Column, ...] = ()  # of the well's name or the date, and the time of day
    units: Sequence[str] = ()  # the row under the header, if it is one of units
    needs: tuple[Need, ...] = ()

    @property
    def missing(self) -> list[Collection[str]]:
        found = {"time" if name in DATE_PARTS else name for name in self.candidates}
        return [group for group in self.contents.needs if found.isdisjoint(group)]

    @property
    def grid(self) -> Grid:
        return Grid(self.table, self.header, self.first_data_row)

    @cached_property
    def sample(self) -> list[tuple[Cell, ...]]:
        rows, width = islice(self.table.rows(), self.first_data_row, None), len(self.header)
        filled = (row for row in rows if is_filled(row) and not isinstance(row, BadRow))
        padded = [[*row, *[None] * width][:width] for row in islice(filled, _SAMPLED_ROWS)]
        return list(zip(*padded, strict=True)) or [()] * width

    @property
    def is_all_sampled(self) -> bool:
        return len(self.sample[0]) < _SAMPLED_ROWS

    @property
    def date_parts(self) -> list[Column]:
        return [each for each in self.parts if each.meaning.name in DATE_PARTS]

    @property
    def unread(self) -> list[Column]:
        read = {c.position for found in (*self.candidates.values(), self.parts) for c in found}
        return [
            Column(position, header, Meaning("", None, 0))
            for position, header in enumerate(self.header)
            if position not in read and position not in self.ignored
        ]

    def texts(self, column: Column) -> list[str]:
        return [t for t in map(as_text, self.sample[column.position]) if t.lower() not in BLANKS]

    def numbers(self, column: Column) -> Floats:
        texts = list(map(as_text, self.sample[column.position]))
        numbers = {text: rough_number(text) for text in set(texts)}
        return np.array([numbers[text] for text in texts], dtype=float)

    def cells_of(self, name: str) -> Sequence[Cell]:
        """Return the sampled cells of an input, as tuples if it has parts, or blanks if none."""
        own = DATE_PARTS if name == "time" else (name,)
        if parts := [self.sample[c.position] for c in self.parts if c.meaning.name in own]:
            return list(zip(*parts, strict=True))
        columns = self.candidates.get(name)
        return self.sample[columns[0].position] if columns else [None] * len(self.sample[0])

    def share_told_apart(self, *columns: Column) -> float:
        """Return the share of the rows that differ in their well or in one of these columns."""
        cells = (self.sample[each.position] for each in columns)
        keys = list(zip(self.cells_of("well"), *cells, strict=True))
        return len(set(keys)) / len(keys) if keys else 1

    def with_unit(self, column: Column) -> str:
        unit = self.units[column.position] if column.position < len(self.units) else ""
        return f"{column.header} ({unit.strip('()[] ')})" if unit else column.header

    def reading(self, name: str, *columns: Column) -> "Draft":
        """Return the draft with these columns for an input. With none, it is no longer read."""
        others = {k: v for k, v in self.candidates.items() if k != name}
        found = [each.holding(name) for each in columns]
        return self.changed(candidates=others | ({name: found} if found else {}))

    def asking(self, *needs: Need) -> "Draft":
        return self.changed(needs=(*self.needs, *needs))

    def changed(self, **fields: object) -> "Draft":
        """Return a copy for the same rows, which therefore keeps the sample."""
        copy = replace(self, **fields)  # type: ignore[arg-type]
        vars(copy).update({"sample": self.sample} if "sample" in vars(self) else {})
        return copy


def rough_number(text: str) -> float:
    """Return text as a number for judging what a column holds, or NaN. H:MM becomes hours."""
    if clock := re.fullmatch(r"(\d+):(\d\d)(:\d\d)?", text):
        return int(clock[1]) + int(clock[2]) / 60
    if (written := split_number(text)) and re.fullmatch(r"%?|[a-zA-Z]{1,6}(3|3?/d)?", written.unit):
        with suppress(ValueError):
            return written.value(".")
    return np.nan

"""A table's data rows, a few thousand at a time, with a compact copy for the next pass."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any, NamedTuple

from liqload.service.ingest.opening.table import BadRow, Cell, Table, as_text, is_filled, padded

CHUNK_ROWS = 4000
TOTALS_ROW = "a totals row, not a reading"
_MOST_BYTES = 32 << 20  # about a million rows of five columns
_OBJECT_BYTES = 64
_JOINT = "\0"
_TOTALS = re.compile(
    r"((.* )?(sub-? ?)?totals?|(sub-? ?)?totals? (for|of) .*|totalt|totaal|sum|summe|gesamt|average"
    r"|итого.*|всего.*|合计|小计)[ :]*",
    re.I,
)


class Chunk(NamedTuple):
    """Consecutive rows of a table, as columns of cells by position or by input name.

    Data rows count from 1. `problems` gives, by index, the rows that cannot be read, and why.
    """

    rows: range
    cells: Mapping[Any, Sequence[Cell]]
    problems: dict[int, str]

    @property
    def span(self) -> slice:
        return slice(self.rows.start - 1, self.rows.stop - 1)

    def text(self, key: Hashable) -> list[str | None]:
        cells = self.cells.get(key) or [None] * len(self.rows)
        clean = {c: unicodedata.normalize("NFC", as_text(c)) or None for c in set(cells)}
        return list(map(clean.__getitem__, cells))


class Grid:
    """The rows under a table's header.

    The columns at `kept` are cached if they are small enough. The word Total in one of the
    `labels` marks a row as no reading. `parsed` holds whole columns, so that each is parsed once.
    """

    def __init__(
        self,
        table: Table,
        header: list[str],
        first_row: int,
        kept: Collection[int] = (),
        labels: Collection[int] = (),
    ) -> None:
        self.table, self.header, self._first_row = table, header, first_row
        self._kept, self._labels = set(kept), labels
        self._packed: list[Chunk] = []
        self._count: int | None = None
        self.parsed: dict[str, Any] = {}

    @cached_property
    def row_count(self) -> int:
        return self._count or sum(len(each.rows) for each in self.chunks(()))

    def chunks(self, positions: Collection[int], skip: int = 0) -> Iterator[Chunk]:
        """Yield the data rows after the first `skip`, with at least the columns at `positions`."""
        if self._packed and not skip and self._kept.issuperset(positions):
            for rows, cells, problems in self._packed:
                own = {at: c.split(_JOINT) for at in positions if isinstance(c := cells[at], str)}
                yield Chunk(rows, {**cells, **own}, dict(problems))
            return
        packed, size, count = [], 0, skip
        for chunk in self.split(CHUNK_ROWS, skip):
            if self._kept and self._count is None and size <= _MOST_BYTES:
                cells = {at: _pack(chunk.cells[at]) for at in self._kept}
                packed.append(Chunk(chunk.rows, cells, dict(chunk.problems)))
                for each in (*cells.values(), chunk.problems):
                    size += len(each) * (1 if isinstance(each, str) else _OBJECT_BYTES)
            count += len(chunk.rows)
            yield chunk
        if self._count is None and not skip:
            self._count, self._packed = count, packed if size <= _MOST_BYTES else []

    def split(self, size: int, skip: int = 0) -> Iterator[Chunk]:
        """Read the table afresh, and yield all its columns, `size` rows at a time."""
        filled = filter(is_filled, islice(self.table.rows(), self._first_row, None))
        rows, first, width = islice(filled, skip, None), skip + 1, len(self.header)
        while block := list(islice(rows, size)):
            problems = {}
            is_even = width > 1 and set(map(len, block)) == {width}
            for index, row in enumerate(() if is_even else block):
                if len(row) != width or isinstance(row, BadRow):
                    if isinstance(even := padded(row, width), BadRow):
                        problems[index] = even.reason
                    block[index] = [*(() if even is row else row), *[None] * width][:width]
            columns = dict(enumerate(zip(*block, strict=True)))
            for labels in map(columns.__getitem__, self._labels):
                if totals := set(filter(_says_total, set(labels))):
                    problems |= {at: TOTALS_ROW for at, each in enumerate(labels) if each in totals}
            yield Chunk(range(first, first + len(block)), columns, problems)
            first += len(block)

    def texts_at(self, positions: list[int], rows: Collection[int]) -> list[dict[int, str]]:
        """Return, for each of some columns, its text in the given rows, which count from 0."""
        found: list[dict[int, str]] = [{} for _ in positions]
        wanted = set(rows)
        for chunk in self.chunks(positions):
            first = chunk.span.start
            for row in wanted.intersection(range(first, chunk.span.stop)):
                for texts, position in zip(found, positions, strict=True):
                    texts[row] = as_text(chunk.cells[position][row - first])
        return found

    def free_memory(self) -> None:
        self._packed = []


@lru_cache(maxsize=1 << 14)
def _says_total(label: Cell) -> bool:
    return isinstance(label, str) and bool(_TOTALS.fullmatch(label.strip()))


def _pack(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Return a column of text as one string, which takes a tenth of the room."""
    with suppress(TypeError):
        text = _JOINT.join(cells)
        if text.count(_JOINT) == len(cells) - 1:
            return text
    return cells

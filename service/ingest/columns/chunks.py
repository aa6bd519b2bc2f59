"""Chunks of a few thousand rows of a table, and a compact cache that saves parsing them again."""

import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from liqload.service.ingest.opening.table import Cell, as_text

_MOST_BYTES = 32 << 20  # about a million rows of five columns
_OBJECT_BYTES = 64
_BETWEEN_CELLS = "\0"

# A column of text is kept as one string, in a tenth of the room.
_Packed = str | Sequence[Cell]


class Chunk(NamedTuple):
    """A few thousand consecutive rows of a table, as a column of cells for each input.

    `problems` gives, by position, the rows that are not data or whose cells cannot be trusted.
    """

    rows: range
    cells: dict[str, Sequence[Cell]]
    problems: dict[int, str]

    @property
    def span(self) -> slice:
        """Return the slice that picks this chunk's rows out of an array covering the
        whole table.
        """
        return slice(self.rows.start - 1, self.rows.stop - 1)

    def text(self, name: str) -> list[str | None]:
        """Return the named column as trimmed text, with None for each blank."""
        cells = self.cells[name]
        clean = {c: unicodedata.normalize("NFC", as_text(c)) or None for c in set(cells)}
        return list(map(clean.__getitem__, cells))


class KeptChunks:
    """A cache of all of a table's chunks, which is left empty if they take too much memory."""

    def __init__(self) -> None:
        self._chunks: list[tuple[range, dict[str, _Packed], dict[int, str]]] = []
        self._bytes = 0

    def __bool__(self) -> bool:
        return bool(self._chunks)

    def __iter__(self) -> Iterator[Chunk]:
        for rows, columns, problems in self._chunks:
            yield Chunk(rows, {n: _unpacked(each) for n, each in columns.items()}, dict(problems))

    def add(self, chunk: Chunk) -> None:
        if self._bytes > _MOST_BYTES:
            return
        columns = {name: _packed(cells) for name, cells in chunk.cells.items()}
        self._chunks.append((chunk.rows, columns, chunk.problems))
        self._bytes += _OBJECT_BYTES * len(chunk.problems) + sum(map(_size, columns.values()))
        if self._bytes > _MOST_BYTES:
            self._chunks = []

    def drop_column(self, name: str) -> None:
        for _, columns, _ in self._chunks:
            del columns[name]


def _packed(cells: Sequence[Cell]) -> _Packed:
    with suppress(TypeError):
        text = _BETWEEN_CELLS.join(cells)
        if text.count(_BETWEEN_CELLS) == len(cells) - 1:
            return text
    return cells


def _unpacked(column: _Packed) -> Sequence[Cell]:
    return column.split(_BETWEEN_CELLS) if isinstance(column, str) else column


def _size(column: _Packed) -> int:
    return len(column) * (1 if isinstance(column, str) else _OBJECT_BYTES)

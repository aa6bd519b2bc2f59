"""Choose the widths of a terminal table's columns, so that no word or date is broken."""

from collections.abc import Iterator
from typing import NamedTuple

_GAP = 2


class Column(NamedTuple):
    """A table column's text, with the widths of its longest word and its widest entry."""

    heading: str
    cells: list[str]
    is_number: bool
    longest_word: int
    widest: int


def fit(columns: list[Column], room: int) -> Iterator[list[tuple[Column, int]]]:
    """Split a wide table into tables of at most `room` characters across, and yield each one's
    columns with their widths.

    Every table starts with the first column.
    """
    first, *rest = columns
    part = [first]
    for column in rest:
        if part[1:] and sum(_least(each, room) + _GAP for each in (*part, column)) - _GAP > room:
            yield _widened(part, room)
            part = [first]
        part.append(column)
    yield _widened(part, room)


def _least(column: Column, room: int) -> int:
    """Return the fewest characters of width that a column of a terminal table may have.

    A sentence gets room for a few words. A word is broken only if it takes over half of `room`.
    """
    is_prose = max(map(len, column.cells)) > 40
    return min(max(column.longest_word, 20 * is_prose, 1), (room - _GAP) // 2)


def _widened(part: list[Column], room: int) -> list[tuple[Column, int]]:
    """Share out a terminal table's spare width among its columns, and return each with its width.

    Cells get it before headings, starting with the column that needs least to stop wrapping.
    """
    widths = [_least(each, room) for each in part]
    for wanted in ([max(map(len, c.cells)) for c in part], [c.widest for c in part]):
        for at in sorted(range(len(part)), key=lambda at: wanted[at] - widths[at]):
            spare = room - sum(widths) - _GAP * (len(part) - 1)
            widths[at] += max(min(wanted[at] - widths[at], spare), 0)
    return list(zip(part, widths, strict=True))

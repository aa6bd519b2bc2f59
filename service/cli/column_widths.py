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
    """Yield the columns and widths of tables that fit `room`. Each repeats the first column."""
    first, *rest = columns
    part = [first]
    for column in rest:
        if part[1:] and sum(_least(each, room) + _GAP for each in (*part, column)) - _GAP > room:
            yield _widened(part, room)
            part = [first]
        part.append(column)
    yield _widened(part, room)


def _least(column: Column, room: int) -> int:
    """Return a column's least width: a few words of a sentence, but at most half of `room`."""
    is_prose = max(map(len, column.cells)) > 40
    return min(max(column.longest_word, 20 * is_prose, 1), (room - _GAP) // 2)


def _widened(part: list[Column], room: int) -> list[tuple[Column, int]]:
    """Share out the spare width: to cells before headings, and first where least is needed."""
    widths = [_least(each, room) for each in part]
    for wanted in ([max(map(len, c.cells)) for c in part], [c.widest for c in part]):
        for at in sorted(range(len(part)), key=lambda at: wanted[at] - widths[at]):
            spare = room - sum(widths) - _GAP * (len(part) - 1)
            widths[at] += max(min(wanted[at] - widths[at], spare), 0)
    return list(zip(part, widths, strict=True))

"""How wide to make a table's columns, so that no word or date is broken."""

from collections.abc import Iterator
from typing import NamedTuple

_GAP = 2


class Column(NamedTuple):
    heading: str
    cells: list[str]
    is_number: bool
    longest_word: int
    widest: int


def fit(columns: list[Column], room: int) -> Iterator[list[tuple[Column, int]]]:
    """One or more tables, as columns with their widths. Each starts with the first column."""
    first, *rest = columns
    part = [first]
    for column in rest:
        if part[1:] and sum(_least(each, room) + _GAP for each in (*part, column)) - _GAP > room:
            yield _widened(part, room)
            part = [first]
        part.append(column)
    yield _widened(part, room)


def _least(column: Column, room: int) -> int:
    """A sentence gets room for a few words. Only a word of over half the room is broken."""
    is_prose = max(map(len, column.cells)) > 40
    return min(max(column.longest_word, 20 * is_prose, 1), (room - _GAP) // 2)


def _widened(part: list[Column], room: int) -> list[tuple[Column, int]]:
    """Spare room goes first to cells, and to the column that needs least to stop wrapping."""
    widths = [_least(each, room) for each in part]
    for wanted in ([max(map(len, c.cells)) for c in part], [c.widest for c in part]):
        for at in sorted(range(len(part)), key=lambda at: wanted[at] - widths[at]):
            spare = room - sum(widths) - _GAP * (len(part) - 1)
            widths[at] += max(min(wanted[at] - widths[at], spare), 0)
    return list(zip(part, widths, strict=True))

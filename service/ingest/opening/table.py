"""The `Table` type, which gives any source's rows as plain cells and can be read repeatedly."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

Cell = Any
Row = Sequence[Cell]


class BadRow(tuple[Cell, ...]):
    reason: str

    @classmethod
    def because(cls, reason: str) -> "BadRow":
        row = cls([reason])
        row.reason = reason
        return row


@dataclass(frozen=True)
class Table:
    """The rows of a workbook's sheet, or of a text file split on one separator.

    `decimal` is the mark that the format implies. `notes` tell the user what was inferred, and
    `stated` are the options of a layout that would give this table again.
    """

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    decimal: str | None = None
    notes: dict[str, str] = field(default_factory=dict)
    stated: dict[str, Any] = field(default_factory=dict)


def as_text(cell: Cell) -> str:
    """Return a cell as trimmed text. A whole number reads as 7, not as 7.0."""
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.0f}" if cell.is_integer() else repr(cell)
    if isinstance(cell, Decimal):
        digits = "" if cell.is_nan() else f"{cell:f}"
        return digits.rstrip("0").removesuffix(".") if "." in digits else digits
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    return "" if cell is None else str(cell).replace("\xa0", " ").strip().strip("\ufeff\u200b\0")


def padded(row: Row, width: int) -> Row:
    if isinstance(row, BadRow) or len(row) == width:
        return row
    if any(map(as_text, row[width:])):
        return BadRow.because(f"the row has {len(row)} cells, but the header has {width}")
    return [*row, *[None] * width][:width]


def printable(text: str) -> str:
    """Return a user's text as one short line, for a message or a report."""
    return "".join(filter(str.isprintable, " ".join(text.split())))[:200]


def is_filled(row: Row) -> bool:
    """Return whether a row has any content. A rule of dashes under the header has none."""
    first = row[0] if row else None
    if isinstance(first, str) and first[:1].isalnum():
        return True
    return any(as_text(cell).strip("-=") for cell in row)

"""Any source of rows, as plain cells that can be read more than once."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

Cell = Any
Row = Sequence[Cell]


class BadRow(tuple[Cell, ...]):
    """A row that could not be split into cells."""

    reason: str

    @classmethod
    def because(cls, reason: str) -> "BadRow":
        row = cls([reason])
        row.reason = reason
        return row


@dataclass(frozen=True)
class Table:
    """One way to see a file: a sheet of a workbook, or text split on one separator.

    `decimal` is the mark that the format implies, and `notes` say what was inferred.
    """

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    decimal: str | None = None
    notes: dict[str, str] = field(default_factory=dict)


def as_text(cell: Cell) -> str:
    """A whole number reads as it was typed, not as 7.0."""
    if isinstance(cell, float):
        return "" if cell != cell else f"{cell:.0f}" if cell.is_integer() else repr(cell)
    if isinstance(cell, Decimal):
        digits = "" if cell.is_nan() else f"{cell:f}"
        return digits.rstrip("0").removesuffix(".") if "." in digits else digits
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    return "" if cell is None else str(cell).replace("\xa0", " ").strip().strip("\ufeff\u200b\0")


def is_filled(row: Row) -> bool:
    """A row of dashes, such as a rule under the header, is empty."""
    first = row[0] if row else None
    if isinstance(first, str) and first[:1].isalnum():
        return True
    return any(as_text(cell).strip("-=") for cell in row)

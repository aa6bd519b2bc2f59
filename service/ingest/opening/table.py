"""The `Table` type, which gives any source's rows as plain cells and can be read repeatedly."""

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
        """Return a bad row that carries the reason why it could not be read."""
        row = cls([reason])
        row.reason = reason
        return row


@dataclass(frozen=True)
class Table:
    """The rows of a workbook's sheet, or of a text file split on one separator.

    `decimal` is the mark that the format implies, and `notes` say what was inferred. A table
    that `is_rolled_up` was made from a historian's samples, which have had checks of their own.
    """

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    decimal: str | None = None
    notes: dict[str, str] = field(default_factory=dict)
    is_rolled_up: bool = False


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


def is_filled(row: Row) -> bool:
    """Return whether a row has any content. A rule of dashes under the header has none."""
    first = row[0] if row else None
    if isinstance(first, str) and first[:1].isalnum():
        return True
    return any(as_text(cell).strip("-=") for cell in row)

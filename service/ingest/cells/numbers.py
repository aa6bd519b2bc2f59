"""Parse numbers with any decimal and thousands marks, with or without a unit beside them."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import polars as pl

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.units import Dimension, ReferenceConditions, Unit, examples, find_unit

BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n"}
NULL_MARKERS = (
    *(-999.25, -999.0, -999.9, -999.99, -9999.0, -9999.25, -9999.99, -99999.0),
    *(-32768.0, -32767.0),  # the ends of a 16-bit register
)
IS_NULL = "marks a missing value"
IS_EITHER = "could be a decimal or a thousand"
_GROUPING = r"[ '’](?=\d{3}(?!\d))"
_NUMBER = re.compile(
    rf"([-+]?(?:\d|[.,](?=\d))(?:[\d.,]|{_GROUPING})*)([eE][-+]?\d{{1,3}}(?![\dm]|sm))?\s*(.*)",
    re.S,
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"(?:(\d{1,2})[ -]+)?(\d{1,3})/(2|4|8|16|32|64)(?!\d)\s*(.*)")
_CLOCK = re.compile(r"(?:(\d{1,3}) days?, )?(\d{1,4}):(\d\d)(?::[\d.]+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}


class Written(NamedTuple):
    """A number's text. `mark` is the decimal mark that it proves: "" for none, "?" for either."""

    digits: str
    exponent: str
    unit: str
    mark: str

    def value(self, decimal: str | None) -> float:
        """Return the number, with `decimal` as its mark unless the digits show the other."""
        if self.mark == "?" and not decimal:
            raise InputError(f"'{self.digits}' {IS_EITHER}; give --decimal point or comma")
        mark = self.mark if self.mark in _GROUPED else decimal or "."
        if not _GROUPED[mark].fullmatch(self.digits):
            raise ValueError(self.digits)
        plain = self.digits.replace("," if mark == "." else ".", "").replace(",", ".")
        return float(plain + self.exponent)


def split_number(text: str) -> Written | None:
    """Split text such as "1,450 Mscf" or "2 3/8 in" into its parts, or return None."""
    if not text.isascii():
        text = re.sub(r"(\d)([⅛¼⅜½⅝¾⅞])", r"\1 \2", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    if size := _FRACTION.fullmatch(text):
        whole, above, below = size[1] or "0", size[2], int(size[3])
        if not size[1] and int(above) > below and above[1:]:  # 23/8 is 2 3/8 without its space
            whole, above = above[0], above[1:]
        return Written(repr(int(whole) + int(above) / below), "", size[4], ".")
    if not (match := _NUMBER.fullmatch(text[:100])):
        return None
    digits, exponent = re.sub(_GROUPING, "", match[1]), match[2] or ""
    marks = re.findall(r"[.,]", digits)
    if not marks:
        mark = ""
    elif _EITHER_WAY.fullmatch(digits) and not exponent:
        mark = "?"
    elif len(marks) > 1 and len(set(marks)) == 1:
        mark = "," if marks[0] == "." else "."
    else:
        mark = marks[-1]
    return Written(digits, exponent, match[3].strip(), mark)


@dataclass
class NumberSurvey:
    marks: set[str] = field(default_factory=set)
    doubtful: Counter[str] = field(default_factory=Counter)  # such as 1,450
    has_bare_numbers: bool = False
    words: set[str] = field(default_factory=set)

    def add(self, cells: Sequence[Cell]) -> None:
        texts, doubtful = [cell for cell in cells if isinstance(cell, str)], set()
        informative = _UNUSUAL if "." in self.marks else _NOT_A_DIGIT
        if self.has_bare_numbers and not informative.search("".join(texts)):
            return
        self.has_bare_numbers |= any(_is_number(cell) and cell == cell for cell in cells)
        for text in set(texts):
            if (written := split_number(text.strip())) is None:
                self.words.update([text] if len(self.words) < 1000 else [])
                continue
            if written.mark == "?":
                doubtful.add(text)
            elif written.mark:
                self.marks.add(written.mark)
            self.has_bare_numbers |= not written.unit
        if doubtful and not self.marks:
            self.doubtful.update(filter(doubtful.__contains__, cells))


_NUMERIC = (int, float, Decimal)
_UNUSUAL = re.compile(r"[^\d.-]")
_NOT_A_DIGIT = re.compile(r"[^0-9]")


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, _NUMERIC) and not isinstance(cell, bool)


class Numbers(NamedTuple):
    """A column in base units, with NaN where a cell is blank or unreadable.

    A volume is in cubic metres. A value `is_relative` if it was a gauge pressure, or is a time as
    a fraction of its row's period.
    """

    values: Floats
    is_volume: Mask
    is_relative: Mask
    unreadable: dict[int, str]


@dataclass(frozen=True)
class NumberReader:
    """Reads a column in base units, from the header's `unit` or a cell's own.

    `decimal` is None where the mark is unknown, and a number such as 1,450 is then unreadable.
    """

    name: str
    dimension: Dimension
    unit: Unit | None
    reference: ReferenceConditions
    decimal: str | None = "."
    bare_pressure: str | None = None

    def read(self, cells: Sequence[Cell]) -> Numbers:
        unit, plain = self.unit or Unit(math.nan), self._plain(cells)
        kinds = (np.full(len(cells), each) for each in (unit.is_volume, unit.is_relative))
        with np.errstate(over="ignore"):  # such a cell is rejected below
            read = Numbers(unit.to_base(plain, self.reference), next(kinds), next(kinds), {})
        is_plain = (np.abs(read.values) < 1e100) & ~np.isin(plain, NULL_MARKERS)
        if rest := (~is_plain).nonzero()[0].tolist():
            keys = [(type(cells[at]), cells[at]) for at in rest]  # True equals 1
            parsed = {key: self._one(key[1]) for key in set(keys)}
            *columns, errors = zip(*map(parsed.__getitem__, keys), strict=True)
            read.values[rest], read.is_volume[rest], read.is_relative[rest] = columns
            read.unreadable.update((at, why) for at, why in zip(rest, errors, strict=True) if why)
        return read

    def _plain(self, cells: Sequence[Cell]) -> Floats:
        """Return the cells that are plain numbers, quickly, with NaN for the others."""
        if not set(map(type, cells)) <= {str, type(None)}:
            return np.array([c if type(c) in _NUMERIC else math.nan for c in cells], float)
        texts = pl.Series(cells, dtype=pl.String)
        if self.decimal != ".":
            texts = texts.str.replace(rf"^{_EITHER_WAY.pattern}$".replace("[.,]", r"\."), "")
        if self.decimal == ",":
            texts = texts.str.replace(",", ".", literal=True)
        return texts.cast(pl.Float64, strict=False).to_numpy()

    def _one(self, cell: Cell) -> tuple[float, bool, bool, str | None]:
        text = as_text(cell)
        if self.dimension is Dimension.DURATION and (clock := _CLOCK.fullmatch(text)):
            days, hours, minutes = (int(part or 0) for part in clock.groups())
            return 24 * days + hours + minutes / 60, False, False, None
        if text.lower() in BLANKS:
            return math.nan, False, False, None
        try:
            amount, unit = (float(cell), self.unit) if _is_number(cell) else self._written(text)
            if not abs(amount) < 1e100:
                raise ValueError(amount)
            if amount in NULL_MARKERS:
                raise InputError(f"{amount:g} {IS_NULL}")
            if unit is None:
                raise InputError(f"{text} needs a unit, such as {examples(self.dimension)}")
        except InputError as error:
            return math.nan, False, False, f"{self.name}: {error}"
        except (ValueError, OverflowError):
            return math.nan, False, False, f"{self.name} is not a number: {text[:40]!r}"
        return unit.to_base(amount, self.reference), unit.is_volume, unit.is_relative, None

    def _written(self, text: str) -> tuple[float, Unit | None]:
        if (written := split_number(text)) is None:
            raise ValueError(text)
        unit = written.unit and find_unit(self.dimension, written.unit, self.bare_pressure)
        return written.value(self.decimal), unit or self.unit

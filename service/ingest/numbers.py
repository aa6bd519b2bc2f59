"""Numbers under any decimal and thousands mark, with or without a unit beside them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.ingest.table import Cell, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.units import Basis, Dimension, Unit, examples, find_unit

BLANKS = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n"}
NULL_MARKERS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0)
IS_NULL = "marks a missing value"
_GROUPING = r"[ '’](?=\d{3}(?!\d))"
_NUMBER = re.compile(
    rf"([-+]?(?:\d|[.,](?=\d))(?:[\d.,]|{_GROUPING})*)([eE][-+]?\d{{1,3}}(?![\dm]|sm))?\s*(.*)",
    re.S,
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"(\d)[ -]?(\d{1,2})/(\d{1,2})(?!\d)\s*(.*)")
_CLOCK = re.compile(r"(?:(\d{1,3}) days?, )?(\d{1,4}):(\d\d)(?::[\d.]+)?")
_GROUPED = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{2,3})*,\d{3})(\.\d*)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?"),
}


class Written(NamedTuple):
    """`mark` is the decimal mark that the digits prove: "" for none, "?" for either."""

    digits: str
    exponent: str
    unit: str
    mark: str

    def value(self, decimal: str) -> float:
        mark = self.mark if self.mark in _GROUPED else decimal
        if not _GROUPED[mark].fullmatch(self.digits):
            raise ValueError(self.digits)
        plain = self.digits.replace("," if mark == "." else ".", "").replace(",", ".")
        return float(plain + self.exponent)


def split_number(text: str) -> Written | None:
    if not text.isascii():
        text = re.sub(r"(\d)([⅛¼⅜½⅝¾⅞])", r"\1 \2", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("⁄", "/")
    if (size := _FRACTION.fullmatch(text)) and size[3] in ("2", "4", "8", "16"):  # 2 3/8
        return Written(repr(int(size[1]) + int(size[2]) / int(size[3])), "", size[4], ".")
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
    """What a first pass over a column shows about how its numbers are written."""

    marks: set[str] = field(default_factory=set)
    doubtful: str | None = None
    has_bare_numbers: bool = False
    words: set[str] = field(default_factory=set)

    def add(self, cells: Sequence[Cell]) -> None:
        texts = {cell for cell in cells if isinstance(cell, str)}
        if "." in self.marks and self.has_bare_numbers and not _UNUSUAL.search("".join(texts)):
            return
        self.has_bare_numbers |= any(_is_number(cell) and cell == cell for cell in cells)
        for text in texts:
            if (written := split_number(text.strip())) is None:
                self.words.update([text] if len(self.words) < 1000 else [])
                continue
            if written.mark == "?":
                self.doubtful = min(self.doubtful or text, text)
            elif written.mark:
                self.marks.add(written.mark)
            self.has_bare_numbers |= not written.unit


_UNUSUAL = re.compile(r"[^\d.-]")


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


class Numbers(NamedTuple):
    """In base units, NaN where blank or unreadable. A volume is in cubic metres."""

    values: Floats
    is_volume: Mask
    is_gauge: Mask
    unreadable: dict[int, str]


@dataclass(frozen=True)
class NumberReader:
    """Reads one column. `unit` is the header's; a cell may carry its own instead."""

    name: str
    dimension: Dimension
    unit: Unit | None
    basis: Basis
    decimal: str = "."
    bare_pressure: str | None = None

    def read(self, cells: Sequence[Cell]) -> Numbers:
        if self.unit and (plain := self._plain(cells)) is not None:
            return Numbers(
                self.unit.to_base(plain, self.basis),
                np.full(len(cells), self.unit.is_volume),
                np.full(len(cells), self.unit.relative_to == "atmosphere"),
                {},
            )
        # True equals 1, so the type is part of the key.
        keys = list(zip(map(type, cells), cells, strict=True))
        parsed = {key: self._one(key[1]) for key in set(keys)}
        values, is_volume, is_gauge, errors = zip(*map(parsed.__getitem__, keys), strict=True)
        unreadable = {index: error for index, error in enumerate(errors) if error}
        return Numbers(np.array(values), np.array(is_volume), np.array(is_gauge), unreadable)

    def _plain(self, cells: Sequence[Cell]) -> Floats | None:
        if not set(map(type, cells)) <= (
            {str, float, int} if self.decimal == "." else {float, int}
        ):
            return None
        try:
            values = np.array([math.nan if cell == "" else float(cell) for cell in cells])
        except (ValueError, OverflowError):
            return None
        return None if ((np.abs(values) > 1e100) | np.isin(values, NULL_MARKERS)).any() else values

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
        is_gauge = unit.relative_to == "atmosphere"
        return unit.to_base(amount, self.basis), unit.is_volume, is_gauge, None

    def _written(self, text: str) -> tuple[float, Unit | None]:
        if (written := split_number(text)) is None:
            raise ValueError(text)
        unit = written.unit and find_unit(self.dimension, written.unit, self.bare_pressure)
        return written.value(self.decimal), unit or self.unit

"""A sample's value and quality."""

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import polars as pl

from liqload.models.limits import Floats
from liqload.service.ingest.historian.layout import Chunk, TagLayout
from liqload.service.ingest.historian.moments import as_texts
from liqload.service.ingest.numbers import NumberReader
from liqload.service.ingest.table import Cell
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import Basis, Dimension, Unit

_NULL_MARKERS = (-999, -999.25, -999.9, -999.99, -9999, -9999.25, -9999.99, -99999, -32768, -32767)
_EITHER_WAY = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_PROOF = r"^[-+]?(?:[0-9]*|[0-9.]+\.[0-9]{3}|[0-9,]+,[0-9]{3})([.,])[0-9]+$"
_GROUPED_WHOLE = r"^[-+]?[0-9]{1,3}(?:(?:\.[0-9]{3})+|(?:,[0-9]{3})+)$"
_GOOD = re.compile(r"good.*|ok|g|true|valid|normal|gut|bueno|buena|")
_OPC_GOOD = 0b1100_0000


def is_good(quality: str) -> bool:
    """A number is an OPC DA code, of which 192 to 255 are good. No quality at all is good."""
    if re.fullmatch(r"[0-9]{1,5}(\.0*)?", quality):
        return int(float(quality)) & _OPC_GOOD == _OPC_GOOD
    return bool(_GOOD.fullmatch(quality.casefold()))


class Values:
    """Reads the value columns of one table. What is not a number comes back as NaN."""

    def __init__(self, layout: TagLayout, options: ReadOptions) -> None:
        self._layout, self._options = layout, options

    def read(self, chunk: Chunk, place: int) -> Floats:
        cells = chunk.columns[place]
        if set(map(type, cells)) <= {float, int, type(None)}:
            values = np.array(cells, dtype=float)
        else:
            values = self._written(cells, chunk.first_row)
        return np.where(np.isin(values, _NULL_MARKERS) | np.isinf(values), np.nan, values)

    def _written(self, cells: Sequence[Cell], first_row: int) -> Floats:
        texts = as_texts(cells)
        plain = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        values = plain.to_numpy(writable=True)
        # A workbook's true number is never in doubt, however it prints.
        doubtful = [
            at for at in texts.str.contains(_EITHER_WAY).arg_true() if isinstance(cells[at], str)
        ]
        if doubtful and self._decimal is None:
            raise InputError(
                f"row {first_row + doubtful[0]}: '{texts[doubtful[0]]}' could be a decimal or a "
                "thousand; settle it with --decimal point or --decimal comma",
                "decimal",
            )
        if doubtful:
            is_thousands = ~texts.gather(doubtful).str.contains(self._decimal or ".", literal=True)
            values[doubtful] *= np.where(is_thousands.to_numpy(), 1000, 1)
        if rest := (plain.is_null() & texts.str.contains(r"^[-+−]?\d")).arg_true().to_list():
            # Thousands marks and the like. The unit is the tag's, so none is applied here.
            reader = NumberReader("value", Dimension.GRAVITY, Unit(1), Basis())
            values[rest] = reader.read(texts.gather(rest).to_list()).values
        return values

    @cached_property
    def _decimal(self) -> str | None:
        """The option, or what the first telling numbers show, or what the format implies."""
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        for chunk in self._layout.chunks():
            cells = [cell for at in self._layout.values for cell in chunk.columns[at]]
            texts = as_texts([cell for cell in cells if isinstance(cell, str)])
            telling = texts.filter(~texts.str.contains(_GROUPED_WHOLE))
            if marks := telling.str.extract(_PROOF).drop_nulls().unique().to_list():
                return marks[0] if len(marks) == 1 else None
        return self._layout.table.decimal

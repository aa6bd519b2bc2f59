"""Parse samples' values: plain numbers with Polars, and the rest with `cells/numbers.py`."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import polars as pl

from liqload.models.limits import Floats
from liqload.service.ingest.cells.numbers import (
    EITHER_WAY,
    NULL_MARKERS,
    NumberReader,
    NumberSurvey,
)
from liqload.service.ingest.historian.tag_layout import Chunk, TagLayout
from liqload.service.ingest.historian.timestamps import as_texts
from liqload.service.ingest.opening.table import Cell
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import Dimension, ReferenceConditions, Unit


class Values:
    """A parser of the value columns in one table of samples."""

    def __init__(self, layout: TagLayout, options: ReadOptions) -> None:
        self._layout, self._options = layout, options

    def read(self, chunk: Chunk, place: int) -> Floats:
        """Return one column of a chunk as numbers, with NaN for any cell that is not one.

        A missing-value marker such as -999.25 gives NaN too. Raises `InputError` if a number such
        as 1,450 could be a decimal or a thousand.
        """
        cells = chunk.columns[place]
        if set(map(type, cells)) <= {float, int, type(None)}:
            values = np.array(cells, dtype=float)
        else:
            values = self._written(cells, chunk.first_row)
        return np.where(np.isin(values, NULL_MARKERS) | np.isinf(values), np.nan, values)

    def _written(self, cells: Sequence[Cell], first_row: int) -> Floats:
        texts = as_texts(cells)
        plain = texts.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        values = plain.to_numpy(writable=True)
        # A workbook's true number is never in doubt, however it prints.
        doubtful = [
            at
            for at in texts.str.contains(f"^{EITHER_WAY.pattern}$").arg_true()
            if isinstance(cells[at], str)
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
            reader = NumberReader("value", Dimension.GRAVITY, Unit(1), ReferenceConditions())
            values[rest] = reader.read(texts.gather(rest).to_list()).values
        return values

    @cached_property
    def _decimal(self) -> str | None:
        """Decide whether a historian table's decimal mark is a point or a comma; None if unclear.

        The user's option counts first, then the numbers themselves, and then the file's format.
        """
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        survey = NumberSurvey()
        for chunk in self._layout.chunks():
            for each in self._layout.values:
                survey.add(chunk.columns[each.place])
            if survey.marks:
                return min(survey.marks) if len(survey.marks) == 1 else None
        return self._layout.table.decimal

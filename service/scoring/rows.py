"""Columns turned into a dictionary for each row, with no Python loop over the cells."""

from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from liqload.service.presentation import DIGITS, round_all


def as_rows(columns: dict[str, Any]) -> list[dict[str, Any]]:
    lists = [column if isinstance(column, list) else as_list(column) for column in columns.values()]
    return list(map(dict, map(zip, repeat(tuple(columns)), zip(*lists, strict=True))))


def as_list(column: NDArray[Any], digits: int = DIGITS) -> list[Any]:
    """Numbers are rounded, and those that are not finite become None."""
    if column.dtype != float:
        return column.tolist()
    rounded, finite = round_all(column, digits), np.isfinite(column)
    return (rounded if finite.all() else np.where(finite, rounded, np.array(None))).tolist()

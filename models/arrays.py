"""Array operations that are fast on any processor, and give one reading the same result as many."""

import math
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from liqload.models.limits import Floats

# `np.float32` or `np.float64`. Arrays of either are typed as `Floats`.
Precision = type[Any]
# From this many columns on, `argmax` down them is slower than three passes along the rows.
_WIDE = 150
_Item = TypeVar("_Item")


def distinct(items: Sequence[_Item]) -> tuple[list[_Item], NDArray[np.intp]]:
    """Return the unique items in the order first seen, and each item's index among them."""
    positions = dict(zip(dict.fromkeys(items), count(), strict=False))
    return list(positions), np.fromiter(map(positions.__getitem__, items), np.intp, len(items))


def power(base: Floats, exponent: Floats | float) -> Floats:
    """Return `base ** exponent` by logarithms, since NumPy's power is slow without AVX-512."""
    with np.errstate(divide="ignore"):
        return np.exp(exponent * np.log(base))


def normal_cdf(scores: Floats) -> Floats:
    """Return SciPy's `ndtr`, whose import would add a fifth to the time to score a small file."""
    values = map(math.erfc, np.ravel(scores / -math.sqrt(2)).tolist())
    return np.fromiter(values, float).reshape(np.shape(scores)) / 2


def rows_of(table: Floats) -> Iterator[Floats]:
    """Iterate over the rows of a table, as NumPy scalars if it has only one column.

    Arithmetic on those gives the same bits as on arrays, in a tenth of the time.
    """
    return iter(table[:, 0] if table.shape[1] == 1 else table)


def at_most(values: Floats, limit: Floats | float) -> Floats:
    """Return `np.minimum`, which on a scalar would take as long as fifteen multiplications."""
    if isinstance(values, np.ndarray):
        return np.minimum(values, limit)
    return type(values)(limit) if values > limit else values


def at_least(values: Floats, limit: Floats | float) -> Floats:
    """Return `np.maximum`, quickly on a scalar too."""
    if isinstance(values, np.ndarray):
        return np.maximum(values, limit)
    return type(values)(limit) if values < limit else values


def filled(values: Floats, default: Floats | float) -> Floats:
    """Return the values with a default in place of each NaN."""
    return np.where(np.isnan(values), default, values)


def first_largest(rows: Floats) -> NDArray[np.intp]:
    """Return the flat index of each column's largest value, or of its first NaN."""
    height, width = rows.shape
    if width < _WIDE:
        return rows.argmax(axis=0) * width + np.arange(width)
    countdown = np.arange(height, 0, -1, dtype=np.min_scalar_type(height))[:, None]
    is_largest = (rows == rows.max(axis=0)) | np.isnan(rows)
    return (height - (is_largest * countdown).max(axis=0).astype(np.intp)) * width + np.arange(
        width
    )

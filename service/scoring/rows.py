"""Turn columns into a dictionary or a JSON text for each row, with no loop over the cells."""

from collections.abc import Mapping
from hashlib import blake2b
from itertools import repeat
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray


def to_json(value: Any) -> str:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def as_list(column: NDArray[Any] | list[Any]) -> list[Any]:
    """Return a column as a list. In an array, a number that is not finite becomes None."""
    if isinstance(column, list):
        return column
    if column.dtype != float or (finite := np.isfinite(column)).all():
        return column.tolist()
    return np.where(finite, column, np.array(None)).tolist()


def as_rows(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = zip(*map(as_list, columns.values()), strict=True)
    return list(map(dict, map(zip, repeat(tuple(columns)), rows)))


def hash_of(text: str) -> int:
    """Return a hash of text that fits a signed 64-bit column, and is the same in every release."""
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)

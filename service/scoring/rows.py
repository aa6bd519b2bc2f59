"""Columns turned into a dictionary or a JSON text for each row, with no loop over the cells."""

from collections.abc import Mapping
from itertools import repeat
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray


def to_json(value: Any) -> str:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()


def as_list(column: NDArray[Any] | list[Any]) -> list[Any]:
    """A number that is not finite becomes None."""
    if isinstance(column, list):
        return column
    if column.dtype != float or (finite := np.isfinite(column)).all():
        return column.tolist()
    return np.where(finite, column, np.array(None)).tolist()


def as_rows(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    rows = zip(*map(as_list, columns.values()), strict=True)
    return list(map(dict, map(zip, repeat(tuple(columns)), rows)))


def as_json(columns: Mapping[str, Any]) -> list[str]:
    """For columns nested to any depth. Several times faster than by way of dictionaries."""
    return list(map(_template(columns).__mod__, zip(*_cells(columns), strict=True)))


def _template(part: Any) -> str:
    if not isinstance(part, Mapping):
        return "%s"
    return "{" + ",".join(f'"{name}":{_template(each)}' for name, each in part.items()) + "}"


def _cells(part: Any) -> list[list[str]]:
    if isinstance(part, Mapping):
        return [texts for each in part.values() for texts in _cells(each)]
    if part.dtype == float:
        return [to_json(np.ascontiguousarray(part))[1:-1].split(",")]
    values = part.tolist()
    texts = {value: to_json(value) for value in set(values)}
    return [list(map(texts.__getitem__, values))]

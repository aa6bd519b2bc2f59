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
    cells: list[list[str]] = []

    def template(part: Any) -> str:
        if isinstance(part, Mapping):
            return "{" + ",".join(f'"{name}":{template(each)}' for name, each in part.items()) + "}"
        if part.dtype == float:
            cells.append(to_json(np.ascontiguousarray(part))[1:-1].split(","))
        else:
            texts = {value: to_json(value) for value in set(part)}
            cells.append(list(map(texts.__getitem__, part)))
        return "%s"

    return list(map(template(columns).__mod__, zip(*cells, strict=True)))

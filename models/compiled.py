"""Compile the daily work with Numba, which is loaded only when that work is first needed.

Compiled functions are plain Python on numbers, tuples, arrays and records. They loop where NumPy's
whole-array functions would do, since each of those adds about a second of compiling.
"""

import inspect
import sys
import threading
import zlib
from collections.abc import Callable
from dataclasses import astuple
from functools import cache
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

_Maker = Callable[[int], Callable[..., Any]]
_COMPILING = threading.Lock()


@cache
def layout(record: type) -> np.dtype[Any]:
    """Return the NumPy record type with a class's annotated fields.

    A field is a number, a bool, another such class, or `Annotated[Floats, shape]`.
    """
    fields: list[Any] = []
    for name, kind in get_type_hints(record, include_extras=True).items():
        if get_origin(kind) is Annotated:
            fields.append((name, float, get_args(kind)[1]))
        else:
            fields.append((name, kind if kind in (float, int, bool) else layout(kind)))
    return np.dtype((np.record, fields))


def blank(record: type) -> np.ndarray:
    """Return an array of one record, with NaN in its arrays and 0 everywhere else."""

    def clear(values: np.ndarray) -> None:
        for name in values.dtype.names or ():
            clear(values[name])
        if values.ndim > 1:
            values.fill(np.nan)

    clear(found := np.zeros(1, layout(record)))
    return found


@cache
def as_records(values: Any) -> np.ndarray:
    """Return a frozen dataclass as an array of one record."""
    return np.array([astuple(values)], layout(values.__class__))


def compile_entry(make: _Maker) -> Callable[..., Any]:
    """Compile the function that `make` returns, with the functions of `models` that it calls.

    Numba caches it on disk, but notices a change only in the function's own file and closure. So
    `make` is given a hash of the source, which the function must refer to.
    """
    with _COMPILING:
        return _compile(make)


@cache
def _compile(make: _Maker) -> Callable[..., Any]:
    import numba
    from numba.extending import register_jitable

    for name in [each for each in sys.modules.copy() if each.startswith(__package__ or "")]:
        for _, function in inspect.getmembers(sys.modules[name], inspect.isfunction):
            if function.__module__ == name:
                register_jitable(error_model="numpy")(function)
    # Constants are compiled in too, and may come from any other module of the package.
    files = sorted(Path(__file__).parent.rglob("*.py"))
    entry = make(zlib.crc32(b"".join(each.read_bytes() for each in files)))
    try:
        return numba.njit(cache=True, error_model="numpy")(entry)
    except RuntimeError:  # there is no folder in which it may write a cache
        return numba.njit(error_model="numpy")(entry)

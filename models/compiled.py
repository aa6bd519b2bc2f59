"""Compile the daily work with Numba, which is loaded only when that work is first needed.

A function marked `@compiled` is plain Python that Numba can also compile. It takes numbers, arrays
and records.
"""

import hashlib
import inspect
from collections.abc import Callable
from dataclasses import astuple
from functools import cache
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MARKED: list[Callable[..., Any]] = []


def compiled(function: _Function) -> _Function:
    """Mark a function as one that compiled code may call."""
    _MARKED.append(function)
    return function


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
    return np.dtype(fields)


@cache
def as_records(values: Any) -> np.ndarray:
    """Return a frozen dataclass as an array of one record."""
    return np.array([astuple(values)], layout(values.__class__))


def compile_entry(make: Callable[[int], Callable[..., Any]]) -> Callable[..., Any]:
    """Compile the function that `make` returns, or load it from Numba's cache on disk.

    Numba notices a change only in the function's own file and closure. So `make` is given a hash of
    all the marked functions' files, which the function must refer to.
    """
    import numba
    from numba.extending import register_jitable

    for function in _MARKED:
        register_jitable(error_model="numpy")(function)
    files = sorted({inspect.getfile(function) for function in _MARKED})
    digest = hashlib.sha256(b"".join(Path(each).read_bytes() for each in files)).digest()
    entry = make(int.from_bytes(digest[:7]))
    try:
        return numba.njit(cache=True, error_model="numpy")(entry)
    except RuntimeError:  # there is no folder in which it may write a cache
        return numba.njit(error_model="numpy")(entry)

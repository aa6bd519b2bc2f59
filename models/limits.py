"""Limits on input: what is impossible raises, what is merely untested is flagged."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class ImpossibleInputError(ValueError):
    """A value that no real flow can have."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(f"{field} {message}")
        self.field = field
        self.message = message


class Problem(NamedTuple):
    """The points at which one field is impossible, and why."""

    field: str
    where: Mask
    message: str


@dataclass(frozen=True)
class Range:
    """A closed interval."""

    low: float
    high: float

    def excludes(self, values: Floats) -> Mask:
        """True outside the interval, and for NaN."""
        return ~((values >= self.low) & (values <= self.high))

    def __str__(self) -> str:
        return f"between {self.low:g} and {self.high:g}"


def raise_first(problems: Iterable[Problem]) -> None:
    for field, where, message in problems:
        if where.any():
            position = f" (at index {np.argmax(where)})" if where.size > 1 else ""
            raise ImpossibleInputError(field, message + position)

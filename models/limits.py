"""Limits on input values: an impossible value raises an error, and an untested one is flagged."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class ImpossibleInputError(ValueError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(f"{field} {message}")
        self.field = field
        self.message = message


class Problem(NamedTuple):
    """A check on one input field: the points at which its value is impossible, and why."""

    field: str
    where: Mask
    message: str


@dataclass(frozen=True)
class Range:
    """A range of numbers that includes both of its ends."""

    low: float
    high: float

    def excludes(self, values: Floats) -> Mask:
        """Return true for each value that is outside the range or is NaN."""
        return ~((values >= self.low) & (values <= self.high))

    def __str__(self) -> str:
        return f"between {self.low:g} and {self.high:g}"


def raise_first(problems: Iterable[Problem]) -> None:
    for field, where, message in problems:
        if where.any():
            position = f" (at index {np.argmax(where)})" if where.size > 1 else ""
            raise ImpossibleInputError(field, message + position)

"""A batch of readings in base units, and what has been found wrong with them so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.scoring.wells import Wells

Kind = Literal["conditions", "reading"]


class Rejection(NamedTuple):
    field: str
    reason: str


@dataclass
class Findings:
    """Rejections and flags by position in a batch. A row keeps its first rejection."""

    size: int
    rejections: dict[int, Rejection] = field(default_factory=dict)
    flags: dict[str, Mask] = field(default_factory=dict)

    def reject(self, where: Mask, field: str, reason: str | Callable[[int], str]) -> None:
        for index in where.nonzero()[0].tolist():
            if index not in self.rejections:
                text = reason if isinstance(reason, str) else reason(index)
                self.rejections[index] = Rejection(field, text)

    def flag(self, code: str, where: Mask) -> None:
        self.flags[code] = self.flags[code] | where if code in self.flags else where

    @property
    def accepted(self) -> Mask:
        accepted = np.ones(self.size, dtype=bool)
        accepted[list(self.rejections)] = False
        return accepted

    def copy(self) -> "Findings":
        return Findings(self.size, dict(self.rejections), dict(self.flags))


class Record(NamedTuple):
    """One reading: numbers in base units and text, by their names in the vocabulary."""

    well: str | None
    time: date | None
    values: dict[str, Any]


@dataclass
class Readings:
    """A number that was not given is NaN. One that could not be read is also in `unreadable`,
    which rejects the row only if the number turns out to be needed.
    """

    kind: Kind
    row: Sequence[int]
    well: list[str | None]
    time: list[date | None]
    numbers: dict[str, Floats]
    text: dict[str, list[str | None]]
    findings: Findings
    unreadable: dict[str, dict[int, str]] = field(default_factory=dict)

    @classmethod
    def of(cls, kind: Kind, records: Sequence[Record]) -> Self:
        numbers, text = {}, {}
        for name in {name: None for record in records for name in record.values}:
            column = [record.values.get(name) for record in records]
            if any(isinstance(value, str) for value in column):
                text[name] = column
            else:
                numbers[name] = np.array(column, dtype=float)
        wells, times = [record.well for record in records], [record.time for record in records]
        size = len(records)
        return cls(kind, range(1, size + 1), wells, times, numbers, text, Findings(size))

    def __len__(self) -> int:
        return len(self.well)

    def adopt(self, found: Wells) -> Wells:
        """Spell each well's name as the well does, and return those that are described."""
        self.well = [found[name].name if name and name in found else name for name in self.well]
        return {well.name: well for well in found.values() if well.rows}

    def number(self, name: str) -> Floats:
        return self.numbers[name] if name in self.numbers else np.full(len(self), np.nan)

    def words(self, name: str) -> list[str | None]:
        return self.text[name] if name in self.text else [None] * len(self)

"""A batch of readings in base units, and what has been found wrong with them so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from liqload.models.limits import Floats, Mask
from liqload.service.scoring.wells import Wells, name_key

Kind = Literal["conditions", "reading"]


class Rejection(NamedTuple):
    field: str
    reason: str


@dataclass
class Findings:
    """The rejections and flags of a batch's rows, by position. A row keeps its first rejection."""

    size: int
    rejections: dict[int, Rejection] = field(default_factory=dict)
    flags: dict[str, Mask] = field(default_factory=dict)

    def reject(self, where: Mask, field: str, reason: str | Callable[[int], str]) -> None:
        """Reject some rows. `reason` is text, or a function of the row's position."""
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
    """One reading, with its text and its numbers in base units, by input name."""

    well: str | None
    time: date | None
    values: dict[str, Any]


@dataclass
class Readings:
    """A batch of readings, as columns in base units.

    A number that was not given is NaN. One that could not be read is also in `unreadable`, which
    rejects the row only if the number turns out to be needed. `clock_times` holds, by position,
    each time that was given with no zone, as it was written. `old_names` has the key of each
    name that a well had before a rename or a merge.
    """

    kind: Kind
    row: Sequence[int]
    well: list[str | None]
    time: list[date | None]
    numbers: dict[str, Floats]
    text: dict[str, list[str | None]]
    findings: Findings
    unreadable: dict[str, dict[int, str]] = field(default_factory=dict)
    clock_times: dict[int, datetime] = field(default_factory=dict)
    old_names: dict[int, str] = field(default_factory=dict)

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
        respelt = {name: name_key(name) for name, well in found.items() if name != well.name}
        if old := {name: key for name, key in respelt.items() if key != name_key(found[name].name)}:
            self.old_names |= {at: old[name] for at, name in enumerate(self.well) if name in old}
        self.well = [found[name].name if name and name in found else name for name in self.well]
        return {well.name: well for well in found.values() if well.rows}

    def number(self, name: str) -> Floats:
        return self.numbers[name] if name in self.numbers else np.full(len(self), np.nan)

    def words(self, name: str) -> list[str | None]:
        return self.text[name] if name in self.text else [None] * len(self)

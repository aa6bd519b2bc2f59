"""A scored batch as the columns of the two tables. This is the slow part, and needs no lock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from hashlib import blake2b
from typing import Any, Self

from liqload.service.language.times import slot_of, twin_of
from liqload.service.scoring.flags import flags_by_row
from liqload.service.scoring.results import Results
from liqload.service.scoring.rows import as_list, to_json
from liqload.service.scoring.scored import Scored
from liqload.service.store import moments
from liqload.service.store.tables import predictions


def take(columns: dict[str, list[Any]], rows: Sequence[int]) -> dict[str, list[Any]]:
    """`rows` are positions, in order."""
    if len(rows) == len(next(iter(columns.values()))):
        return dict(columns)
    return {name: [cells[row] for row in rows] for name, cells in columns.items()}


@dataclass(frozen=True)
class ReadingColumns:
    """Named as in the table. `twins` pairs the slots that stand for the same time."""

    well: list[str]
    as_of: list[datetime]
    time_kind: list[str]
    slot: list[int | None]
    digest: list[int]
    kind: list[str]
    given: list[str]
    flags: list[str]
    row: list[int]
    twins: dict[int, int]

    @classmethod
    def of(cls, scored: Scored, arrived: datetime, zone: tzinfo, file_digest: str | None) -> Self:
        """A row with no well or no time is known again only by its place in the same file."""
        readings = scored.readings
        stamps = {time: moments.to_columns(time, arrived) for time in set(readings.time)}
        slots = {time: slot_of(time) for time in stamps if time}
        twins = {slots[time]: slot_of(twin) for time in slots if (twin := twin_of(time, zone))}

        def place_in_file(row: int) -> int | None:
            return -abs(_hash(f"{file_digest}\0{row}")) if file_digest else None

        return cls(
            well=[name or "" for name in readings.well],
            as_of=[stamps[time][0] for time in readings.time],
            time_kind=[stamps[time][1] for time in readings.time],
            slot=[
                slots[time] if well and time else place_in_file(row)
                for row, well, time in zip(readings.row, readings.well, readings.time, strict=True)
            ],
            digest=list(map(_hash, scored.given_json)),
            kind=[readings.kind] * len(readings),
            given=scored.given_json,
            flags=list(map(" ".join, flags_by_row(readings.findings.flags, len(readings)))),
            row=list(readings.row),
            twins=twins,
        )

    @property
    def cells(self) -> dict[str, list[Any]]:
        return {name: cells for name, cells in vars(self).items() if name != "twins"}


@dataclass(frozen=True)
class PredictionColumns:
    """`cells` are those columns of the table that scoring fills."""

    cells: dict[str, list[Any]]
    basis: list[int]

    @classmethod
    def of(cls, scored: Scored, scorer_basis: str) -> Self:
        inputs = scored.inputs_json()
        cells = {n: as_list(v) for n, v in scored.results.by_name().items() if n in predictions.c}
        cells["flags"] = list(map(to_json, scored.results.flags))
        cells["methods"], cells["inputs"] = scored.methods_json(), inputs
        return cls(cells, bases(inputs, scored.results, scorer_basis))


def bases(inputs: Iterable[str], results: Results, scorer_basis: str) -> list[int]:
    """Two predictions of a reading that share this are the same answer."""
    return [
        _hash(f"{text} {field} {calibration} {scorer_basis}")
        for text, field, calibration in zip(inputs, results.field, results.calibration, strict=True)
    ]


def _hash(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)

"""Turn a scored batch into columns for the `readings` and `predictions` tables.

This is the slow part of storing, and needs no lock.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple, Self

import numpy as np

from liqload.service.language.times import Calendar, slot_of
from liqload.service.scoring.flags import flags_by_row
from liqload.service.scoring.rows import hash_of, to_json
from liqload.service.scoring.scored import Scored
from liqload.service.store import method_columns, time_columns
from liqload.service.store.bulk import Cells
from liqload.service.store.tables import predictions


def take(columns: Mapping[str, Cells], rows: Sequence[int]) -> dict[str, Cells]:
    """Return columns cut down to the rows at the given ascending positions."""
    if len(rows) == len(next(iter(columns.values()))):
        return dict(columns)
    chosen = np.array(rows, int)
    return {
        name: [cells[row] for row in rows] if isinstance(cells, list) else cells[chosen]
        for name, cells in columns.items()
    }


@dataclass(frozen=True)
class ReadingColumns:
    """A batch's readings, as lists named after the columns of the `readings` table.

    `twins` pairs the slots that stand for the same time: a date and its midnight.
    """

    well: list[str]
    as_of: list[datetime]
    time_kind: list[str]
    slot: list[int | None]
    digest: list[int]
    kind: list[str]
    given: list[str]
    flags: list[str]
    row: list[int]
    named: list[str | None]
    twins: dict[int, int]
    clock_times: dict[int, datetime]

    @classmethod
    def of(
        cls, scored: Scored, arrived: datetime, calendar: Calendar, file_digest: str | None
    ) -> Self:
        """Convert a batch. A row with no well or time is recognised by its place in a file."""
        readings = scored.readings
        stamps = {time: time_columns.to_columns(time, arrived) for time in set(readings.time)}
        slots = {time: slot_of(time) for time in stamps if time}
        twins = {slots[time]: slot_of(twin) for time in slots if (twin := calendar.twin_of(time))}

        def place_in_file(row: int) -> int | None:
            return -abs(hash_of(f"{file_digest}\0{row}")) if file_digest else None

        return cls(
            well=[name or "" for name in readings.well],
            as_of=[stamps[time][0] for time in readings.time],
            time_kind=[stamps[time][1] for time in readings.time],
            slot=[
                slots[time] if well and time else place_in_file(row)
                for row, well, time in zip(readings.row, readings.well, readings.time, strict=True)
            ],
            digest=scored.given_digests,
            kind=[readings.kind] * len(readings),
            given=scored.given_json,
            flags=list(map(" ".join, flags_by_row(readings.findings.flags, len(readings)))),
            row=list(readings.row),
            named=list(map(readings.old_names.get, range(len(readings)))),
            twins=twins,
            clock_times=readings.clock_times,
        )

    @property
    def cells(self) -> dict[str, list[Any]]:
        return {name: cells for name, cells in vars(self).items() if isinstance(cells, list)}


class Setup(NamedTuple):
    """A row of `prediction_setups`: what a reading was scored with."""

    field: str | None
    model_version: str
    decided_by: str
    completion: str


@dataclass(frozen=True)
class PredictionColumns:
    """A batch's predictions, as the columns of the `predictions` table that scoring fills.

    The `cells` refer by id to `setups` and `flag_sets`. Two predictions of a reading that have the
    same `basis` are the same answer.
    """

    cells: dict[str, Cells]
    setups: dict[int, Setup]
    flag_sets: dict[int, str]
    basis: list[int]

    @classmethod
    def of(cls, scored: Scored, scorer_basis: str) -> Self:
        results = scored.results
        cells = {n: _finite(v) for n, v in results.by_name().items() if n in predictions.c}
        flowing = (results.status == "loaded") | (results.status == "unloaded")
        cells |= method_columns.to_cells(scored.methods, flowing)
        setups, flags = _setups(scored), list(map(tuple, results.flags))
        setup_ids = {each: hash_of(to_json(each)) for each in set(setups)}
        flag_texts = {each: to_json(each) for each in set(flags)}
        flag_ids = {each: hash_of(text) for each, text in flag_texts.items()}
        cells["setup_id"] = [setup_ids[each] for each in setups]
        cells["flag_set_id"] = [flag_ids[each] for each in flags]
        return cls(
            cells,
            {id_: Setup(*each) for each, id_ in setup_ids.items()},
            {id_: flag_texts[each] for each, id_ in flag_ids.items()},
            bases(scored, scorer_basis),
        )


def bases(scored: Scored, scorer_basis: str) -> list[int]:
    """Hash what each prediction rests on: values, completion, model, calibration and settings."""
    rests = list(zip(_setups(scored), scored.results.calibration, strict=True))
    hashes = {each: hash_of(f"{Setup(*each[0]), each[1]} {scorer_basis}") for each in set(rests)}
    return [digest ^ hashes[each] for digest, each in zip(scored.given_digests, rests, strict=True)]


def _finite(cells: Cells) -> Cells:
    is_numbers = isinstance(cells, np.ndarray) and cells.dtype == float
    return np.where(np.isfinite(cells), cells, np.nan) if is_numbers else cells


def _setups(scored: Scored) -> list[tuple[Any, ...]]:
    results = scored.results
    columns = results.field, results.model_version, results.decided_by, scored.completions_json
    return list(zip(*columns, strict=True))

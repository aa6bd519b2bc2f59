"""Parse readings that come from a request, a form or a command line, and not from a file."""

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

import numpy as np

from liqload.service.ingest.cells.numbers import Numbers
from liqload.service.ingest.cells.time_parsing import YEARS, as_stored
from liqload.service.ingest.reading.amounts import Periods, add_numbers
from liqload.service.language.errors import InputError
from liqload.service.language.units import (
    AmbiguousUnitError,
    ReferenceConditions,
    Unit,
    examples,
    find_unit,
    split_quantity,
)
from liqload.service.language.vocabulary import TERMS, bare_unit
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.wells import out_of_range
from liqload.service.settings import Settings


class Amount(NamedTuple):
    value: float
    unit: Unit

    @classmethod
    def of(cls, name: str, given: object) -> "Amount":
        term = TERMS[name]
        assert term.dimension
        value, unit = given, ""
        if isinstance(given, str):
            value, unit = split_quantity(given)
        elif isinstance(given, dict) and given.keys() == {"value", "unit"}:
            value, unit = given["value"], str(given["unit"])
        if not isinstance(value, int | float) or isinstance(value, bool) or not abs(value) < 1e100:
            raise InputError('must be like "650 Mscf/d" or {"value": 650, "unit": "Mscf/d"}', name)
        if not (unit := unit or bare_unit(name) or ""):
            raise InputError(f"needs a unit, such as {examples(term.dimension)}", name)
        try:
            return cls(float(value), find_unit(term.dimension, unit[:40]))
        except InputError as error:
            hint = f"; use {examples(term.dimension)}" * isinstance(error, AmbiguousUnitError)
            raise InputError(f"{error}{hint}", name) from None

    def in_base(self, name: str, reference: ReferenceConditions) -> float:
        value, possible = self.unit.to_base(self.value, reference), TERMS[name].possible
        if self.unit.is_volume:
            raise InputError(f"{name} must be a rate, not a volume", name)
        if not possible.low <= value <= possible.high:
            raise InputError(out_of_range(name, value), name)
        return value


def gas_amount(
    name: str, text: str | None, reference: ReferenceConditions, is_volume: bool
) -> float | None:
    if not text:
        return None
    try:
        value, unit = Amount.of("gas_rate", text)
    except InputError as error:
        raise InputError(f"{name}: {error}", name) from None
    if unit.is_volume != is_volume:
        raise InputError(f"{name} must be a {'volume' if is_volume else 'rate'}", name)
    return unit.to_base(value, reference)


def parse_time(text: object) -> date:
    time = date.min
    if isinstance(text, str):
        with suppress(ValueError):
            time = (date if len(text) <= 10 else datetime).fromisoformat(text)
    if time.year not in YEARS:
        message = "must be like 2026-03-14 or 2026-03-14T06:00:00Z, from 1900 to 2199"
        raise InputError(message, "time")
    return time


def localise(time: date | None, settings: Settings) -> date | None:
    if isinstance(time, datetime) and time.tzinfo is None:
        time = time.replace(tzinfo=settings.zone)
    return as_stored(time)


def field_readings(records: Sequence[Record], settings: Settings) -> Readings:
    """Return typed readings as a batch, in base units and flowing rates as a file's are."""
    texts = [{k: v for k, v in each.values.items() if isinstance(v, str)} for each in records]
    named = [each._replace(values=text) for each, text in zip(records, texts, strict=True)]
    readings = Readings.of("reading", named)
    blank, columns = Amount(math.nan, Unit(1)), {}
    for name in {k for each in records for k, v in each.values.items() if isinstance(v, Amount)}:
        amounts: list[Amount] = [each.values.get(name, blank) for each in records]
        columns[name] = Numbers(
            np.array([unit.to_base(value, settings.reference) for value, unit in amounts]),
            np.array([unit.is_volume for _, unit in amounts]),
            np.array([unit.is_relative for _, unit in amounts]),
            {},
        )
    has_downtime = np.array(["hours_down" in each.values for each in records])
    periods = Periods(np.where(has_downtime, 24.0, np.nan), np.zeros(len(records), dtype=bool))
    add_numbers(readings, columns, settings, periods)
    return readings

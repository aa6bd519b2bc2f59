"""A sheet that describes one well, with a label and a value on each row."""

from datetime import UTC, date, datetime, timedelta
from itertools import islice, pairwise
from typing import Any, NamedTuple

from liqload.service.ingest.choices import path_and_lift
from liqload.service.ingest.column_units import assumed_unit
from liqload.service.ingest.headers import Meaning, is_unit, recognise
from liqload.service.ingest.numbers import NumberReader
from liqload.service.ingest.sheet import ColumnReport, Report
from liqload.service.ingest.table import Cell, Table, as_text
from liqload.service.ingest.times import TimeReader, TimeSurvey
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import DAY_ONE
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import (
    DESCRIPTION,
    FLUID,
    RESERVOIR,
    SECTION,
    TERMS,
    WELL_NUMBERS,
)
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import Well, name_problem, out_of_range
from liqload.service.settings import Settings

_MOST_ROWS = 500
_OF_A_COMPLETION = (*SECTION, "flow_path", "lift", "packer", "lift_gas_depth")
_BEGINS_ONE = ("effective_from", "days_after_first")


class _Entry(NamedTuple):
    label: str
    meaning: Meaning
    cell: Cell


class WellSheet:
    """A date, or a number of days since the first production, begins another completion."""

    def __init__(self, entries: list[_Entry], options: ReadOptions, settings: Settings) -> None:
        self._entries, self._options, self._settings = entries, options, settings
        self._read: list[ColumnReport] = []
        self._unused: list[str] = []

    @classmethod
    def find(cls, table: Table, options: ReadOptions, settings: Settings) -> "WellSheet | None":
        entries = []
        for row in islice(table.rows(), _MOST_ROWS):
            cells = [cell for cell in row if as_text(cell)]
            meaning = (
                recognise(as_text(cells[0]), settings.spellings) if 2 <= len(cells) <= 3 else None
            )
            if meaning and meaning.name in ("well", *WELL_NUMBERS, *DESCRIPTION):
                unit = next(
                    (text for text in map(as_text, cells[1:]) if is_unit(meaning.name, text)), None
                )
                value = next((cell for cell in cells[1:] if as_text(cell) != unit), None)
                entries.append(
                    _Entry(as_text(cells[0]), meaning._replace(unit=unit or meaning.unit), value)
                )
        has_string = any(each.meaning.name in SECTION for each in entries)
        return cls(entries, options, settings) if has_string and len(entries) > 1 else None

    @property
    def names(self) -> list[str]:
        """Best first."""
        named = sorted(
            (e for e in self._entries if e.meaning.name == "well"), key=lambda e: e.meaning.rank
        )
        return [as_text(each.cell) for each in named]

    def well(self, name: str) -> Well:
        starts = [at for at, each in enumerate(self._entries) if each.meaning.name in _BEGINS_ONE]
        whole = self._values(
            [
                e
                for e in self._entries
                if e.meaning.name not in (*_OF_A_COMPLETION, *_BEGINS_ONE, "well")
            ]
        )
        first = whole.pop("first_production", None) or self._options.first_production or DAY_ONE
        field, rows = whole.pop("field", None), []
        if problem := name_problem(name) or name_problem(field or ""):
            raise InputError(f"the well's name or field {problem}", "well")
        for begin, end in pairwise([0, *starts, len(self._entries)]):
            own = [
                e
                for e in self._entries[begin:end]
                if e.meaning.name in (*_OF_A_COMPLETION, *_BEGINS_ONE)
            ]
            row = self._values(own)
            if "days_after_first" in row:
                row["effective_from"] = first + row.pop("days_after_first")
            if row.keys() - {"effective_from"}:
                rows.append(whole | row)
        well = Well(name, field, first, rows)
        check_wells([well])
        return well

    def report(self) -> Report:
        return {"columns": self._read, "ignored": self._unused, "inferred": {}}

    def _values(self, entries: list[_Entry]) -> dict[str, Any]:
        """Of two labels for one thing, the better counts. An unclear fluid is passed over."""
        values: dict[str, Any] = {}
        for entry in sorted(entries, key=lambda each: each.meaning.rank):
            name = entry.meaning.name
            if name in values and name in _OF_A_COMPLETION:
                raise InputError(
                    f"'{entry.label}' is given twice, with no date for the second", name
                )
            try:
                values = self._value(entry) | values
                self._read.append(
                    {"header": entry.label, "read_as": name, "unit": entry.meaning.unit}
                )
            except (InputError, ValueError, OverflowError) as error:
                if name not in FLUID | RESERVOIR:
                    raise InputError(f"'{entry.label}': {error}", name) from None
                self._unused.append(f"{entry.label} ({error})")
        return values

    def _value(self, entry: _Entry) -> dict[str, Any]:
        name, text, spellings = entry.meaning.name, as_text(entry.cell), self._settings.spellings
        if TERMS[name].dimension:
            return {name: self._number(entry)}
        if name == "days_after_first":
            return {name: timedelta(days=round(float(text)))}
        if name in ("first_production", "effective_from"):
            (survey := TimeSurvey()).add([entry.cell])
            day = TimeReader(self._options.date_order or survey.order(), UTC).read(entry.cell)
            return (
                {name: day.date() if isinstance(day, datetime) else day}
                if isinstance(day, date)
                else {}
            )
        if name == "packer":
            return {name: word == "yes"} if (word := spellings.choice(name, text)) else {}
        if name in ("flow_path", "lift"):
            said = {name: text}
            path, lift, problem = path_and_lift(said.get("flow_path"), said.get("lift"), spellings)
            if problem:
                raise InputError(problem)
            return {key: value for key, value in (("flow_path", path), ("lift", lift)) if value}
        return {name: text}

    def _number(self, entry: _Entry) -> float:
        name, options = entry.meaning.name, self._options
        dimension, possible, written = (
            TERMS[name].dimension,
            TERMS[name].possible,
            entry.meaning.unit or TERMS[name].unit,
        )
        assert dimension
        if not written and options.assume_units:
            written = assumed_unit(options.assume_units, name, entry.label)
        unit = find_unit(dimension, written, options.pressure) if written else None
        read = NumberReader(
            name, dimension, unit, self._settings.basis, ".", options.pressure
        ).read([entry.cell])
        if read.unreadable:
            raise InputError(read.unreadable[0])
        if not possible.low <= (value := read.values.item()) <= possible.high:
            raise InputError(out_of_range(name, value))
        return value

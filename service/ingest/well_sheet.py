"""Read a workbook's sheet that describes one well, with a label and a value on each row."""

from datetime import UTC, date, timedelta
from itertools import islice, pairwise
from typing import Any, NamedTuple

from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.cells.headers import Meaning, is_unit, recognise
from liqload.service.ingest.cells.numbers import NumberReader
from liqload.service.ingest.cells.time_parsing import TimeReader, TimeSurvey
from liqload.service.ingest.layout import ColumnReport, Report
from liqload.service.ingest.looking.assumed_units import assumed_unit
from liqload.service.ingest.opening.table import Cell, Table, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import DAY_ONE
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import (
    CHOICES,
    DESCRIPTION,
    SECTION,
    TERMS,
    WELL_NUMBERS,
)
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import Well, name_problem, out_of_range
from liqload.service.settings import Settings

_MOST_ROWS = 500
_COMPLETION_INPUTS = (*SECTION, *CHOICES, "lift_gas_depth")
_COMPLETION_STARTS = ("effective_from", "days_after_first")


class _Entry(NamedTuple):
    label: str
    meaning: Meaning
    cell: Cell


class WellSheet:
    """A sheet of labels and values that describes one well and its completions.

    Each date, or number of days since first production, begins another completion.
    """

    def __init__(self, entries: list[_Entry], options: ReadOptions, settings: Settings) -> None:
        self._entries, self._options, self._settings = entries, options, settings
        self._read: list[ColumnReport] = []
        self._unused: list[str] = []

    @classmethod
    def find(cls, table: Table, options: ReadOptions, settings: Settings) -> "WellSheet | None":
        """Return a sheet as the description of one well, if it gives any tubing or casing."""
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
        """Return the well names written on the sheet, starting with the most clearly labelled."""
        named = sorted(
            (e for e in self._entries if e.meaning.name == "well"), key=lambda e: e.meaning.rank
        )
        return [as_text(each.cell) for each in named]

    def well(self, name: str) -> Well:
        """Build and check the well that the sheet describes, under the given name."""
        starts = [
            at for at, each in enumerate(self._entries) if each.meaning.name in _COMPLETION_STARTS
        ]
        whole = self._values(
            [
                e
                for e in self._entries
                if e.meaning.name not in (*_COMPLETION_INPUTS, *_COMPLETION_STARTS, "well")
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
                if e.meaning.name in (*_COMPLETION_INPUTS, *_COMPLETION_STARTS)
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
        """Return which labels were read as what, and which were ignored."""
        return {"columns": self._read, "ignored": self._unused, "inferred": {}}

    def _values(self, entries: list[_Entry]) -> dict[str, Any]:
        """Parse a well sheet's label-and-value rows into a dictionary of values by input name.

        If two labels name one input, the better spelling counts, but a completion's input given
        twice raises `InputError`. So does a bad value, except that of an optional input such as a
        fluid property, which is skipped.
        """
        values: dict[str, Any] = {}
        for entry in sorted(entries, key=lambda each: each.meaning.rank):
            name = entry.meaning.name
            if name in values and name in _COMPLETION_INPUTS:
                raise InputError(
                    f"'{entry.label}' is given twice, with no date for the second", name
                )
            try:
                values = self._value(entry) | values
                self._read.append(
                    {"header": entry.label, "read_as": name, "unit": entry.meaning.unit}
                )
            except (InputError, ValueError, OverflowError) as error:
                if not TERMS[name].drop_if_bad:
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
            return {name: date(day.year, day.month, day.day)} if isinstance(day, date) else {}
        if name in CHOICES:
            return read_choices({name: text}, spellings)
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
        mark = "," if options.decimal == "comma" else "."
        read = NumberReader(
            name, dimension, unit, self._settings.reference, mark, options.pressure
        ).read([entry.cell])
        if read.unreadable:
            raise InputError(read.unreadable[0])
        if not possible.low <= (value := read.values.item()) <= possible.high:
            raise InputError(out_of_range(name, value))
        return value

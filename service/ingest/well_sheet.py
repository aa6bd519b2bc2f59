"""Read a workbook's sheet that describes one well, with a label and a value on each row."""

from datetime import UTC, date, timedelta
from itertools import islice, pairwise
from operator import attrgetter
from typing import Any, NamedTuple

from liqload.service.ingest.cells.choices import read_choices
from liqload.service.ingest.cells.headers import is_unit, recognise
from liqload.service.ingest.cells.numbers import NumberReader
from liqload.service.ingest.cells.time_parsing import TimeReader, TimeSurvey
from liqload.service.ingest.layout import ColumnReport, Report
from liqload.service.ingest.looking.assumed_units import assumed_unit
from liqload.service.ingest.opening.table import Cell, Table, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import DAY_ONE
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import CHOICES, DESCRIPTION, SECTION, TERMS, WELL_NUMBERS
from liqload.service.scoring.geometry import check_wells
from liqload.service.scoring.wells import Well, name_problem, out_of_range
from liqload.service.settings import Settings

_MOST_ROWS = 500
_COMPLETION_INPUTS = (*SECTION, *CHOICES, "lift_gas_depth")
_COMPLETION_STARTS = ("effective_from", "days_after_first")
_RANK = attrgetter("rank")


class _Entry(NamedTuple):
    rank: int
    label: str
    name: str
    unit: str | None
    cell: Cell


class WellSheet:
    """One well's sheet. Each date, or count of days on production, begins another completion."""

    def __init__(self, entries: list[_Entry], options: ReadOptions, settings: Settings) -> None:
        self._entries, self._options, self._settings = entries, options, settings
        self._read: list[ColumnReport] = []
        self._unused: list[str] = []

    @classmethod
    def find(cls, table: Table, options: ReadOptions, settings: Settings) -> "WellSheet | None":
        entries = []
        for row in islice(table.rows(), _MOST_ROWS):
            label, *rest = [cell for cell in row if as_text(cell)] or [""]
            meaning = recognise(as_text(label), settings.spellings) if len(rest) in (1, 2) else None
            if meaning and meaning.name in ("well", *WELL_NUMBERS, *DESCRIPTION):
                unit = next((t for t in map(as_text, rest) if is_unit(meaning.name, t)), None)
                value = next((cell for cell in rest if as_text(cell) != unit), None)
                name, written, rank = meaning
                entries.append(_Entry(rank, as_text(label), name, unit or written, value))
        has_string = any(each.name in SECTION for each in entries)
        return cls(entries, options, settings) if has_string and len(entries) > 1 else None

    @property
    def names(self) -> list[str]:
        return [as_text(e.cell) for e in sorted(self._entries, key=_RANK) if e.name == "well"]

    def well(self, name: str) -> Well:
        entries, own = self._entries, (*_COMPLETION_INPUTS, *_COMPLETION_STARTS)
        starts = [at for at, each in enumerate(entries) if each.name in _COMPLETION_STARTS]
        whole = self._values([each for each in entries if each.name not in (*own, "well")])
        first = whole.pop("first_production", None) or self._options.first_production or DAY_ONE
        field, rows = whole.pop("field", None), []
        if problem := name_problem(name) or name_problem(field or ""):
            raise InputError(f"the well's name or field {problem}", "well")
        for begin, end in pairwise([0, *starts, len(entries)]):
            row = self._values([each for each in entries[begin:end] if each.name in own])
            if "days_after_first" in row:
                row["effective_from"] = first + row.pop("days_after_first")
            if row.keys() - {"effective_from"}:
                rows.append(whole | row)
        check_wells([well := Well(name, field, first, rows)])
        return well

    def report(self) -> Report:
        return {"columns": self._read, "ignored": self._unused, "inferred": {}}

    def _values(self, entries: list[_Entry]) -> dict[str, Any]:
        """Return values by input name. Of two labels for one input, the better spelling counts."""
        values: dict[str, Any] = {}
        for _, label, name, unit, cell in sorted(entries, key=_RANK):
            if name in values and name in _COMPLETION_INPUTS:
                raise InputError(f"'{label}' is given twice, with no date for the second", name)
            try:
                values = self._value(label, name, unit, cell) | values
                self._read.append({"header": label, "read_as": name, "unit": unit})
            except (ValueError, OverflowError) as error:
                if not TERMS[name].drop_if_bad:
                    raise InputError(f"'{label}': {error}", name) from None
                self._unused.append(f"{label} ({error})")
        return values

    def _value(self, label: str, name: str, unit: str | None, cell: Cell) -> dict[str, Any]:
        text, options, term = as_text(cell), self._options, TERMS[name]
        if name == "days_after_first":
            return {name: timedelta(days=round(float(text)))}
        if name in ("first_production", "effective_from"):
            (survey := TimeSurvey()).add([cell])
            day = TimeReader(options.date_order or survey.order(), UTC).read(cell)
            return {name: date(day.year, day.month, day.day)} if isinstance(day, date) else {}
        if name in CHOICES:
            return read_choices({name: text}, self._settings.spellings)
        if not term.dimension:
            return {name: text}
        system, bare = options.assume_units, options.pressure
        unit = unit or term.unit or (system and assumed_unit(system, name, label))
        found = find_unit(term.dimension, unit, bare) if unit else None
        mark = "," if options.decimal == "comma" else "."
        reader = NumberReader(name, term.dimension, found, self._settings.reference, mark, bare)
        if (read := reader.read([cell])).unreadable:
            raise InputError(read.unreadable[0])
        if not term.possible.low <= (value := read.values.item()) <= term.possible.high:
            raise InputError(out_of_range(name, value))
        return {name: value}

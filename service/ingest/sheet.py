"""A table that has been looked over once, so that each of its columns has one reading."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import UTC, date
from itertools import islice
from typing import NamedTuple
from zoneinfo import ZoneInfo

from typing_extensions import TypedDict

from liqload.service.errors import InputError
from liqload.service.ingest.headers import is_unit, recognise
from liqload.service.ingest.layout import Column, Layout
from liqload.service.ingest.numbers import NumberReader, NumberSurvey
from liqload.service.ingest.options import ReadOptions
from liqload.service.ingest.table import BadRow, Cell, Row, as_text
from liqload.service.ingest.times import DayNumber, TimeReader, TimeSurvey, join_clock
from liqload.service.settings import Settings
from liqload.service.units import AmbiguousUnitError, Dimension, Unit, examples, find_unit
from liqload.service.vocabulary import SURVEY, TERMS

CHUNK_ROWS = 4000
_DATES = ("time", "first_production", "effective_from")
_TOTALS = re.compile(
    r"(grand |sub-? ?)?(totals?|totalt|totaal|sum|summe|gesamt|average)[ :]*", re.I
)


class ColumnReport(TypedDict):
    header: str
    read_as: str
    unit: str | None


class Report(TypedDict):
    """How a file was read."""

    columns: list[ColumnReport]
    ignored: list[str]
    inferred: dict[str, str]


class Chunk(NamedTuple):
    """`problems` are rows, by position, that are not data or whose cells cannot be trusted."""

    rows: range
    cells: dict[str, Sequence[Cell]]
    problems: dict[int, str]

    def text(self, name: str) -> list[str | None]:
        cells = self.cells[name]
        clean = {c: unicodedata.normalize("NFC", as_text(c)) or None for c in set(cells)}
        return [clean[cell] for cell in cells]


class Sheet:
    def __init__(self, layout: Layout, options: ReadOptions, settings: Settings) -> None:
        self.layout, self._options = layout, options
        self.zone = ZoneInfo(options.data_timezone or settings.timezone)
        self.columns = {name: _choose(name, found) for name, found in layout.candidates.items()}
        self._clock = next(
            (c for c in layout.candidates.get("time", [])[1:] if c.header.lower() == "time"), None
        )
        self._inferred = dict(layout.table.notes)
        numbers = {name: NumberSurvey() for name in self.columns if TERMS[name].dimension}
        times = {name: TimeSurvey() for name in self.columns if name in _DATES}
        self.row_count = 0
        for chunk in self.chunks():
            self.row_count += len(chunk.rows)
            for name in (*numbers, *times):
                (numbers.get(name) or times[name]).add(chunk.cells[name])

        self.number_readers = {
            name: NumberReader(
                name,
                dimension,
                self._unit(name, dimension, numbers[name]),
                settings.basis,
                self._decimal(name, numbers),
                options.pressure,
            )
            for name in numbers
            if (dimension := TERMS[name].dimension)
        }
        every_date = TimeSurvey({triple for each in times.values() for triple in each.triples})
        order = options.date_order or every_date.order()
        if every_date.triples:
            self._inferred["date order"] = order
        self.time_readers = {}
        for name, found in times.items():
            unit, header = (
                (self.columns[name].meaning.unit or "").lower(),
                self.columns[name].header,
            )
            counts_days = unit in ("d", "day", "days") or header.lower() in (
                "day",
                "days",
                "day number",
            )
            zone = UTC if unit == "utc" else self.zone
            if found.has_values:
                self.time_readers[name] = TimeReader(order, zone, not found.has_clock, counts_days)

    def chunks(self, skip: int = 0) -> Iterator[Chunk]:
        """Data rows are numbered from 1. Titles, headers and empty rows do not count."""
        rows = islice(self.layout.table.rows(), self.layout.first_data_row, None)
        filled = islice(filter(_is_filled, rows), skip, None)
        first = skip + 1
        while block := list(islice(filled, CHUNK_ROWS)):
            yield self._chunk(block, first)
            first += len(block)

    def read_times(self, chunk: Chunk, name: str) -> list[date | DayNumber | ValueError | None]:
        if (reader := self.time_readers.get(name)) is None:
            return [None] * len(chunk.rows)
        parsed: dict[Cell, date | DayNumber | ValueError | None] = {}
        for cell in set(chunk.cells[name]):
            try:
                parsed[cell] = reader.read(cell)
            except ValueError as error:
                parsed[cell] = error
        return [parsed[cell] for cell in chunk.cells[name]]

    def report(self) -> Report:
        read = {column.position: name for name, column in self.columns.items()}
        if self._clock:
            read[self._clock.position] = "time"
        header = [" ".join(text.replace("\0", "").split())[:200] for text in self.layout.header]
        return {
            "columns": [
                {"header": header[at], "read_as": name, "unit": self._unit_text(name)}
                for at, name in sorted(read.items())
            ],
            "ignored": [text for at, text in enumerate(header) if text and at not in read],
            "inferred": self._inferred,
        }

    def _chunk(self, rows: list[Row], first: int) -> Chunk:
        width, problems = len(self.layout.header), {}
        for index, row in enumerate(rows):
            if isinstance(row, BadRow):
                problems[index], rows[index] = row.reason, [None] * width
            elif len(row) != width:
                if any(map(as_text, row[width:])):
                    problems[index] = f"the row has {len(row)} cells, but the header has {width}"
                rows[index] = [*row, *[None] * width][:width]
        table = list(zip(*rows, strict=True))
        cells: dict[str, Sequence[Cell]] = {n: table[c.position] for n, c in self.columns.items()}
        if self._clock:
            cells["time"] = list(map(join_clock, cells["time"], table[self._clock.position]))
        for labels in (table[0], cells.get("well", ()), cells.get("time", ())):
            totals = {c for c in set(labels) if isinstance(c, str) and _TOTALS.fullmatch(c.strip())}
            for index, label in enumerate(labels if totals else ()):
                if label in totals:
                    problems[index] = "a totals row, not a reading"
        return Chunk(range(first, first + len(rows)), cells, problems)

    def _unit_text(self, name: str) -> str | None:
        for_survey = self._options.depth_unit if name in SURVEY else None
        return self.columns[name].meaning.unit or TERMS[name].unit or for_survey

    def _unit(self, name: str, dimension: Dimension, found: NumberSurvey) -> Unit | None:
        header, text = self.columns[name].header, self._unit_text(name)
        for word in sorted(found.words):
            again = recognise(word)
            if again and again.name == name and again.unit and word.strip() != header:
                raise InputError(
                    f"a second header, '{word}', stands under '{header}'; split the file"
                )
        if not found.has_bare_numbers:
            return None
        fix = f"--column '{header}={name}:UNIT'"
        if text is None:
            fix = "--depth-unit ft or --depth-unit m" if name in SURVEY else fix
            raise InputError(
                f"column '{header}' has no unit; put one in the header, such as "
                f"{examples(dimension)}, or give {fix}",
                name,
            )
        try:
            return find_unit(dimension, text, self._options.pressure)
        except InputError as error:
            if isinstance(error, AmbiguousUnitError) and dimension is Dimension.PRESSURE:
                fix = "--pressure gauge or --pressure absolute"
            raise InputError(f"column '{header}': {error}. Settle it with {fix}", name) from None

    def _decimal(self, name: str, surveys: dict[str, NumberSurvey]) -> str:
        """The column's own evidence first, then the rest of the file's, then the format's."""
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        own, in_file = surveys[name], {mark for each in surveys.values() for mark in each.marks}
        marks = own.marks or in_file or {self.layout.table.decimal or "?"}
        if len(marks) == 1 and (mark := min(marks)) != "?":
            if mark == ",":
                self._inferred["decimal mark"] = "comma"
            return mark
        if own.doubtful:
            raise InputError(
                f"'{own.doubtful}' in column '{self.columns[name].header}' could be a decimal or a "
                "thousand; settle it with --decimal point or --decimal comma",
                "decimal",
            )
        return "."


def _is_filled(row: Row) -> bool:
    first = row[0] if row else None
    return (isinstance(first, str) and first[:1].isalnum()) or any(map(as_text, row))


def _choose(name: str, columns: list[Column]) -> Column:
    """Two columns of names are ranked by their headers. Two of numbers must not be guessed at."""
    dimension = TERMS[name].dimension
    if dimension is None or columns[0].meaning.rank < 0 or len(columns) == 1:
        return columns[0]
    with_unit = [c for c in columns if c.meaning.unit and is_unit(name, c.meaning.unit)]
    rates = [c for c in with_unit if not _is_volume(dimension, c.meaning.unit or "")]
    best, *rivals = rates or with_unit or columns[:1]
    if rivals:
        raise InputError(
            f"columns '{best.header}' and '{rivals[0].header}' could both be {name}; "
            f"choose with --column '{best.header}={name}'",
            name,
        )
    return best


def _is_volume(dimension: Dimension, unit: str) -> bool:
    try:
        return find_unit(dimension, unit).is_volume
    except InputError:
        return False

"""Choose one column, unit and number format for each input, after a first pass over a table."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date
from functools import lru_cache
from itertools import islice, starmap
from zoneinfo import ZoneInfo

from typing_extensions import TypedDict

from liqload.models.well.grid import Indices
from liqload.service.ingest.cells.headers import is_unit, recognise
from liqload.service.ingest.cells.numbers import NumberReader, NumberSurvey
from liqload.service.ingest.cells.time_parsing import (
    DayNumber,
    TimeReader,
    TimeSurvey,
    counts_hours,
    join_clock,
    join_parts,
)
from liqload.service.ingest.columns.assumed_units import assumed_unit
from liqload.service.ingest.columns.chunks import Chunk, KeptChunks
from liqload.service.ingest.finding.table_layout import Column, Layout
from liqload.service.ingest.opening.table import BadRow, Cell, Row, as_text, is_filled
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, Need, UnclearError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import AmbiguousUnitError, Dimension, Unit, examples, find_unit
from liqload.service.language.vocabulary import SURVEY, TERMS
from liqload.service.settings import Settings

CHUNK_ROWS = 4000
TOTALS_ROW = "a totals row, not a reading"
_NONE: tuple[str, ...] = ()
_GAUGE = ("--pressure", "gauge/absolute")
_DAYS = {"d", "day", "days", "day number"}
_DATES = ("time", "first_production", "effective_from")
_TOTALS = re.compile(
    r"((.* )?(sub-? ?)?totals?|(sub-? ?)?totals? (for|of) .*|totalt|totaal|sum|summe|gesamt|average"
    r"|итого.*|всего.*|合计|小计)[ :]*",
    re.I,
)

_Columns = list[tuple[Cell, ...]]


class ColumnReport(TypedDict):
    header: str
    read_as: str
    unit: str | None


class Report(TypedDict):
    """How a file was read."""

    columns: list[ColumnReport]
    ignored: list[str]
    inferred: dict[str, str]


class Sheet:
    """A table that is ready to read, with one column, unit and format chosen for each input.

    Creating it raises one `UnclearError` that lists everything unclear, including any `needs` that
    were found earlier.
    """

    def __init__(
        self, layout: Layout, options: ReadOptions, settings: Settings, needs: Sequence[Need] = ()
    ) -> None:
        self.layout, self._options, self._spellings = layout, options, settings.spellings
        self._needs = list(needs)
        self.zone = ZoneInfo(options.data_timezone or settings.timezone)
        self.columns = {
            name: self._choose(name, found) for name, found in layout.candidates.items()
        }
        self.assumed: set[str] = set()
        self._clock = layout.clock
        self._counts_hours = bool(
            layout.clock and counts_hours(layout.texts(layout.clock.position))
        )
        named = layout.candidates.get("well", [])
        self._name_parts = sorted(c for c in named if c.meaning.rank < 0) or named[:1]
        self._other_names = [] if named and named[0].meaning.rank < 0 else named[1:]
        self._names_seen: dict[tuple[int, Cell], Cell] = {}
        self._inferred = dict(layout.table.notes)
        self.row_count, self._kept = 0, KeptChunks()
        numbers, times = self._first_pass()
        self.number_readers: dict[str, NumberReader] = {}
        self._add_number_readers(numbers, settings)
        self.time_readers = self._time_readers(times)
        if self._needs:
            raise UnclearError.of(self._needs)

    def _first_pass(self) -> tuple[dict[str, NumberSurvey], dict[str, TimeSurvey]]:
        """Count and cache the rows, and return how each column writes its numbers or dates."""
        numbers = {name: NumberSurvey() for name in self.columns if TERMS[name].dimension}
        times = {name: TimeSurvey() for name in self.columns if name in _DATES}
        for chunk in starmap(self._chunk, self._blocks()):
            self._kept.add(chunk)
            self.row_count += len(chunk.rows)
            for name in (*numbers, *times):
                (numbers.get(name) or times[name]).add(chunk.cells[name])
        return numbers, times

    def _add_number_readers(self, numbers: dict[str, NumberSurvey], settings: Settings) -> None:
        """Set up the unit and decimal mark with which each numeric column will be parsed.

        An unclear column is ignored if its input cannot change a well's status, and otherwise a
        question about it is noted for the user.
        """
        for name, survey in numbers.items():
            before, dimension = len(self._needs), TERMS[name].dimension
            assert dimension
            unit, decimal = self._unit(name, dimension, survey), self._decimal(name, numbers)
            self.number_readers[name] = NumberReader(
                name, dimension, unit, settings.reference, decimal, self._options.pressure
            )
            if self._needs[before:] and TERMS[name].skip_if_unclear:
                del self._needs[before:]
                self.ignore(name)

    def ignore(self, name: str) -> None:
        """Stop reading the column of the named numeric input."""
        del self.columns[name], self.number_readers[name]
        self._kept.drop_column(name)

    def free_memory(self) -> None:
        """Discard the cached cells, so that each later pass reads the table again."""
        self._kept = KeptChunks()

    def note(self, what: str, found: str) -> None:
        """Add an inference, such as "is a running total", to the report on how a table was read."""
        self._inferred[what] = found

    def chunks(self, skip: int = 0) -> Iterator[Chunk]:
        """Yield the data rows a few thousand at a time, after skipping the first `skip`.

        Data rows are numbered from 1. Titles, headers and empty rows do not count.
        """
        if self._kept and not skip:
            return iter(self._kept)
        return starmap(self._chunk, self._blocks(skip))

    def texts_at(self, positions: list[int], rows: Indices) -> list[dict[int, str]]:
        """Fetch the text of the cells at the given column positions and rows, which count from 0.

        This reads the whole table again.
        """
        found: list[dict[int, str]] = [{} for _ in positions]
        for numbers, table, _ in self._blocks():
            first = numbers.start - 1
            for row in rows[(rows >= first) & (rows < first + len(numbers))].tolist():
                for texts, position in zip(found, positions, strict=True):
                    texts[row] = as_text(table[position][row - first])
        return found

    def read_times(self, chunk: Chunk, name: str) -> list[date | DayNumber | ValueError | None]:
        """Parse a date column in a block of rows, giving a ValueError in place of each bad cell."""
        if (reader := self.time_readers.get(name)) is None:
            return [None] * len(chunk.rows)
        parsed: dict[Cell, date | DayNumber | ValueError | None] = {}
        for cell in set(chunk.cells[name]):
            try:
                parsed[cell] = reader.read(cell)
            except ValueError as error:
                parsed[cell] = error
        return list(map(parsed.__getitem__, chunk.cells[name]))

    def report(self) -> Report:
        """Return which columns were read as what, which were ignored, and what was inferred."""
        read = {column.position: name for name, column in self.columns.items()}
        read |= {column.position: "well" for column in self._name_parts}
        read |= {each.position: "time" for each in (self._clock, *self.layout.date_parts) if each}
        header = [
            "".join(filter(str.isprintable, " ".join(text.split())))[:200]
            for text in self.layout.header
        ]
        return {
            "columns": [
                {"header": header[at], "read_as": name, "unit": self._unit_text(name)}
                for at, name in sorted(read.items())
            ],
            "ignored": [text for at, text in enumerate(header) if text and at not in read],
            "inferred": self._inferred,
        }

    def _blocks(self, skip: int = 0) -> Iterator[tuple[range, _Columns, dict[int, str]]]:
        """Yield the table's data rows in blocks, after the first `skip`.

        Each block has its row numbers (counting non-blank data rows from 1), its cells by column,
        and the reason for each malformed row.
        """
        rows = islice(self.layout.table.rows(), self.layout.first_data_row, None)
        filled = islice(filter(is_filled, rows), skip, None)
        first = skip + 1
        while block := list(islice(filled, CHUNK_ROWS)):
            problems = _even_out(block, len(self.layout.header))
            yield range(first, first + len(block)), list(zip(*block, strict=True)), problems
            first += len(block)

    def _chunk(self, rows: range, table: _Columns, problems: dict[int, str]) -> Chunk:
        cells: dict[str, Sequence[Cell]] = {n: table[c.position] for n, c in self.columns.items()}
        if self.layout.date_parts:
            cells["time"] = list(
                map(join_parts, *(table[c.position] for c in self.layout.date_parts))
            )
        if self._clock:
            cells["time"] = [
                join_clock(day, clock, self._counts_hours)
                for day, clock in zip(cells["time"], table[self._clock.position], strict=True)
            ]
        if len(self._name_parts) > 1:
            parts = zip(*(map(as_text, table[c.position]) for c in self._name_parts), strict=True)
            cells["well"] = [" ".join(each).strip() for each in parts]
        for other in self._other_names:
            self._require_one_well(cells["well"], other, table[other.position])
        for labels in (table[0], cells.get("well", ()), cells.get("time", ())):
            totals = {c for c in set(labels) if isinstance(c, str) and _says_total(c)}
            for index, label in enumerate(labels if totals else ()):
                if label in totals:
                    problems[index] = TOTALS_ROW
        return Chunk(rows, cells, problems)

    def _require_one_well(
        self, names: Sequence[Cell], other: Column, cells: Sequence[Cell]
    ) -> None:
        """Raise `InputError` if a second column of names shows that one name covers several wells.

        For example, Smith 1 and Jones 1 must not both become well 1.
        """
        for name, cell in set(zip(names, cells, strict=True)):
            if not (as_text(name) and as_text(cell)):
                continue
            if self._names_seen.setdefault((other.position, name), cell) != cell:
                first = self.columns["well"].header
                raise InputError(
                    f"{first} '{as_text(name)}' has more than one {other.header}; join them with "
                    f"{column_option(first, 'well')} {column_option(other.header, 'well')}, "
                    "or give only the one that names the well",
                    "well",
                )

    def _time_readers(self, surveys: dict[str, TimeSurvey]) -> dict[str, TimeReader]:
        every_date = TimeSurvey({triple for each in surveys.values() for triple in each.triples})
        try:
            order = self._options.date_order or every_date.order()
        except InputError as error:
            question = questions.of_option("In which order are the dates written?", "date_order")
            self._needs.append(
                Need(str(error), error.field, ("--date-order", "dmy/mdy/ymd"), question)
            )
            return {}
        if every_date.triples:
            self._inferred["date order"] = order
        readers = {}
        for name, found in surveys.items():
            _, header, meaning = self.columns[name]
            unit = (meaning.unit or "").lower()
            counts_days = (
                not _DAYS.isdisjoint([unit, header.lower()]) and not self.layout.date_parts
            )
            zone = UTC if unit == "utc" else self.zone
            if found.has_values:
                readers[name] = TimeReader(order, zone, counts_days)
        return readers

    def _unit_text(self, name: str) -> str | None:
        _, header, meaning = self.columns[name]
        for_survey = self._options.depth_unit if name in SURVEY else None
        if written := meaning.unit or TERMS[name].unit or for_survey:
            return written
        if (system := self._options.assume_units) and (unit := assumed_unit(system, name, header)):
            self.assumed.add(name)
            return unit
        return None

    def _unit(self, name: str, dimension: Dimension, found: NumberSurvey) -> Unit | None:
        header, text = self.columns[name].header, self._unit_text(name)
        for word in sorted(map(as_text, found.words)):
            again = recognise(word, self._spellings)
            is_header = again and again.name == name and (again.unit or word == header)
            # The same header again is harmless only where each row names its own well.
            is_same = word == header and "well" in self.columns
            is_new_unit = is_unit(name, word) and word.strip("()[] ") != text and len(word) > 1
            if (is_header and not is_same) or is_new_unit:
                raise InputError(
                    f"a second header, '{word}', stands under '{header}'; split the file"
                )
        if not found.has_bare_numbers:
            return None
        if text is None:
            self._need_unit(name, dimension, header)
            return None
        try:
            return find_unit(dimension, text, self._options.pressure)
        except InputError as error:
            fix, options = column_option(header, f"{name}:UNIT"), _NONE
            question = questions.of_column(header, name, f"In which unit is '{header}'?")
            if isinstance(error, AmbiguousUnitError) and dimension is Dimension.PRESSURE:
                fix, options = "--pressure gauge or --pressure absolute", _GAUGE
                question = questions.of_option(f"Is a bare {text} gauge or absolute?", "pressure")
            self._needs.append(
                Need(f"column '{header}': {error}. Settle it with {fix}", name, options, question)
            )
            return None

    def _need_unit(self, name: str, dimension: Dimension, header: str) -> None:
        fix, options = column_option(header, f"{name}:UNIT"), _NONE
        question = questions.of_column(header, name, f"In which unit is '{header}'?")
        if name in SURVEY:
            fix, options = "--depth-unit ft or --depth-unit m", ("--depth-unit", "ft/m")
            question = questions.of_option("In which unit are the survey's depths?", "depth_unit")
        elif assumed_unit("field", name, header):
            fix += " or --assume-units field, metric or canadian"
            options = ("--assume-units", "field/metric/canadian")
        message = f"column '{header}' has no unit, such as {examples(dimension)}; give {fix}"
        self._needs.append(Need(message, name, options, question))
        if dimension is Dimension.PRESSURE and not self._options.pressure:
            message = "with --assume-units, pressures also need --pressure gauge or absolute"
            self._needs.append(Need(message, name, _GAUGE))

    def _decimal(self, name: str, surveys: dict[str, NumberSurvey]) -> str:
        """Return a column's decimal mark, and note a question for the user if it is in doubt.

        The user's option counts first, then the column's own numbers, then the rest of the file's,
        and then the file's format.
        """
        if self._options.decimal:
            return "." if self._options.decimal == "point" else ","
        own, in_file = surveys[name], {mark for each in surveys.values() for mark in each.marks}
        marks = own.marks or in_file or {self.layout.table.decimal or "?"}
        if len(marks) == 1 and (mark := min(marks)) != "?":
            if mark == ",":
                self._inferred["decimal mark"] = "comma"
            return mark
        if own.doubtful:
            message = (
                f"'{own.doubtful}' in column '{self.columns[name].header}' could be a decimal or a "
                "thousand; settle it with --decimal point or --decimal comma"
            )
            question = questions.of_option(f"How is '{own.doubtful}' to be read?", "decimal")
            self._needs.append(Need(message, "decimal", ("--decimal", "point/comma"), question))
        return "."

    def _choose(self, name: str, columns: list[Column]) -> Column:
        """Choose which column to read when several could hold one input, such as the gas rate.

        Columns of text are ranked by their headers. Among columns of numbers, one with a unit is
        preferred, and a rate to a volume. If that leaves two that differ, a question is noted for
        the user, unless the input cannot change a well's status.
        """
        dimension = TERMS[name].dimension
        if dimension is None or columns[0].meaning.rank < 0 or len(columns) == 1:
            return columns[0]
        with_unit = [c for c in columns if c.meaning.unit and is_unit(name, c.meaning.unit)]
        rates = [c for c in with_unit if not _is_volume(dimension, c.meaning.unit or "")]
        best, *rivals = (
            rates or with_unit or (columns if self._options.assume_units else columns[:1])
        )
        rivals = [each for each in rivals if not self._is_a_copy(each, best)]
        if rivals and not TERMS[name].skip_if_unclear:
            message = (
                f"columns '{best.header}' and '{rivals[0].header}' could both be {name}; "
                f"choose with {column_option(best.header, name)}"
            )
            question = questions.which_column(name, (each.header for each in (best, *rivals)))
            self._needs.append(Need(message, name, ("--column", f"{best.header}={name}"), question))
        return best

    def _is_a_copy(self, column: Column, other: Column) -> bool:
        sample = self.layout.sample
        is_same = sample[column.position] == sample[other.position]
        return is_same and column.meaning.unit == other.meaning.unit and self.layout.is_all_sampled


def _even_out(rows: list[Row], width: int) -> dict[int, str]:
    """Pad or cut every row to `width` cells, in place, and return an error message, by index, for
    each row that is unreadable or has data beyond that width.
    """
    problems = {}
    for index, row in enumerate(rows):
        if isinstance(row, BadRow):
            problems[index], rows[index] = row.reason, [None] * width
        elif len(row) != width:
            if any(map(as_text, row[width:])):
                problems[index] = f"the row has {len(row)} cells, but the header has {width}"
            rows[index] = [*row, *[None] * width][:width]
    return problems


@lru_cache(maxsize=1 << 14)
def _says_total(label: str) -> bool:
    return bool(_TOTALS.fullmatch(label.strip()))


def _is_volume(dimension: Dimension, unit: str) -> bool:
    try:
        return find_unit(dimension, unit).is_volume
    except InputError:
        return False

"""Turn a draft into a layout: choose one column, unit and format for each input."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC
from zoneinfo import ZoneInfo

from liqload.service.ingest.cells.headers import is_unit, recognise
from liqload.service.ingest.cells.numbers import IS_EITHER, NumberReader, NumberSurvey
from liqload.service.ingest.cells.time_parsing import TimeReader, TimeSurvey, counts_hours
from liqload.service.ingest.layout import Column, Layout
from liqload.service.ingest.looking.assumed_units import assumed_unit
from liqload.service.ingest.looking.draft import Draft
from liqload.service.ingest.looking.wells import merged_wells
from liqload.service.ingest.opening.grid import Grid
from liqload.service.ingest.opening.table import Table, as_text
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, Need
from liqload.service.language.questions import settle_column, settle_option, which_column
from liqload.service.language.read_options import DateOrder, ReadOptions
from liqload.service.language.units import AmbiguousUnitError, Dimension, Unit, examples, find_unit
from liqload.service.language.vocabulary import SURVEY, TERMS
from liqload.service.settings import Settings

SAYS_MONTH = re.compile(r"month|\bmes\b|месяц|月|ym\b", re.I)
SAYS_QUARTER = re.compile(r"quarter|qtr|trimestre|квартал|季", re.I)
_DAYS = {"d", "day", "days", "day number"}
_DATES = ("time", "period_end", "first_production", "effective_from")
_SYSTEMS = ("--assume-units", "field/metric/canadian")
MARKS = {"point": ".", "comma": ","}


def settle_formats(
    draft: Draft, options: ReadOptions, settings: Settings, is_beside: bool = False
) -> Layout:
    """Return a draft's layout. If it `is_beside` the readings, its own decimal mark wins."""
    layout = _Formats(draft, options, settings, is_beside).layout()
    return replace(layout, held=tuple(merged_wells(layout, draft.candidates.get("well", [])[1:])))


def whole_layout(
    draft: Draft, options: ReadOptions, settings: Settings, is_beside: bool = False
) -> Layout:
    layout = settle_formats(draft, options, settings, is_beside)
    return layout.asking(*(each.need for each in layout.held)).settled()


def decimal_mark(own: NumberSurvey, everything: Iterable[NumberSurvey], table: Table) -> str | None:
    """Return a column's decimal mark: by its own numbers, the file's others, or its format."""
    marks = own.marks or {mark for each in everything for mark in each.marks}
    return table.decimal if not marks else min(marks) if len(marks) == 1 else None


def ask_decimal(header: str, survey: NumberSurvey) -> Need:
    problem = f"'{min(survey.doubtful)}' in column '{header}' {IS_EITHER}"
    return settle_option(problem, "decimal", f"How is '{min(survey.doubtful)}' to be read?")


def ask_date_order(survey: TimeSurvey) -> Need:
    return settle_option(survey.doubt, "date_order", "In which order are the dates written?")


def _ask_unit(header: str, name: str, problem: str) -> Need:
    return settle_column(header, name, problem, f"In which unit is '{header}'?")


class _Formats:
    def __init__(
        self, draft: Draft, options: ReadOptions, settings: Settings, is_beside: bool
    ) -> None:
        self._draft, self._options, self._settings = draft, options, settings
        self._is_beside, self._needs, self._assumed = is_beside, list(draft.needs), set[str]()
        self._columns = {name: self._choose(name, each) for name, each in draft.candidates.items()}
        self._zone = ZoneInfo(options.data_timezone or settings.timezone)
        labels = [*draft.candidates.get("well", ()), *draft.candidates.get("time", ())[:1]]
        kept = {each.position for each in (*self._columns.values(), *draft.parts, *labels)}
        places = {0, *(each.position for each in (*labels, *draft.parts))}
        self._grid = Grid(draft.table, draft.header, draft.first_data_row, kept, places)
        self._found: dict[str, object] = {}
        self._notes: dict[str, str] = {}

    def layout(self) -> Layout:
        columns, draft = self._columns, self._draft
        numbers = {name: NumberSurvey() for name in columns if TERMS[name].dimension}
        dates, dated = TimeSurvey(), set[str]()
        for chunk in self._grid.chunks([each.position for each in columns.values()]):
            for name, survey in numbers.items():
                survey.add(chunk.cells[columns[name].position])
            for name in columns.keys() & set(_DATES):
                dates.add(cells := chunk.cells[columns[name].position])
                dated |= {name} if any(map(as_text, cells)) else set()
        readers = {name: each for name in numbers if (each := self._number_reader(name, numbers))}
        order = self._date_order(dates)
        clock = next((each for each in draft.parts if each.meaning.name == "time"), None)
        return Layout(
            self._grid,
            self._options.model_copy(update=self._found),
            self._zone,
            {n: each for n, each in columns.items() if n in readers or n not in numbers},
            readers,
            {name: self._time_reader(columns[name], order) for name in dated},
            draft.parts,
            clock_counts_hours=bool(clock and counts_hours(draft.texts(clock))),
            assumed=frozenset(self._assumed),
            notes=self._notes,
            needs=tuple(self._needs),
        )

    def _is_of_the_file(self, doubtful_rows: int) -> bool:
        """Return whether to ask about some cells, and not only to reject their rows."""
        return self._is_beside or 2 * doubtful_rows >= self._grid.row_count

    def _date_order(self, dates: TimeSurvey) -> DateOrder | None:
        order = self._options.date_order or dates.order()
        if not order and "time" in self._columns:
            # The first days of months, if the years, the header or the days on say so.
            is_monthly = len({year for *_, year in dates.triples}) > 1 and len(dates.triples) > 5
            is_monthly |= bool(SAYS_MONTH.search(self._columns["time"].header))
            if (on := self._columns.get("hours_on")) and on.meaning.unit in _DAYS:
                is_monthly |= bool((self._draft.numbers(on) > 2).any())
            firsts, seconds = ({int(each[at]) for each in dates.triples} == {1} for at in (0, 2))
            order = ("dmy" if firsts else "mdy" if seconds else None) if is_monthly else None
        if not order and self._is_of_the_file(dates.triples.total()):
            self._needs.append(ask_date_order(dates))
        if order and dates.triples:
            self._notes["date order"] = order
            if any(int(t[0]) != int(t[2]) for t in dates.triples):
                self._found["date_order"] = order
        return order

    def _time_reader(self, column: Column, order: DateOrder | None) -> TimeReader:
        unit = (column.meaning.unit or "").lower()
        counts_days = not _DAYS.isdisjoint([unit, column.header.lower()])
        zone = UTC if unit == "utc" else self._zone
        is_quarters = bool(SAYS_QUARTER.search(column.header))
        return TimeReader(order, zone, counts_days and not self._draft.date_parts, is_quarters)

    def _number_reader(self, name: str, surveys: dict[str, NumberSurvey]) -> NumberReader | None:
        """Return a column's reader, or None if it is unclear and cannot change a well's status."""
        before, dimension, own = len(self._needs), TERMS[name].dimension, surveys[name]
        assert dimension
        unit, stated = self._unit(name, dimension, own), MARKS.get(self._options.decimal or "")
        found = decimal_mark(own, surveys.values(), self._draft.table)
        mark = (found or stated) if self._is_beside else (stated or found)
        if mark == "," and not stated:
            self._notes["decimal mark"], self._found["decimal"] = "comma", "comma"
        if not mark and own.doubtful and self._is_of_the_file(own.doubtful.total()):
            self._needs.append(ask_decimal(self._columns[name].header, own))
        if self._needs[before:] and TERMS[name].skip_if_unclear:
            del self._needs[before:]
            return None
        reference, pressure = self._settings.reference, self._options.pressure
        return NumberReader(name, dimension, unit, reference, mark, pressure)

    def _unit_text(self, name: str) -> str | None:
        _, header, meaning = self._columns[name]
        for_survey = self._options.depth_unit if name in SURVEY else None
        text, system = meaning.unit or TERMS[name].unit or for_survey, self._options.assume_units
        if not text and system and (text := assumed_unit(system, name, header)):
            self._assumed.add(name)
        self._columns[name] = self._columns[name].holding(name, text)
        return text

    def _unit(self, name: str, dimension: Dimension, found: NumberSurvey) -> Unit | None:
        header, text = self._columns[name].header, self._unit_text(name)
        for word in sorted(map(as_text, found.words)):
            again = recognise(word, self._settings.spellings)
            is_header = again and again.name == name and (again.unit or word == header)
            # The same header again is harmless only where each row names its own well.
            is_same = word == header and "well" in self._columns
            is_new_unit = is_unit(name, word) and word.strip("()[] ") != text and len(word) > 1
            if ((is_header and not is_same) or is_new_unit) and not self._draft.missing:
                raise InputError(f"a second header, '{word}', is under '{header}'; split the file")
        try:
            if found.has_bare_numbers and text:
                return find_unit(dimension, text, self._options.pressure)
        except InputError as error:
            need = _ask_unit(header, name, f"is unclear: {error}")
            if isinstance(error, AmbiguousUnitError) and dimension is Dimension.PRESSURE:
                asked = f"Is a bare {text} gauge or absolute?"
                need = settle_option(f"column '{header}': {error}", "pressure", asked, field=name)
            self._needs.append(need)
        if found.has_bare_numbers and not text:
            self._need_unit(name, dimension, header)
        return None

    def _need_unit(self, name: str, dimension: Dimension, header: str) -> None:
        problem = f"has no unit, such as {examples(dimension)}"
        need = _ask_unit(header, name, problem)
        if name in SURVEY:
            asked = "In which unit are the survey's depths?"
            need = settle_option(f"column '{header}' {problem}", "depth_unit", asked, field=name)
        elif assumed_unit("field", name, header):
            message = f"{need.message}, or give --assume-units field, metric or canadian"
            need = Need(message, name, _SYSTEMS, need.question, header)
        self._needs.append(need)
        if dimension is Dimension.PRESSURE and not self._options.pressure:
            message = "with --assume-units, pressures also need --pressure gauge or absolute"
            self._needs.append(Need(message, name, ("--pressure", "gauge/absolute"), None, header))

    def _choose(self, name: str, columns: list[Column]) -> Column:
        dimension = TERMS[name].dimension
        if dimension is None or columns[0].meaning.rank < 0 or len(columns) == 1:
            return columns[0]
        with_unit = [c for c in columns if c.meaning.unit and is_unit(name, c.meaning.unit)]
        rates = [c for c in with_unit if not _is_volume(dimension, c.meaning.unit or "")]
        bare = columns if self._options.assume_units else columns[:1]
        best, *rivals = rates or with_unit or bare
        if self._draft.is_all_sampled:  # a copy is no rival
            seen = {c: (c.meaning.unit, self._draft.sample[c.position]) for c in columns}
            rivals = [each for each in rivals if seen[each] != seen[best]]
        if rivals and not TERMS[name].skip_if_unclear:
            message = (
                f"columns '{best.header}' and '{rivals[0].header}' could both be {name}; "
                f"choose with {column_option(best.header, name)}"
            )
            question = which_column(name, (each.header for each in (best, *rivals)))
            self._needs.append(Need(message, name, ("--column", f"{best.header}={name}"), question))
        return best


def _is_volume(dimension: Dimension, unit: str) -> bool:
    try:
        return find_unit(dimension, unit).is_volume
    except InputError:
        return False

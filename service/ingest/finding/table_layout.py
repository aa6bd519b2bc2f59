"""Find the table in a file: which sheet or separator, which row is the header, which columns."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.cells.headers import (
    QUALIFIED_RANK,
    Meaning,
    is_unit,
    recognise,
    unit_in,
)
from liqload.service.ingest.cells.numbers import BLANKS, split_number
from liqload.service.ingest.opening.table import BadRow, Cell, Row, Table, as_text, is_filled
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, TooLargeError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings, plain
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import DATE_PARTS, TERMS

# A function that returns which of some names belong to known wells.
KnownWells = Callable[[Collection[str]], Collection[str]]

_COUNTS = {"#", "no", "no.", "count"}  # in a row of units, these add nothing to the header
_SEARCHED_ROWS = 100
_SAMPLED_ROWS = 2000
_MOST_COLUMNS = 2000
_HEADER_ROWS = 3
_NOT_MEASURED = re.compile(r"^(cum|forecast|target|budget|累计|накоп|acum)", re.I)
_CHOSEN = -1  # the rank of a column that the user mapped


class Contents(NamedTuple):
    """The inputs that one kind of file may hold, and those that it must hold.

    Its header must name one term from each group in `needs`.
    """

    what: str
    terms: Collection[str]
    needs: Sequence[Collection[str]]


class Column(NamedTuple):
    """A column's position and header, and the input that the header names."""

    position: int
    header: str
    meaning: Meaning


@dataclass(frozen=True)
class Layout:
    """A table with its header row found, and the columns that could hold each input."""

    table: Table
    contents: Contents
    header: list[str]
    first_data_row: int
    candidates: dict[str, list[Column]]  # best first
    first_header_row: int = 0
    ignored: frozenset[int] = frozenset()  # by the user
    date_parts: tuple[Column, ...] = ()  # year, month and perhaps day
    clock: Column | None = None  # the time of day, beside a date
    units: Sequence[str] = ()  # the row under the header, if it is one of units

    @property
    def missing(self) -> list[Collection[str]]:
        """Return the required inputs that have no column, as groups in which any one would do."""
        found = {"time" if name in DATE_PARTS else name for name in self.candidates}
        return [group for group in self.contents.needs if found.isdisjoint(group)]

    @cached_property
    def sample(self) -> list[tuple[Cell, ...]]:
        """Return a sample of the table, its first 2,000 data rows at most, as a list of columns."""
        rows, width = islice(self.table.rows(), self.first_data_row, None), len(self.header)
        filled = (row for row in rows if is_filled(row) and not isinstance(row, BadRow))
        padded = [[*row, *[None] * width][:width] for row in islice(filled, _SAMPLED_ROWS)]
        return list(zip(*padded, strict=True)) or [()] * width

    @property
    def is_all_sampled(self) -> bool:
        """Return whether the table is so short that the sample of its first rows covers
        all of it.
        """
        return len(self.sample[0]) < _SAMPLED_ROWS

    def texts(self, position: int) -> list[str]:
        """Return the text of one column's sampled cells, without the blanks."""
        return [text for text in map(as_text, self.sample[position]) if text.lower() not in BLANKS]

    def cells_of(self, name: str) -> Sequence[Cell]:
        """Return the sampled cells of the named input's column, or blanks if it has none."""
        columns = self.candidates.get(name)
        return self.sample[columns[0].position] if columns else [None] * len(self.sample[0])

    def with_unit(self, column: Column) -> str:
        """Return a column's header, followed by the unit from the row under it, if any."""
        unit = self.units[column.position] if column.position < len(self.units) else ""
        return f"{column.header} ({unit.strip('()[] ')})" if unit else column.header

    def first_changes(self, positions: Collection[int]) -> dict[int, int]:
        """Scan a long table, and return for each given column the first row whose value did not
        occur in the sample of opening rows. A column with no such row is left out.
        """
        found: dict[int, int] = {}
        if not positions or self.is_all_sampled:
            return found
        seen = {at: {*self.sample[at], None, ""} for at in positions}
        for number, row in islice(enumerate(self.table.rows()), self.first_data_row, None):
            for at in [at for at, cells in seen.items() if at < len(row) and row[at] not in cells]:
                found[at] = number
                del seen[at]
            if not seen:
                break
        return found

    def reading(self, name: str, *columns: Column) -> "Layout":
        """Return a copy of the table's layout with the given columns assigned to the named input.

        If no columns are given, that input is no longer read.
        """
        others = {k: v for k, v in self.candidates.items() if k != name}
        found = [each._replace(meaning=each.meaning._replace(name=name)) for each in columns]
        return replace(self, candidates=others | ({name: found} if found else {}))

    @property
    def unread(self) -> list[Column]:
        """Return the columns that are neither read as an input nor ignored by the user."""
        read = {c.position for found in (*self.candidates.values(), self.date_parts) for c in found}
        read |= {self.clock.position} if self.clock else set()
        return [
            Column(position, header, Meaning("", None, 0))
            for position, header in enumerate(self.header)
            if position not in read and position not in self.ignored
        ]


class NoTableError(InputError):
    """An error for a file in which no table has all the columns that are needed.

    `closest` is the table that comes nearest.
    """

    closest: Layout | None = None


def find_layout(
    tables: list[Table], kinds: Sequence[Contents], options: ReadOptions, spellings: Spellings
) -> Layout:
    """Find the one table in a file that holds the wanted kind of data, such as wells, and return
    its header row and columns. Raises `InputError` if there is none, or several.
    """
    first, *others = find_layouts(tables, kinds, options, spellings)
    if others:
        raise which_sheet([first, *others])
    return first


def which_sheet(layouts: list[Layout]) -> InputError:
    """Return the error that asks the user to choose between several sheets."""
    sheets = ", ".join(repr(each.table.sheet) for each in layouts)
    what = layouts[0].contents.what
    names = [each.table.sheet or "" for each in layouts]
    question = questions.of_option(f"Which sheet holds the {what}?", "sheet", names)
    message = f"the sheets {sheets} all hold {what}; choose one with --sheet"
    return InputError(message, "sheet", [question])


def find_layouts(
    tables: list[Table], kinds: Sequence[Contents], options: ReadOptions, spellings: Spellings
) -> list[Layout]:
    """Find the header row and columns of each sheet that holds a wanted kind of data, such as
    readings or wells. Raises `InputError` if no sheet has all the required columns.

    If several do, and the user named one or one is called after its contents (such as Wells), only
    that one is returned.
    """
    layouts, errors, too_wide = [], [], []
    for table in tables:
        head: list[Row] = []
        try:
            head.extend(islice(table.rows(), _SEARCHED_ROWS))
        except InputError as error:
            errors.append(error)
        if sum(is_filled(row[_MOST_COLUMNS:]) for row in head) > 1:  # one may be a long title
            too_wide.append(table)
        layouts += [
            best for kind in kinds if (best := _best_layout(table, head, kind, options, spellings))
        ]
        if table.notes.get("separator") == "bar" and layouts:
            break  # spaces split headers too, so they are the last resort
    complete = [layout for layout in layouts if not layout.missing]
    if too_wide and all(each.table in too_wide for each in complete):
        raise TooLargeError(f"the table has more than {_MOST_COLUMNS:,} columns; keep fewer")
    by_sheet = {
        each.table.sheet: [c for c in complete if c.table.sheet == each.table.sheet]
        for each in complete
    }
    if len(by_sheet) > 1 and (meant := _named_sheet(complete, options)):
        return [meant]
    if complete:
        return [max(alike, key=lambda each: len(each.candidates)) for alike in by_sheet.values()]
    if errors and not layouts:
        raise errors[0]
    raise _no_table_error(layouts, kinds)


def _no_table_error(layouts: list[Layout], kinds: Sequence[Contents]) -> NoTableError:
    """Build the error for a file with no usable table, naming the required column that the nearest
    match lacks.
    """
    if not layouts:
        wanted = " or ".join(kind.what for kind in kinds)
        needed = ", and the ".join(map(_in_words, kinds[0].needs))
        return NoTableError(
            f"found no table of {wanted}. It needs a header row that names the {needed}. "
            f"Rename the columns, or name each with {column_option('HEADER', 'name:UNIT')}"
        )
    closest = max(layouts, key=lambda layout: len(layout.candidates) - len(layout.missing) / 99)
    lacking = closest.missing[0]
    name, headers = next(iter(lacking)), ", ".join(map(repr, closest.header[:30]))
    incomplete = NoTableError(
        f"no column gives the {_in_words(lacking)}; the headers are {headers}. "
        "Name the right one with "
        + column_option("HEADER", f"{name}:UNIT" if TERMS[name].dimension else name),
        name,
        [questions.which_column(name, (each.header for each in closest.unread))],
    )
    incomplete.closest = closest
    return incomplete


def _in_words(names: Collection[str]) -> str:
    return " or ".join(name.replace("_", " ") for name in names)


def _named_sheet(layouts: list[Layout], options: ReadOptions) -> Layout | None:
    """Return the layout of the sheet that the user named, or else of one called after its contents,
    such as Wells or Surveys (but not Readings). Returns None if there is neither.
    """
    by_name = {_folded(layout.table.sheet or ""): layout for layout in layouts}
    what = layouts[0].contents.what
    return by_name.get(_folded(options.sheet or "")) or by_name.get(
        what if what != "readings" else ""
    )


def _best_layout(
    table: Table, head: list[Row], contents: Contents, options: ReadOptions, spellings: Spellings
) -> Layout | None:
    """Try each of a table's first rows as the header, and return the layout that fits best."""
    mapped = {_folded(header): meaning for header, meaning in options.columns.items()}
    rows = [[as_text(cell) for cell in row[:_MOST_COLUMNS]] for row in head]
    best = None
    for number, row in enumerate(rows):
        # Only a row of words can be a header, and looking above each row of data would be slow.
        is_words = not any(re.fullmatch(r"[-+]?\d[\d.,]*", cell) for cell in row)
        above = rows[max(number - _HEADER_ROWS + 1, 0) : number] if is_words else []
        header = _stacked(row, above, mapped, spellings)
        meanings = [_meaning(text, mapped, spellings) for text in header]
        if not any(meaning and meaning.name in contents.terms for meaning in meanings):
            continue
        below = next((n for n in range(number + 1, len(rows)) if is_filled(rows[n])), number)
        units = [_in_our_units(cell, spellings) for cell in rows[below]]
        units = (units + [""] * len(header))[: len(header)]
        has_unit_row = below > number and _is_unit_row(units, meanings)
        candidates = defaultdict(list)
        for position, meaning in enumerate(meanings):
            if meaning and meaning.name in contents.terms:
                if has_unit_row:
                    meaning = _with_unit(meaning, units[position])
                candidates[meaning.name].append(Column(position, header[position], meaning))
        first = next(filter(any, rows[(below if has_unit_row else number) + 1 :]), [])
        layout = Layout(
            table,
            contents,
            header,
            first_data_row=(below if has_unit_row else number) + 1,
            candidates={
                n: kept for n, found in candidates.items() if (kept := _plainest(found, first))
            },
            units=units if has_unit_row else (),
            first_header_row=number,
            ignored=frozenset(at for at, text in enumerate(header) if _folded(text) in mapped),
        )
        if best is None or _fit(layout) > _fit(best):
            best = layout
    return best


def _plainest(columns: list[Column], first_row: list[str]) -> list[Column]:
    """Sort the columns that could hold one input, best header first, and drop those whose header
    has extra qualifying words.

    A qualified header, such as "Gas at separator", is kept only if there is no plainer one, and it
    has a unit or is a gas rate with a number under it.
    """
    columns = sorted(columns, key=lambda column: column.meaning.rank)
    if plain_ones := [each for each in columns if each.meaning.rank < QUALIFIED_RANK]:
        return plain_ones
    # With no unit, "Water meter" is more likely a serial number. Gas, though, must be somewhere.
    return [
        each
        for each in columns
        if is_unit(each.meaning.name, each.meaning.unit or "")
        or (
            each.meaning.name == "gas_rate"
            and any(map(split_number, first_row[each.position :][:1]))
        )
    ]


def _stacked(
    row: list[str], above: list[list[str]], mapped: dict[str, str], spellings: Spellings
) -> list[str]:
    """Return each column's header, joined to the cells above it where they add to its meaning.

    A heading over a group of columns stands in the first of them.
    """
    header = list(row)
    for upper in reversed(above):
        if not any(upper):
            break
        header += [""] * (len(upper) - len(header))
        group, is_title = "", sum(map(bool, upper)) == 1 and bool(upper[0])
        for at, own in enumerate(header):
            over = upper[at] if at < len(upper) else ""
            group = over or group
            if is_title or not group or own == group or _folded(own) in mapped:
                continue
            joined = [f"{group} {own}", f"{own} {group}"] if own else [over]
            header[at] = next(
                (
                    text
                    for text in joined
                    if _folded(text) in mapped
                    or _NOT_MEASURED.match(text)
                    or _is_plainly(text, spellings)
                ),
                own or over,
            )
    return header


def _is_plainly(text: str, spellings: Spellings) -> bool:
    meaning = recognise(text, spellings) if text else None
    return meaning is not None and (not meaning.unit or is_unit(meaning.name, meaning.unit))


def _in_our_units(cell: str, spellings: Spellings) -> str:
    ours = spellings.in_our_units(cell)
    return cell if ours == plain(cell) else ours


def _fit(layout: Layout) -> tuple[int, int]:
    return -len(layout.missing), len(layout.candidates)


def _folded(header: str) -> str:
    return " ".join(header.casefold().split())


def _meaning(header: str, mapped: dict[str, str], spellings: Spellings) -> Meaning | None:
    """Return the input and unit that a header names, letting the user's `--column` override it."""
    found = recognise(header, spellings) if header and not header[0].isdigit() else None
    if (choice := mapped.get(_folded(header))) is None:
        return found
    name, _, unit = (part.strip() for part in choice.partition(":"))
    if name not in TERMS:
        return None
    in_header = re.search(r"[(\[](.*)[)\]]", header)
    written = found.unit if found else in_header[1] if in_header else None
    written = written or (unit_in(header, name, spellings) if TERMS[name].dimension else None)
    return Meaning(name, unit or written, _CHOSEN - bool(unit))


def _is_unit_row(cells: list[str], meanings: list[Meaning | None]) -> bool:
    """Return whether a row has units, and no numbers, under the numeric columns.

    A row that also seems to name a well needs at least two units.
    """
    named = [(meaning.name, cell) for meaning, cell in zip(meanings, cells, strict=True) if meaning]
    under = [(name, cell) for name, cell in named if TERMS[name].dimension and cell]
    units = sum(is_unit(name, cell) for name, cell in under)
    names_a_well = any(name == "well" and cell[:1].isalnum() for name, cell in named)
    if units > names_a_well:
        return not any(re.fullmatch(r"[-+\d.,]+", cell) for _, cell in under)
    is_bracketed = [re.fullmatch(r"[(\[].*[)\]]", cell) for _, cell in under]
    return bool(under) and all(is_bracketed) and not names_a_well


def _with_unit(meaning: Meaning, cell: str) -> Meaning:
    """Return a column's interpretation, updated with the unit in the row below its header.

    If it disagrees with the header's unit, the result is text that will be refused as a unit.
    """
    unit = re.sub(r"^[(\[]\s*(.*?)\s*[)\]]$", r"\1", cell)
    dimension = TERMS[meaning.name].dimension
    if meaning.rank < _CHOSEN or unit.lower() in BLANKS | _COUNTS:
        return meaning
    if dimension is None:
        return meaning._replace(unit=unit) if is_unit(meaning.name, unit) else meaning
    if meaning.unit and all(is_unit(meaning.name, each) for each in (unit, meaning.unit)):
        try:
            agree = find_unit(dimension, unit, "gauge") == find_unit(
                dimension, meaning.unit, "gauge"
            )
        except InputError:
            agree = False
        if not agree:
            return meaning._replace(unit=f"{meaning.unit} above, {unit} below")
    return meaning._replace(unit=unit)

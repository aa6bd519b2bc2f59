"""Find the table in a file: which sheet or separator, which row is the header, which columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.headers import Meaning, is_unit, recognise
from liqload.service.ingest.numbers import BLANKS
from liqload.service.ingest.table import BadRow, Cell, Row, Table, as_text, is_filled
from liqload.service.language import questions
from liqload.service.language.errors import InputError, TooLargeError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings, plain
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import DATE_PARTS, TERMS

_COUNTS = {"#", "no", "no.", "count"}  # in a row of units, these add nothing to the header
_SEARCHED_ROWS = 100
_SAMPLED_ROWS = 2000
_MOST_COLUMNS = 2000
_HEADER_ROWS = 3
_NOT_MEASURED = re.compile(r"^(cum|forecast|target|budget|累计|накоп|acum)", re.I)
_CHOSEN = -1  # the rank of a column that the user mapped


class Contents(NamedTuple):
    """What a kind of file may hold. Its header must name one term of each `needs` group."""

    what: str
    terms: Collection[str]
    needs: Sequence[Collection[str]]


class Column(NamedTuple):
    position: int
    header: str
    meaning: Meaning


@dataclass(frozen=True)
class Layout:
    table: Table
    contents: Contents
    header: list[str]
    first_data_row: int
    candidates: dict[str, list[Column]]  # best first
    first_header_row: int = 0
    ignored: frozenset[int] = frozenset()  # by the user
    date_parts: tuple[Column, ...] = ()  # year, month and perhaps day

    @property
    def missing(self) -> list[Collection[str]]:
        found = {"time" if name in DATE_PARTS else name for name in self.candidates}
        return [group for group in self.contents.needs if found.isdisjoint(group)]

    @property
    def heading(self) -> str:
        """All the text above the data."""
        above = islice(self.table.rows(), self.first_data_row)
        return " ".join(as_text(cell) for row in above for cell in row)

    @cached_property
    def sample(self) -> list[tuple[Cell, ...]]:
        """The first rows of data, by column."""
        rows, width = islice(self.table.rows(), self.first_data_row, None), len(self.header)
        filled = (row for row in rows if is_filled(row) and not isinstance(row, BadRow))
        padded = [[*row, *[None] * width][:width] for row in islice(filled, _SAMPLED_ROWS)]
        return list(zip(*padded, strict=True)) or [()] * width

    def texts(self, position: int) -> list[str]:
        """The sample's cells of one column that are not blank."""
        return [text for text in map(as_text, self.sample[position]) if text.lower() not in BLANKS]

    def reading(self, name: str, *columns: Column) -> "Layout":
        """With these as the columns of that name; with none, without it."""
        others = {k: v for k, v in self.candidates.items() if k != name}
        found = [each._replace(meaning=each.meaning._replace(name=name)) for each in columns]
        return replace(self, candidates=others | ({name: found} if found else {}))

    @property
    def unread(self) -> list[Column]:
        read = {c.position for found in (*self.candidates.values(), self.date_parts) for c in found}
        return [
            Column(position, header, Meaning("", None, 0))
            for position, header in enumerate(self.header)
            if position not in read and position not in self.ignored
        ]


class NoTableError(InputError):
    pass


def find_layout(
    tables: list[Table], kinds: Sequence[Contents], options: ReadOptions, spellings: Spellings
) -> Layout:
    first, *others = find_layouts(tables, kinds, options, spellings)
    if others:
        raise which_sheet([first, *others])
    return first


def which_sheet(layouts: list[Layout]) -> InputError:
    sheets = ", ".join(repr(each.table.sheet) for each in layouts)
    what = layouts[0].contents.what
    names = [each.table.sheet or "" for each in layouts]
    question = questions.of_option(f"Which sheet holds the {what}?", "sheet", names)
    message = f"the sheets {sheets} all hold {what}; choose one with --sheet"
    return InputError(message, "sheet", [question])


def find_layouts(
    tables: list[Table], kinds: Sequence[Contents], options: ReadOptions, spellings: Spellings
) -> list[Layout]:
    """One for each sheet that holds such a table."""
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
            best for kind in kinds if (best := _best(table, head, kind, options, spellings))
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
    if len(by_sheet) > 1 and (meant := _meant(complete, options)):
        return [meant]
    if complete:
        return [max(alike, key=lambda each: len(each.candidates)) for alike in by_sheet.values()]
    if not layouts:
        wanted = " or ".join(kind.what for kind in kinds)
        needed = ", ".join(" or ".join(group) for group in kinds[0].needs)
        raise (
            errors[0]
            if errors
            else NoTableError(
                f"found no table of {wanted}: no header names {needed}. "
                "Name a column with --column 'HEADER=name:unit'"
            )
        )
    closest = max(layouts, key=lambda layout: len(layout.candidates) - len(layout.missing) / 99)
    lacking = closest.missing[0]
    raise NoTableError(
        f"no column for {' or '.join(lacking)} among {', '.join(map(repr, closest.header[:30]))}. "
        f"Name one with --column 'HEADER={next(iter(lacking))}:unit'",
        next(iter(lacking)),
        [questions.which_column(next(iter(lacking)), (each.header for each in closest.unread))],
    )


def _meant(layouts: list[Layout], options: ReadOptions) -> Layout | None:
    """The sheet that the user named, or else one called Wells or Surveys."""
    by_name = {_folded(layout.table.sheet or ""): layout for layout in layouts}
    what = layouts[0].contents.what
    return by_name.get(_folded(options.sheet or "")) or by_name.get(
        what if what != "readings" else ""
    )


def _best(
    table: Table, head: list[Row], contents: Contents, options: ReadOptions, spellings: Spellings
) -> Layout | None:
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
        for columns in candidates.values():
            columns.sort(key=lambda column: column.meaning.rank)
        layout = Layout(
            table,
            contents,
            header,
            first_data_row=(below if has_unit_row else number) + 1,
            candidates=dict(candidates),
            first_header_row=number,
            ignored=frozenset(at for at, text in enumerate(header) if _folded(text) in mapped),
        )
        if best is None or _merit(layout) > _merit(best):
            best = layout
    return best


def _stacked(
    row: list[str], above: list[list[str]], mapped: dict[str, str], spellings: Spellings
) -> list[str]:
    """Each column's header, with the cells above it where they add to its meaning.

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
                own,
            )
    return header


def _is_plainly(text: str, spellings: Spellings) -> bool:
    meaning = recognise(text, spellings) if text else None
    return meaning is not None and (not meaning.unit or is_unit(meaning.name, meaning.unit))


def _in_our_units(cell: str, spellings: Spellings) -> str:
    ours = spellings.in_our_units(cell)
    return cell if ours == plain(cell) else ours


def _merit(layout: Layout) -> tuple[int, int]:
    return -len(layout.missing), len(layout.candidates)


def _folded(header: str) -> str:
    return " ".join(header.casefold().split())


def _meaning(header: str, mapped: dict[str, str], spellings: Spellings) -> Meaning | None:
    found = recognise(header, spellings) if header and not header[0].isdigit() else None
    if (choice := mapped.get(_folded(header))) is None:
        return found
    name, _, unit = (part.strip() for part in choice.partition(":"))
    if name == "ignore":
        return None
    in_header = re.search(r"[(\[](.*)[)\]]", header)
    written = found.unit if found else in_header[1] if in_header else None
    return Meaning(name, unit or written, _CHOSEN - bool(unit))


def _is_unit_row(cells: list[str], meanings: list[Meaning | None]) -> bool:
    """Units, and no numbers, under the numeric columns. Beside a well's name it takes two."""
    named = [(meaning.name, cell) for meaning, cell in zip(meanings, cells, strict=True) if meaning]
    under = [(name, cell) for name, cell in named if TERMS[name].dimension and cell]
    units = sum(is_unit(name, cell) for name, cell in under)
    names_a_well = any(name == "well" and cell[:1].isalnum() for name, cell in named)
    if units > names_a_well:
        return not any(re.fullmatch(r"[-+\d.,]+", cell) for _, cell in under)
    is_bracketed = [re.fullmatch(r"[(\[].*[)\]]", cell) for _, cell in under]
    return bool(under) and all(is_bracketed) and not names_a_well


def _with_unit(meaning: Meaning, cell: str) -> Meaning:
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

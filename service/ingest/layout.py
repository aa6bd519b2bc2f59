"""Find the table in a file: which sheet or separator, which row is the header, which columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.headers import Meaning, is_unit, recognise
from liqload.service.ingest.numbers import BLANKS
from liqload.service.ingest.table import Row, Table, as_text, is_filled
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import TERMS

_SEARCHED_ROWS = 100
_MOST_COLUMNS = 2000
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

    @property
    def missing(self) -> list[Collection[str]]:
        return [group for group in self.contents.needs if not self.candidates.keys() & set(group)]


class NoTableError(InputError):
    pass


def find_layout(tables: list[Table], kinds: Sequence[Contents], options: ReadOptions) -> Layout:
    layouts, errors = [], []
    for table in tables:
        head: list[Row] = []
        try:
            head.extend(islice(table.rows(), _SEARCHED_ROWS))
        except InputError as error:
            errors.append(error)
        layouts += [best for kind in kinds if (best := _best(table, head, kind, options))]
        if table.notes.get("separator") == "bar" and layouts:
            break  # spaces split headers too, so they are the last resort
    complete = [layout for layout in layouts if not layout.missing]
    sheets = list(dict.fromkeys(layout.table.sheet for layout in complete))
    if len(sheets) > 1 and (meant := _meant(complete, options)):
        return meant
    if len(sheets) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, sheets))} all hold {complete[0].contents.what}; "
            "choose one with --sheet",
            "sheet",
        )
    if complete:
        return max(complete, key=lambda layout: len(layout.candidates))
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
    )


def _meant(layouts: list[Layout], options: ReadOptions) -> Layout | None:
    """The sheet that the user named, or else one called Wells or Surveys."""
    by_name = {_folded(layout.table.sheet or ""): layout for layout in layouts}
    what = layouts[0].contents.what
    return by_name.get(_folded(options.sheet or "")) or by_name.get(
        what if what != "readings" else ""
    )


def _best(table: Table, head: list[Row], contents: Contents, options: ReadOptions) -> Layout | None:
    mapped = {_folded(header): meaning for header, meaning in options.columns.items()}
    rows = [[as_text(cell) for cell in row[:_MOST_COLUMNS]] for row in head]
    best = None
    for number, header in enumerate(rows):
        meanings = [_meaning(text, mapped) for text in header]
        if not any(meaning and meaning.name in contents.terms for meaning in meanings):
            continue
        below = next((n for n in range(number + 1, len(rows)) if is_filled(rows[n])), number)
        units = (rows[below] + [""] * len(header))[: len(header)]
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
            table, contents, header, (below if has_unit_row else number) + 1, dict(candidates)
        )
        if best is None or _merit(layout) > _merit(best):
            best = layout
    return best


def _merit(layout: Layout) -> tuple[int, int]:
    return -len(layout.missing), len(layout.candidates)


def _folded(header: str) -> str:
    return " ".join(header.casefold().split())


def _meaning(header: str, mapped: dict[str, str]) -> Meaning | None:
    found = recognise(header) if header and not header[0].isdigit() else None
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
    if meaning.rank < _CHOSEN or unit.lower() in BLANKS:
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

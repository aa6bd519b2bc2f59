"""Find the table in a file: which sheet or separator, which row is the header, which columns."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from liqload.service.ingest.cells.headers import (
    QUALIFIED_RANK,
    Meaning,
    is_unit,
    recognise,
    unit_in,
)
from liqload.service.ingest.cells.numbers import BLANKS, split_number
from liqload.service.ingest.layout import Column
from liqload.service.ingest.looking.draft import Contents, Draft
from liqload.service.ingest.opening.table import Table, as_text, is_filled
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import InputError, Need, TooLargeError
from liqload.service.language.read_options import ReadOptions, folded
from liqload.service.language.spellings import Spellings, plain
from liqload.service.language.units import find_unit
from liqload.service.language.vocabulary import TERMS

_COUNTS = {"#", "no", "no.", "count"}  # in a row of units, these add nothing to the header
_SEARCHED_ROWS = 100
_MOST_COLUMNS = 2000
_HEADER_ROWS = 3
_NOT_MEASURED = re.compile(r"^(cum|forecast|target|budget|累计|накоп|acum)", re.I)
_CHOSEN = -1  # the rank of a column that the user mapped


class NoTableError(InputError):
    """A file in which no table has all the columns that are needed."""


def chosen_sheet(tables: list[Table], options: ReadOptions) -> list[Table]:
    if options.sheet is None or not tables or tables[0].sheet is None:
        return tables
    if named := [each for each in tables if folded(each.sheet or "") == folded(options.sheet)]:
        return named
    sheets = ", ".join(repr(table.sheet) for table in tables)
    raise InputError(f"there is no sheet '{options.sheet}', only {sheets}", "sheet")


def head_of(table: Table, options: ReadOptions) -> tuple[list[list[str]], range]:
    """Return a table's first rows as text, and those of them that may be its header."""
    # A table that has been rearranged has its header first.
    stated = 1 if "header_row" in table.stated else options.header_row
    rows = islice(table.rows(), (stated or 0) + _SEARCHED_ROWS)
    head = [list(map(as_text, row[: _MOST_COLUMNS + 1])) for row in rows]
    return head, range(len(head))[stated - 1 : stated] if stated else range(len(head))


def find_drafts(
    tables: list[Table], kinds: Sequence[Contents], options: ReadOptions, spellings: Spellings
) -> list[Draft]:
    drafts, is_too_wide = list[Draft](), False
    for table in tables:
        if table.notes.get("separator") == "space" and drafts:
            break  # spaces split headers too, so they are the last resort
        head, numbers = head_of(table, options)
        if sum(is_filled(row[_MOST_COLUMNS:]) for row in head) > 1:  # one may be a long title
            is_too_wide = True
            continue
        for kind in kinds:
            found = (_under(table, head, number, kind, options, spellings) for number in numbers)
            drafts += [best] if (best := max(filter(None, found), key=_fit, default=None)) else []
    if is_too_wide and all(each.missing for each in drafts):
        raise TooLargeError(f"the table has more than {_MOST_COLUMNS:,} columns; keep fewer")
    return drafts


def find_draft(
    tables: list[Table], contents: Contents, options: ReadOptions, spellings: Spellings
) -> Draft:
    drafts = find_drafts(tables, [contents], options, spellings)
    if not (complete := [each for each in drafts if not each.missing]):
        need = what_is_missing(closest(drafts, [contents], options))
        raise NoTableError(need.message, need.field, list(filter(None, [need.question])))
    first, *others = best_of_each_sheet(complete, options)
    if others:
        raise which_sheet([each.table for each in (first, *others)], contents.what)
    return first


def best_of_each_sheet(drafts: list[Draft], options: ReadOptions) -> list[Draft]:
    """Return each sheet's best draft, or only that of a sheet which is chosen or named for it."""
    best: dict[str, Draft] = {}
    for each in drafts:
        sheet = folded(each.table.sheet or "")
        best[sheet] = max(best.get(sheet, each), each, key=lambda draft: len(draft.candidates))
    what = drafts[0].contents.what
    meant = best.get(folded(options.sheet or "")) or (what != "readings" and best.get(what))
    return [meant] if meant else list(best.values())


def which_sheet(tables: list[Table], what: str) -> InputError:
    names = [each.sheet or "" for each in tables]
    question = questions.of_option(f"Which sheet holds the {what}?", "sheet", names)
    message = f"the sheets {', '.join(map(repr, names))} all hold {what}; choose one with --sheet"
    return InputError(message, "sheet", [question])


def closest(drafts: list[Draft], kinds: Sequence[Contents], options: ReadOptions) -> Draft:
    if drafts:
        return max(drafts, key=lambda draft: len(draft.candidates) - len(draft.missing) / 99)
    wanted = " or ".join(kind.what for kind in kinds)
    needed = ", and the ".join(map(_in_words, kinds[0].needs))
    stated = options.model_dump(include={"separator", "header_row"}, exclude_none=True)
    where = " and ".join(f"{name} {value!r}" for name, value in stated.items())
    raise NoTableError(
        f"found no table of {wanted}{f' with {where}' * bool(where)}. It needs a header row that "
        f"names the {needed}. Rename the columns, or name each with "
        f"{column_option('HEADER', 'name:UNIT')}. For an unusual separator, give --separator"
    )


def what_is_missing(draft: Draft, or_else: str = "") -> Need:
    lacking = draft.missing[0]
    name, headers = next(iter(lacking)), ", ".join(map(repr, draft.header[:30]))
    option = column_option("HEADER", f"{name}:UNIT" if _has_units(name) else name)
    return Need(
        f"no column gives the {_in_words(lacking)}; the headers are {headers}. "
        f"Name the right one with {option}{or_else}",
        name,
        question=questions.which_column(name, (each.header for each in draft.unread)),
    )


def _in_words(names: Collection[str]) -> str:
    return " or ".join(name.replace("_", " ") for name in names)


def _has_units(name: str) -> bool:
    return name in TERMS and bool(TERMS[name].dimension)


def _under(
    table: Table,
    rows: list[list[str]],
    number: int,
    contents: Contents,
    options: ReadOptions,
    spellings: Spellings,
) -> Draft | None:
    """Return the draft that has one row as its header, or None if that names no input."""
    row, mapped = rows[number][:_MOST_COLUMNS], options.mapped
    # Only a row of words can be a header, and looking above each row of data would be slow.
    is_words = not (contents.recognise or any(re.fullmatch(r"[-+]?\d[\d.,]*", t) for t in row))
    above = rows[max(number - _HEADER_ROWS + 1, 0) : number] if is_words else []
    header = _stacked(row, above, mapped, spellings)
    meanings = [meaning_of(text, mapped, spellings, contents) for text in header]
    named = sum(bool(meaning and meaning.name in contents.terms) for meaning in meanings)
    if named < (1 if is_words or contents.recognise else 2):  # a row of data may say Tubing
        return None
    below = next((n for n in range(number + 1, len(rows)) if is_filled(rows[n])), number)
    units = [t if (ours := spellings.in_our_units(t)) == plain(t) else ours for t in rows[below]]
    units = (units + [""] * len(header))[: len(header)]
    has_unit_row = below > number and not contents.recognise and _is_unit_row(units, meanings)
    candidates = defaultdict(list)
    for position, meaning in enumerate(meanings):
        if meaning and meaning.name in contents.terms:
            meaning = _with_unit(meaning, units[position]) if has_unit_row else meaning
            candidates[meaning.name].append(Column(position, header[position], meaning))
    first_data_row = (below if has_unit_row else number) + 1
    first = next(filter(any, rows[first_data_row:]), [])
    return Draft(
        replace(table, stated={"header_row": number + 1} | table.stated),
        contents,
        header,
        first_data_row,
        {name: kept for name, found in candidates.items() if (kept := _plainest(found, first))},
        units=units if has_unit_row else (),
        first_header_row=number,
        ignored=frozenset(at for at, text in enumerate(header) if folded(text) in mapped),
    )


def _plainest(columns: list[Column], first_row: list[str]) -> list[Column]:
    """Return one input's columns, best first. "Gas at separator" and the like are a last resort."""
    columns = sorted(columns, key=lambda column: column.meaning.rank)
    if plain_ones := [each for each in columns if each.meaning.rank < QUALIFIED_RANK]:
        return plain_ones
    # With no unit, "Water meter" is more likely a serial number. Gas, though, must be somewhere.
    numeric = {at for at, text in enumerate(first_row) if split_number(text)}
    is_gas = columns[0].meaning.name == "gas_rate"
    with_unit = {c.position for c in columns if is_unit(c.meaning.name, c.meaning.unit or "")}
    return [c for c in columns if c.position in with_unit or (is_gas and c.position in numeric)]


def _stacked(
    row: list[str], above: list[list[str]], mapped: dict[str, str], spellings: Spellings
) -> list[str]:
    """Join headers to the cells above that add meaning. A group's heading is in its first one."""
    header = list(row)
    for upper in reversed(above):
        if not any(upper):
            break
        header += [""] * (len(upper) - len(header))
        group, is_title = "", sum(map(bool, upper)) == 1 and bool(upper[0])
        for at, own in enumerate(header):
            over = upper[at] if at < len(upper) else ""
            group = over or group
            if is_title or not group or own == group or folded(own) in mapped:
                continue
            for text in reversed([f"{group} {own}", f"{own} {group}"] if own else [over]):
                if (
                    folded(text) in mapped
                    or _NOT_MEASURED.match(text)
                    or _is_plainly(text, spellings)
                ):
                    header[at] = text
            header[at] = header[at] or over
    return header


def _is_plainly(text: str, spellings: Spellings) -> bool:
    meaning = recognise(text, spellings) if text else None
    return meaning is not None and (not meaning.unit or is_unit(meaning.name, meaning.unit))


def _fit(draft: Draft) -> tuple[int, int]:
    return -len(draft.missing), len(draft.candidates)


def meaning_of(
    header: str, mapped: dict[str, str], spellings: Spellings, contents: Contents | None = None
) -> Meaning | None:
    if contents and contents.recognise:
        found = contents.recognise(header)
    else:
        found = recognise(header, spellings) if header and not header[0].isdigit() else None
    if (choice := mapped.get(folded(header))) is None:
        return found
    name, _, unit = (part.strip() for part in choice.partition(":"))
    if name not in TERMS:
        return None if name == "ignore" else Meaning(name, unit or None, _CHOSEN)
    in_header = re.search(r"[(\[](.*)[)\]]", header)
    written = found.unit if found else in_header[1] if in_header else None
    written = written or (unit_in(header, name, spellings) if _has_units(name) else None)
    return Meaning(name, unit or written, _CHOSEN - bool(unit))


def _is_unit_row(cells: list[str], meanings: list[Meaning | None]) -> bool:
    named = [(meaning.name, cell) for meaning, cell in zip(meanings, cells, strict=True) if meaning]
    under = [(name, cell) for name, cell in named if _has_units(name) and cell]
    units = sum(is_unit(name, cell) for name, cell in under)
    names_a_well = any(name == "well" and cell[:1].isalnum() for name, cell in named)
    if units > names_a_well:
        return not any(re.fullmatch(r"[-+\d.,]+", cell) for _, cell in under)
    is_bracketed = [re.fullmatch(r"[(\[].*[)\]]", cell) for _, cell in under]
    return bool(under) and all(is_bracketed) and not names_a_well


def _with_unit(meaning: Meaning, cell: str) -> Meaning:
    """Add the unit from the row below. One that contradicts the header's will be refused."""
    unit = re.sub(r"^[(\[]\s*(.*?)\s*[)\]]$", r"\1", cell)
    dimension = TERMS[meaning.name].dimension
    if meaning.rank < _CHOSEN or unit.lower() in BLANKS | _COUNTS:
        return meaning
    if dimension is None:
        return meaning._replace(unit=unit) if is_unit(meaning.name, unit) else meaning
    if meaning.unit and all(is_unit(meaning.name, each) for each in (unit, meaning.unit)):
        with suppress(InputError):
            if find_unit(dimension, unit, "gauge") == find_unit(dimension, meaning.unit, "gauge"):
                return meaning._replace(unit=unit)
        return meaning._replace(unit=f"{meaning.unit} above, {unit} below")
    return meaning._replace(unit=unit)

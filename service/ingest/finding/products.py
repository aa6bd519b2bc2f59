"""Pivot a table with a row for each product, as some regulators publish, to a row per reading."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.cells.header_words import ideas_in, words_of
from liqload.service.ingest.cells.headers import is_unit, recognise
from liqload.service.ingest.cells.numbers import split_number
from liqload.service.ingest.opening.table import BadRow, Cell, Row, Table, as_text, is_filled
from liqload.service.language.errors import InputError
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import DATE_PARTS, IDENTITY, RATES

_SEARCHED_ROWS = 100
_HEADER_ROWS = 20
_PRODUCED = frozenset({"PROD", "PRODUCTION", "PRODUCED"})


class _Places(NamedTuple):
    """The positions of the header row, and of the columns of products, amounts and units.

    `activity` is a column that tells production from fuel, flaring and the like. Rows that agree
    in the `key` columns make one reading.
    """

    header_row: int
    product: int
    amount: int
    unit: int | None
    activity: int | None
    key: list[int]


def with_product_columns(table: Table, spellings: Spellings) -> Table:
    """Pivot a table that has separate rows for gas, oil and water into a column for each.

    Any other table is returned as it is.
    """
    try:
        head = [list(map(as_text, row)) for row in islice(table.rows(), _SEARCHED_ROWS)]
    except InputError:
        return table
    if (places := _find_places(head, spellings)) is None:
        return table
    joined = cache(lambda: _joined_rows(table, head[places.header_row], places))
    notes = table.notes | {"rows": "joined across products"}
    return replace(table, rows=lambda: iter(joined()), notes=notes)


def _find_places(head: list[list[str]], spellings: Spellings) -> _Places | None:
    def name_of(text: str) -> str | None:
        meaning = recognise(text, spellings) if text[:1].isalpha() else None
        return meaning.name if meaning else None

    for number, header in enumerate(head[:_HEADER_ROWS]):
        body = [row for row in head[number + 1 :] if len(row) == len(header) and any(row)]
        amounts = [at for at, text in enumerate(header) if _names_an_amount(text, spellings)]
        if len(amounts) != 1 or not body or "gas_rate" in map(name_of, header):
            continue
        columns = [set(filter(None, cells)) for cells in zip(*body, strict=True)]
        of_gas = [at for at, texts in enumerate(columns) if "gas_rate" in map(name_of, texts)]
        if not of_gas or not any(map(split_number, columns[amounts[0]])):
            continue
        product = max(of_gas, key=lambda at: len({*map(name_of, columns[at])} & {*RATES}))
        units = (at for at, cells in enumerate(columns) if any(is_unit(RATES[0], t) for t in cells))
        unit = next(units, None)
        activity = next(
            (at for at, texts in enumerate(columns) if _PRODUCED & set(map(str.upper, texts))), None
        )
        key = [
            at
            for at, texts in enumerate(columns)
            if at not in (product, amounts[0], unit, activity)
            and (name_of(header[at]) in IDENTITY | DATE_PARTS or not all(map(_is_number, texts)))
        ]
        return _Places(number, product, amounts[0], unit, activity, key)
    return None


def _names_an_amount(header: str, spellings: Spellings) -> bool:
    ideas = ideas_in(header, spellings) if header[:1].isalpha() else frozenset()
    is_amount = "amount" in ideas and ideas <= {"amount", "filler", "count"}
    return is_amount or words_of(header) in (["value"], ["production"])


def _is_number(text: str) -> bool:
    return bool((written := split_number(text)) and not written.unit)


def _joined_rows(table: Table, header: list[str], places: _Places) -> list[Row]:
    """Merge the separate gas, oil and water rows of each reading into one row with a column for
    each product, and return the merged rows with their header first.

    A product that comes again for the same key begins another row.
    """
    shared = [at for at in range(len(header)) if at not in places[1:5]]
    products: dict[str, None] = {}
    rows: list[dict[int | str, Cell] | BadRow] = []
    latest: dict[tuple[str, ...], dict[int | str, Cell]] = {}
    for row in _data_rows(table, places.header_row, len(header)):
        if isinstance(row, BadRow):
            rows.append(row)
            continue
        product = f"{as_text(row[places.product]).upper()} {header[places.amount]}"
        activity = "" if places.activity is None else as_text(row[places.activity]).upper()
        if activity and activity not in _PRODUCED:  # such as FUEL GAS, a column of its own
            product = f"{activity} {product}"
        products[product] = None
        key = tuple(as_text(row[at]) for at in places.key)
        if key not in latest or product in latest[key]:
            latest[key] = {}
            rows.append(latest[key])
        amount = row[places.amount]
        if places.unit is not None and as_text(amount):
            amount = f"{as_text(amount)} {as_text(row[places.unit])}"
        latest[key][product] = amount
        for at in shared:
            if as_text(row[at]):
                latest[key].setdefault(at, row[at])
    names: list[int | str] = [*shared, *products]
    return [
        [*(header[at] for at in shared), *products],
        *(row if isinstance(row, BadRow) else [row.get(name) for name in names] for row in rows),
    ]


def _data_rows(table: Table, header_row: int, width: int) -> Iterator[Row]:
    for row in filter(is_filled, islice(table.rows(), header_row + 1, None)):
        if isinstance(row, BadRow):
            yield row
        elif any(map(as_text, row[width:])):
            yield BadRow.because(f"the row has {len(row)} cells, but the header has {width}")
        else:
            yield [*row, *[None] * width][:width]

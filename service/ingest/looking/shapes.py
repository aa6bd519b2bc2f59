"""Recognise a table that has months across it, or a row for each product."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache, partial

import numpy as np

from liqload.service.ingest.cells.header_words import ideas_in, words_of
from liqload.service.ingest.cells.headers import is_unit
from liqload.service.ingest.cells.numbers import split_number
from liqload.service.ingest.cells.time_parsing import Month, month_number, possible_dates
from liqload.service.ingest.looking.draft import rough_number
from liqload.service.ingest.looking.header_row import head_of, meaning_of
from liqload.service.ingest.opening.table import Cell, Table
from liqload.service.ingest.reading.amounts import AMOUNTS
from liqload.service.ingest.reading.periods import is_mid_month
from liqload.service.ingest.reading.shapes import MonthsAcross, ProductRows, is_production
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.spellings import Spellings
from liqload.service.language.vocabulary import DATE_PARTS, IDENTITY, MEASURED

_Names = Callable[[str], str | None]  # gives the input that a header or a word names
_HEADER_ROWS = 20
_CODES = {"G": "gas", "W": "water", "O": "oil", "C": "condensate"}
_OF_PRODUCTS = re.compile(r"pr[o]?d|kind|knd|fluid|phase|commodity|stream")
_OF_THE_YEAR = re.compile(r"\b(total|annual|ytd|year|sum)\b", re.I)
_NAME, _YEAR = r"[^\W\d_]{3,10}", r"(?:19|20)\d\d"
# How a month stands in a header, as in Jan 2025, 2025-01, JANGAS or GAS_01. The likeliest is first.
_MONTH_IN_HEADER = [
    re.compile(f"(?=({pattern}))")
    for pattern in (
        rf"(?<!\d)(?:{_YEAR}-\d\d-\d\d(?: 00:00:00)?|\d\d?[-/.]\d\d?[-/.]{_YEAR})",
        rf"(?<![^\W_])(?:{_NAME}[-/ _']*(?:{_YEAR}|\d\d)|{_YEAR}[-/ _]{_NAME})(?![^\W_])",
        rf"(?<!\d)(?:{_YEAR}[-/._]?\d\d?|\d\d?[-/._]{_YEAR})(?!\d)",
        rf"(?<![^\W_]){_NAME}(?![^\W\d_])",
        r"^[^\W\d_]{3}|[^\W\d_]{3}$",
        r"(?<!\d)\d\d?(?!\d)月?",
    )
]


def rearranged(table: Table, options: ReadOptions, spellings: Spellings) -> Table:
    mapped = options.mapped

    def names(text: str) -> str | None:
        return meaning.name if (meaning := meaning_of(text, mapped, spellings)) else None

    if options.months_across is not False and (months := _months_across(table, options, names)):
        row, shape = months
        table = replace(
            table,
            rows=partial(shape.rows, table),
            notes=table.notes | {"months": "across the columns"},
            stated=table.stated | {"header_row": row + 1, "months_across": True},
        )
    if products := _product_rows(table, options, names, spellings):
        header, joined = products.header, cache(partial(products.rows, table))
        columns = {header[products.product]: "product", header[products.amount]: "amount"}
        stated = {"header_row": products.first_row, "products": products.codes, "columns": columns}
        notes = table.notes | {"rows": "joined across products"}
        stated |= table.stated
        table = replace(table, rows=lambda: iter(joined()), notes=notes, stated=stated)
    return table


def _months_across(
    table: Table, options: ReadOptions, names: _Names
) -> tuple[int, MonthsAcross] | None:
    head, numbers = head_of(table, options)
    for number in numbers[:_HEADER_ROWS]:
        header, first = head[number], number + 1
        if len(header) < 3 or not (months := _month_columns(header)):
            continue
        if (below := next(iter(head[first:]), [])) and not any(map(split_number, below)):
            header, first = _with_row_below(header, below, months), first + 1
            months = _month_columns(header)
        own = {at for each in months.values() for at in each.values()}
        body = [row for row in head[first:] if len(row) > min(own, default=0)]
        others = [at for at in range(len(header)) if at not in own]
        is_data = any(re.fullmatch(r"[-+]?[\d.,]+", header[at]) for at in others)
        if is_data or not any(_is_number(row[at]) for row in body for at in own if at < len(row)):
            continue
        has_year = isinstance(next(iter(months)), date) or "year" in map(names, header)
        is_a_year = len(months) > 3 and table.notes.get("separator") != "space"
        total = next((at for at in others if _is_total(at, header, body, own)), None)
        # Beside the gas itself, columns such as Target Jan and Target Feb are only remarks.
        rests = {rest for each in months.values() for rest in each}
        has_gas = any(names(header[at]) == "gas_rate" for at in others if at != total)
        is_aside = has_gas and "" not in rests and "gas_rate" not in map(names, rests)
        if not (options.months_across or ((has_year or is_a_year) and not is_aside)):
            continue
        if not has_year:
            raise InputError("it has months across its columns, but no year; add a column Year")
        # A total or a date beside the months is that of them all.
        shared = [at for at in others if names(header[at]) not in (*MEASURED, *AMOUNTS, "time")]
        name = "" if total is None else _OF_THE_YEAR.sub("", header[total]).strip(" _-")
        shared = [at for at in shared if at != total and not _OF_THE_YEAR.match(header[at] + "_")]
        shared += [at for at in others if names(header[at]) == "year" and at not in shared]
        name = name if name[:1].isalpha() else f"Volume {name}".strip()
        named = {m: {rest or name: at for rest, at in each.items()} for m, each in months.items()}
        return number, MonthsAcross(header, first, shared, named)
    return None


def _month_columns(header: list[str]) -> dict[Cell, dict[str, int]]:
    """Return the position of each month's columns, by what else their headers say."""
    for pattern in _MONTH_IN_HEADER:
        found: dict[str, dict[Cell, int]] = defaultdict(dict)
        for at, text in enumerate(header):
            for match in pattern.finditer(text[:60]):
                if month := _month(match[1]):
                    rest = f"{text[: match.start()]} {text[match.end(1) :]}"
                    found[re.sub(r"[\s_]+", " ", rest).strip(" -.:/")].setdefault(month, at)
        # Numbers alone must run from 1 to 12, or Gas 1 and Gas 2 would be months.
        fewest = 12 if pattern is _MONTH_IN_HEADER[-1] else 2
        months: dict[Cell, dict[str, int]] = defaultdict(dict)
        for rest, places in found.items():
            is_days = fewest == 12 and any(re.search(r"(?<!\d)13(?!\d)", text) for text in header)
            for month, at in places.items() if len(places) >= fewest and not is_days else ():
                months[month][rest] = at
        if months:
            return months
    return {}


@cache
def _month(text: str) -> str | Month | None:
    if number := month_number(text.removesuffix("月")):
        return str(number)
    text = re.sub(rf"({_YEAR})[-/ _]({_NAME})", r"\2 \1", text.removesuffix(" 00:00:00"))
    days = possible_dates(re.sub("[ _]+", "-", text))
    return next((Month(d.year, d.month, 1) for d in days if not is_mid_month(d.toordinal())), None)


def _with_row_below(
    header: list[str], below: list[str], months: dict[Cell, dict[str, int]]
) -> list[str]:
    """Join a row of months to the row of words under it. A month may head several columns."""
    own, month, joined = {at for each in months.values() for at in each.values()}, "", []
    for at, lower in enumerate(below + [""] * (len(header) - len(below))):
        upper = header[at] if at < len(header) else ""
        month = upper if at in own else "" if upper else month
        joined.append(f"{month} {lower}".strip() if month and lower else upper or lower)
    return joined


def _is_total(place: int, header: list[str], body: list[list[str]], months: set[int]) -> bool:
    """Return whether a column is the sum of the months, so that its header says what they hold."""
    rows = [[np.nan_to_num(rough_number(text)) for text in row] for row in body if row[place:]]
    sums = [(row[place], sum(row[at] for at in months if at < len(row))) for row in rows]
    agree = sum(total > 0 and abs(total - parts) < 0.01 * total for total, parts in sums)
    return bool(header[place]) and agree > len(sums) / 2


def _product_rows(
    table: Table, options: ReadOptions, names: _Names, spellings: Spellings
) -> ProductRows | None:
    head, numbers = head_of(table, options)
    stated: dict[str, str] = {code.upper(): name for code, name in options.products.items()}
    for number in numbers[:_HEADER_ROWS]:
        header = head[number]
        amounts = [at for at, text in enumerate(header) if names(text) == "amount"]
        amounts = amounts or [at for at, text in enumerate(header) if _is_amount(text, spellings)]
        body = [row for row in head[number + 1 :] if len(row) == len(header) and any(row)]
        if len(amounts) != 1 or not body or "gas_rate" in map(names, header):
            continue
        columns = [set(filter(None, cells)) for cells in zip(*body, strict=True)]
        coded = [_codes(*each, stated, names) for each in zip(header, columns, strict=True)]
        named = [
            {
                names(codes.get(text.upper(), text))
                for text in texts
                if not _is_number(text) or codes
            }
            for texts, codes in zip(columns, coded, strict=True)
        ]
        of_gas = [at for at, text in enumerate(header) if names(text) == "product"]
        of_gas = of_gas or [at for at, each in enumerate(named) if "gas_rate" in each]
        if not of_gas or not any(map(split_number, columns[amounts[0]])):
            continue
        product = max(of_gas, key=lambda at: len(named[at] & {*AMOUNTS}))
        units = (at for at, c in enumerate(columns) if any(is_unit(AMOUNTS[0], t) for t in c))
        activities = (at for at, texts in enumerate(columns) if any(map(is_production, texts)))
        own = product, amounts[0], next(units, None), next(activities, None)
        key = [
            at
            for at, texts in enumerate(columns)
            if at not in own
            and (names(header[at]) in IDENTITY | DATE_PARTS or not all(map(_is_number, texts)))
        ]
        return ProductRows(header, number + 1, *own, key, coded[product] | stated)
    return None


def _codes(header: str, texts: set[str], stated: dict[str, str], names: _Names) -> dict[str, str]:
    """Return the products that a column's codes stand for, if it seems to hold such codes."""
    codes = set(map(str.upper, texts))
    is_named_so = names(header) == "product" or _OF_PRODUCTS.search(header.lower())
    if stated and (is_named_so or codes <= stated.keys()):
        return stated
    is_coded = "G" in codes and (is_named_so or (len(codes) > 1 and codes <= _CODES.keys()))
    return _CODES if is_coded else {}


def _is_amount(header: str, spellings: Spellings) -> bool:
    ideas = ideas_in(header, spellings) if header[:1].isalpha() else frozenset()
    is_amount = "amount" in ideas and ideas <= {"amount", "filler", "count", "on"}
    return is_amount or words_of(header) in (["value"], ["production"])


def _is_number(text: str) -> bool:
    return bool((written := split_number(text)) and not written.unit)

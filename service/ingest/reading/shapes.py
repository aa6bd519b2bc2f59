"""Rearrange a table of months across, products or headings to one reading a row, counted afresh."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from liqload.service.ingest.opening.table import (
    BadRow,
    Cell,
    Row,
    Table,
    as_text,
    is_filled,
    padded,
)

_PRODUCED = ("", "PROD", "PRODUCTION", "PRODUCED")


class MonthsAcross(NamedTuple):
    """A table in which each month has its own columns.

    `shared` are the positions that hold for every month, and `months` gives each month's own, by
    the header that they get.
    """

    header: list[str]
    first_row: int
    shared: list[int]
    months: Mapping[Cell, Mapping[str, int]]

    def rows(self, table: Table) -> Iterator[Row]:
        names = list({name: None for own in self.months.values() for name in own})
        yield [*(self.header[at] for at in self.shared), "Month", *names]
        for row in _data_rows(table, self.first_row, len(self.header)):
            if isinstance(row, BadRow):
                yield row
                continue
            for month, own in self.months.items():
                values = [row[own[name]] if name in own else None for name in names]
                if is_filled(values):
                    yield [*(row[at] for at in self.shared), month, *values]


class ProductRows(NamedTuple):
    """A table with a row for each product, by the positions of its columns.

    `activity` tells production from fuel, flaring and the like. Rows that agree in the `key`
    columns make one reading. `codes` give the product that each code stands for.
    """

    header: list[str]
    first_row: int
    product: int
    amount: int
    unit: int | None
    activity: int | None
    key: list[int]
    codes: Mapping[str, str]

    def rows(self, table: Table) -> list[Row]:
        """Return a header and the joined rows. A product that comes again begins another row."""
        own = (self.product, self.amount, self.unit, self.activity)
        shared = [at for at in range(len(self.header)) if at not in own]
        products: dict[str, None] = {}
        rows: list[dict[int | str, Cell] | BadRow] = []
        latest: dict[tuple[str, ...], dict[int | str, Cell]] = {}
        for row in _data_rows(table, self.first_row, len(self.header)):
            if isinstance(row, BadRow):
                rows.append(row)
                continue
            products[product := self._header_for(row)] = None
            key = tuple(as_text(row[at]) for at in self.key)
            if key not in latest or product in latest[key]:
                latest[key] = {}
                rows.append(latest[key])
            amount = row[self.amount]
            if self.unit is not None and as_text(amount):
                amount = f"{as_text(amount)} {as_text(row[self.unit])}"
            own_values = {at: row[at] for at in shared if as_text(row[at])}
            latest[key].update(own_values | latest[key] | {product: amount})
        names: list[int | str] = [*shared, *products]
        return [
            [*(self.header[at] for at in shared), *products],
            *(row if isinstance(row, BadRow) else list(map(row.get, names)) for row in rows),
        ]

    def _header_for(self, row: Row) -> str:
        """Return the header of a row's product, such as GAS Volume or FUEL GAS Volume."""
        code = as_text(row[self.product]).upper()
        activity = "" if self.activity is None else as_text(row[self.activity]).upper()
        product = f"{self.codes.get(code, code).upper()} {self.header[self.amount]}"
        return product if activity in _PRODUCED else f"{activity} {product}"


class Headings(NamedTuple):
    """A table in blocks: the well of each heading's row, and the header rows that may recur."""

    width: int
    first_row: int
    wells: Mapping[int, str]
    repeated: set[tuple[str, ...]]

    def rows(self, table: Table) -> Iterator[Row]:
        well = None
        for number, row in enumerate(table.rows()):
            well = self.wells.get(number, well)
            if number < self.first_row or isinstance(row, BadRow):
                yield row
            elif number not in self.wells and (cells := filled(row)) and cells not in self.repeated:
                yield [*[*row, *[None] * self.width][: self.width], well, *row[self.width :]]


def is_production(activity: str) -> bool:
    return bool(activity) and activity.upper() in _PRODUCED


def filled(row: Row) -> tuple[str, ...]:
    return tuple(text for text in map(as_text, row) if text.strip("-="))


def _data_rows(table: Table, first: int, width: int) -> Iterator[Row]:
    return (padded(row, width) for row in filter(is_filled, islice(table.rows(), first, None)))

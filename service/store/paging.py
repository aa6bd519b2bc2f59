"""Split listings into pages by cursor, so that a page costs the same however deep it lies."""

import base64
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic, TypeVar

import orjson
import sqlalchemy as sa

from liqload.service.language.errors import InputError
from liqload.service.store.tables import UtcTime, as_dict

Item = TypeVar("Item")
_ROWS_AT_ONCE = 2000


@dataclass
class Page(Generic[Item]):
    items: list[Item]
    next_cursor: str | None


@dataclass(frozen=True)
class Window:
    limit: int = 100
    cursor: str | None = None


def page(
    connection: sa.Connection,
    query: sa.Select[*tuple[Any, ...]],
    keys: Sequence[sa.ColumnElement[Any]],
    window: Window,
    item: Callable[[Any], Item] = as_dict,
    descending: bool = False,
) -> Page[Item]:
    """Return a page of a query in the order of `keys`, which must be unique and never null."""
    if window.cursor is not None:
        position, last = sa.tuple_(*keys), sa.tuple_(*_decode(window.cursor, keys))
        query = query.where(position < last if descending else position > last)
    query = query.order_by(*(key.desc() if descending else key for key in keys))
    width = len(query.selected_columns)
    labelled = (key.label(f"key_{index}") for index, key in enumerate(keys))
    result = connection.execute(query.add_columns(*labelled).limit(window.limit + 1)).freeze()
    rows = result().all()
    cursor = encode(*rows[-2][width:]) if len(rows) > window.limit else None
    shown = result().columns(*range(width)).all()[: window.limit]
    return Page([item(row) for row in shown], cursor)


def every_page(fetch: Callable[[Window], Page[Item]]) -> Iterator[list[Item]]:
    window: Window | None = Window(_ROWS_AT_ONCE)
    while window:
        found = fetch(window)
        yield found.items
        window = Window(_ROWS_AT_ONCE, found.next_cursor) if found.next_cursor else None


def every_item(fetch: Callable[[Window], Page[Item]]) -> list[Item]:
    return [item for items in every_page(fetch) for item in items]


def encode(*position: Any) -> str:
    return base64.urlsafe_b64encode(orjson.dumps(position)).decode().rstrip("=")


def _decode(cursor: str, keys: Sequence[sa.ColumnElement[Any]]) -> list[sa.ColumnElement[Any]]:
    try:
        position = orjson.loads(base64.urlsafe_b64decode(cursor + "=="))
        return [_bound(value, key) for value, key in zip(position, keys, strict=True)]
    except (ValueError, TypeError, OverflowError):
        raise InputError("cursor is not one that this listing gave out", "cursor") from None


def _bound(value: Any, key: sa.ColumnElement[Any]) -> sa.ColumnElement[Any]:
    if isinstance(key.type, UtcTime):
        return sa.literal(key.type.process_bind_param(datetime.fromisoformat(value)), key.type)
    kind = key.type.python_type
    if type(value) is not kind or "\0" in str(value) or (kind is int and abs(value) >= 2**63):
        raise ValueError(value)
    return sa.literal(value, sa.BigInteger() if kind is int else key.type)

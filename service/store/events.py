"""Store and read events, which record in order what has happened to wells and runs."""

import uuid
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import MATTERS, EventType
from liqload.service.language.presentation import as_json_times
from liqload.service.language.times import now
from liqload.service.store.bulk import groups, rows_in
from liqload.service.store.paging import Page, Window, encode, page
from liqload.service.store.tables import as_dict, events

# This type is in no listing. It asks for the report to be sent to one notification target.
REPORT_DUE = "report.due"
_E = events.c
SELECT = sa.select(_E.id, _E.message_id, _E.type, _E.created_at.label("timestamp"), _E.data)
IS_PUBLIC = _E.only_for.is_(None)


class Event(TypedDict):
    """Something that happened to a well or a run.

    `message_id` is the webhook-id header of every delivery of this event.
    """

    id: int
    message_id: str
    type: EventType
    timestamp: datetime
    data: dict[str, Any]


def add(
    connection: sa.Connection,
    raised: Sequence[tuple[str, dict[str, Any]]],
    only_for: str | None = None,
    is_news: bool = True,
) -> None:
    """Store events, each a type and its data, and close their wells' earlier ones on that matter.

    With `only_for`, only that target gets them. One that is not news is sent, but is no alert.
    """
    for matter in MATTERS if is_news else ():
        close(connection, [data["well"] for kind, data in raised if kind in matter], matter)
    rows = [
        {
            "message_id": f"msg_{uuid.uuid4().hex}",
            "type": kind,
            "well": data.get("well"),
            "data": as_json_times(data),
        }
        for kind, data in raised
    ]
    if rows:
        insert = events.insert().values(created_at=(at := now()), only_for=only_for)
        connection.execute(
            insert.values(is_current=is_news, retracted_at=None if is_news else at), rows
        )


def close(connection: sa.Connection, wells: Collection[str], types: Collection[str]) -> None:
    for group in groups(wells):
        earlier = events.update().where(_E.well.in_(group), _E.type.in_(types), _E.is_current)
        connection.execute(earlier.values(is_current=False))


def close_failures(connection: sa.Connection, source: str) -> None:
    """Close the failure alerts of a source as a whole, but not those of its single files."""
    _close_failures(connection, *(_E.data[key].as_string() == source for key in ("source", "name")))


def close_failures_named(
    connection: sa.Connection, source: str | None, name: str, before: int
) -> None:
    _close_failures(
        connection,
        _E.data["source"].as_string() == source,
        _E.data["name"].as_string() == name,
        _E.data["run_id"].as_integer() < before,
    )


def close_failures_of(connection: sa.Connection, run_ids: sa.Select[Any]) -> None:
    _close_failures(connection, _E.data["run_id"].as_integer().in_(run_ids))


def _close_failures(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> None:
    chosen = events.update().where(_E.is_current, _E.type == "run.failed", *conditions)
    connection.execute(chosen.values(is_current=False))


def get(connection: sa.Connection, id_: int) -> Event:
    if row := connection.execute(SELECT.where(_E.id == id_, IS_PUBLIC)).first():
        return as_dict(row)
    raise NotFoundError(f"there is no event {id_}")


def by_id(connection: sa.Connection, ids: Collection[int]) -> list[Event]:
    return list(map(as_dict, rows_in(connection, SELECT.order_by(_E.id), _E.id, ids)))


def poll(connection: sa.Connection, window: Window) -> Page[Event]:
    """Return the events after a cursor, oldest first, always with a cursor to come back with."""
    found: Page[Event] = page(connection, SELECT.where(IS_PUBLIC), [_E.id], window)
    found.next_cursor = encode(found.items[-1]["id"]) if found.items else window.cursor or encode(0)
    return found


def last_id(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.coalesce(sa.func.max(_E.id), 0))).scalar_one()

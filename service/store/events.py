"""Events, and the log of their delivery to webhooks."""

import uuid
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, Literal, cast, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import as_json_times
from liqload.service.language.times import now
from liqload.service.store.paging import Page, Window, encode, page
from liqload.service.store.tables import as_dict, deliveries, events, webhook_cursors

DeliveryState = Literal["pending", "delivered", "failed"]
_E, _D = events.c, deliveries.c
_EVENTS = sa.select(_E.id, _E.message_id, _E.type, _E.created_at.label("timestamp"), _E.data)


class Event(TypedDict):
    """`message_id` is the webhook-id header of every delivery of this event."""

    id: int
    message_id: str
    type: Literal[
        "well.loaded",
        "well.at_risk",
        "well.unloaded",
        "run.failed",
        "well.slumping",
        "well.recovered",
    ]
    timestamp: datetime
    data: dict[str, Any]


class Attempt(TypedDict):
    time: str
    status_code: int | None
    error: str | None


class Delivery(TypedDict):
    id: int
    event_id: int
    webhook: str
    state: DeliveryState
    attempts: list[Attempt]
    due_at: datetime | None


def add(connection: sa.Connection, raised: Sequence[tuple[str, dict[str, Any]]]) -> None:
    rows = [
        {"message_id": f"msg_{uuid.uuid4().hex}", "type": kind, "data": as_json_times(data)}
        for kind, data in raised
    ]
    if rows:
        connection.execute(events.insert().values(created_at=now()), rows)


def _as_event(row: Any) -> Event:
    return cast(Event, as_dict(row))


def get(connection: sa.Connection, id_: int) -> Event:
    if row := connection.execute(_EVENTS.where(_E.id == id_)).first():
        return _as_event(row)
    raise NotFoundError(f"there is no event {id_}")


def poll(connection: sa.Connection, window: Window) -> Page[Event]:
    """Oldest first. There is always a next cursor, to come back with later."""
    found = page(connection, _EVENTS, [_E.id], window, _as_event)
    found.next_cursor = encode(found.items[-1]["id"]) if found.items else window.cursor or encode(0)
    return found


def last_id(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.coalesce(sa.func.max(_E.id), 0))).scalar_one()


def cursors(connection: sa.Connection) -> dict[str, int]:
    return {row.webhook: row.event_id for row in connection.execute(webhook_cursors.select())}


def fan_out(connection: sa.Connection, webhooks: Collection[str]) -> None:
    """Make a delivery of each new event. A new webhook hears only of what comes after it."""
    latest, known = last_id(connection), cursors(connection)
    for webhook in webhooks:
        if webhook not in known:
            connection.execute(webhook_cursors.insert().values(webhook=webhook, event_id=latest))
            continue
        fresh = sa.select(_E.id).where(_E.id > known[webhook]).order_by(_E.id)
        queue(connection, connection.execute(fresh).scalars().all(), webhook)
        moved = webhook_cursors.update().where(webhook_cursors.c.webhook == webhook)
        connection.execute(moved.values(event_id=latest))


def queue(connection: sa.Connection, event_ids: Sequence[int], webhook: str) -> list[Delivery]:
    if not event_ids:
        return []
    insert = deliveries.insert().values(webhook=webhook, state="pending", attempts=[], due_at=now())
    rows = connection.execute(insert.returning(deliveries), [{"event_id": i} for i in event_ids])
    return [_as_delivery(row) for row in rows]


def _as_delivery(row: Any) -> Delivery:
    return cast(Delivery, as_dict(row))


def next_due(connection: sa.Connection, webhook: str) -> Delivery | None:
    due = deliveries.select().where(_D.webhook == webhook, _D.due_at <= now())
    row = connection.execute(due.order_by(_D.due_at, _D.id).limit(1)).first()
    return _as_delivery(row) if row else None


def log_attempt(
    connection: sa.Connection,
    delivery: Delivery,
    attempt: Attempt,
    state: DeliveryState,
    due_at: datetime | None,
) -> None:
    values = {"attempts": [*delivery["attempts"], attempt], "state": state, "due_at": due_at}
    connection.execute(deliveries.update().where(_D.id == delivery["id"]), values)


def counts(connection: sa.Connection) -> dict[str, int]:
    found = connection.execute(sa.select(_D.state, sa.func.count()).group_by(_D.state))
    return dict.fromkeys(get_args(DeliveryState), 0) | dict(found.all())


def delivery_log(
    connection: sa.Connection, window: Window, state: str | None, event_id: int | None
) -> Page[Delivery]:
    chosen = [
        _D[k] == v for k, v in {"state": state, "event_id": event_id}.items() if v is not None
    ]
    query = deliveries.select().where(*chosen)
    return page(connection, query, [_D.id], window, _as_delivery, descending=True)

"""The queue of events for each target, and the log of their delivery.

A target is a webhook, a notification or the broker. Its label is in the `webhook` column.
"""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple, get_args

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.times import now
from liqload.service.store import events, snoozes, tables
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, deliveries, targets

DeliveryState = Literal["pending", "delivered", "failed"]
_E, _D, _T = tables.events.c, deliveries.c, targets.c
_GIVE_UP_AFTER = timedelta(days=3)
_SHOWN = [column for column in _D if column.name != "queued_at"]


class Attempt(TypedDict):
    """A single try at sending an event, with its HTTP status or its error."""

    time: str
    status_code: int | None
    error: str | None


class Delivery(TypedDict):
    """The sending of one event to one target, with every attempt so far.

    `webhook` names the target: a webhook, a notification or the broker.
    """

    id: int
    event_id: int
    webhook: str
    state: DeliveryState
    attempts: list[Attempt]
    due_at: datetime | None


class Audience(NamedTuple):
    """A target's choice of events. People skip snoozed wells. Events `wait` to share a message."""

    label: str
    types: Collection[str] | None = None
    field: str | None = None
    is_people: bool = False
    wait: timedelta = timedelta()


class Progress(NamedTuple):
    """A target's last queued event and state. `address` stands for its URL or MQTT client id."""

    event_id: int
    failures: int
    retry_at: datetime | None
    reported_at: datetime | None
    address: str | None
    paused_at: datetime | None


def progress(connection: sa.Connection) -> dict[str, Progress]:
    query = sa.select(_T.webhook, *(_T[name] for name in Progress._fields))
    return {label: Progress(*rest) for label, *rest in connection.execute(query)}


def mark(connection: sa.Connection, label: str, **values: Any) -> None:
    connection.execute(targets.update().where(_T.webhook == label).values(values))


def fan_out(connection: sa.Connection, audiences: Iterable[Audience]) -> None:
    """Queue each new event for the targets that want it. A new target gets only later events."""
    latest, known = events.last_id(connection), progress(connection)
    for each in audiences:
        if each.label not in known:
            connection.execute(targets.insert().values(webhook=each.label, event_id=latest))
            continue
        fresh = sa.select(_E.id).where(_E.id > known[each.label].event_id, _is_for(each))
        queue(connection, connection.scalars(fresh.order_by(_E.id)).all(), each.label, each.wait)
        mark(connection, each.label, event_id=latest)


def _is_for(audience: Audience) -> sa.ColumnElement[bool]:
    wanted: sa.ColumnElement[bool] = events.IS_PUBLIC
    if audience.types is not None:
        wanted &= _E.type.in_(audience.types)
    if audience.field:
        wanted &= _E.well.is_(None) | (_E.data["field"].as_string() == audience.field)
    if audience.is_people:
        wanted &= _E.well.is_(None) | _E.well.not_in(snoozes.snoozed_wells())
        wanted &= _E.retracted_at.is_(None)
    return wanted | (_E.only_for == audience.label)


def queue(
    connection: sa.Connection, event_ids: Sequence[int], label: str, wait: timedelta = timedelta()
) -> list[Delivery]:
    if not event_ids:
        return []
    insert = deliveries.insert().values(
        webhook=label, state="pending", attempts=[], due_at=now() + wait, queued_at=now()
    )
    rows = connection.execute(insert.returning(*_SHOWN), [{"event_id": i} for i in event_ids])
    return [as_dict(row) for row in rows]


def is_due(connection: sa.Connection, label: str) -> bool:
    """Return whether a target has events to be sent now, and is not paused or waiting to retry."""
    is_resting = sa.exists().where(
        _T.webhook == label, (_T.retry_at > now()) | _T.paused_at.is_not(None)
    )
    has_due = sa.exists().where(_D.webhook == label, _D.due_at <= now())
    return bool(connection.scalar(sa.select(has_due & ~is_resting)))


def pending(connection: sa.Connection, label: str, most: int) -> list[Delivery]:
    """Return a target's unsent deliveries, due or not, with any that has just failed last."""
    query = sa.select(*_SHOWN).where(_D.webhook == label, _D.due_at.is_not(None))
    return list(map(as_dict, connection.execute(query.order_by(_D.due_at, _D.id).limit(most))))


def log_attempt(
    connection: sa.Connection,
    tried: Sequence[Delivery],
    attempt: Attempt,
    retry_at: datetime | None,
) -> None:
    """Log an attempt to send events. With no `retry_at`, they were delivered."""
    change = deliveries.update().where(_D.id == sa.bindparam("delivery"))
    connection.execute(
        change.values(state="pending" if retry_at else "delivered", due_at=retry_at),
        [{"delivery": each["id"], "attempts": [*each["attempts"], attempt]} for each in tried],
    )


def resume(connection: sa.Connection, label: str) -> None:
    """Make a target's waiting deliveries due now, and restart their three days of retries."""
    mark(connection, label, failures=0, retry_at=None, paused_at=None)
    held = deliveries.update().where(_D.webhook == label, _D.due_at.is_not(None))
    connection.execute(held.values(due_at=now(), queued_at=now()))


def give_up(connection: sa.Connection, label: str) -> None:
    stale = _D.webhook == label, _D.due_at.is_not(None), _D.queued_at < now() - _GIVE_UP_AFTER
    connection.execute(deliveries.update().where(*stale).values(state="failed", due_at=None))


def rename(connection: sa.Connection, old: str, new: str) -> None:
    for table in (targets, deliveries):
        connection.execute(table.update().where(table.c.webhook == old).values(webhook=new))


def waiting(connection: sa.Connection) -> dict[str, tuple[int, datetime]]:
    """Return each target's count of unsent events, and when the oldest was queued."""
    query = sa.select(_D.webhook, sa.func.count(), sa.func.min(_D.queued_at))
    rows = connection.execute(query.where(_D.due_at.is_not(None)).group_by(_D.webhook))
    return {label: (count, since) for label, count, since in rows}


def counts(connection: sa.Connection) -> dict[str, int]:
    found = connection.execute(sa.select(_D.state, sa.func.count()).group_by(_D.state))
    return dict.fromkeys(get_args(DeliveryState), 0) | dict(found.all())


def log(
    connection: sa.Connection, window: Window, state: str | None, event_id: int | None
) -> Page[Delivery]:
    chosen = [
        _D[k] == v for k, v in {"state": state, "event_id": event_id}.items() if v is not None
    ]
    query = sa.select(*_SHOWN).where(*chosen)
    return page(connection, query, [_D.id], window, descending=True)

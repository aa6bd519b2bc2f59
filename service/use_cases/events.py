"""Read events and the log of their deliveries, and send an event again."""

from datetime import datetime

from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.store import deliveries as queued
from liqload.service.store import events
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases.service import Service


class WebhookStatus(TypedDict):
    name: str
    pending: int
    retry_at: datetime | None
    stopped_at: datetime | None


def poll(service: Service, window: Window) -> Page[events.Event]:
    with service.database.read() as connection:
        return events.poll(connection, window)


def replay(service: Service, id_: int) -> list[queued.Delivery]:
    """Queue an event to be sent again to every webhook, under the same message id."""
    labels = [webhook.label for webhook in service.settings.webhooks]
    with service.database.write() as connection:
        events.get(connection, id_)
        return [each for label in labels for each in queued.queue(connection, [id_], label)]


def deliveries(
    service: Service, window: Window, state: str | None, event_id: int | None
) -> Page[queued.Delivery]:
    with service.database.read() as connection:
        return queued.log(connection, window, state, event_id)


def webhooks(service: Service) -> list[WebhookStatus]:
    with service.database.read() as connection:
        known, waiting = queued.progress(connection), queued.waiting(connection)
    return [
        WebhookStatus(
            name=label,
            pending=waiting[label][0] if label in waiting else 0,
            retry_at=known[label].retry_at if label in known else None,
            stopped_at=known[label].paused_at if label in known else None,
        )
        for label in (each.label for each in service.settings.webhooks)
    ]


def resume(service: Service, name: str | None) -> None:
    """Restart deliveries to one webhook, or to all, even if it has answered "410 Gone"."""
    labels = [each.label for each in service.settings.webhooks if name in (None, each.label)]
    if not labels:
        raise NotFoundError("there is no such webhook; see: liqload webhooks list", "name")
    with service.database.write() as connection:
        for label in labels:
            queued.resume(connection, label)

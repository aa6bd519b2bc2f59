"""Read events and the log of their delivery, and send one again."""

from liqload.service.actions.service import Service
from liqload.service.store import deliveries as queued
from liqload.service.store import events
from liqload.service.store.paging import Page, Window


def poll(service: Service, window: Window) -> Page[events.Event]:
    with service.database.read() as connection:
        return events.poll(connection, window)


def replay(service: Service, id_: int) -> list[queued.Delivery]:
    """Queue the event for every webhook, under the same message id."""
    labels = [webhook.label for webhook in service.settings.webhooks]
    with service.database.write() as connection:
        events.get(connection, id_)
        return [each for label in labels for each in queued.queue(connection, [id_], label)]


def deliveries(
    service: Service, window: Window, state: str | None, event_id: int | None
) -> Page[queued.Delivery]:
    with service.database.read() as connection:
        return queued.log(connection, window, state, event_id)

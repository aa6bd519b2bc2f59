from typing import Annotated

from fastapi import APIRouter, Query, Response
from typing_extensions import TypedDict

from liqload.service.api import common
from liqload.service.api.common import Id, PageQuery, TheService, UnitsQuery, reply
from liqload.service.jobs import webhooks
from liqload.service.store import events
from liqload.service.store.paging import Page

router = APIRouter(prefix="/v1", tags=["Events"])


class DeliveryQuery(common.Paged):
    state: events.DeliveryState | None = None
    event_id: common.Identifier | None = None


class DeliveryList(TypedDict):
    items: list[events.Delivery]


@router.get("/events", response_model=Page[events.Event])
def poll_events(service: TheService, query: PageQuery) -> Response:
    """Oldest first. Keep `next_cursor` and ask again with it: no event is skipped."""
    with service.database.read() as connection:
        return reply(events.poll(connection, query.window), query)


@router.post("/events/{id}/replay", status_code=202, response_model=DeliveryList)
def replay_event(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Send an event to every webhook again, under the same id."""
    labels = map(webhooks.label, service.settings.webhooks)
    with service.database.write() as connection:
        events.get(connection, id)
        queued = [each for label in labels for each in events.queue(connection, [id], label)]
    return reply({"items": queued}, query, 202)


@router.get("/deliveries", response_model=Page[events.Delivery])
def list_deliveries(service: TheService, query: Annotated[DeliveryQuery, Query()]) -> Response:
    """The log of webhook deliveries, with every attempt."""
    with service.database.read() as connection:
        return reply(
            events.delivery_log(connection, query.window, query.state, query.event_id), query
        )

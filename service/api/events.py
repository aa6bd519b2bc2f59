"""API routes that list events and their deliveries, and send an event again."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from typing_extensions import TypedDict

from liqload.service.api.replies import reply
from liqload.service.http.parameters import Id, Identifier, Paged, PageQuery, TheService, UnitsQuery
from liqload.service.store.deliveries import Delivery, DeliveryState
from liqload.service.store.events import Event
from liqload.service.store.paging import Page
from liqload.service.use_cases import events

router = APIRouter(prefix="/v1", tags=["Events"])


class DeliveryQuery(Paged):
    state: DeliveryState | None = None
    event_id: Identifier | None = None


class DeliveryList(TypedDict):
    items: list[Delivery]


@router.get("/events", response_model=Page[Event])
def poll_events(service: TheService, query: PageQuery) -> Response:
    """List events, such as a well starting to lose gas, oldest first, for a program that polls.

    Send each answer's `next_cursor` as the next request's `cursor`, and no event is skipped.
    """
    return reply(events.poll(service, query.window), query)


@router.post("/events/{id}/replay", status_code=202, response_model=DeliveryList)
def replay_event(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Send an event to every webhook again, under the same id."""
    return reply({"items": events.replay(service, id)}, query, 202)


@router.get("/deliveries", response_model=Page[Delivery])
def list_deliveries(service: TheService, query: Annotated[DeliveryQuery, Query()]) -> Response:
    """List the deliveries of events to webhooks, e-mail, chat and MQTT, with every attempt."""
    return reply(events.deliveries(service, query.window, query.state, query.event_id), query)

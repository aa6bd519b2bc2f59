"""API routes that list and acknowledge alerts, and snooze wells."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from typing_extensions import TypedDict

from liqload.service.api.replies import reply
from liqload.service.http.bodies import AcknowledgeRequest, SnoozeRequest
from liqload.service.http.parameters import (
    AlertChoice,
    Id,
    KeyName,
    TheService,
    UnitsQuery,
    WellName,
)
from liqload.service.store.alert_list import Alert
from liqload.service.store.paging import Page
from liqload.service.store.snoozes import Snooze
from liqload.service.use_cases import alerts

router = APIRouter(prefix="/v1", tags=["Dealing with alerts"])


class SnoozeList(TypedDict):
    items: list[Snooze]


@router.get("/alerts", response_model=Page[Alert])
def list_alerts(service: TheService, query: Annotated[AlertChoice, Query()]) -> Response:
    """List the alerts and what was done, newest first or, if only open ones, most pressing."""
    return reply(alerts.listing(service, query.chosen(), query.window), query)


@router.post("/events/{id}/acknowledge", response_model=Alert)
def acknowledge_event(
    id: Id,
    service: TheService,
    query: UnitsQuery,
    by: KeyName,
    body: AcknowledgeRequest | None = None,
) -> Response:
    """Acknowledge an alert. The first acknowledgement stands, and a later one adds its note."""
    return reply(alerts.acknowledge(service, [id], body.note if body else None, by)[0], query)


@router.get("/snoozes", response_model=SnoozeList)
def list_snoozes(service: TheService, query: UnitsQuery) -> Response:
    """List the wells that are snoozed now, by name."""
    return reply({"items": alerts.snoozed(service)}, query)


@router.put("/wells/{well:segment}/snooze", response_model=Snooze)
def snooze_well(
    well: WellName, body: SnoozeRequest, service: TheService, query: UnitsQuery, by: KeyName
) -> Response:
    """Snooze a well, which keeps it out of the open alerts and of notifications to people.

    Programs that receive events still get this well's events.
    """
    return reply(alerts.snooze(service, well, body.until, body.until_worse, body.note, by), query)


@router.delete("/wells/{well:segment}/snooze", status_code=204)
def wake_well(well: WellName, service: TheService) -> None:
    """End a well's snooze, so that it appears in the open alerts and in notifications again."""
    alerts.wake(service, well)

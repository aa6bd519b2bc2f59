from typing import Annotated

from fastapi import APIRouter, Query, Response
from typing_extensions import TypedDict

from liqload.service.actions import alerts
from liqload.service.api.replies import reply
from liqload.service.http.bodies import AcknowledgeRequest, ActionRequest, SnoozeRequest
from liqload.service.http.parameters import (
    AlertChoice,
    Id,
    KeyName,
    PageQuery,
    TheService,
    UnitsQuery,
    WellName,
)
from liqload.service.store.attention import Alert
from liqload.service.store.paging import Page
from liqload.service.store.snoozes import Snooze
from liqload.service.store.well_actions import WellAction

router = APIRouter(prefix="/v1", tags=["Dealing with alerts"])


class SnoozeList(TypedDict):
    items: list[Snooze]


@router.get("/alerts", response_model=Page[Alert])
def list_alerts(service: TheService, query: Annotated[AlertChoice, Query()]) -> Response:
    """Events with what was done about them, newest first; open ones, most pressing first."""
    return reply(alerts.listing(service, query.chosen(), query.window), query)


@router.post("/events/{id}/acknowledge", response_model=Alert)
def acknowledge_event(
    id: Id,
    service: TheService,
    query: UnitsQuery,
    by: KeyName,
    body: AcknowledgeRequest | None = None,
) -> Response:
    """The first acknowledgement stands; another changes nothing."""
    return reply(alerts.acknowledge(service, [id], body.note if body else None, by)[0], query)


@router.get("/snoozes", response_model=SnoozeList)
def list_snoozes(service: TheService, query: UnitsQuery) -> Response:
    return reply({"items": alerts.snoozed(service)}, query)


@router.put("/wells/{well:segment}/snooze", response_model=Snooze)
def snooze_well(
    well: WellName, body: SnoozeRequest, service: TheService, query: UnitsQuery, by: KeyName
) -> Response:
    """Keep a well from the open alerts and from notifications. Programs still get its events."""
    return reply(alerts.snooze(service, well, body.until, body.until_worse, body.note, by), query)


@router.delete("/wells/{well:segment}/snooze", status_code=204)
def wake_well(well: WellName, service: TheService) -> None:
    alerts.wake(service, well)


@router.post("/wells/{well:segment}/actions", status_code=201, response_model=WellAction)
def note_action(
    well: WellName, body: ActionRequest, service: TheService, query: UnitsQuery, by: KeyName
) -> Response:
    """Note what was done. It shows on the well's chart, and changes no conclusion."""
    return reply(
        alerts.note_action(service, well, body.day, body.action, body.note, by), query, 201
    )


@router.get("/wells/{well:segment}/actions", response_model=Page[WellAction])
def list_actions(well: WellName, service: TheService, query: PageQuery) -> Response:
    return reply(alerts.actions_on(service, well, query.window), query)


@router.delete("/wells/{well:segment}/actions/{id}", status_code=204)
def withdraw_action(well: WellName, id: Id, service: TheService) -> None:
    alerts.withdraw_action(service, well, id)

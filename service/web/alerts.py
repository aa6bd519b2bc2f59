"""Alerts, and what people do about them."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from liqload.service.actions import alerts, fleet
from liqload.service.http.bodies import ActionRequest, Day, Note
from liqload.service.http.parameters import (
    AlertChoice,
    Id,
    Identifier,
    KeyName,
    TheService,
    WellName,
)
from liqload.service.web.forms import Back, chosen
from liqload.service.web.rendering import render, see, well_path

router = APIRouter()
_Note = Annotated[Note | None, Form()]


@router.get("/alerts")
def alerts_page(request: Request, service: TheService) -> Response:
    query = chosen(request, AlertChoice)
    wanted = replace(query.chosen(), open=query.open is not False)
    return render(
        request,
        "alerts.html",
        query=query,
        is_open=wanted.open,
        page=alerts.listing(service, wanted, query.window),
        open_count=alerts.count(service, replace(wanted, open=True)),
        snoozed=alerts.snoozed(service),
        fields=fleet.fields(service),
    )


@router.post("/alerts/acknowledge")
def acknowledge(
    service: TheService,
    by: KeyName,
    id: Annotated[list[Identifier], Form(max_length=1000)],
    note: _Note = None,
    back: Back = "/alerts",
) -> Response:
    alerts.acknowledge(service, id, note, by)
    return see(back)


@router.post("/wells/{well:segment}/snooze")
def snooze(
    well: WellName,
    service: TheService,
    by: KeyName,
    until: Annotated[Day | None, Form()] = None,
    until_worse: Annotated[bool, Form()] = False,
    note: _Note = None,
    back: Back = "/alerts",
) -> Response:
    alerts.snooze(service, well, until, until_worse, note, by)
    return see(back)


@router.post("/wells/{well:segment}/wake")
def wake(well: WellName, service: TheService, back: Back = "/alerts") -> Response:
    alerts.wake(service, well)
    return see(back)


@router.post("/wells/{well:segment}/actions")
def note_action(
    well: WellName,
    form: Annotated[ActionRequest, Form()],
    service: TheService,
    by: KeyName,
) -> Response:
    alerts.note_action(service, well, form.day, form.action, form.note, by)
    return see(f"{well_path(well)}#actions")


@router.post("/wells/{well:segment}/actions/{id}/withdraw")
def withdraw_action(well: WellName, id: Id, service: TheService) -> Response:
    alerts.withdraw_action(service, well, id)
    return see(f"{well_path(well)}#actions")

"""The alerts page, and the forms that acknowledge alerts and snooze wells."""

from dataclasses import replace
from operator import itemgetter
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from liqload.service.http.bodies import Day, Note
from liqload.service.http.parameters import (
    AlertChoice,
    Identifier,
    KeyName,
    TheService,
    WellName,
)
from liqload.service.language.events import STATUS_EVENTS
from liqload.service.language.times import now
from liqload.service.store.alert_list import Alert, Filter
from liqload.service.use_cases import alerts, fleet
from liqload.service.web.forms import Back, chosen
from liqload.service.web.rendering import render, see

router = APIRouter()
_Note = Annotated[Note | None, Form()]


def alert_rows(found: list[Alert]) -> list[list[Alert]]:
    """Group alerts into rows, so that a well's open slump and loss share one."""
    losses = {
        each["well"]: [each]
        for each in found
        if each["open"] and each["type"] in ("well.losing_gas", "well.down")
    }
    rows = []
    for each in found:
        row = losses.get(each["well"]) if each["open"] else None
        if row and each["type"] == "well.slumping":
            row.append(each)
        else:
            rows.append(row if row and row[0] is each else [each])
    return rows


@router.get("/alerts")
def alerts_page(request: Request, service: TheService) -> Response:
    query = chosen(request, AlertChoice)
    with_statuses = bool(request.query_params.get("statuses") or query.type in STATUS_EVENTS)
    is_open = query.open is not False
    wanted = Filter(is_open, query.type, query.field, query.well, with_statuses, query.route)
    page = alerts.listing(service, wanted, query.window)
    snoozed = alerts.snoozed(service, query.field, query.route)
    named = [str(each["well"]) for each in (*page.items, *snoozed) if each["well"]]
    return render(
        request,
        "alerts.html",
        query=query,
        is_open=wanted.open,
        with_statuses=with_statuses,
        page=page,
        rows=alert_rows(page.items),
        wells=fleet.named(service, named),
        open_count=alerts.count(service, replace(wanted, open=True)),
        snoozed=snoozed,
        routes=fleet.routes(service),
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
    started = now()
    first = min(alerts.acknowledge(service, id, note, by), key=itemgetter("acknowledged_at"))
    if (first["acknowledged_at"] or started) >= started:
        return see(back)
    who = first["acknowledged_by"] or "Someone"
    return see(back, f"{who} had acknowledged that already.{' Your note is added.' * bool(note)}")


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
    return see(back, f"{well} is snoozed.")


@router.post("/wells/{well:segment}/wake")
def wake(well: WellName, service: TheService, back: Back = "/alerts") -> Response:
    alerts.wake(service, well)
    return see(back, f"{well} is no longer snoozed.")

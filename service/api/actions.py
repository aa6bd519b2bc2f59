"""API routes for what was done to wells, how well it worked, and the prices and costs."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field
from typing_extensions import TypedDict

from liqload.service.api.replies import DOWNLOADS, ExportFormat, as_json, download, reply
from liqload.service.export import tables
from liqload.service.http.bodies import ActionRequest, Name
from liqload.service.http.parameters import (
    Id,
    IfMatch,
    InUnits,
    KeyName,
    PageQuery,
    TheService,
    UnitsQuery,
    WellName,
)
from liqload.service.language.economics import Economics
from liqload.service.store.campaigns import ActionRecord
from liqload.service.store.paging import Page
from liqload.service.use_cases import actions

router = APIRouter(prefix="/v1", tags=["Actions and money"])


class RecordQuery(InUnits):
    well: Name | None = Field(None, description="Only this well's campaigns")


class BlowdownQuery(InUnits):
    year: int = Field(ge=1900, lt=2200)
    format: ExportFormat = "json"


class RecordList(TypedDict):
    items: list[ActionRecord]


class BlowdownList(TypedDict):
    items: list[actions.Blowdowns]


@router.post("/wells/{well:segment}/actions", status_code=201, response_model=actions.WellAction)
def note_action(
    well: WellName, body: ActionRequest, service: TheService, query: UnitsQuery, by: KeyName
) -> Response:
    """Record an action, such as a blowdown. Its effect is measured from later readings."""
    (noted,) = actions.note_actions(
        service, [well], body.day, body.action, body.note, by, body.hours_open
    ).actions
    return reply(actions.measured(service, [noted])[0], query, 201)


@router.get("/wells/{well:segment}/actions", response_model=Page[actions.WellAction])
def list_actions(well: WellName, service: TheService, query: PageQuery) -> Response:
    """List a well's actions, each with its effect on the gas, the last recorded first."""
    return reply(actions.actions_on(service, well, query.window), query)


@router.delete("/wells/{well:segment}/actions/{id}", status_code=204)
def withdraw_action(well: WellName, id: Id, service: TheService) -> None:
    """Withdraw an action that was recorded by mistake. A new import does not bring it back."""
    actions.withdraw_action(service, well, id)


@router.get("/actions/summary", response_model=RecordList)
def sum_up_actions(service: TheService, query: Annotated[RecordQuery, Query()]) -> Response:
    """Show how often each action brought gas back and for how long, against doing nothing."""
    return reply({"items": actions.records(service, query.well)}, query)


@router.get("/blowdowns", response_model=BlowdownList, responses=DOWNLOADS)
def list_blowdowns(service: TheService, query: Annotated[BlowdownQuery, Query()]) -> Response:
    """List each well's blowdowns in a year, with an estimate of the gas vented."""
    rows = actions.blowdowns(service, query.year)
    if query.format == "json":
        return reply({"items": rows}, query)
    frame = tables.to_frame(rows, tables.BLOWDOWN_COLUMNS, query.units)
    return download([frame], query.format, f"blowdowns-{query.year}")


@router.get("/economics", response_model=Economics)
def get_economics(service: TheService, query: UnitsQuery) -> Response:
    """Get the gas price, the discount rate and the costs of jobs that have been entered."""
    prices = actions.prices(service)
    return as_json(prices.document(query.units), etag=actions.prices_etag(prices))


@router.put("/economics", response_model=Economics)
def put_economics(
    body: Economics, service: TheService, query: UnitsQuery, if_match: IfMatch = None
) -> Response:
    """Replace all the prices and costs. Send `{}` to clear them, and compare cures by gas."""
    actions.set_prices(service, body, if_match)
    return as_json(body.document(query.units), etag=actions.prices_etag(body))

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from liqload.service.actions import fleet, rescoring
from liqload.service.api.replies import DOWNLOADS, ExportFormat, download, reply
from liqload.service.export import tables
from liqload.service.http.parameters import FleetChoice, TheService, UnitsQuery
from liqload.service.store.fleet import FleetEntry
from liqload.service.store.paging import Page, every_page

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class FleetQuery(FleetChoice):
    format: ExportFormat = Field("json", description="Other than json: every match, as a file")


@router.get("/fleet", response_model=Page[FleetEntry], responses=DOWNLOADS)
def list_fleet(service: TheService, query: Annotated[FleetQuery, Query()]) -> Response:
    """Which wells first: by the gas that each is losing now, then by what it is likely to lose."""
    fetch = partial(fleet.listing, service, query.chosen(service.settings.basis))
    if query.format == "json":
        return reply(fetch(query.window), query)
    frames = (
        tables.to_frame(each, tables.FLEET_COLUMNS, query.units) for each in every_page(fetch)
    )
    return download(frames, query.format, "fleet")


@router.get("/rescoring", response_model=rescoring.Progress)
def get_rescoring(service: TheService, query: UnitsQuery) -> Response:
    """How many wells still wait to be scored again, after a change that touched many."""
    return reply(rescoring.progress(service), query)

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from liqload.service.actions import fleet, morning, rescoring
from liqload.service.api.replies import DOWNLOADS, WORKBOOK, ExportFormat, download, reply, workbook
from liqload.service.export import tables
from liqload.service.export.report import sheets
from liqload.service.http.parameters import FleetChoice, ReportChoice, TheService, UnitsQuery
from liqload.service.store.fleet import FleetEntry
from liqload.service.store.paging import Page, every_page

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class FleetQuery(FleetChoice):
    format: ExportFormat = Field("json", description="Other than json: every match, as a file")


class ReportQuery(ReportChoice):
    limit: int = Field(100, ge=1, le=1000, description="Of wells in each list")
    format: Literal["json", "xlsx"] = Field("json", description="A workbook has every well")


@router.get("/fleet", response_model=Page[FleetEntry], responses=DOWNLOADS)
def list_fleet(service: TheService, query: Annotated[FleetQuery, Query()]) -> Response:
    """Which wells first: by the gas that each is losing now, then by what it is likely to lose."""
    fetch = partial(fleet.listing, service, query.chosen(service.settings.basis))
    if query.format == "json":
        return reply(fetch(query.window), query)
    frames = (tables.fleet_frame(each, query.units) for each in every_page(fetch))
    return download(frames, query.format, "fleet")


@router.get("/report", response_model=morning.MorningReport, responses=WORKBOOK)
def get_report(service: TheService, query: Annotated[ReportQuery, Query()]) -> Response:
    """New slumps, recoveries, the largest losses, wells due to load, and wells gone silent."""
    if query.format == "json":
        return reply(morning.report(service, query.field, query.days, query.limit), query)
    report = morning.report(service, query.field, query.days, None)
    return workbook(sheets(report, query.units), f"report-{report.day}")


@router.get("/rescoring", response_model=rescoring.Progress)
def get_rescoring(service: TheService, query: UnitsQuery) -> Response:
    """How many wells still wait to be scored again, after a change that touched many."""
    return reply(rescoring.progress(service), query)

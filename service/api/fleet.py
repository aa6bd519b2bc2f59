"""API routes for the fleet list, the morning report and the progress of rescoring."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from liqload.service.api.replies import DOWNLOADS, WORKBOOK, ExportFormat, download, reply, workbook
from liqload.service.export import tables
from liqload.service.export.report import fleet_sheet, sheets
from liqload.service.http.parameters import FleetChoice, ReportChoice, TheService, UnitsQuery
from liqload.service.store.fleet import FleetEntry
from liqload.service.store.paging import Page, every_page
from liqload.service.use_cases import actions, alerts, fleet, morning, rescoring

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class FleetQuery(FleetChoice):
    format: Literal[ExportFormat, "workbook"] = Field(
        "json",
        description="Any format other than json gives every match, as a file. `workbook` is an "
        "Excel file for people to read, with headings in words, real dates and rounded figures.",
    )


class ReportQuery(ReportChoice):
    limit: int = Field(100, ge=1, le=1000, description="The most wells to give in each list.")
    format: Literal["json", "xlsx"] = Field("json", description="A workbook has every well")


@router.get("/fleet", response_model=Page[FleetEntry], responses=DOWNLOADS)
def list_fleet(service: TheService, query: Annotated[FleetQuery, Query()]) -> Response:
    """List the wells, each with its diagnosis and the recommended next step.

    Those that are losing the most gas come first, and then those that are likeliest to load.
    """
    fetch = partial(fleet.listing, service, fleet.filter_of(service, vars(query)))
    if query.format == "json":
        return reply(fetch(query.window), query)
    if query.format == "workbook":
        currency = actions.prices(service).currency
        pages = every_page(fetch)
        return workbook(fleet_sheet(pages, query.units, currency, alerts.snoozed(service)), "fleet")
    frames = (tables.fleet_frame(each, query.units) for each in every_page(fetch))
    return download(frames, query.format, "fleet")


@router.get("/report", response_model=morning.MorningReport, responses=WORKBOOK)
def get_report(service: TheService, query: Annotated[ReportQuery, Query()]) -> Response:
    """Get the morning report: new and largest losses, recoveries, wells due to load or silent."""
    most = query.limit if query.format == "json" else None
    report = morning.report(service, query.field, query.days, most, query.route)
    if query.format == "json":
        return reply(report, query)
    return workbook(sheets(report, query.units), f"report-{report.day}")


@router.get("/rescoring", response_model=rescoring.Progress)
def get_rescoring(service: TheService, query: UnitsQuery) -> Response:
    """Count the wells waiting to be scored again, after a change of details, model or settings."""
    return reply(rescoring.progress(service), query)

"""The home page, and the report."""

from fastapi import APIRouter, Request, Response

from liqload.models.criteria.registry import CRITERIA
from liqload.service.actions import fleet, morning, rescoring
from liqload.service.export.report import HEADINGS, PARTS
from liqload.service.http.parameters import FleetChoice, ReportChoice, TheService
from liqload.service.web.forms import chosen
from liqload.service.web.rendering import render

router = APIRouter()
_WELLS_IN_A_LIST = 25


@router.get("/")
def fleet_page(request: Request, service: TheService) -> Response:
    query = chosen(request, FleetChoice)
    wanted = query.chosen(service.settings.basis)
    return render(
        request,
        "fleet.html",
        query=query,
        is_filtered=bool(query.model_fields_set - {"units"}),
        page=fleet.listing(service, wanted, query.window),
        changes=morning.changes(service, wanted),
        queue=rescoring.progress(service),
        method_count=len(CRITERIA) + 1,
        silent_after_days=service.settings.silent_after_days,
        **fleet.summary(service, wanted)._asdict(),
    )


@router.get("/report")
def report_page(request: Request, service: TheService) -> Response:
    query = chosen(request, ReportChoice)
    return render(
        request,
        "report.html",
        query=query,
        report=morning.report(service, query.field, query.days, _WELLS_IN_A_LIST),
        fields=fleet.fields(service),
        lists=PARTS,
        headings=HEADINGS,
    )

"""The pages on cures: a well's Cures tab, its funding request, and every well's best job."""

from fastapi import APIRouter, Request, Response

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.funding.request import funding_request
from liqload.service.http.parameters import TheService, WellName
from liqload.service.language.errors import InputError
from liqload.service.use_cases import fleet, well_studies
from liqload.service.web.forecast_chart import forecast_chart
from liqload.service.web.inflow_chart import inflow_chart
from liqload.service.web.rendering import render, units_of
from liqload.service.web.well import cures_or_problem, tab_page

router = APIRouter()


@router.get("/wells/{well:segment}/cures")
def cures_tab(request: Request, well: WellName, service: TheService) -> Response:
    overview, units = well_studies.overview(service, well), units_of(request)
    try:
        cures, problem = cures_or_problem(overview.study, _asked(request, service), units)
        culprit = None
    except InputError as error:
        cures, _ = cures_or_problem(overview.study, Change(), units)
        problem, culprit = str(error), error.field
    return tab_page(
        request,
        "/cures",
        overview,
        cures=cures,
        problem=problem,
        culprit=culprit,
        inflow_chart=cures and inflow_chart(cures, units),
    )


@router.get("/wells/{well:segment}/funding")
def funding_page(
    request: Request, well: WellName, service: TheService, job: str | None = None
) -> Response:
    study = well_studies.study(service, well)
    found = funding_request(study, _asked(request, service), job, units_of(request))
    return render(request, "funding.html", funding=found, chart=forecast_chart(found))


@router.get("/what-if")
def best_jobs_page(request: Request, service: TheService, field: str | None = None) -> Response:
    jobs = well_studies.best_jobs(service, field or None, units_of(request))
    return render(request, "best_jobs.html", jobs=jobs, field=field, fields=fleet.fields(service))


def _asked(request: Request, service: TheService) -> Change:
    typed = map(request.query_params.get, ("tubing_id", "wellhead_pressure", "lift_gas_rate"))
    return Change.of(service.settings.reference, *typed)

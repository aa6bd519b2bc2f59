"""The fleet list and the scorecard, and the wiring of all the pages."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from pydantic import ValidationError

from liqload.models.criteria.registry import CRITERIA
from liqload.service.actions import fleet, rescoring
from liqload.service.advice.scorecard import VALIDATIONS, literature_scorecard
from liqload.service.http.parameters import FleetChoice, TheService
from liqload.service.web import calculator, set_aside, sign_in, uploads, well
from liqload.service.web.rendering import render

router = APIRouter()


def install(app: FastAPI) -> None:
    others = (well, calculator, uploads, set_aside, sign_in)
    for each in (router, *(module.router for module in others)):
        app.include_router(each, include_in_schema=False)
    # An editable install is made of links.
    app.mount(
        "/static", StaticFiles(directory=Path(__file__).with_name("static"), follow_symlink=True)
    )


@router.get("/static/plotly.min.js")
def plotly_script() -> Response:
    package = find_spec("plotly")
    assert package and package.origin
    script = Path(package.origin).parent / "package_data" / "plotly.min.js"
    return FileResponse(
        script, headers={"Cache-Control": "max-age=86400"}, media_type="text/javascript"
    )


@router.get("/")
def fleet_page(request: Request, service: TheService) -> Response:
    given = {k: v for k, v in request.query_params.items() if v and k in FleetChoice.model_fields}
    try:
        query = FleetChoice.model_validate(given)
    except ValidationError as error:
        raise RequestValidationError(error.errors()) from None
    page = fleet.listing(service, query.chosen(service.settings.basis), query.window)
    summary, queue = fleet.summary(service), rescoring.progress(service)
    return render(
        request,
        "fleet.html",
        query=query,
        page=page,
        queue=queue,
        method_count=len(CRITERIA) + 1,
        **summary._asdict(),
    )


@router.get("/scorecard")
def scorecard_page(request: Request) -> Response:
    return render(request, "scorecard.html", card=literature_scorecard(), validations=VALIDATIONS)

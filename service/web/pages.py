"""Add every web page to the application, and serve the glossary and the scorecard."""

from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from liqload.service.advice.scorecard import VALIDATIONS, literature_scorecard
from liqload.service.web import (
    actions,
    alerts,
    calculator,
    calibrations,
    changes,
    cures,
    early_warning,
    morning,
    prices,
    record,
    runs,
    set_aside,
    sign_in,
    uploads,
    well,
    well_editing,
)
from liqload.service.web.rendering import render

router = APIRouter()
_PAGES = (
    *(morning, alerts, well, cures, record, well_editing, changes, actions, prices, calculator),
    *(uploads, runs, set_aside, calibrations, early_warning, sign_in),
)
ROUTERS = (router, *(module.router for module in _PAGES))


def install(app: FastAPI) -> None:
    for each in ROUTERS:
        app.include_router(each, include_in_schema=False)
    # Symbolic links are followed because an editable install is made of them.
    app.mount(
        "/static", StaticFiles(directory=Path(__file__).with_name("static"), follow_symlink=True)
    )


@router.get("/static/plotly.min.js")
def plotly_script() -> Response:
    """Serve Plotly's JavaScript from the installed Python package."""
    package = find_spec("plotly")
    assert package and package.origin
    script = Path(package.origin).parent / "package_data" / "plotly.min.js"
    return FileResponse(
        script, headers={"Cache-Control": "max-age=86400"}, media_type="text/javascript"
    )


@router.get("/glossary")
def glossary_page(request: Request) -> Response:
    return render(request, "glossary.html")


@router.get("/scorecard")
def scorecard_page(request: Request) -> Response:
    return render(request, "scorecard.html", card=literature_scorecard(), validations=VALIDATIONS)

"""Upload a file, and follow its run."""

from typing import Annotated

from fastapi import APIRouter, File, Request, Response
from fastapi.responses import RedirectResponse

from liqload.service.actions import predictions, running, runs
from liqload.service.http.forms import ReadingsUpload
from liqload.service.http.parameters import Id, TheService
from liqload.service.store.paging import Window
from liqload.service.web.rendering import render

router = APIRouter()


@router.get("/upload")
def upload_page(request: Request, service: TheService) -> Response:
    return render(request, "upload.html", runs=runs.listing(service, Window(15)).items)


@router.post("/upload")
def upload(form: Annotated[ReadingsUpload, File()], service: TheService) -> Response:
    with form.saved() as files:
        run = running.submit(service, files, form.options())
    return RedirectResponse(f"/runs/{run['id']}", 303)


@router.get("/runs/{id}")
def run_page(request: Request, id: Id, service: TheService, cursor: str | None = None) -> Response:
    run, rejected = (
        runs.get(service, id),
        runs.rejections(service, id, Window(100, cursor)),
    )
    set_aside = predictions.set_aside(service, Window(100), run_id=id).items
    return render(request, "run.html", run=run, rejected=rejected, set_aside=set_aside)

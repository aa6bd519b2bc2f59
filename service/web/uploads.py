"""The page that uploads files of readings, after a preview of how they will be read."""

from functools import partial
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, File, Request, Response

from liqload.service.export.differences import edit_lines
from liqload.service.http.forms import PageUpload
from liqload.service.http.parameters import TheService
from liqload.service.language import questions
from liqload.service.language.errors import InputError
from liqload.service.store.paging import Window
from liqload.service.use_cases import runs, uploading
from liqload.service.web.rendering import render, see, units_of

router = APIRouter()


@router.get("/upload")
def upload_page(request: Request, service: TheService, cursor: str | None = None) -> Response:
    return render(request, "upload.html", page=runs.listing(service, Window(15, cursor)))


@router.post("/upload/preview")
def preview(request: Request, form: Annotated[PageUpload, File()], service: TheService) -> Response:
    """Return the preview. The files stay in the form, and are sent again with each answer."""
    files, problem = [], None
    try:
        with form.upload() as given:
            files = uploading.preview(service, given)
    except InputError as error:
        problem = str(error)
    own: dict[str, Any] = {
        "questions": questions,
        "edit_lines": partial(edit_lines, units=units_of(request)),
    }
    return render(request, "preview.html", files=files, problem=problem, **own)


@router.post("/upload")
def upload(form: Annotated[PageUpload, File()], service: TheService) -> Response:
    with form.upload() as given:
        ids = [run["id"] for run in uploading.store(service, given)]
    if len(ids) == 1:
        return see(f"/runs/{ids[0]}")
    return see(f"/runs?{urlencode({'id': ids}, True)}" if ids else "/wells?saved=true")

"""API routes that create, import, edit, rename, merge and retire wells."""

from datetime import datetime
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Body, File, Query, Response
from typing_extensions import TypedDict

from liqload.service.api import examples
from liqload.service.api.replies import as_json
from liqload.service.http.bodies import MergeRequest, Name, RenameRequest, WellBody
from liqload.service.http.forms import WellsUpload
from liqload.service.http.parameters import (
    IfMatch,
    Paged,
    PageQuery,
    TheService,
    UnitsQuery,
    WellName,
)
from liqload.service.ingest.layout import Report
from liqload.service.language.addresses import name_in_path
from liqload.service.language.presentation import time_text
from liqload.service.store.paging import Page
from liqload.service.use_cases import wells, wells_files

router = APIRouter(prefix="/v1/wells", tags=["Wells"])
_Well = Annotated[WellBody, Body(openapi_examples=examples.WELL)]


class WellQuery(Paged):
    field: Name | None = None


class Renamed(TypedDict):
    name: str


class WellVersion(TypedDict):
    replaced_at: datetime
    well: WellBody


class WellsImported(TypedDict):
    wells: int
    files: dict[str, Report]


@router.get("", response_model=Page[WellBody])
def list_wells(service: TheService, query: Annotated[WellQuery, Query()]) -> Response:
    """List the wells by name, without the stations of their deviation surveys."""
    found = wells.listing(service, query.window, query.field)
    items = [well.document(query.units) for well in found.items]
    return as_json({"items": items, "next_cursor": found.next_cursor})


@router.post("", status_code=201, response_model=WellBody)
def create_well(body: _Well, service: TheService, query: UnitsQuery) -> Response:
    """Create a well, with its completions and its deviation survey if it has one."""
    well = body.well(body.name, service.settings.reference)
    wells.create(service, well)
    location = f"/v1/wells/{quote(name_in_path(well.name), safe='')}"
    return as_json(well.document(query.units), 201, location)


@router.post("/import", response_model=WellsImported)
def import_wells(
    form: Annotated[WellsUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """Create or replace wells from a wells file, a surveys file, or both."""
    with form.saved() as files:
        catalogue = wells_files.import_files(
            service, files.get("wells"), files.get("surveys"), form.options()
        )
    return as_json({"wells": len(catalogue.wells), "files": catalogue.reports})


@router.get("/{well:segment}", response_model=WellBody)
def get_well(well: WellName, service: TheService, query: UnitsQuery) -> Response:
    """Get a well's details, with its completions and its deviation survey."""
    found = wells.get(service, well)
    return as_json(found.document(query.units), etag=wells.etag(found))


@router.put("/{well:segment}", response_model=WellBody, responses={201: {"model": WellBody}})
def put_well(
    well: WellName, body: _Well, service: TheService, query: UnitsQuery, if_match: IfMatch = None
) -> Response:
    """Create a well or replace all its details, survey included, and score its readings again."""
    given, existed = wells.put(service, body.well(well, service.settings.reference), if_match)
    return as_json(given.document(query.units), 200 if existed else 201, etag=wells.etag(given))


@router.delete("/{well:segment}", status_code=204)
def retire_well(well: WellName, service: TheService, if_match: IfMatch = None) -> None:
    """Retire a well, which takes it off the fleet list and stops its alerts. Nothing is deleted."""
    wells.retire(service, well, if_match=if_match)


@router.post("/{well:segment}/rename", response_model=Renamed)
def rename_well(
    well: WellName, body: RenameRequest, service: TheService, if_match: IfMatch = None
) -> Response:
    """Rename a well. It keeps its history, and the old name still leads to it."""
    wells.rename(service, well, body.name, if_match)
    return as_json({"name": body.name})


@router.post("/{well:segment}/merge", response_model=Renamed)
def merge_well(
    well: WellName, body: MergeRequest, service: TheService, if_match: IfMatch = None
) -> Response:
    """Merge this well into another, which takes over its history and answers to its name.

    The other keeps its own details, if it has any. `POST /v1/changes/{id}/undo` parts them again.
    """
    return as_json({"name": wells.merge(service, well, body.into, if_match)})


@router.get("/{well:segment}/versions", response_model=Page[WellVersion])
def list_well_versions(well: WellName, service: TheService, query: PageQuery) -> Response:
    """List the earlier versions of a well that edits have replaced, newest first.

    To go back to a version, send its `well` to `PUT /v1/wells/{well}`.
    """
    found = wells.versions(service, well, query.window)
    items = [
        {"replaced_at": time_text(each.replaced_at), "well": each.well.document(query.units)}
        for each in found.items
    ]
    return as_json({"items": items, "next_cursor": found.next_cursor})

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Body, File, Query, Response
from typing_extensions import TypedDict

from liqload.service.actions import wells
from liqload.service.api import examples
from liqload.service.api.replies import as_json
from liqload.service.http.bodies import Name, WellBody
from liqload.service.http.forms import WellsUpload
from liqload.service.http.parameters import Paged, TheService, UnitsQuery, WellName
from liqload.service.ingest.sheet import Report
from liqload.service.store.paging import Page

router = APIRouter(prefix="/v1/wells", tags=["Wells"])
_Well = Annotated[WellBody, Body(openapi_examples=examples.WELL)]


class WellQuery(Paged):
    field: Name | None = None


class WellsImported(TypedDict):
    wells: int
    files: dict[str, Report]


@router.get("", response_model=Page[WellBody])
def list_wells(service: TheService, query: Annotated[WellQuery, Query()]) -> Response:
    """Wells by name, without the stations of their surveys."""
    found = wells.listing(service, query.window, query.field)
    items = [well.document(query.units) for well in found.items]
    return as_json({"items": items, "next_cursor": found.next_cursor})


@router.post("", status_code=201, response_model=WellBody)
def create_well(body: _Well, service: TheService, query: UnitsQuery) -> Response:
    well = body.well(body.name, service.settings.basis)
    wells.create(service, well)
    return as_json(well.document(query.units), 201, f"/v1/wells/{quote(well.name, safe='')}")


@router.post("/import", response_model=WellsImported)
def import_wells(
    form: Annotated[WellsUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """Create or replace wells from a wells file, a surveys file, or both."""
    with form.saved() as files:
        catalogue = wells.import_files(
            service, files.get("wells"), files.get("surveys"), form.options()
        )
    return as_json({"wells": len(catalogue.wells), "files": catalogue.reports})


@router.get("/{well:segment}", response_model=WellBody)
def get_well(well: WellName, service: TheService, query: UnitsQuery) -> Response:
    return as_json(wells.get(service, well).document(query.units))


@router.put("/{well:segment}", response_model=WellBody, responses={201: {"model": WellBody}})
def put_well(well: WellName, body: _Well, service: TheService, query: UnitsQuery) -> Response:
    """Create or replace a well, survey and all. Stored predictions do not change."""
    given = body.well(well, service.settings.basis)
    existed = wells.put(service, given)
    return as_json(given.document(query.units), 200 if existed else 201)


@router.delete("/{well:segment}", status_code=204)
def retire_well(well: WellName, service: TheService) -> None:
    """Take a well off the fleet list and stop its alerts. Nothing is deleted."""
    wells.retire(service, well)

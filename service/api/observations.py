"""API routes that record when wells were seen to be loaded or unloaded."""

from typing import Annotated

from fastapi import APIRouter, File, Query, Response
from typing_extensions import TypedDict

from liqload.service.api.replies import reply
from liqload.service.http.bodies import ObservationRequest
from liqload.service.http.forms import FileUpload
from liqload.service.http.parameters import Id, Paged, TheService, UnitsQuery, WellName
from liqload.service.store.observations import Observation
from liqload.service.store.paging import Page
from liqload.service.use_cases import observations

router = APIRouter(prefix="/v1", tags=["Learning from a field"])


class ObservationQuery(Paged):
    withdrawn: bool = False


class ObservationsImported(TypedDict):
    observations: int


@router.post("/wells/{well:segment}/observations", status_code=201, response_model=Observation)
def record_observation(
    well: WellName, body: ObservationRequest, service: TheService, query: UnitsQuery
) -> Response:
    """Record that a well was seen to be loaded, to be unloaded, or to begin loading.

    Calibrations are fitted to observations. A second one at the same time replaces the first.
    """
    seen = observations.record(service, well, body.time, body.observed, body.note)
    return reply(seen, query, 201)


@router.get("/wells/{well:segment}/observations", response_model=Page[Observation])
def list_observations(
    well: WellName, service: TheService, query: Annotated[ObservationQuery, Query()]
) -> Response:
    """List a well's observations, newest first or, with `withdrawn`, those that were withdrawn."""
    return reply(observations.of_well(service, well, query.window, query.withdrawn), query)


@router.delete("/wells/{well:segment}/observations/{id}", status_code=204)
def withdraw_observation(well: WellName, id: Id, service: TheService) -> None:
    """Withdraw an observation of a well's loading, so that new calibrations leave it out."""
    observations.withdraw(service, well, id)


@router.post("/wells/{well:segment}/observations/{id}/restore", response_model=Observation)
def restore_observation(well: WellName, id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Restore a withdrawn observation, so that new calibrations use it again."""
    return reply(observations.withdraw(service, well, id, withdrawn=False), query)


@router.post("/observations/import", response_model=ObservationsImported)
def import_observations(
    form: Annotated[FileUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """Import a file with the columns Well, Date and Observed. If any row is bad, none is kept."""
    with form.saved() as files:
        count = observations.import_file(service, files["file"], form.options())
    return reply({"observations": count}, query)

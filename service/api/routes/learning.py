from typing import Annotated

from fastapi import APIRouter, File, Query, Response
from typing_extensions import TypedDict

from liqload.service import learning
from liqload.service.api import common
from liqload.service.api.bodies import CalibrationRequest, Name, ObservationRequest
from liqload.service.api.common import Id, PageQuery, TheService, UnitsQuery, WellName, reply
from liqload.service.store import calibrations, fleet, observations
from liqload.service.store.calibrations import Calibration
from liqload.service.store.observations import Observation
from liqload.service.store.paging import Page

router = APIRouter(prefix="/v1", tags=["Learning from a field"])


class ObservationsImported(TypedDict):
    observations: int


class CalibrationQuery(common.Paged):
    field: Name | None = None


@router.post("/wells/{well:segment}/observations", status_code=201, response_model=Observation)
def record_observation(
    well: WellName, body: ObservationRequest, service: TheService, query: UnitsQuery
) -> Response:
    """Record what was seen. A second observation at the same time replaces the first."""
    return reply(learning.observe(service, well, body.time, body.observed, body.note), query, 201)


@router.get("/wells/{well:segment}/observations", response_model=Page[Observation])
def list_observations(well: WellName, service: TheService, query: PageQuery) -> Response:
    with service.database.read() as connection:
        fleet.get(connection, well)
        return reply(observations.of_well(connection, well, query.window), query)


@router.delete("/wells/{well:segment}/observations/{id}", status_code=204)
def withdraw_observation(well: WellName, id: Id, service: TheService) -> None:
    with service.database.write() as connection:
        observations.withdraw(connection, well, id)


@router.post("/observations/import", response_model=ObservationsImported)
def import_observations(
    form: Annotated[common.FileUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """From a file with the columns Well, Date and Observed: all of it, or none."""
    with form.saved() as files:
        count = learning.import_observations(service, files["file"], form.options())
    return reply({"observations": count}, query)


@router.post("/calibrations", status_code=201, response_model=Calibration)
def calibrate(body: CalibrationRequest, service: TheService, query: UnitsQuery) -> Response:
    """Fit a new version to a field's observations. It has no effect until it is activated."""
    fitted = learning.calibrate_field(service, body.field)
    return reply(fitted, query, 201, f"/v1/calibrations/{fitted['id']}")


@router.get("/calibrations", response_model=Page[Calibration])
def list_calibrations(service: TheService, query: Annotated[CalibrationQuery, Query()]) -> Response:
    with service.database.read() as connection:
        return reply(calibrations.listing(connection, query.window, query.field), query)


@router.get("/calibrations/{id}", response_model=Calibration)
def get_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    with service.database.read() as connection:
        return reply(calibrations.get(connection, id), query)


@router.post("/calibrations/{id}/activate", response_model=Calibration)
def activate_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Use this version for the field's readings from now on."""
    with service.database.write() as connection:
        return reply(calibrations.activate(connection, id), query)


@router.post("/calibrations/{id}/rollback", response_model=Calibration)
def roll_back_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Go back to what was in force before this version."""
    with service.database.write() as connection:
        return reply(calibrations.roll_back(connection, id), query)

from typing import Annotated

from fastapi import APIRouter, Query, Response

from liqload.service.actions import calibrations
from liqload.service.api.replies import reply
from liqload.service.http.bodies import CalibrationRequest, Name
from liqload.service.http.parameters import Id, Paged, TheService, UnitsQuery
from liqload.service.store.calibrations import Calibration
from liqload.service.store.paging import Page

router = APIRouter(prefix="/v1", tags=["Learning from a field"])


class CalibrationQuery(Paged):
    field: Name | None = None


@router.post("/calibrations", status_code=201, response_model=Calibration)
def calibrate(body: CalibrationRequest, service: TheService, query: UnitsQuery) -> Response:
    """Fit a new version to a field's observations or slumps. It does nothing until activated."""
    fitted = calibrations.fit(service, body.field, body.from_slumps)
    return reply(fitted, query, 201, f"/v1/calibrations/{fitted['id']}")


@router.get("/calibrations", response_model=Page[Calibration])
def list_calibrations(service: TheService, query: Annotated[CalibrationQuery, Query()]) -> Response:
    return reply(calibrations.listing(service, query.window, query.field), query)


@router.get("/calibrations/{id}", response_model=Calibration)
def get_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    return reply(calibrations.get(service, id), query)


@router.post("/calibrations/{id}/activate", response_model=Calibration)
def activate_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Use this version for the field. Its wells are scored again."""
    return reply(calibrations.activate(service, id), query)


@router.post("/calibrations/{id}/rollback", response_model=Calibration)
def roll_back_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Go back to what was in force before this version."""
    return reply(calibrations.roll_back(service, id), query)

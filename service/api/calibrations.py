"""API routes that fit, list, activate and roll back a field's calibrations."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from liqload.service.api.replies import reply
from liqload.service.http.bodies import CalibrationRequest, Name
from liqload.service.http.parameters import Id, Paged, TheService, UnitsQuery
from liqload.service.store.calibrations import Calibration
from liqload.service.store.paging import Page
from liqload.service.use_cases import calibrations

router = APIRouter(prefix="/v1", tags=["Learning from a field"])


class CalibrationQuery(Paged):
    field: Name | None = None


@router.post("/calibrations", status_code=201, response_model=Calibration)
def calibrate(body: CalibrationRequest, service: TheService, query: UnitsQuery) -> Response:
    """Fit a new calibration, which adjusts the predictions to one field's wells.

    It is fitted to the field's observations or, with `from_slumps`, to the slumps in the wells'
    histories. It has no effect until you activate it.
    """
    fitted = calibrations.fit(service, body.field, body.from_slumps)
    return reply(fitted, query, 201, f"/v1/calibrations/{fitted['id']}")


@router.get("/calibrations", response_model=Page[Calibration])
def list_calibrations(service: TheService, query: Annotated[CalibrationQuery, Query()]) -> Response:
    """List the stored calibrations, of every field or of the one that you name."""
    return reply(calibrations.listing(service, query.window, query.field), query)


@router.get("/calibrations/{id}", response_model=Calibration)
def get_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Get one calibration, with the report of its fit and whether it is active."""
    return reply(calibrations.get(service, id), query)


@router.post("/calibrations/{id}/activate", response_model=Calibration)
def activate_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Use this calibration for its field, and score the field's wells again."""
    return reply(calibrations.activate(service, id), query)


@router.post("/calibrations/{id}/rollback", response_model=Calibration)
def roll_back_calibration(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Stop using this calibration, and go back to what its field used before."""
    return reply(calibrations.roll_back(service, id), query)

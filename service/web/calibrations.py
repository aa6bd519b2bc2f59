"""The pages that fit, compare, activate and roll back a field's calibrations."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from liqload.service.http.bodies import Name
from liqload.service.http.parameters import Id, TheService
from liqload.service.store.paging import Window
from liqload.service.use_cases import calibrations, fleet, rescoring
from liqload.service.web.rendering import render, see

router = APIRouter()


@router.get("/calibrations")
def calibrations_page(request: Request, service: TheService, cursor: str | None = None) -> Response:
    page = calibrations.listing(service, Window(50, cursor))
    return render(request, "calibrations.html", page=page, fields=fleet.fields(service))


@router.post("/calibrations")
def fit(
    service: TheService,
    field: Annotated[Name, Form()],
    from_slumps: Annotated[bool, Form()] = False,
) -> Response:
    return see(f"/calibrations/{calibrations.fit(service, field, from_slumps)['id']}")


@router.get("/calibrations/{id}")
def calibration_page(request: Request, id: Id, service: TheService) -> Response:
    chosen = calibrations.get(service, id)
    return render(
        request,
        "calibration.html",
        calibration=chosen,
        effect=calibrations.effect(service, id),
        versions=calibrations.listing(service, Window(50), chosen["field"]).items,
        queue=rescoring.progress(service),
    )


@router.post("/calibrations/{id}")
def decide(
    id: Id,
    decision: Annotated[Literal["activate", "rollback"], Form()],
    service: TheService,
) -> Response:
    (calibrations.activate if decision == "activate" else calibrations.roll_back)(service, id)
    done = "active" if decision == "activate" else "rolled back"
    return see(f"/calibrations/{id}", f"Calibration {id} is {done}.")

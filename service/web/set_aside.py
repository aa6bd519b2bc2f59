"""The page of readings that are not used, and wait for someone to accept or withdraw them."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from liqload.service.http.parameters import Id, TheService
from liqload.service.store.paging import Window
from liqload.service.use_cases import predictions
from liqload.service.web.forms import Back
from liqload.service.web.rendering import render, see

router = APIRouter()


@router.get("/set-aside")
def set_aside_page(request: Request, service: TheService, cursor: str | None = None) -> Response:
    return render(
        request, "set_aside.html", page=predictions.set_aside(service, Window(100, cursor))
    )


@router.post("/set-aside/{id}")
def decide(
    id: Id,
    decision: Annotated[Literal["accept", "withdraw"], Form()],
    service: TheService,
    back: Back = "/set-aside",
) -> Response:
    (predictions.accept if decision == "accept" else predictions.withdraw)(service, id)
    return see(back)

"""API routes that fit, list, activate and roll back versions of the early warning."""

from fastapi import APIRouter, Response

from liqload.service.api.replies import reply
from liqload.service.http.parameters import Id, PageQuery, TheService, UnitsQuery
from liqload.service.store.paging import Page
from liqload.service.store.warning_models import WarningVersion
from liqload.service.use_cases import early_warning

router = APIRouter(prefix="/v1/warning-models", tags=["Learning from a field"])


@router.post("", status_code=201, response_model=WarningVersion)
def learn_warning(service: TheService, query: UnitsQuery) -> Response:
    """Fit the early warning model to the stored wells, and use it if it beats the version in use.

    The early warning is the model that gives a flowing well's chance of loading within 30 days.
    """
    version = early_warning.learn(service)
    return reply(version, query, 201, f"/v1/warning-models/{version['id']}")


@router.get("", response_model=Page[WarningVersion])
def list_warning_models(service: TheService, query: PageQuery) -> Response:
    """List the early warning's versions, newest first. With none active, liqload's own is used."""
    return reply(early_warning.listing(service, query.window), query)


@router.get("/{id}", response_model=WarningVersion)
def get_warning_model(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Get one version of the early warning, with how well it predicted loading in your wells."""
    return reply(early_warning.get(service, id), query)


@router.post("/{id}/activate", response_model=WarningVersion)
def activate_warning_model(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Use this version of the early warning. Every well's chance of loading changes at once."""
    return reply(early_warning.activate(service, id), query)


@router.post("/{id}/rollback", response_model=WarningVersion)
def roll_back_warning_model(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Stop using this version of the early warning model, and go back to the one used before it."""
    return reply(early_warning.roll_back(service, id), query)

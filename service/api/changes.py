"""API routes that list who changed what, and undo a change."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from liqload.service.api.replies import as_json
from liqload.service.http.bodies import Name
from liqload.service.http.parameters import Id, Paged, TheService, UnitsQuery
from liqload.service.language.presentation import as_json_times
from liqload.service.store.paging import Page
from liqload.service.use_cases import changes
from liqload.service.use_cases.changes import LoggedChange

router = APIRouter(prefix="/v1/changes", tags=["Changes"])


class ChangeQuery(Paged):
    well: Name | None = None


@router.get("", response_model=Page[LoggedChange])
def list_changes(service: TheService, query: Annotated[ChangeQuery, Query()]) -> Response:
    """List who changed what and when, newest first, with each detail before and after."""
    found = changes.listing(service, query.window, query.units, query.well)
    items = [as_json_times(dict(each)) for each in found.items]
    return as_json({"items": items, "next_cursor": found.next_cursor})


@router.get("/{id}", response_model=LoggedChange)
def get_change(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Get one change."""
    return as_json(as_json_times(dict(changes.get(service, id, query.units))))


@router.post("/{id}/undo", response_model=LoggedChange)
def undo_change(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Undo a change, and return the undo, which is a change too and can be undone in turn.

    If a later change is in the way, the answer is 409 and names it.
    """
    return get_change(changes.undo(service, id), service, query)

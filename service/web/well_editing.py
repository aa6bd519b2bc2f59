"""The pages that list, add, edit, rename, merge and retire wells."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from liqload.service.actions import fleet, wells
from liqload.service.actions.service import Service
from liqload.service.export.differences import edit_lines
from liqload.service.http.bodies import Name
from liqload.service.http.parameters import TheService, WellName
from liqload.service.language.errors import ConflictError, InputError, NotFoundError, StaleError
from liqload.service.language.etags import check_etag
from liqload.service.language.presentation import Units
from liqload.service.scoring.tubing import STANDARD_SIZES
from liqload.service.scoring.wells import Well
from liqload.service.store.paging import Window
from liqload.service.web import well_form
from liqload.service.web.changes import stale_form
from liqload.service.web.forms import Typed, typed_units
from liqload.service.web.rendering import render, see, units_of, well_path

router = APIRouter()
_Etag = Annotated[str | None, Form()]


@router.get("/wells")
def wells_page(
    request: Request, service: TheService, cursor: str | None = None, saved: bool = False
) -> Response:
    page = wells.listing(service, Window(200, cursor))
    return render(request, "wells.html", page=page, saved=saved, form=well_form)


@router.get("/new-well")
def new_well_page(request: Request, service: TheService) -> Response:
    return _form(request, service, None, {}, [], units_of(request))


@router.get("/wells/{well:segment}/edit")
def edit_page(request: Request, well: WellName, service: TheService) -> Response:
    return _stored_form(request, service, wells.find(service, well))


@router.post("/new-well")
def add(request: Request, typed: Typed, service: TheService) -> Response:
    """Create a well from the form."""
    return _save(request, service, None, typed)


@router.post("/wells/{well:segment}/edit")
def edit(request: Request, well: WellName, typed: Typed, service: TheService) -> Response:
    """Replace a well's details with those in the form."""
    return _save(request, service, wells.find(service, well), typed)


def _save(request: Request, service: Service, old: Well | None, typed: dict[str, str]) -> Response:
    """Store the well in a form, or show the form again with what was typed and what is wrong."""
    units, warning = typed_units(typed), None
    problem: InputError | None
    try:
        well = well_form.well_in(typed, old, units, service.settings.reference)
        if not old:
            wells.create(service, well)
            return see(well_path(well.name))
        check_etag(typed.get("etag"), wells.etag(old), old.name)
        # The warning is for these very details, and comes again if they are changed.
        if typed.get("warned_of") == wells.etag(well) or not (
            lost := wells.unscorable(service, well)
        ):
            wells.put(service, well, wells.etag(old))
            return see(well_path(well.name))
        typed, warning, problem = typed | {"warned_of": wells.etag(well)}, lost, None
    except StaleError:
        assert old
        problem = stale_form(request, service, old.name)
        typed = typed | {"etag": wells.etag(wells.find(service, old.name))}
    except InputError as error:
        problem = error
    return _form(request, service, old, typed, well_form.rows_in(typed), units, problem, warning)


def _stored_form(
    request: Request, service: Service, old: Well, problem: InputError | None = None, **typed: str
) -> Response:
    typed |= {name: str(getattr(old, name) or "") for name in well_form.OF_THE_WELL}
    rows = well_form.rows_of(old, units := units_of(request))
    return _form(request, service, old, typed | {"etag": wells.etag(old)}, rows, units, problem)


def _form(
    request: Request,
    service: Service,
    old: Well | None,
    typed: dict[str, str],
    rows: list[well_form.Cells],
    units: Units,
    problem: InputError | None = None,
    warning: wells.Unscorable | None = None,
) -> Response:
    """Render the form for adding or editing a well."""
    sizes = {
        each.name: well_form.cells_of({"tubing_id": each.id_m, "tubing_od": each.od_m}, units)
        for each in STANDARD_SIZES
    }
    is_held_up = warning or isinstance(problem, ConflictError | StaleError)
    return render(
        request,
        "well_form.html",
        409 if is_held_up else 422 if problem else 200,
        well=old,
        typed=typed,
        rows=rows,
        typed_in=units,
        problem=problem,
        warning=warning,
        wells=wells.described_names(service) if old else [],
        form=well_form,
        sizes=sizes,
        fields=fleet.fields(service),
    )


@router.post("/wells/{well:segment}/rename")
def rename(
    request: Request,
    well: WellName,
    name: Annotated[Name, Form()],
    service: TheService,
    etag: _Etag = None,
) -> Response:
    return _or_form(
        request, service, well, name, lambda: wells.rename(service, well, name, etag), new_name=name
    )


@router.get("/wells/{well:segment}/merge")
def merge_page(
    request: Request, well: WellName, other: Name, service: TheService, swap: bool = False
) -> Response:
    """Show what a merge would give. This well survives, unless only the other is described."""
    own = wells.find(service, well)
    try:
        is_known = any(wells.find(service, other).rows) and not any(own.rows)
        found = wells.preview_merge(
            service, *((well, other) if is_known != swap else (other, well))
        )
    except (NotFoundError, ConflictError) as error:
        return _stored_form(request, service, own, InputError(str(error), "other"), other=other)
    lines = (
        edit_lines(found.gone, found.survivor, units_of(request)) if any(found.gone.rows) else []
    )
    return render(
        request, "merge.html", merge=found, lines=lines, swap=swap, etag=wells.etag(found.gone)
    )


@router.post("/wells/{well:segment}/merge")
def merge(
    request: Request,
    well: WellName,
    into: Annotated[Name, Form()],
    service: TheService,
    etag: _Etag = None,
) -> Response:
    """Merge a well into another, which takes over its history."""
    return _or_form(
        request, service, well, into, lambda: wells.merge(service, well, into, etag), other=into
    )


@router.post("/wells/{well:segment}/retire")
def retire(
    request: Request,
    well: WellName,
    retired: Annotated[bool, Form()],
    service: TheService,
    etag: _Etag = None,
) -> Response:
    """Retire a well, or put it back in service."""
    return _or_form(
        request, service, well, well, lambda: wells.retire(service, well, retired, etag)
    )


def _or_form(
    request: Request,
    service: Service,
    well: str,
    then: str,
    change: Callable[[], object],
    **typed: str,
) -> Response:
    """Make a change and go to a well's page, or show the form again with why it was refused."""
    old = wells.find(service, well)
    try:
        change()
    except StaleError:
        problem: InputError = stale_form(request, service, old.name)
    except InputError as error:
        problem = error
    else:
        return see(well_path(wells.find(service, then).name))
    return _stored_form(request, service, old, problem, **typed)

"""The pages that list, add, edit, rename, merge and retire wells."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Request, Response

from liqload.service.actions import fleet, wells
from liqload.service.actions.service import Service
from liqload.service.http.bodies import Name
from liqload.service.http.parameters import TheService, WellName
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units
from liqload.service.scoring.tubing import STANDARD_SIZES
from liqload.service.scoring.wells import Well
from liqload.service.store.paging import Window
from liqload.service.web import well_form
from liqload.service.web.rendering import render, see, units_of, well_path

router = APIRouter()


async def _typed(request: Request) -> dict[str, str]:
    form = await request.form(max_fields=30_000)
    return {name: text for name, text in form.items() if isinstance(text, str)}


_Typed = Annotated[dict[str, str], Depends(_typed)]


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
    old, units = wells.find(service, well), units_of(request)
    typed = {name: str(getattr(old, name) or "") for name in well_form.OF_THE_WELL}
    rows = [well_form.cells_of(row, units) for row in old.rows if row]
    return _form(request, service, old, typed, rows, units)


@router.post("/new-well")
def add(request: Request, typed: _Typed, service: TheService) -> Response:
    """Create a well from the form."""
    return _save(request, service, None, typed)


@router.post("/wells/{well:segment}/edit")
def edit(request: Request, well: WellName, typed: _Typed, service: TheService) -> Response:
    """Replace a well's details with those in the form."""
    return _save(request, service, wells.find(service, well), typed)


def _save(request: Request, service: Service, old: Well | None, typed: dict[str, str]) -> Response:
    """Create or update a well from the submitted form and redirect to the well's page, or show the
    form again with the error.

    The values are read in the units that the form was filled in with, whatever has been chosen
    since.
    """
    if typed.get("typed_in") not in set(Units):
        raise InputError("the form does not say which units it is in", "typed_in")
    units = Units(typed["typed_in"])
    try:
        well = well_form.well_in(typed, old, units, service.settings.reference)
        (wells.put if old else wells.create)(service, well)
    except InputError as error:
        return _form(request, service, old, typed, well_form.rows_in(typed), units, error)
    return see(well_path(well.name))


def _form(
    request: Request,
    service: Service,
    old: Well | None,
    typed: dict[str, str],
    rows: list[well_form.Cells],
    units: Units,
    problem: InputError | None = None,
) -> Response:
    """Render the form for adding or editing a well."""
    sizes = {
        each.name: well_form.cells_of({"tubing_id": each.id_m, "tubing_od": each.od_m}, units)
        for each in STANDARD_SIZES
    }
    return render(
        request,
        "well_form.html",
        422 if problem else 200,
        well=old,
        typed=typed,
        rows=rows,
        typed_in=units,
        problem=problem,
        form=well_form,
        sizes=sizes,
        fields=fleet.fields(service),
    )


@router.post("/wells/{well:segment}/rename")
def rename(well: WellName, name: Annotated[Name, Form()], service: TheService) -> Response:
    wells.rename(service, well, name)
    return see(well_path(name))


@router.post("/wells/{well:segment}/merge")
def merge(well: WellName, into: Annotated[Name, Form()], service: TheService) -> Response:
    """Merge a well into another, which takes over its history."""
    return see(well_path(wells.merge(service, well, into)))


@router.post("/wells/{well:segment}/retire")
def retire(well: WellName, retired: Annotated[bool, Form()], service: TheService) -> Response:
    """Retire a well, or put it back in service."""
    wells.retire(service, well, retired)
    return see(well_path(well))

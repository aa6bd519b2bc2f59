"""The pages that list, add, edit, rename, merge and retire wells."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from liqload.service.export.differences import edit_lines
from liqload.service.http.bodies import Name
from liqload.service.http.parameters import TheService, WellName
from liqload.service.language.errors import ConflictError, InputError, NotFoundError, StaleError
from liqload.service.language.presentation import counted
from liqload.service.scoring.tubing import STANDARD_SIZES
from liqload.service.scoring.wells import Well
from liqload.service.store.paging import Window
from liqload.service.use_cases import fleet, wells
from liqload.service.use_cases.service import Service
from liqload.service.web import well_form
from liqload.service.web.changes import stale_form
from liqload.service.web.forms import Typed, typed_units
from liqload.service.web.rendering import refusal_page, render, see, units_of, well_path
from liqload.service.web.wording import plainly

router = APIRouter()
_Etag = Annotated[str | None, Form()]


@router.get("/wells")
def wells_page(request: Request, service: TheService, cursor: str | None = None) -> Response:
    page = wells.listing(service, Window(200, cursor))
    return render(request, "wells.html", page=page, form=well_form)


@router.get("/new-well")
def new_well_page(request: Request, service: TheService) -> Response:
    return _form(request, service, None)


@router.get("/wells/{well:segment}/edit")
def edit_page(request: Request, well: WellName, service: TheService) -> Response:
    return _form(request, service, wells.find(service, well))


def _form(request: Request, service: Service, well: Well | None) -> Response:
    units = units_of(request)
    sizes = {
        each.name: well_form.cells_of({"tubing_id": each.id_m, "tubing_od": each.od_m}, units)
        for each in STANDARD_SIZES
    }
    return render(
        request,
        "well_form.html",
        well=well,
        etag=wells.etag(well),
        rows=well_form.rows_of(well, units) if well else [],
        wells=wells.described_names(service) if well else [],
        form=well_form,
        sizes=sizes,
        fields=fleet.fields(service),
        routes=fleet.routes(service),
    )


@router.post("/new-well")
def add(typed: Typed, service: TheService) -> Response:
    wells.create(service, new := _well_in(service, typed, None))
    return see(well_path(new.name))


@router.post("/wells/{well:segment}/edit")
def edit(request: Request, well: WellName, typed: Typed, service: TheService) -> Response:
    """Replace a well's details, after a warning if that would leave readings unscorable."""
    new = _well_in(service, typed, wells.find(service, well))
    # The warning is for these very details, and comes again if they are changed.
    if typed.get("warned_of") != wells.etag(new) and (lost := wells.unscorable(service, new)):
        message = (
            f"Nothing has been saved yet. With these details, {counted(lost.readings, 'reading')} "
            f"could no longer be scored, and would not count. {plainly(lost.reason)} "
            "Correct the details, or save them anyway."
        )
        return refusal_page(request, 409, message, warned_of=wells.etag(new))
    return _change(request, service, well, well, lambda: wells.put(service, new, typed.get("etag")))


def _well_in(service: Service, typed: dict[str, str], old: Well | None) -> Well:
    """Return the well in a form. It takes the usual spelling of a known field or route."""
    spelt = dict(typed)
    for name, known in (("field", fleet.fields(service)), ("route", fleet.routes(service))):
        text = typed.get(name, "").strip()
        is_respelt = old and _words(getattr(old, name) or "") == _words(text)
        if not (is_respelt or text in known):
            spelt[name] = next((each for each in known if _words(each) == _words(text)), text)
    return well_form.well_in(spelt, old, typed_units(typed), service.settings.reference)


def _words(name: str) -> list[str]:
    return name.lower().split()


@router.post("/wells/{well:segment}/rename")
def rename(
    request: Request,
    well: WellName,
    name: Annotated[Name, Form()],
    service: TheService,
    etag: _Etag = None,
) -> Response:
    return _change(request, service, well, name, lambda: wells.rename(service, well, name, etag))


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
        raise InputError(str(error), "other") from None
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
    return _change(request, service, well, into, lambda: wells.merge(service, well, into, etag))


@router.post("/wells/{well:segment}/retire")
def retire(
    request: Request,
    well: WellName,
    retired: Annotated[bool, Form()],
    service: TheService,
    etag: _Etag = None,
) -> Response:
    return _change(request, service, well, well, lambda: wells.retire(service, well, retired, etag))


def _change(
    request: Request, service: Service, well: str, then: str, change: Callable[[], object]
) -> Response:
    """Change a well and go to the page of `then`, unless someone else has changed it first."""
    try:
        change()
    except StaleError:
        now = wells.find(service, well)
        return stale_form(request, service, wells.etag(now), now.name)
    return see(well_path(wells.find(service, then).name))

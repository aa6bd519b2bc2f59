"""The pages for what was done to wells, whether it worked, and the prices and costs."""

import shutil
from pathlib import Path
from typing import Annotated, Any, get_args

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from pydantic import ValidationError

from liqload.service.actions import treatments
from liqload.service.actions.service import Service
from liqload.service.http.bodies import ActionRequest
from liqload.service.http.parameters import Id, KeyName, TheService, WellName
from liqload.service.ingest.catalogue import NamedFile
from liqload.service.language.economics import JOB_NAMES, Economics, Fix, Recovery
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import counted
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.scratch import scratch_folder
from liqload.service.web.rendering import render, see, units_of, well_path

router = APIRouter()
_TEXT_FIELDS = ("currency", "note")
_RECOVERY = {"low": "At least", "likely": "Likely", "high": "At most", "years": "For years"}
_LABELS = {
    "gas_price_per_mscf": "The gas price",
    "gas_price_per_sm3": "The gas price",
    "discount_rate": "The discount rate, where 0.1 is 10% a year,",
    "recovery": "What a plunger or a foamer wins back",
    **{f"recovery.{name}": f"“{label}”, where 0.5 is half," for name, label in _RECOVERY.items()},
    "recovery.years": "“For years”",
    **{f"jobs.{job}.cost": f"The cost of {name.lower()}" for job, name in JOB_NAMES.items()},
    **{
        f"jobs.{job}.cost_per_year": f"The yearly cost of {name.lower()}"
        for job, name in JOB_NAMES.items()
    },
}


@router.post("/wells/{well:segment}/actions")
def note_action(
    well: WellName, form: Annotated[ActionRequest, Form()], service: TheService, by: KeyName
) -> Response:
    """Record something that was done to a well, and return to the well's page."""
    notice = note_done(service, [well], form, by)
    return see(f"{well_path(well)}#actions", notice)


def note_done(service: Service, wells: list[str], done: ActionRequest, by: str | None) -> str:
    """Record an action, such as a blowdown, on each given well that does not have it already, and
    return a sentence that confirms it. A day in the future is refused.
    """
    if done.day > service.settings.calendar.today():
        raise InputError(
            f"Nothing was noted, because {done.day} is in the future. Go back and give the day "
            "on which the work was done.",
            "day",
        )
    noted = treatments.note_actions(
        service, wells, done.day, done.action, done.note, by, done.hours_open, skip_repeats=True
    )
    what, repeats = f"“{done.action.replace('_', ' ')}” on {done.day}", len(set(wells)) - len(noted)
    if not noted:
        return f"Nothing was added, because {what} was noted already."
    already = f" {counted(repeats, 'other well')} had it already." if repeats else ""
    return f"Noted {what} for {counted(len(noted), 'well')}.{already}"


@router.post("/wells/{well:segment}/actions/{id}/withdraw")
def withdraw_action(well: WellName, id: Id, service: TheService) -> Response:
    """Withdraw a mistaken record of an action on a well, and return to the well's page."""
    treatments.withdraw_action(service, well, id)
    return see(f"{well_path(well)}#actions")


@router.get("/actions")
def actions_page(request: Request, service: TheService) -> Response:
    """Show how often each kind of action on wells, such as a blowdown, has brought gas back."""
    return _actions_page(request, service)


@router.post("/actions")
def import_log(request: Request, file: UploadFile, service: TheService, by: KeyName) -> Response:
    """Store an uploaded log of what was done to wells, and show how many rows were added."""
    with scratch_folder() as folder:
        with (path := Path(folder, "log")).open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        log = NamedFile(path, file.filename or "the log")
        imported = treatments.import_file(service, log, ReadOptions(), by)
    return _actions_page(request, service, imported)


def _actions_page(
    request: Request, service: Service, imported: treatments.Imported | None = None
) -> Response:
    records, prices = treatments.records(service), treatments.prices(service)
    return render(request, "actions.html", records=records, prices=prices, imported=imported)


async def _typed(request: Request) -> dict[str, str]:
    """Return the submitted form's text fields, trimmed, leaving out the blank ones."""
    fields = (await request.form()).items()
    return {name: text.strip() for name, text in fields if isinstance(text, str) and text.strip()}


@router.get("/prices")
def prices_page(request: Request, service: TheService) -> Response:
    entered = treatments.prices(service).document(units_of(request))
    return _prices_page(request, _flattened(entered))


@router.post("/prices")
def save_prices(
    request: Request,
    typed: Annotated[dict[str, str], Depends(_typed)],
    service: TheService,
    by: KeyName,
) -> Response:
    """Replace all the stored prices and costs with those in the submitted form, or show the form
    again with the error.
    """
    try:
        prices = _as_prices(typed)
    except InputError as error:
        page = _prices_page(request, typed, str(error))
        page.status_code = 422
        return page
    treatments.set_prices(service, prices, by)
    return see("/prices?saved=true")


def _prices_page(request: Request, values: dict[str, Any], problem: str | None = None) -> Response:
    names: dict[str, Any] = {"jobs": JOB_NAMES, "fixes": get_args(Fix), "assumed": Recovery()}
    return render(
        request, "prices.html", values=values, problem=problem, recovery=_RECOVERY, **names
    )


def _flattened(document: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Flatten nested values into the form's dotted field names, such as `jobs.plunger.cost`."""
    flat: dict[str, Any] = {}
    for name, value in document.items():
        if isinstance(value, dict):
            flat |= _flattened(value, f"{prefix}{name}.")
        else:
            flat[prefix + name] = f"{value:.12g}" if isinstance(value, int | float) else value
    return flat


def _label(name: str) -> str:
    """Return the label by which error messages name a field of the prices form."""
    return _LABELS.get(name, name.replace(".", " "))


def _as_prices(typed: dict[str, str]) -> Economics:
    """Parse the form's fields into prices and costs, or raise `InputError`."""
    document: dict[str, Any] = {}
    for name, text in typed.items():
        *parents, last = name.split(".")
        try:
            place = document
            for parent in parents:
                place = place.setdefault(parent, {})
            place[last] = text if name in _TEXT_FIELDS else float(text)
        except (ValueError, TypeError, AttributeError):
            raise InputError(
                f"{_label(name)} must be a plain number, such as 0.5 or 1250. Leave out any "
                "currency sign, percent sign or comma.",
                name,
            ) from None
    try:
        return Economics(**document)
    except ValidationError as error:
        first = error.errors()[0]
        name = ".".join(map(str, first["loc"])) or "the gas price"
        raise InputError(f"{_label(name)}: {first['msg']}", name) from None

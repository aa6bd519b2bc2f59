"""The pages for what was done to wells, and whether it worked."""

import shutil
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from liqload.service.http.bodies import ActionRequest, Text
from liqload.service.http.parameters import Id, KeyName, TheService, WellName
from liqload.service.ingest.catalogue import NamedFile
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import counted
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.scratch import scratch_folder
from liqload.service.use_cases import actions
from liqload.service.use_cases.service import Service
from liqload.service.web.rendering import render, see, well_path
from liqload.service.web.wording import without_options

router = APIRouter()


class ActionForm(ActionRequest):
    """The form that notes an action. Each showing of it has a `token` of its own."""

    token: Text = ""


@router.post("/wells/{well:segment}/actions")
def note_action(
    well: WellName, form: Annotated[ActionForm, Form()], service: TheService, by: KeyName
) -> Response:
    notice = note_done(service, [well], form, by)
    return see(f"{well_path(well)}#actions", notice)


def note_done(service: Service, wells: list[str], done: ActionForm, by: str | None) -> str:
    """Record an action on some wells, and return the sentences that confirm it."""
    noted, flags = actions.note_actions(
        service, wells, done.day, done.action, done.note, by, done.hours_open, done.token
    )
    what = f"“{done.action.replace('_', ' ')}” on {done.day}"
    if not noted:
        return f"Nothing was added, because this form was sent twice: {what} was noted already."
    return " ".join(
        [f"Noted {what} for {counted(len(noted), 'well')}.", *actions.flags_in_words(flags)]
    )


@router.post("/wells/{well:segment}/actions/{id}/withdraw")
def withdraw_action(well: WellName, id: Id, service: TheService) -> Response:
    actions.withdraw_action(service, well, id)
    return see(f"{well_path(well)}#actions")


@router.get("/actions")
def actions_page(request: Request, service: TheService) -> Response:
    return _actions_page(request, service)


@router.post("/actions")
def import_log(request: Request, file: UploadFile, service: TheService, by: KeyName) -> Response:
    with scratch_folder() as folder:
        with (path := Path(folder, "log")).open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        log = NamedFile(path, file.filename or "the log")
        try:
            imported = actions.import_file(service, log, ReadOptions(), by)
        except InputError as error:
            raise InputError(without_options(str(error)), "file") from None
    return _actions_page(request, service, imported)


def _actions_page(
    request: Request, service: Service, imported: actions.Imported | None = None
) -> Response:
    records, prices = actions.records(service), actions.prices(service)
    cautions = actions.flags_in_words(imported.flags) if imported else []
    return render(
        request,
        "actions.html",
        records=records,
        prices=prices,
        imported=imported,
        cautions=cautions,
    )

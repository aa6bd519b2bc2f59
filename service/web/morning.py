"""The pages for the daily work: the fleet list, the sheet for a route, and the morning report."""

from functools import partial
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response
from pydantic import BaseModel, Field

from liqload.service.export.report import HEADINGS, PARTS
from liqload.service.http.bodies import Day, HoursOpen, Name, Note, Text
from liqload.service.http.parameters import FleetChoice, KeyName, ReportChoice, TheService
from liqload.service.language.errors import InputError
from liqload.service.language.events import ActionKind
from liqload.service.language.presentation import counted
from liqload.service.store.fleet import Filter
from liqload.service.store.paging import every_item
from liqload.service.use_cases import actions, alerts, fleet, morning, notes, rescoring
from liqload.service.web import charts
from liqload.service.web.actions import ActionForm, note_done
from liqload.service.web.forms import chosen
from liqload.service.web.rendering import own_path, render, see, units_of

router = APIRouter()
_WELLS_IN_A_LIST = 25


class _Chosen(BaseModel):
    """The form that names the wells ticked in the fleet list, and what to do to them all."""

    well: list[Name] = Field([], max_length=1000)
    does: Literal["acknowledge", "act"]
    day: Day | Literal[""] = ""
    action: ActionKind | Literal[""] = ""
    note: Note | None = None
    hours_open: HoursOpen | Literal[""] = ""
    token: Text = ""
    back: str = "/"


@router.get("/")
def fleet_page(request: Request, service: TheService) -> Response:
    query = chosen(request, FleetChoice)
    wanted = fleet.filter_of(service, vars(query))
    page, months = fleet.listing(service, wanted, query.window), fleet.by_month(service, wanted)
    return render(
        request,
        "fleet.html",
        query=query,
        is_filtered=bool(query.model_fields_set - {"units"}),
        columns=[name for name in ("rates", "formulas") if request.query_params.get(name)],
        page=page,
        notes=notes.of_wells(service, [each["well"] for each in page.items]),
        deferred=morning.deferred(service, wanted),
        last_month=months[-1].month if months else None,
        changes=morning.changes(service, wanted),
        losses_chart=months and charts.losses_chart(months, units_of(request)),
        prices=actions.prices(service),
        queue=rescoring.progress(service),
        silent_after_days=service.settings.silent_after_days,
        **fleet.summary(service, wanted)._asdict(),
    )


@router.post("/chosen-wells")
def act_on_wells(form: Annotated[_Chosen, Form()], service: TheService, by: KeyName) -> Response:
    if not form.well:
        raise InputError("No well was ticked. Tick at least one.", "well")
    if form.does == "acknowledge":
        left = alerts.acknowledge_wells(service, form.well, form.note, by)
        notice = "The open alerts of the ticked wells are acknowledged."
        if len(left) == len(form.well):
            advice = " To keep your note, choose the action “Other”." * bool(form.note)
            raise InputError(f"Those wells have no open alerts.{advice}", "action")
        if left and form.note:
            notice += f" The note is not on {counted(len(left), 'well')} that had none."
        return see(own_path(form.back), notice)
    if not (form.day and form.action):
        raise InputError("To note an action, choose the action and its day.", "action")
    done = ActionForm(day=form.day, action=form.action, note=form.note, token=form.token)
    if form.action == "blown_down" and form.hours_open != "":  # it is hidden for any other
        done.hours_open = form.hours_open
    return see(own_path(form.back), note_done(service, form.well, done, by))


@router.get("/round")
def round_page(request: Request, service: TheService, route: Name | None = None) -> Response:
    """Show a route's sheet, or the list of routes if none is chosen."""
    if route is None:
        return render(request, "routes.html", routes=fleet.routes(service))
    wells = every_item(partial(fleet.listing, service, Filter(route=route)))
    return render(
        request,
        "round.html",
        route=route,
        wells=wells,
        notes=notes.of_wells(service, [each["well"] for each in wells]),
        prices=actions.prices(service),
    )


@router.get("/report")
def report_page(request: Request, service: TheService) -> Response:
    query = chosen(request, ReportChoice)
    return render(
        request,
        "report.html",
        query=query,
        report=morning.report(service, query.field, query.days, _WELLS_IN_A_LIST, query.route),
        routes=fleet.routes(service),
        fields=fleet.fields(service),
        silent_after_days=service.settings.silent_after_days,
        lists=PARTS,
        headings=HEADINGS,
    )

"""One well: why it has its status, when that will change, and what would cure it."""

from typing import Annotated, Any, get_args

from fastapi import APIRouter, Form, Request, Response

from liqload.service.actions import observations, questions
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.depth_profile import depth_profile
from liqload.service.advice.forecast import forecast
from liqload.service.advice.measurements import measurements
from liqload.service.advice.subject import Subject
from liqload.service.advice.what_if import what_if
from liqload.service.http.bodies import ObservationRequest
from liqload.service.http.parameters import Id, TheService, WellName
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.events import Action
from liqload.service.language.presentation import Units
from liqload.service.language.times import local_day, now
from liqload.service.scoring.wells import Well
from liqload.service.web import charts, well_form
from liqload.service.web.history_chart import history_chart
from liqload.service.web.inflow_chart import inflow_chart
from liqload.service.web.rendering import render, see, units_of, well_path

router = APIRouter()


def advice_on(subject: Subject, units: Units, asked: Change) -> dict[str, Any]:
    profile = depth_profile(subject)
    chart = charts.profile_chart(profile, units) if len(profile.points) > 1 else None
    cures = what_if(subject, asked)
    figures = {"profile_chart": chart, "inflow_chart": inflow_chart(cures, units)}
    return {"cures": cures, "profile": profile, **figures}


@router.get("/wells/{well:segment}")
def well_page(request: Request, well: WellName, service: TheService) -> Response:
    overview, units = questions.overview(service, well), units_of(request)
    subject = overview.subject
    outlook = forecast(subject)
    context: dict[str, Any] = dict.fromkeys(("cures", "profile", "profile_chart", "problem"))
    try:
        typed = map(request.query_params.get, ("tubing_id", "wellhead_pressure", "lift_gas_rate"))
        context |= advice_on(subject, units, Change.of(service.settings.basis, *typed))
    except ConflictError as error:
        context["problem"] = str(error)
    except InputError as error:
        context |= advice_on(subject, units, Change()) | {"problem": str(error)}
    history = subject.history
    chart = None
    if history.means:
        chart = history_chart(history, measurements(subject), outlook, overview.actions, units)
    return render(
        request,
        "well.html",
        state=subject.state,
        latest=subject.prediction_of(subject.state.latest),
        prediction=subject.prediction_of(subject.state.latest_flowing),
        outlook=outlook,
        history_chart=chart,
        last_day=history.days()[-1] if history.means else None,
        episodes=[each for each in reversed(history.episodes()) if each["ending"] != "not_a_slump"],
        is_latest_set_aside=subject.sifted.doubted[-1:] > subject.sifted.counted[-1:],
        action_kinds=get_args(Action),
        **_string(overview.well, subject, units),
        **overview._asdict(),
        **context,
    )


def _string(well: Well, subject: Subject, units: Units) -> dict[str, Any]:
    """What is in the hole today, and what the latest reading gives in place of it."""
    given = subject.flowing[-1].given if subject.flowing else {}
    present = (
        well.completion_on(local_day(now(), subject.scorer.settings.zone))
        if any(well.rows)
        else None
    )
    overriding = {name: given[name] for name in well_form.OF_THE_STRING if name in given}
    return {
        "completion": present,
        "overriding": well_form.cells_of(overriding, units),
        "form": well_form,
    }


@router.post("/wells/{well:segment}/observations")
def record_observation(
    well: WellName,
    form: Annotated[ObservationRequest, Form()],
    service: TheService,
) -> Response:
    observations.record(service, well, form.time, form.observed, form.note)
    return see(f"{well_path(well)}#observations")


@router.post("/wells/{well:segment}/observations/{id}/withdraw")
def withdraw_observation(well: WellName, id: Id, service: TheService) -> Response:
    observations.withdraw(service, well, id)
    return see(f"{well_path(well)}#observations")

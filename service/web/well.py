"""The tabs of a well's page: what to do today, and what the methods say."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Request, Response

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.depth_profile import depth_profile
from liqload.service.advice.measurements import measurements
from liqload.service.advice.well_study import WellStudy
from liqload.service.advice.what_if import WhatIf, what_if
from liqload.service.http.parameters import TheService, WellName
from liqload.service.language.errors import ConflictError
from liqload.service.language.presentation import Units
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.wells import Well
from liqload.service.use_cases import actions, early_warning, well_studies
from liqload.service.web import charts, well_form
from liqload.service.web.alerts import alert_rows
from liqload.service.web.history_chart import history_chart
from liqload.service.web.rendering import render, units_of
from liqload.service.web.tubing_chart import tubing_chart

router = APIRouter()


@router.get("/wells/{well:segment}")
def today_tab(request: Request, well: WellName, service: TheService) -> Response:
    overview, units = well_studies.overview(service, well), units_of(request)
    study = overview.study
    done, chart = actions.with_effects(study, overview.actions), None
    latest = study.state.latest
    if study.history.series:
        chart = history_chart(study, measurements(study), done, units)
    return tab_page(
        request,
        "",
        overview,
        history_chart=chart,
        cures=cures_or_problem(study, Change(), units)[0],
        is_latest_set_aside=study.suspects and (not latest or max(study.suspects) > latest),
        why_no_percentage=early_warning.why_no_percentage(service),
        done=done,
        alert_rows=alert_rows(overview.alerts),
        records=actions.records(service, study.name),
        unaided=actions.similar_untreated(service, study),
        prices=study.fleet.economics,
        **_completion_context(overview.well, study, units),
    )


@router.get("/wells/{well:segment}/methods")
def methods_tab(request: Request, well: WellName, service: TheService) -> Response:
    overview, profile, chart = well_studies.overview(service, well), None, None
    with suppress(ConflictError):  # it has no flowing field reading
        profile = depth_profile(overview.study)
        chart = charts.profile_chart(profile, units_of(request)) if profile.points[1:] else None
    study = overview.study
    latest = study.prediction_of(study.state.latest_flowing)
    curve = latest and tubing_chart(study.history, latest, units_of(request))
    return tab_page(
        request, "/methods", overview, profile=profile, profile_chart=chart, tubing_chart=curve
    )


def tab_page(request: Request, tab: str, overview: well_studies.Overview, **own: Any) -> Response:
    """Render one tab of a well's page, with the values that all its tabs share."""
    study = overview.study
    return render(
        request,
        f"well{tab.replace('/', '_')}.html",
        tab=tab,
        state=study.state,
        latest=study.prediction_of(study.state.latest),
        prediction=_last_flowing(study),
        last_day=study.days[-1] if study.history.series else None,
        **overview._asdict(),
        **own,
    )


def _last_flowing(study: WellStudy) -> Prediction | None:
    """Return the last flowing prediction. A down well's tiny rate is real, so is not doubted."""
    prediction = study.prediction_of(study.state.latest_flowing)
    flowed = next((each for each in reversed(study.history.verdicts) if each.day.rate), None)
    if not (prediction and flowed and flowed.diagnosis == "down"):
        return prediction
    flags = [each for each in prediction["flags"] if each != "suspect_magnitude:gas_rate"]
    return {**prediction, "flags": flags}


def cures_or_problem(
    study: WellStudy, asked: Change, units: Units
) -> tuple[WhatIf | None, str | None]:
    try:
        return what_if(study, asked, units), None
    except ConflictError as error:
        return None, str(error)


def _completion_context(well: Well, study: WellStudy, units: Units) -> dict[str, Any]:
    """Return the present completion, and the sizes that the last flowing reading overrides."""
    given = study.last_flowing.given if study.last_flowing else {}
    present = well.completion_on(study.scorer.settings.calendar.today()) if any(well.rows) else None
    overriding = {name: given[name] for name in well_form.OF_THE_STRING if name in given}
    return {
        "completion": present,
        "overriding": well_form.cells_of(overriding, units),
        "form": well_form,
    }

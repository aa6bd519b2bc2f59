"""The calculator page, which scores one reading typed into a form and stores nothing."""

from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.depth_profile import depth_profile
from liqload.service.advice.well_study import WellStudy
from liqload.service.advice.what_if import what_if
from liqload.service.http.parameters import TheService
from liqload.service.ingest.reading.quantities import Amount, field_readings
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.scoring.readings import Record
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.web import charts
from liqload.service.web.rendering import render, units_of

router = APIRouter()
_LABELS = {
    "gas_rate": "Gas rate",
    "wellhead_pressure": "Wellhead pressure, absolute",
    "casing_pressure": "Casing pressure, absolute",
    "water_rate": "Water rate",
    "condensate_rate": "Condensate rate",
    "tubing_id": "Tubing ID",
    "tubing_od": "Tubing OD",
    "tubing_depth": "Tubing depth",
    "casing_id": "Casing ID",
    "top_perforation": "Top perforation",
    "gas_gravity": "Gas gravity",
    "wellhead_temperature": "Wellhead temperature",
    "bottomhole_temperature": "Bottomhole temperature",
}


class _Input(NamedTuple):
    name: str
    label: str
    unit: str
    value: str


@router.get("/calculator")
def calculator_page(request: Request, service: TheService) -> Response:
    """Show the form and its answer. Switching units converts what was typed."""
    form, units = request.query_params, units_of(request)
    typed_in = Units.METRIC if form.get("typed_in") == Units.METRIC else Units.FIELD
    values: dict[str, Any] = {
        "flow_path": service.settings.spellings.choice("flow_path", form.get("flow_path", ""))
        or "tubing"
    }
    context: dict[str, Any] = {"prediction": None, "problem": None, "culprit": None}
    inputs = []
    for name, label in _LABELS.items():
        text, before, now = (
            form.get(name, "").strip(),
            shown_input(name, typed_in),
            shown_input(name, units),
        )
        try:
            if text:
                values[name] = amount = Amount.of(
                    name, f"{text} {before.label}" if before else text
                )
                if now and now != before:
                    in_base = amount.unit.to_base(amount.value, service.settings.reference)
                    text = f"{now.value(in_base):g}"
        except InputError:
            context |= {"problem": f"{label} must be a number.", "culprit": name}
        inputs.append(_Input(name, label, now.label if now else "air = 1", text))

    if "typed_in" in form and not context["problem"]:
        context |= _results(service, values, units)
    return render(
        request, "calculator.html", inputs=inputs, flow_path=values["flow_path"], **context
    )


def _results(service: Service, values: dict[str, Any], units: Units) -> dict[str, Any]:
    scorer = Definitions(service).scorer
    readings = field_readings([Record(None, None, values)], service.settings)
    (prediction,) = scorer.score(readings, {}).predictions()
    if prediction["status"] == "rejected":
        return {"problem": prediction["reason"], "culprit": prediction["rejected_field"]}
    if prediction["status"] == "shut_in":
        return {"problem": "With no gas flowing, the well is shut in.", "culprit": "gas_rate"}
    return _advice_on(WellStudy.unstored(readings, scorer), units) | {"prediction": prediction}


def _advice_on(study: WellStudy, units: Units) -> dict[str, Any]:
    profile = depth_profile(study)
    chart = charts.profile_chart(profile, units) if len(profile.points) > 1 else None
    return {"cures": what_if(study, Change(), units), "profile": profile, "profile_chart": chart}

"""One well from a form. Nothing is stored."""

from typing import Any, NamedTuple

from fastapi import APIRouter, Request, Response

from liqload.service.actions.service import Definitions
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.subject import Subject
from liqload.service.http.parameters import TheService
from liqload.service.ingest.quantities import Amount, field_readings
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.scoring.readings import Record
from liqload.service.web.rendering import render, units_of
from liqload.service.web.well import advice_on

router = APIRouter()
_LABELS = {
    "gas_rate": "Gas rate",
    "wellhead_pressure": "Wellhead pressure, absolute",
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
    """The form says which units it was filled in with, so that switching converts its values."""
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
                    text = (
                        f"{now.value(amount.unit.to_base(amount.value, service.settings.basis)):g}"
                    )
        except InputError:
            context |= {"problem": f"{label} must be a number.", "culprit": name}
        inputs.append(_Input(name, label, now.label if now else "air = 1", text))

    if "typed_in" in form and not context["problem"]:
        scorer = Definitions(service).scorer
        readings = field_readings([Record(None, None, values)], service.settings)
        (prediction,) = scorer.score(readings, {}).predictions()
        if prediction["status"] == "rejected":
            context |= {"problem": prediction["reason"], "culprit": prediction["rejected_field"]}
        elif prediction["status"] == "shut_in":
            context |= {
                "problem": "With no gas flowing, the well is shut in.",
                "culprit": "gas_rate",
            }
        else:
            context |= advice_on(Subject.unstored(readings, scorer), units, Change())
            context["prediction"] = prediction
    return render(
        request, "calculator.html", inputs=inputs, flow_path=values["flow_path"], **context
    )

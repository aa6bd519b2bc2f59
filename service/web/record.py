"""A well's Record tab: its readings, which can be corrected there, its changes and its slumps."""

from datetime import date
from typing import Annotated, Any, Literal

import numpy as np
from fastapi import APIRouter, Form, Request, Response

from liqload.service.http.bodies import ObservationRequest
from liqload.service.http.parameters import Id, TheService, WellName
from liqload.service.ingest.reading.quantities import Amount
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.language.vocabulary import MEASURED, label_of
from liqload.service.scoring.readings import Readings, Record
from liqload.service.store.paging import Window
from liqload.service.use_cases import changes, corrections, observations, predictions, well_studies
from liqload.service.use_cases.service import Service
from liqload.service.web.forms import Back, Typed, typed_units
from liqload.service.web.rendering import render, see, units_of, well_path
from liqload.service.web.well import tab_page
from liqload.service.well_state.replay import StoredReading

router = APIRouter()
_LABELS = {name: label_of(name) for name in MEASURED if name not in ("hours_down", "hours_covered")}


@router.get("/wells/{well:segment}/record")
def record_tab(
    request: Request,
    well: WellName,
    service: TheService,
    cursor: str | None = None,
    until: date | Literal[""] = "",
) -> Response:
    overview = well_studies.overview(service, well)
    slumps = [e for e in overview.study.history.episodes() if e["ending"] != "not_a_slump"]
    return tab_page(
        request,
        "/record",
        overview,
        episodes=slumps[::-1],
        readings=predictions.readings_of(service, well, Window(14, cursor), until or None),
        until=until,
        changes=changes.listing(service, Window(10), units_of(request), well),
    )


@router.post("/readings/{id}")
def decide(
    id: Id,
    decision: Annotated[Literal["withdraw", "restore", "use"], Form()],
    service: TheService,
    back: Back = "/",
) -> Response:
    """Withdraw or restore a reading, or use one that was replaced in place of its correction."""
    if decision == "use":
        old = corrections.reading(service, id)
        corrections.correct(service, _batch(old, old.given))
    else:
        predictions.withdraw(service, id, withdrawn=decision == "withdraw")
    done = {"use": "counts again", "withdraw": "is withdrawn", "restore": "is restored"}
    return see(back, f"The reading {done[decision]}.")


@router.get("/readings/{id}/correct")
def correction_page(request: Request, id: Id, service: TheService) -> Response:
    old, units = corrections.reading(service, id), units_of(request)
    inputs = [(name, label, _unit(name, units)) for name, label in _LABELS.items()]
    return render(request, "correction.html", reading=old, inputs=inputs, typed=_cells(old, units))


@router.post("/readings/{id}/correct")
def correct(id: Id, typed: Typed, service: TheService) -> Response:
    old = corrections.reading(service, id)
    if not (old.is_current and old.stands and old.time):
        raise ConflictError("someone has corrected or withdrawn this reading meanwhile")
    if (values := _values(service, old, typed, typed_units(typed))) != old.given:
        corrections.correct(service, _batch(old, values))
    return see(
        f"{well_path(old.well)}/record?until={old.time:%Y-%m-%d}#readings",
        "The reading is corrected.",
    )


def _cells(reading: StoredReading, units: Units) -> dict[str, str]:
    shown = {name: shown_input(name, units) for name in _LABELS.keys() & reading.given.keys()}
    return {
        n: f"{how.value(reading.given[n]) if how else reading.given[n]:.7g}"
        for n, how in shown.items()
    }


def _unit(name: str, units: Units) -> str:
    return how.label if (how := shown_input(name, units)) else "h"


def _values(
    service: Service, old: StoredReading, typed: dict[str, str], units: Units
) -> dict[str, Any]:
    """Return a reading's values with the form's edits. The others keep their last digit."""
    values, before = dict(old.given), _cells(old, units)
    for name in _LABELS:
        if not (text := typed.get(name, "").strip()):
            values.pop(name, None)
        elif text != before.get(name):
            try:
                amount = Amount.of(name, f"{text} {_unit(name, units)}")
            except InputError:
                raise InputError(f"{name} must be a number", name) from None
            values[name] = amount.in_base(name, service.settings.reference)
    return values


def _batch(old: StoredReading, values: dict[str, Any]) -> Readings:
    """Return a reading with new values, and with those of its flags that are not about them."""
    batch = Readings.of(old.kind, [Record(old.well, old.time, values)])
    edited = {name for name in old.given if values.get(name) != old.given[name]}
    edited |= values.keys() - old.given.keys()
    for flag in old.flags:
        about = flag.partition(":")[2]
        batch.findings.flag(
            flag,
            np.array([about not in edited if about else not edited & {"gas_rate", "hours_on"}]),
        )
    return batch


@router.post("/wells/{well:segment}/observations")
def record_observation(
    well: WellName,
    form: Annotated[ObservationRequest, Form()],
    service: TheService,
) -> Response:
    seen = observations.record(service, well, form.time, form.observed, form.note)
    notice = "The observation is recorded."
    if old := seen.get("replaces"):
        before = "began loading" if old["observed"] == "onset" else old["observed"]
        notice += f" It replaces “{before}”, which counts again if you withdraw the new one."
    return see(f"{well_path(well)}/record#observations", notice)


@router.post("/wells/{well:segment}/observations/{id}/withdraw")
def withdraw_observation(well: WellName, id: Id, service: TheService) -> Response:
    observations.withdraw(service, well, id)
    return see(f"{well_path(well)}/record#observations")

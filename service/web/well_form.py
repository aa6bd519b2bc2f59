"""Convert a well's details to and from the text fields of its form."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from liqload.service.http.bodies import WellBody
from liqload.service.ingest.reading.quantities import Amount
from liqload.service.language import vocabulary
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.language.units import Dimension, ReferenceConditions, Unit
from liqload.service.language.vocabulary import (
    FLUID,
    RESERVOIR,
    SECTION,
    TERMS,
    WELL_NUMBERS,
    label_of,
)
from liqload.service.scoring.wells import Well

Cells = dict[str, str]
OF_THE_WELL = ("field", "route", "first_production")
LABELS = {name: label_of(name) for name in WELL_NUMBERS}
OF_THE_STRING = {
    name: LABELS[name]
    for name, term in WELL_NUMBERS.items()
    if name in SECTION or term.dimension is Dimension.LENGTH
}
OF_THE_FLUIDS = {name: label for name, label in LABELS.items() if name not in OF_THE_STRING}
CHOICES = {name: term.choices for name, term in vocabulary.CHOICES.items()}
_BARE_UNITS = {
    "gas_gravity": "air = 1",
    "water_gravity": "water = 1",
    "condensate_gravity": "°API",
    "co2_fraction": "mole fraction",
    "h2s_fraction": "mole fraction",
}


def unit_of(name: str, units: Units) -> str:
    how = shown_input(name, units)
    return how.label.replace("deg", "°") if how else _BARE_UNITS.get(name, "")


def cells_of(row: Mapping[str, Any], units: Units) -> Cells:
    """Return one section of a completion as the text of form fields, in the reader's units."""
    cells = {name: str(value) for name, value in row.items()}
    for name in row.keys() & WELL_NUMBERS.keys():
        how = shown_input(name, units)
        cells[name] = f"{how.value(row[name]) if how else row[name]:.7g}"
    return cells | {name: TERMS[name].word_for(row[name]) for name in row.keys() & CHOICES.keys()}


def rows_of(well: Well, units: Units) -> list[Cells]:
    """Return a well's sections as the form's fields. A fluid that all share is shown once."""
    rows, shared = [cells_of(row, units) for row in well.rows if row], _shared_fluids(well)
    return rows[:1] + [{k: v for k, v in row.items() if k not in shared} for row in rows[1:]]


def _shared_fluids(well: Well) -> set[str]:
    return {name for name in FLUID | RESERVOIR if len({row.get(name) for row in well.rows}) == 1}


def rows_in(form: Mapping[str, str]) -> dict[str, Cells]:
    """Return the sections of the completions in a submitted form, by their numbers.

    The inputs are named like 0.tubing_id. Rows that are blank or to be removed are left out, as is
    the row that is offered for adding, unless it has been changed.
    """
    rows: dict[str, Cells] = {}
    for key, text in form.items():
        number, _, name = key.partition(".")
        if name and text.strip():
            rows.setdefault(number, {})[name] = text.strip()
    offered = {
        key.removeprefix("offered_"): text
        for key, text in form.items()
        if key.startswith("offered_")
    }
    if rows.get(at := offered.pop("at", "")) == offered:
        del rows[at]
    return {number: row for number, row in rows.items() if "remove" not in row}


def offered_after(last: Cells) -> Cells:
    """Return what prefills a new completion: a workover leaves most of a well as it was."""
    return {name: last[name] for name in (*OF_THE_STRING, *CHOICES) if name in last}


def well_in(
    form: Mapping[str, str], old: Well | None, units: Units, reference: ReferenceConditions
) -> Well:
    """Return the well that a submitted form describes.

    It keeps the `old` well's name, survey and retirement and, to the last digit, each value that
    was not edited.
    """
    rows = rows_in(form)
    try:
        return _well(form, list(rows.values()), old, units, reference)
    except InputError as error:
        # The checks name a field, but not its completion: that is the first with which they fail.
        for count, number in enumerate(rows, 1):
            try:
                _well(form, list(rows.values())[:count], old, units, reference)
            except InputError as same:
                if str(same) == str(error) and f"{number}.{error.field}" in form:
                    error.field = f"{number}.{error.field}"
                    break
        raise error


def _well(
    form: Mapping[str, str],
    rows: list[Cells],
    old: Well | None,
    units: Units,
    reference: ReferenceConditions,
) -> Well:
    given = {name: form.get(name, "").strip() or None for name in OF_THE_WELL}
    if old and rows:  # what was shown once holds wherever nothing else is given
        shown = {
            key.partition(".")[2]: text.strip()
            for key, text in form.items()
            if key.startswith("0.")
        }
        rows = [{n: shown[n] for n in _shared_fluids(old) if shown.get(n)} | row for row in rows]
    name = old.name if old else form.get("name", "")
    try:
        body = WellBody.model_validate(
            given | {"name": name, "completions": [_as_given(row, units) for row in rows]}
        )
    except ValidationError as error:
        first = error.errors()[0]
        field, why = str(first["loc"][-1]), first["msg"].removeprefix("Value error, ")
        raise InputError(f"{LABELS.get(field, field.replace('_', ' '))}: {why}", field) from None
    if old:
        _keep_unedited(body, rows, old, units)
    well = body.well(body.name, reference)
    return replace(well, survey=old.survey, retired=old.retired) if old else well


def _as_given(row: Cells, units: Units) -> dict[str, Any]:
    """Return a completion's fields in the API's form, with a unit on each quantity."""
    given: dict[str, Any] = dict(row)
    for name in row.keys() & WELL_NUMBERS.keys():
        if how := shown_input(name, units):
            given[name] = f"{row[name]} {how.label}"
    return given | {name: TERMS[name].value_of(row[name]) for name in row.keys() & CHOICES.keys()}


def _keep_unedited(body: WellBody, rows: list[Cells], old: Well, units: Units) -> None:
    """Restore every digit of each value that the form showed rounded, and was not edited."""
    exact = {
        (name, text): row[name]
        for row in old.rows
        for name, text in cells_of(row, units).items()
        if name in WELL_NUMBERS
    }
    for completion, row in zip(body.completions, rows, strict=True):
        for name, text in row.items():
            if (name, text) in exact:
                setattr(completion, name, Amount(exact[name, text], Unit(1)))

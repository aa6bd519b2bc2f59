"""A well as the cells of a form, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

from pydantic import ValidationError

from liqload.service.http.bodies import WellBody
from liqload.service.ingest.quantities import Amount
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, shown_input
from liqload.service.language.units import Basis, Unit
from liqload.service.language.vocabulary import WELL_NUMBERS, FlowPath, Lift
from liqload.service.scoring.wells import Well

Cells = dict[str, str]
OF_THE_STRING = {
    "tubing_id": "Tubing ID",
    "tubing_od": "Tubing OD",
    "tubing_weight": "Tubing weight",
    "tubing_depth": "Tubing depth",
    "casing_id": "Casing ID",
    "top_perforation": "Top perforation",
    "lift_gas_depth": "Lift gas depth",
}
OF_THE_FLUIDS = {
    "gas_gravity": "Gas gravity",
    "water_gravity": "Water gravity",
    "condensate_gravity": "Condensate gravity",
    "co2_fraction": "CO₂",
    "h2s_fraction": "H₂S",
    "wellhead_temperature": "Wellhead temperature",
    "bottomhole_temperature": "Bottomhole temperature",
    "usual_pressure": "Usual wellhead pressure",
    "reservoir_pressure": "Reservoir pressure",
    "initial_reservoir_pressure": "Initial reservoir pressure",
}
CHOICES = {"flow_path": get_args(FlowPath), "lift": get_args(Lift), "packer": ("yes", "no")}
LABELS = OF_THE_STRING | OF_THE_FLUIDS
_BARE_UNITS = {
    "gas_gravity": "air = 1",
    "water_gravity": "water = 1",
    "condensate_gravity": "°API",
    "co2_fraction": "mole fraction",
    "h2s_fraction": "mole fraction",
}


def unit_of(name: str, units: Units) -> str:
    how = shown_input(name, units)
    return how.label.replace("deg", "°") if how else _BARE_UNITS[name]


def cells_of(row: Mapping[str, Any], units: Units) -> Cells:
    """Of one section of a completion."""
    cells = {name: str(value) for name, value in row.items()}
    for name in row.keys() & WELL_NUMBERS.keys():
        how = shown_input(name, units)
        cells[name] = f"{how.value(row[name]) if how else row[name]:.7g}"
    return cells | ({"packer": "yes" if row["packer"] else "no"} if "packer" in row else {})


def rows_in(form: Mapping[str, str]) -> list[Cells]:
    """The inputs are named like 0.tubing_id. Rows that are blank or to be removed are left out,
    as is the one that is offered for adding, unless it has been changed.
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
    return [row for row in rows.values() if "remove" not in row]


def offered_after(last: Cells) -> Cells:
    """A workover leaves most of a well as it was."""
    return {name: last[name] for name in (*OF_THE_STRING, *CHOICES) if name in last}


def well_in(form: Mapping[str, str], old: Well | None, units: Units, basis: Basis) -> Well:
    """It keeps the `old` survey and, to the last digit, each value that was not edited."""
    given = {name: form.get(name, "").strip() or None for name in ("field", "first_production")}
    rows = rows_in(form)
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
    well = body.well(body.name, basis)
    return replace(well, survey=old.survey, retired=old.retired) if old else well


def _as_given(row: Cells, units: Units) -> dict[str, Any]:
    given: dict[str, Any] = dict(row)
    for name in row.keys() & WELL_NUMBERS.keys():
        if how := shown_input(name, units):
            given[name] = f"{row[name]} {how.label}"
    return given | ({"packer": row["packer"] == "yes"} if "packer" in row else {})


def _keep_unedited(body: WellBody, rows: list[Cells], old: Well, units: Units) -> None:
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

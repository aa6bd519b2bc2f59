"""The inputs that a prediction keeps: enough to check it, and to score it again."""

from typing import Any

import numpy as np

from liqload.service.presentation import round_all
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.rows import as_list, as_rows
from liqload.service.scoring.wells import Completion, Well
from liqload.service.vocabulary import SECTION

# Enough to lose nothing measured, few enough that a unit conversion leaves no tail of nines.
INPUT_DIGITS = 11


def record_inputs(readings: Readings, resolved: Resolved | None) -> list[dict[str, Any]]:
    columns: dict[str, list[Any]] = {
        name: readings.text[name] for name in ("field", "flow_path") if name in readings.text
    }
    gaps = bool(columns)
    for name in sorted(readings.numbers):
        values = readings.numbers[name]
        gaps |= bool(np.isnan(values).any())
        columns[name] = as_list(round_all(values, INPUT_DIGITS) if resolved else values)
    given = as_rows(columns)
    if gaps:
        given = [{k: v for k, v in row.items() if v is not None} for row in given]
    given = given or [{}] * len(readings)
    if resolved is None:
        return [{"conditions": row} for row in given]
    owners = dict(zip(resolved.completions, resolved.wells, strict=True))
    described = {each: _describe(well, each) if well else None for each, well in owners.items()}
    return [
        {"reading": row, "well": described[completion]}
        for row, completion in zip(given, resolved.completions, strict=True)
    ]


def _describe(well: Well, completion: Completion) -> dict[str, Any]:
    return {
        "flow_path": completion.flow_path,
        **completion.values,
        "sections": completion.sections,
        "survey": well.survey.digest if well.survey else None,
    }


def as_record(prediction: Prediction, **changes: Any) -> Record:
    """The reading behind a prediction. A change to None removes that value."""
    inputs = prediction["inputs"]
    values = (inputs.get("reading") or inputs["conditions"]) | changes
    kept = {name: value for name, value in values.items() if value is not None}
    return Record(prediction["well"], prediction["time"], kept)


def string_of(prediction: Prediction) -> list[Any]:
    """What differs between two predictions if the completion was changed."""
    reading, well = prediction["inputs"].get("reading", {}), prediction["inputs"].get("well") or {}
    return [
        reading.get("flow_path") or well.get("flow_path"),
        well.get("sections"),
        *(reading.get(name) for name in SECTION),
    ]

"""The inputs that a prediction keeps: enough to check it, and to score it again."""

from typing import Any

import numpy as np
import orjson

from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Kind, Readings, Record
from liqload.service.scoring.rows import as_list, as_rows, to_json

# Enough to lose nothing measured, few enough that a unit conversion leaves no tail of nines.
INPUT_DIGITS = 11


def given_json(readings: Readings) -> list[str]:
    """Return each reading's inputs as JSON. The same values always give the same text."""
    columns: dict[str, list[Any]] = {
        n: readings.text[n] for n in ("field", "flow_path", "lift") if n in readings.text
    }
    gaps = bool(columns)
    for name in sorted(readings.numbers):
        values = readings.numbers[name]
        gaps |= bool(np.isnan(values).any())
        columns[name] = as_list(values)
    given = as_rows(columns) or [{}] * len(readings)
    if gaps:
        given = [{name: value for name, value in row.items() if value is not None} for row in given]
    return list(map(to_json, given))


def as_inputs(kind: Kind, given: str, completion: str) -> dict[str, Any]:
    well = {"well": orjson.loads(completion)} if kind == "reading" else {}
    return {kind: orjson.loads(given), **well}


def as_record(prediction: Prediction, **changes: Any) -> Record:
    """Return the reading behind a prediction, with changes. A change to None removes a value."""
    inputs = prediction["inputs"]
    values = (inputs.get("reading") or inputs["conditions"]) | changes
    kept = {name: value for name, value in values.items() if value is not None}
    return Record(prediction["well"], prediction["time"], kept)

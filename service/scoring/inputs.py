"""The inputs that a prediction keeps: enough to check it, and to score it again."""

from typing import Any

import numpy as np

from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.rows import as_list, as_rows, to_json

# Enough to lose nothing measured, few enough that a unit conversion leaves no tail of nines.
INPUT_DIGITS = 11


def given_json(readings: Readings) -> list[str]:
    """Each row's values. The same ones always give the same text, so that it can be compared."""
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


def inputs_json(given: list[str], resolved: Resolved | None) -> list[str]:
    if resolved is None:
        return [f'{{"conditions":{row}}}' for row in given]
    return [
        f'{{"reading":{row},"well":{well.described[completion] if well else "null"}}}'
        for row, well, completion in zip(given, resolved.wells, resolved.completions, strict=True)
    ]


def as_record(prediction: Prediction, **changes: Any) -> Record:
    """The reading behind a prediction. A change to None removes that value."""
    inputs = prediction["inputs"]
    values = (inputs.get("reading") or inputs["conditions"]) | changes
    kept = {name: value for name, value in values.items() if value is not None}
    return Record(prediction["well"], prediction["time"], kept)

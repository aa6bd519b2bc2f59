"""The results for a batch, kept as columns until someone needs them as rows."""

from dataclasses import dataclass
from typing import Any, cast

import orjson
from numpy.typing import NDArray

from liqload.service.scoring.inputs import inputs_json
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Rejection
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.rows import as_json, as_rows, to_json


@dataclass(frozen=True)
class Scored:
    """Columns are named as in a `Prediction`. What does not apply to a row is NaN or None."""

    readings: Readings
    resolved: Resolved | None
    rejections: dict[int, Rejection]
    columns: dict[str, NDArray[Any]]
    methods: dict[str, dict[str, NDArray[Any]]]

    def __len__(self) -> int:
        return len(self.readings)

    def count(self, status: str) -> int:
        return int((self.columns["status"] == status).sum())

    def inputs_json(self) -> list[str]:
        return inputs_json(self.readings, self.resolved)

    def methods_json(self) -> list[str]:
        texts, shut_in = as_json(self.methods), to_json(self._shut_in_methods())
        for index in (self.columns["status"] == "shut_in").nonzero()[0].tolist():
            texts[index] = shut_in
        return texts

    def predictions(self) -> list[Prediction]:
        methods = as_rows({name: as_rows(columns) for name, columns in self.methods.items()})
        inputs = list(map(orjson.loads, self.inputs_json()))
        rows = as_rows({**self.columns, "methods": methods, "inputs": inputs})
        for index, row in enumerate(rows):
            if rejection := self.rejections.get(index):
                rows[index] = {name: row[name] for name in ("row", "well", "time", "status")}
                rows[index]["rejected_field"], rows[index]["reason"] = rejection
            elif row["status"] == "shut_in":
                row["methods"] = self._shut_in_methods()
        return cast(list[Prediction], rows)

    def _shut_in_methods(self) -> dict[str, dict[str, str]]:
        return {name: {"status": "shut_in"} for name in self.methods}

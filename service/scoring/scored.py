"""The results for a batch, kept as columns until someone needs them as rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import orjson

from liqload.service.scoring.inputs import given_json, inputs_json
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Rejection
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.results import MethodColumns, Results
from liqload.service.scoring.rows import as_json, as_rows, to_json

OF_A_REJECTED_ROW = ("row", "well", "time", "status")


@dataclass(frozen=True)
class Scored:
    """The columns mean nothing in a rejected row, beyond where it came from and its status."""

    readings: Readings
    resolved: Resolved | None
    rejections: dict[int, Rejection]
    results: Results
    methods: dict[str, MethodColumns]

    def __len__(self) -> int:
        return len(self.readings)

    def count(self, status: str) -> int:
        return int((self.results.status == status).sum())

    @cached_property
    def given_json(self) -> list[str]:
        return given_json(self.readings)

    def inputs_json(self) -> list[str]:
        return inputs_json(self.given_json, self.resolved)

    def methods_json(self) -> list[str]:
        texts = as_json({name: each.by_name() for name, each in self.methods.items()})
        shut_in = to_json(self._shut_in_methods())
        for index in (self.results.status == "shut_in").nonzero()[0].tolist():
            texts[index] = shut_in
        return texts

    def predictions(self) -> list[Prediction]:
        methods = as_rows({name: as_rows(each.by_name()) for name, each in self.methods.items()})
        inputs = list(map(orjson.loads, self.inputs_json()))
        rows = as_rows({**self.results.by_name(), "methods": methods, "inputs": inputs})
        for index, row in enumerate(rows):
            if rejection := self.rejections.get(index):
                rows[index] = {name: row[name] for name in OF_A_REJECTED_ROW}
                rows[index]["rejected_field"], rows[index]["reason"] = rejection
            elif row["status"] == "shut_in":
                row["methods"] = self._shut_in_methods()
        return cast(list[Prediction], rows)

    def _shut_in_methods(self) -> dict[str, dict[str, str]]:
        return {name: {"status": "shut_in"} for name in self.methods}

"""The results for a batch, kept as columns until someone needs them as rows."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

from liqload.models.well.liquid_column import TubingHeads
from liqload.service.scoring.inputs import as_inputs, given_json
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Rejection
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.results import MethodColumns, Results
from liqload.service.scoring.rows import as_rows, hash_of
from liqload.service.scoring.summary import with_summary

OF_A_REJECTED_ROW = ("row", "well", "time", "status")


@dataclass(frozen=True)
class Scored:
    """A batch's results. Of a rejected row, only the columns `OF_A_REJECTED_ROW` mean anything."""

    readings: Readings
    resolved: Resolved | None
    rejections: dict[int, Rejection]
    results: Results
    methods: dict[str, MethodColumns]
    heads: TubingHeads | None = None

    def __len__(self) -> int:
        return len(self.readings)

    def count(self, status: str) -> int:
        return int((self.results.status == status).sum())

    @property
    def screened_count(self) -> int:
        """Return how many monthly rows no method could judge, but are kept for the screen."""
        return self.count("rejected") - len(self.rejections)

    @cached_property
    def given_json(self) -> list[str]:
        return given_json(self.readings)

    @cached_property
    def given_digests(self) -> list[int]:
        return list(map(hash_of, self.given_json))

    @cached_property
    def completions_json(self) -> list[str]:
        if not self.resolved:
            return ["null"] * len(self)
        pairs = zip(self.resolved.wells, self.resolved.completions, strict=True)
        return [well.described[completion] if well else "null" for well, completion in pairs]

    def predictions(self) -> list[Prediction]:
        methods = as_rows({name: as_rows(each.by_name()) for name, each in self.methods.items()})
        inputs = list(
            map(partial(as_inputs, self.readings.kind), self.given_json, self.completions_json)
        )
        rows = as_rows({**self.results.by_name(), "methods": methods, "inputs": inputs})
        for index, row in enumerate(rows):
            if rejection := self.rejections.get(index):
                rows[index] = {name: row[name] for name in OF_A_REJECTED_ROW}
                rows[index]["rejected_field"], rows[index]["reason"] = rejection
                continue
            if row["status"] == "shut_in":
                row["methods"] = {name: {"status": "shut_in"} for name in self.methods}
            elif row["status"] == "rejected":
                row["methods"] = {}
            rows[index] = with_summary(row)
        return cast(list[Prediction], rows)

"""A stored well's recent readings, to be scored again with today's well data and model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from liqload.models.well.profile import Profile
from liqload.service.language.errors import ConflictError
from liqload.service.scoring.assessment import profile_of
from liqload.service.scoring.inputs import as_record
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells


@dataclass(frozen=True)
class Subject:
    """`history` is flowing field readings only, oldest first, and may be empty.

    `last_reading` is the latest of any kind, shut in or not.
    """

    name: str
    history: list[Prediction]
    scorer: Scorer
    wells: Wells
    last_reading: Prediction | None = None

    @property
    def latest(self) -> Prediction:
        if not self.history:
            raise ConflictError(f"well '{self.name}' has no flowing field reading", "well")
        return self.history[-1]

    def score(self, records: Sequence[Record]) -> list[Prediction]:
        if not records:
            return []
        return self.scorer.score(Readings.of("reading", records), self.wells).predictions()

    def rescore(self, record: Record) -> Prediction:
        (prediction,) = self.score([record])
        if prediction["status"] == "rejected":
            reason = f"well '{self.name}' cannot be scored as it now stands: {prediction['reason']}"
            raise ConflictError(reason, "well")
        return prediction

    def resolve(self) -> Resolved:
        readings = Readings.of("reading", [as_record(self.latest)])
        return Resolved.of(readings, self.wells, self.scorer.settings, readings.findings)

    def profile(self) -> Profile:
        return profile_of(self.resolve(), np.array([0]), self.scorer.settings, self.scorer.steps)

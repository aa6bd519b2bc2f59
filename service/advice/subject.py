"""One well with its history, as every question about it starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Self

import numpy as np
import orjson

from liqload.models.limits import Floats
from liqload.models.well.profile import Profile
from liqload.service.advice.history import History
from liqload.service.following.replay import StoredReading, replay, score_stored
from liqload.service.following.sample import Sample
from liqload.service.following.sifting import Sifted
from liqload.service.following.state import WellState
from liqload.service.language.errors import ConflictError
from liqload.service.language.times import local_day, local_start, now
from liqload.service.scoring.assessment import profile_of
from liqload.service.scoring.inputs import given_json
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells


@dataclass(frozen=True)
class Subject:
    """`counted` are the readings that count, oldest first, as `sifted` has their samples."""

    name: str
    counted: list[StoredReading]
    sifted: Sifted
    scorer: Scorer
    wells: Wells

    @classmethod
    def of(
        cls,
        name: str,
        stored: Sequence[StoredReading],
        scorer: Scorer,
        wells: Wells,
        time: date | None = None,
    ) -> Self:
        """As of `time`; a plain date means that whole day."""
        zone = scorer.settings.zone
        if isinstance(time, datetime):
            stored = [each for each in stored if local_start(each.time or each.as_of, zone) <= time]
        elif time:
            stored = [each for each in stored if local_day(each.time or each.as_of, zone) <= time]
        sifted, by_id = replay([name], stored, scorer, wells).wells[name], {r.id: r for r in stored}
        return cls(name, [by_id[each.reading_id] for each in sifted.counted], sifted, scorer, wells)

    @classmethod
    def unstored(cls, readings: Readings, scorer: Scorer) -> Self:
        """From one reading that describes its own well."""
        given = orjson.loads(given_json(readings)[0])
        flags = [flag for flag, where in readings.findings.flags.items() if where[0]]
        return cls.of(
            "", [StoredReading(0, "", None, now(), None, "reading", given, flags)], scorer, {}
        )

    def predictions(self, chosen: Sequence[StoredReading]) -> list[Prediction]:
        """In the order given, with the well and the model as they are now."""
        by_id = {
            reading.id: prediction | {"created_at": reading.as_of}
            for alike, scored in score_stored(chosen, self.scorer, self.wells)
            for reading, prediction in zip(alike, scored.predictions(), strict=True)
        }
        return [by_id[each.id] for each in chosen]

    def prediction_of(self, sample: Sample | None) -> Prediction | None:
        chosen = [each for each in self.counted if sample and each.id == sample.reading_id]
        return self.predictions(chosen)[0] if chosen else None

    @cached_property
    def state(self) -> WellState:
        return self.sifted.follower(self.scorer.settings.confirm_readings).finish().state

    @cached_property
    def history(self) -> History:
        return History.of(self.name, self.sifted)

    @cached_property
    def flowing(self) -> list[StoredReading]:
        """Field readings only."""
        return [each for each in self.counted if each.given.get("gas_rate")]

    @cached_property
    def latest(self) -> Prediction:
        if not self.flowing:
            raise ConflictError(f"well '{self.name}' has no flowing field reading", "well")
        return self.predictions(self.flowing[-1:])[0]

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

    def resolve(self, records: Sequence[Record]) -> Resolved:
        return self._resolve(Readings.of("reading", records))

    def profile(self, records: Sequence[Record]) -> Profile:
        """For readings that can be scored, on strings with as many sections."""
        rows = np.arange(len(records))
        return profile_of(self.resolve(records), rows, self.scorer.settings, self.scorer.steps)

    def bottomhole_pressures(self, records: Sequence[Record]) -> Floats:
        """Without the rest of a prediction. NaN for a reading that cannot be scored."""
        readings, found = Readings.of("reading", records), np.full(len(records), np.nan)
        resolved, settings = self._resolve(readings), self.scorer.settings
        counts = resolved.geometry.section_count * readings.findings.accepted
        with np.errstate(all="ignore"):
            for count in set(counts.tolist()) - {0}:
                rows = (counts == count).nonzero()[0]
                profile = profile_of(resolved, rows, settings, self.scorer.steps)
                found[rows] = profile.bottomhole_pressure_pa
        return found

    def _resolve(self, readings: Readings) -> Resolved:
        return Resolved.of(readings, self.wells, self.scorer.settings, readings.findings)

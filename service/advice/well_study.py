"""Bring together a well's readings, history and models, for its forecast, profile and cures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Self

import numpy as np
import orjson

from liqload.models.actions.campaign import Action
from liqload.models.warning.model import WarningModel
from liqload.models.well.profile import Profile
from liqload.service.advice.history import History, HistoryDay
from liqload.service.language.economics import Economics
from liqload.service.language.errors import ConflictError
from liqload.service.language.events import ActionFlag
from liqload.service.language.times import now
from liqload.service.scoring.assessment import profile_of
from liqload.service.scoring.inputs import given_json
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.scoring.resolve import Resolved
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.summary import lacking
from liqload.service.scoring.wells import Wells
from liqload.service.well_state.daily_series import ScoredDay, Seen, daily_series
from liqload.service.well_state.next_step import NextStep, Tally, next_step, situation_of
from liqload.service.well_state.replay import StoredReading, replay, score_stored
from liqload.service.well_state.sample import Sample
from liqload.service.well_state.state import WellState
from liqload.service.well_state.warning import warning_fields


@dataclass(frozen=True)
class FleetFacts:
    """The prices, how often each action has worked, and what share each foamer won back."""

    economics: Economics = field(default_factory=Economics)
    tallies: Mapping[str, Tally] = field(default_factory=dict)
    foamer_shares: Sequence[float] = ()


@dataclass(frozen=True)
class WellStudy:
    """A well's daily series and state, with the model and the description that score it.

    suspects: the readings that are set aside as suspect, in order of time, each with the reason.
    readings: by id. It holds at least each day's last reading, and the state's latest ones.
    find_state: returns the well's state, which not every question needs.
    today: the day as of which the well is looked at.
    is_updating: a change to the well has yet to reach its series and state.
    """

    name: str
    series: list[ScoredDay]
    suspects: Mapping[Sample, str]
    readings: Mapping[int, StoredReading]
    find_state: Callable[[], WellState]
    scorer: Scorer
    wells: Wells
    today: date
    actions: Sequence[Action] = ()
    action_flags: Mapping[int, list[ActionFlag]] = field(default_factory=dict)
    warning: WarningModel = field(default_factory=WarningModel.starting)
    fleet: FleetFacts = field(default_factory=FleetFacts)
    is_updating: bool = False

    @classmethod
    def of(
        cls,
        name: str,
        stored: Sequence[StoredReading],
        scorer: Scorer,
        wells: Wells,
        time: date | None = None,
        actions: Sequence[Action] = (),
        seen: Sequence[Seen] = (),
    ) -> Self:
        """Score a well's stored readings afresh up to `time`. A plain date is that whole day."""
        calendar, confirm = scorer.settings.calendar, scorer.settings.confirm_readings
        if isinstance(time, datetime):
            stored = [each for each in stored if calendar.start_of(each.time or each.as_of) <= time]
        elif time:
            stored = [each for each in stored if calendar.day_of(each.time or each.as_of) <= time]
        selection = replay([name], stored, scorer, wells).wells[name]
        by_id = {each.id: each for each in stored}
        return cls(
            name,
            list(daily_series(selection.counted, seen)),
            selection.suspects,
            by_id,
            lambda: selection.updater(confirm, actions, seen).finish().state,
            scorer,
            wells,
            calendar.day_of(time or now()),
            actions,
        )

    @classmethod
    def unstored(cls, readings: Readings, scorer: Scorer) -> Self:
        """Return the study of a single reading that carries its own well data."""
        given = orjson.loads(given_json(readings)[0])
        flags = [flag for flag, where in readings.findings.flags.items() if where[0]]
        return cls.of(
            "", [StoredReading(0, "", None, now(), None, "reading", given, flags)], scorer, {}
        )

    def predictions(self, chosen: Sequence[StoredReading]) -> list[Prediction]:
        """Score stored readings with the present well data and model, in the order given."""
        by_id = {
            reading.id: prediction | {"created_at": reading.as_of}
            for alike, scored in score_stored(chosen, self.scorer, self.wells)
            for reading, prediction in zip(alike, scored.predictions(), strict=True)
        }
        return [by_id[each.id] for each in chosen]

    def prediction_of(self, sample: Sample | None) -> Prediction | None:
        return self.predictions([self.readings[sample.reading_id]])[0] if sample else None

    @cached_property
    def state(self) -> WellState:
        return self.find_state()

    @cached_property
    def next_step(self) -> NextStep | None:
        level = warning_fields(self.warning, self.state.warning_inputs)["warning_level"]
        return next_step(situation_of(self.state), level, self.fleet.tallies)

    @cached_property
    def history(self) -> History:
        return History.of(self.name, self.series, self.suspects)

    @cached_property
    def days(self) -> list[HistoryDay]:
        return self.history.days(self.warning)

    @property
    def last_flowing(self) -> StoredReading | None:
        """Return the latest field reading with a gas rate above zero, if there is one."""
        id_ = self.state.gas_reading_id
        return None if id_ is None else self.readings[id_]

    @cached_property
    def latest(self) -> Prediction:
        """Return the prediction for the last flowing reading, or raise `ConflictError` if none."""
        if not self.last_flowing:
            raise ConflictError(f"well '{self.name}' has no flowing field reading", "well")
        (prediction,) = self.predictions([self.last_flowing])
        if needs := "flags" in prediction and lacking(prediction):
            reason = f"well '{self.name}' is only screened, on its monthly gas: this needs {needs}"
            raise ConflictError(f"{reason}. Edit the well, or add readings with pressures", "well")
        return prediction

    def score(self, records: Sequence[Record]) -> list[Prediction]:
        """Score real or imagined readings of this well, and store nothing."""
        return self.scorer.score(Readings.of("reading", records), self.wells).predictions()

    def rescore(self, record: Record) -> Prediction:
        """Score one reading, or raise `ConflictError` if it is rejected."""
        (prediction,) = self.score([record])
        if prediction["status"] == "rejected":
            reason = f"well '{self.name}' cannot be scored as it now stands: {prediction['reason']}"
            raise ConflictError(reason, "well")
        return prediction

    def resolve(self, records: Sequence[Record]) -> Resolved:
        """Return the readings, with missing inputs filled in from the well and the defaults."""
        readings = Readings.of("reading", records)
        return Resolved.of(readings, self.wells, self.scorer.settings, readings.findings)

    def profile(self, records: Sequence[Record]) -> Profile:
        """Return the flow down the well, for valid readings with equally many sections."""
        rows = np.arange(len(records))
        return profile_of(self.resolve(records), rows, self.scorer.settings, self.scorer.steps)

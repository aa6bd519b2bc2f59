"""A well's state, which is carried from one reading to the next, and its figures for today."""

import math
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from statistics import median_low
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, cast, get_args, get_origin, get_type_hints

from liqload.models.history.day import LOSING, Behaviour, Day, Diagnosis
from liqload.models.history.review import Reviewer
from liqload.models.history.verdict import Verdict
from liqload.models.warning.inputs import Inputs
from liqload.models.well.liquid_column import NoColumn
from liqload.service.language.vocabulary import Lift
from liqload.service.well_state.daily_series import DailySeries, ScoredDay, is_in_series
from liqload.service.well_state.evidence import Evidence, verdict_fields
from liqload.service.well_state.sample import Sample
from liqload.service.well_state.status_track import DORMANT_DAYS, StatusTrack

# Tiers of the fleet list. In those with a warning, wells go by its chance; in the others, by log₂
# of a gas rate.
_FALLEN, _CHRONIC, _CHRONIC_UNMEASURED, _BELOW_DECLINE = 200, 150, 100, 60
_WARNED, _WATCH, _UNWARNED, _QUIET, _LEFT = 40, 0, -50, -100, -200
_RECENT_DAYS = 30
# The state on which alerts of lost gas depend. "other" is neither losing gas to liquid nor
# back to normal.
LossState = Literal["none", "chronic", "losing_gas", "down", "other"]
_LOSS_STATES: dict[Diagnosis, LossState] = {
    "normal": "none",
    "loading": "losing_gas",
    "down": "down",
}
_WORST_LAST: tuple[LossState, ...] = ("none", "other", "chronic", "losing_gas", "down")
# A chronic well often dips and recovers, and each new fall is an alert.
_DAYS_TO_BE_BETTER, _DAYS_TO_BE_CHRONIC = 2, 7


class Present(NamedTuple):
    """A well's diagnosis and figures on its latest day, as `WellState.present` works them out.

    Each field is also a column of `well_status` and of the fleet list's exports, and a field of
    the API's `FleetEntry`, of the MQTT state and of a well's events. All of them follow from here.

    A new figure goes last, and needs a migration. It is a float, int, bool, str, Literal or date,
    perhaps with None. Its name ends in its SI unit, and its default is for a well with no history.
    """

    diagnosis: Diagnosis = "unknown"
    diagnosis_reason: str = ""
    evidence: list[Evidence] = []  # noqa: RUF012 (it is never changed in place)
    behaviour: Behaviour = "unknown"
    reason: str = ""
    losing_since: date | None = None
    daily_gas_rate_sm3_d: float | None = None
    casing_rising: bool = False
    expected_rate_sm3_d: float | None = None
    lost_rate_sm3_d: float = 0.0
    lost_gas_30d_sm3: float = 0.0
    own_critical_rate_sm3_d: float | None = None
    lift: Lift | None = None
    gas_made_sm3_d: float | None = None
    gas_expected_sm3_d: float | None = None
    expected_hours_on: float | None = None
    expected_rate_low_sm3_d: float | None = None
    expected_rate_high_sm3_d: float | None = None
    loading_is_chronic: bool = False
    liquid_column_m: float | None = None
    liquid_column_reason: NoColumn | None = None
    screened: bool = False


class Figure(NamedTuple):
    """A field of `Present`, described for the tables and schemas that are built from it.

    `annotation` is its declared type, and `kind` is the plain class of its values, such as `str`.
    """

    annotation: Any
    kind: type
    is_optional: bool
    default: Any


def _figure(annotation: Any, default: Any) -> Figure:
    choices = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    [declared] = (each for each in choices if each is not NoneType)
    kind = str if get_origin(declared) is Literal else get_origin(declared) or declared
    return Figure(annotation, kind, NoneType in choices, default)


FIGURES = {
    name: _figure(annotation, Present._field_defaults[name])
    for name, annotation in get_type_hints(Present).items()
}


@dataclass
class WellState:
    """Everything that has been worked out about a well from its readings so far.

    `gas_reading_id` is the latest field reading with gas; `latest_flowing` may be flow conditions.
    `has_moved` says that its readings have named more than one field. `verdict` is the review of
    the last day that was closed. `recent` are the numbers and gas rates of the last days that have
    readings.

    Alerts depend on `is_slumping` and `loss_state`. Those wait for a day of hourly readings to be
    whole, so that an alert cannot flap.
    """

    latest: Sample | None = None
    latest_flowing: Sample | None = None
    gas_reading_id: int | None = None
    has_moved: bool = False
    status: StatusTrack = field(default_factory=StatusTrack)
    series: DailySeries = field(default_factory=DailySeries)
    reviewer: Reviewer = field(default_factory=Reviewer)
    verdict: Verdict | None = None
    unreviewed: list[Day] = field(default_factory=list)
    is_slumping: bool = False
    loss_state: LossState = "none"
    better_days: int = 0
    recent: list[tuple[int, float]] = field(default_factory=list)

    def advance(self, sample: Sample, confirm: int) -> ScoredDay | None:
        """Take the next reading. If it starts a new day, return the last, which awaits `review`."""
        if is_in_series(sample) and self.series.passes_over(sample):
            return None
        if self.latest and self.latest.field != sample.field:
            self.has_moved = True
        self.latest = sample
        if sample.gas_rate:
            self.gas_reading_id = sample.reading_id
        if sample.severity is not None:
            self.latest_flowing = sample
        self.status.advance(sample, confirm)
        if closed := self.series.add(sample) if is_in_series(sample) else None:
            self.unreviewed.append(closed.day)
        return closed

    def close(self) -> ScoredDay | None:
        """Diagnose and return the latest day, even if incomplete. No reading can follow."""
        if closed := self.series.close() if self.series.samples else None:
            self.unreviewed.append(closed.day)
        self.review()
        return closed

    def review(self) -> None:
        """Diagnose the days that have been finished. Many at once are far quicker than singly."""
        verdicts, self.unreviewed = self.reviewer.take(self.unreviewed), []
        for verdict in verdicts:
            self.verdict = verdict
            self.recent.append((verdict.day.number, verdict.day.rate))
            if verdict.day.is_whole:
                self.is_slumping = verdict.signs.slumping
                self._update_loss_state(verdict)
        del self.recent[:-_RECENT_DAYS]

    def _update_loss_state(self, verdict: Verdict) -> None:
        """Update the state behind the alerts: at once if the day is worse, and later if better.

        The state "other" is left at once. An unknown diagnosis changes nothing, and nor does
        closing a well in which liquid stands.
        """
        new = "chronic" if verdict.rule.is_chronic else _LOSS_STATES.get(verdict.diagnosis, "other")
        is_paused = new == "other" and self.loss_state == "chronic" and verdict.signs.stopped
        if verdict.diagnosis == "unknown" or is_paused:
            return
        is_better = _WORST_LAST.index(new) < _WORST_LAST.index(self.loss_state)
        self.better_days = self.better_days + verdict.day.days if is_better else 0
        is_easing = (self.loss_state, new) == ("losing_gas", "chronic")
        needed = _DAYS_TO_BE_CHRONIC if is_easing else _DAYS_TO_BE_BETTER
        if not is_better or self.better_days >= needed or self.loss_state == "other":
            self.loss_state, self.better_days = new, 0

    @property
    def days_in_state(self) -> int:
        return self.latest.day - self.status.period.day if self.latest else 0

    @property
    def usual_gap_days(self) -> float:
        """Return the median number of days between the recent days that have readings."""
        gaps = [after[0] - before[0] for before, after in pairwise(self.recent)]
        return max(median_low(gaps) if gaps else 0, self._screened_days)

    @property
    def heard_at(self) -> float | None:
        """Return the Unix time that the well's readings reach, which for a month is its end."""
        if not (self.latest and self.latest.is_dated):
            return None
        is_at_start = date.fromordinal(self.latest.day).day == 1
        return self.latest.moment + is_at_start * self._screened_days * 86_400

    @property
    def _screened_days(self) -> int:
        return self.verdict.day.days if self.verdict and self.verdict.signs.screened else 0

    @property
    def slump_start(self) -> date | None:
        slump = self.verdict and self.verdict.signs.slumping and self.verdict.slump
        return date.fromordinal(slump.start) if slump else None

    @property
    def is_dormant(self) -> bool:
        """Return whether the well has been shut in for too long to be just building pressure."""
        return self.status.current == "shut_in" and self.days_in_state >= DORMANT_DAYS

    @property
    def lift(self) -> Lift | None:
        return cast("Lift | None", self.latest.lift) if self.latest else None

    @property
    def present(self) -> Present:
        if not (self.latest and self.verdict and is_in_series(self.latest)):
            reason = "its latest reading has no time, or no gas rate"
            bare = Present("unknown", f"{reason.capitalize()}.", [], "unknown", reason)
            if self.status.current == "shut_in":
                bare = Present("shut_in", "It makes no gas.", [], "shut_in", "no gas")
            if latest := self.latest:
                column = (
                    None if latest.no_column or latest.column is None else max(latest.column, 0)
                )
                bare = bare._replace(liquid_column_m=column, liquid_column_reason=latest.no_column)
            return bare._replace(
                lift=self.lift, gas_made_sm3_d=self.latest and self.latest.gas_rate
            )
        verdict, day = self.verdict, self.verdict.day
        since = self.reviewer.losing_since if verdict.is_losing else None
        return Present(
            **verdict_fields(verdict),
            losing_since=date.fromordinal(since) if since else None,
            daily_gas_rate_sm3_d=day.rate,
            lost_gas_30d_sm3=self.reviewer.lost_lately(day.number),
            own_critical_rate_sm3_d=(
                day.rate_needed(verdict.own.median) if day.rate and not day.is_unscored else None
            ),
            lift=self.lift,
        )

    @property
    def warning_inputs(self) -> Inputs | None:
        """Return the early warning's inputs, or None unless it is flowing and not losing gas."""
        is_judged = self.latest and is_in_series(self.latest)
        return self.verdict.warning_inputs if self.verdict and is_judged else None

    def priority(self, present: Present) -> float:
        """Return the rank in the fleet list, highest first, of a well with no early warning."""
        flowing = self.latest_flowing
        if present.diagnosis in LOSING:
            if present.loading_is_chronic and present.gas_expected_sm3_d is None:
                return _CHRONIC_UNMEASURED + _log2(1 + (present.gas_made_sm3_d or 0))
            tier = _CHRONIC if present.loading_is_chronic else _FALLEN
            return tier + _log2(1 + present.lost_rate_sm3_d)
        if present.screened and present.diagnosis == "underperforming":
            shortfall = (present.gas_expected_sm3_d or 0) - (present.gas_made_sm3_d or 0)
            return _BELOW_DECLINE + _log2(1 + shortfall)
        if self.status.current == "rejected":  # as if it had no chance of being loaded
            return _QUIET + _log2(0)
        if self.is_dormant or flowing is None:
            return _LEFT - math.log2(1 + self.days_in_state)
        tier = _WATCH if flowing.severity and not flowing.is_helped else _QUIET
        return tier + _log2((flowing.gas_rate or 1) * (flowing.probability or 0))


def priority_by_chance(probability: float, is_low: bool) -> float:
    """Return the score that ranks a well in the fleet list, from its chance of loading."""
    return (_UNWARNED if is_low else _WARNED) + probability


def _log2(rate: float) -> float:
    return round(math.log2(max(rate, 1e-12)), 9)

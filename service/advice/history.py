"""Build a well's history, day by day and slump by slump, from any source of readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache, partial
from itertools import takewhile
from typing import Self, cast, get_type_hints

from typing_extensions import TypedDict

from liqload.models.history.day import Behaviour, Day, Diagnosis
from liqload.models.history.finding import Ending, Slump
from liqload.models.history.review import review
from liqload.models.history.verdict import Verdict
from liqload.models.warning.model import WarningModel
from liqload.models.warning.watch import Watch
from liqload.models.well.liquid_column import NoColumn
from liqload.service.scoring.prediction import Status
from liqload.service.well_state.daily_series import ScoredDay
from liqload.service.well_state.evidence import Evidence, verdict_fields
from liqload.service.well_state.sample import LOADED, Sample
from liqload.service.well_state.warning import WarningFields, warning_fields

_as_date = lru_cache(maxsize=1 << 16)(date.fromordinal)


class HistoryDay(WarningFields):
    """A well's diagnosis and rates for one day, as they were known on the morning after.

    The gas rate and the expected rate, with its 80% range, are while flowing. The expected rate is
    what the well could keep up, clear, at that day's pressure. Gas made, gas expected and the lost
    rate are for each calendar day of the `days_covered`, and gas expected assumes
    `expected_hours_on`. The lost rate is zero unless the diagnosis is `loading` or `down`. It is
    zero too where nothing is expected, because the loss is not known. `reason` is the behaviour's.

    `status` and `critical_rate` are the deciding method's. The own critical rate comes with the 90%
    interval for the well's next slump. Until it has slumped, that rate is only an upper bound.

    A row is `screened` if it covers a month or more, and is judged against the well's own decline.
    If it lacks a bore or a pressure, no method can judge it, and its `status` is `rejected`.
    """

    well: str | None
    time: date
    diagnosis: Diagnosis
    diagnosis_reason: str
    evidence: list[Evidence]
    status: Status
    behaviour: Behaviour
    casing_rising: bool
    gas_rate_sm3_d: float
    expected_rate_sm3_d: float | None
    lost_rate_sm3_d: float
    critical_rate_sm3_d: float | None
    own_critical_rate_sm3_d: float | None
    own_critical_rate_low_sm3_d: float | None
    own_critical_rate_high_sm3_d: float | None
    own_critical_is_bound: bool
    days_covered: int
    reason: str
    loading_is_chronic: bool
    liquid_column_m: float | None
    liquid_column_reason: NoColumn | None
    expected_rate_low_sm3_d: float | None
    expected_rate_high_sm3_d: float | None
    gas_made_sm3_d: float | None
    gas_expected_sm3_d: float | None
    expected_hours_on: float | None
    screened: bool


class Episode(TypedDict):
    """A single slump in a well's gas rate, from its first day to its last.

    `end` and `ending` are null while it lasts.

    `critical_rate` is the classifier's at the onset. A slump `teaches` the well's own critical
    rate once it has lasted three days.
    """

    well: str | None
    start: date
    seen_on: date
    end: date | None
    days: int
    onset_rate_sm3_d: float
    critical_rate_sm3_d: float
    lowest_rate_sm3_d: float
    lost_gas_sm3: float
    ending: Ending | None
    teaches: bool


@dataclass(frozen=True)
class History:
    """A well's daily series, with the diagnosis of each day and the slumps that were found.

    `watch` holds the weekly examples that the early warning learns from. `suspects` are the
    readings that were left out of the series, with the reasons.
    """

    well: str | None
    series: list[ScoredDay]
    verdicts: list[Verdict]
    slumps: list[Slump]
    watch: Watch
    suspects: Mapping[Sample, str]

    @classmethod
    def of(cls, well: str | None, series: list[ScoredDay], suspects: Mapping[Sample, str]) -> Self:
        return cls(well, series, *review(each.day for each in series), suspects)

    def days(self, model: WarningModel) -> list[HistoryDay]:
        """Return a row for each day. One whose only reading is suspect is "unknown"."""
        rows = list(map(partial(self._row, model), self.series, self.verdicts))
        if not self.suspects:
            return rows
        suspects = [self._suspect_row(model, each) for each in self.suspects if each.is_dated]
        by_day = {each["time"]: each for each in (*suspects, *rows)}
        return [by_day[day] for day in sorted(by_day)]

    def _row(self, model: WarningModel, scored: ScoredDay, verdict: Verdict) -> HistoryDay:
        day, own = verdict.day, verdict.own
        row = {
            "well": self.well,
            "time": _as_date(day.number),
            **verdict_fields(verdict),
            **warning_fields(model, verdict.warning_inputs),
            "status": _status(scored.severity, day.rate),
            "gas_rate_sm3_d": day.rate,
            "critical_rate_sm3_d": scored.critical_rate,
            "own_critical_rate_sm3_d": _own_rate(day, own.median),
            "own_critical_rate_low_sm3_d": _own_rate(day, own.low),
            "own_critical_rate_high_sm3_d": _own_rate(day, own.high),
            "own_critical_is_bound": not verdict.has_slumped,
            "days_covered": day.days,
        }
        return cast(HistoryDay, row)

    def _suspect_row(self, model: WarningModel, sample: Sample) -> HistoryDay:
        doubt = self.suspects[sample]
        row = dict.fromkeys(get_type_hints(HistoryDay)) | {
            "well": self.well,
            "time": _as_date(sample.day),
            "diagnosis": "unknown",
            "diagnosis_reason": f"Its reading is suspect: {doubt}.",
            "loading_is_chronic": False,
            "evidence": [],
            **warning_fields(model, None),
            "status": _status(sample.severity, sample.gas_rate),
            "behaviour": "unknown",
            "reason": f"suspect: {doubt}",
            "casing_rising": False,
            "gas_rate_sm3_d": sample.gas_rate or 0,
            "lost_rate_sm3_d": 0.0,
            "critical_rate_sm3_d": sample.critical_rate,
            "own_critical_is_bound": True,
            "days_covered": 1,
            "screened": False,
        }
        return cast(HistoryDay, row)

    @cached_property
    def on_this_completion(self) -> list[Verdict]:
        """Return every day since the completion changed, or since the last unscored month."""
        latest = self.verdicts[-1].day.completion if self.verdicts else 0
        same = takewhile(
            lambda e: e.day.completion == latest and not e.day.is_unscored, self.verdicts[::-1]
        )
        return list(same)[::-1]

    @cached_property
    def good_days(self) -> list[Day]:
        """Return this completion's days of healthy flow, less those that began a slump."""
        slumps = [each for each in self.slumps if each.ending != "not_a_slump"]
        slumped = {number for each in slumps for number in range(each.start, each.last + 1)}
        good = [each.day for each in self.on_this_completion if each.is_good]
        return [day for day in good if day.number not in slumped]

    def episodes(self) -> list[Episode]:
        """Return a row for each slump, oldest first, even those that ended as "not_a_slump"."""
        return [
            Episode(
                well=self.well,
                start=_as_date(slump.start),
                seen_on=_as_date(slump.seen),
                end=_as_date(slump.last) if slump.ending else None,
                days=slump.last - slump.start + 1,
                onset_rate_sm3_d=slump.onset_rate,
                critical_rate_sm3_d=max(slump.critical_rate - slump.lift_gas, 0),
                lowest_rate_sm3_d=slump.lowest_rate,
                lost_gas_sm3=slump.lost_gas,
                ending=slump.ending,
                teaches=slump.teaches,
            )
            for slump in self.slumps
        ]


def _status(severity: int | None, rate: float | None) -> Status:
    if severity is None:
        return "rejected" if rate else "shut_in"
    return "loaded" if severity == LOADED else "unloaded" if rate else "shut_in"


def _own_rate(day: Day, factor: float) -> float | None:
    return day.rate_needed(factor) if day.critical_rate else None

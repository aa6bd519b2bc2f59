"""Work out a well's diagnosis, behaviour and own critical rate on each day of its history."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from liqload.models.history.behaviour import LONGEST_GAP_DAYS, Slump, Tracker
from liqload.models.history.day import LOSING, Call, Day
from liqload.models.history.diagnosis import Diagnoser
from liqload.models.history.finding import Context, Finding
from liqload.models.history.frozen import RepeatCounter
from liqload.models.history.own_critical import Factor, OwnCritical
from liqload.models.treatment.record import TreatmentRecord
from liqload.models.warning.inputs import Inputs
from liqload.models.warning.watch import Watch

LOSS_DAYS, LOSS_MONTHS = 30, 24
# A shorter dip is too often a part day to measure the well's critical rate.
_DAYS_TO_TEACH = 3
# Operators often copy one value forward for a few days.
_STUCK_GAUGE_DAYS = 7


class DayReview(NamedTuple):
    """The results for one day of a well: its behaviour, diagnosis and own critical rate.

    `own` multiplies the day's critical rate. It is only an upper bound unless `has_slumped`.
    `slump` is the one that was still open that night. `warning_inputs` are there if the well
    is flowing and not losing gas.
    """

    day: Day
    call: Call
    finding: Finding
    own: Factor
    has_slumped: bool
    slump: Slump | None
    warning_inputs: Inputs | None = None
    usual_hours: float = 24

    @property
    def expected_gas(self) -> float | None:
        """Return the volume of gas expected in the calendar day, in the well's usual hours on, or
        None if unknown. On a day with a loss it is the gas made plus the gas lost. This differs
        from `finding.expected_rate`, which is the rate while flowing.
        """
        rate, lost = self.finding.expected_rate, self.finding.lost_rate
        if lost:  # a well that is on for longer than usual is expected to make more
            return self.day.gas + lost
        return rate and rate * min(self.usual_hours / 24, 1)


@dataclass
class Reviewer:
    """A reviewer that takes a well's days in order and keeps all that the next day's review needs.

    `losses` are the day numbers and lost gas of the last month, and `losing_since` is the first
    day of the present run of `loading` or `down` days.
    """

    tracker: Tracker = field(default_factory=Tracker)
    diagnoser: Diagnoser = field(default_factory=Diagnoser)
    own: OwnCritical = field(default_factory=OwnCritical)
    readings: RepeatCounter = field(default_factory=RepeatCounter)
    gas_meter: RepeatCounter = field(default_factory=RepeatCounter)
    casing_gauge: RepeatCounter = field(default_factory=RepeatCounter)
    watch: Watch = field(default_factory=Watch)
    treatments: TreatmentRecord = field(default_factory=TreatmentRecord)
    losses: list[tuple[int, float]] = field(default_factory=list)
    losing_since: int | None = None
    monthly_losses: dict[str, float] = field(default_factory=dict)

    def take(self, day: Day) -> DayReview:
        """Review a well's next day, and return its behaviour, diagnosis, own critical rate and
        early warning inputs. Also update the well's totals of lost gas and its treatment results.
        """
        previous, open_slump = self.tracker.previous or day, self.tracker.slump
        if day.completion != previous.completion:
            self.diagnoser = Diagnoser(back_pressure=self.diagnoser.back_pressure)
            self.own, self.watch.completed_on = OwnCritical(), day.number
        is_frozen = bool(day.rate) and self._is_frozen(day)
        call, slump = self.tracker.judge(day, is_frozen), self.tracker.slump
        is_part_day, is_cycling = self.tracker.is_part_day(day), self.tracker.is_cycling
        slump_days = day.number - slump.start + 1 if slump else 0
        is_too_long = day.days > LONGEST_GAP_DAYS
        context = Context(is_part_day, is_cycling, slump_days, is_frozen, is_too_long)
        days_passed = day.number - previous.number
        finding = self.diagnoser.diagnose(self._without_stuck_gauge(day), days_passed, context)
        if open_slump and open_slump.ending == "not_a_slump" and open_slump.teaches:
            open_slump.teaches = False
            self.own.take_back(day, open_slump.start)
        self._learn_critical_rate(day, call, finding)
        self._count_losses(day, finding)
        own, has_slumped, diagnoser = self.own.factor(day), bool(self.own.slumps), self.diagnoser
        trend = diagnoser.trend.reference
        self.treatments.take(day, finding, trend.decline if trend else 0.0)
        is_intermittent = diagnoser.is_intermittent(day, context)
        inputs = self.watch.take(
            day, diagnoser.flowed, finding, diagnoser.recent, own.median, is_intermittent
        )
        return DayReview(
            day, call, finding, own, has_slumped, slump, inputs, trend.hours if trend else 24
        )

    def lost_lately(self, today: int) -> float:
        """Return the gas lost in the last 30 days."""
        return sum(lost for day, lost in self.losses if day > today - LOSS_DAYS)

    def _is_frozen(self, day: Day) -> bool:
        """Record a day's readings, and return whether they are all frozen at earlier values, or the
        gas meter is stuck.
        """
        values = day.rate, day.pressure, day.casing_pressure, day.water
        is_meter_stuck = self.gas_meter.is_frozen((day.rate,), _STUCK_GAUGE_DAYS)
        return self.readings.is_frozen(values) or is_meter_stuck

    def _without_stuck_gauge(self, day: Day) -> Day:
        casing = day.casing_pressure if day.rate else None
        is_stuck = casing and self.casing_gauge.is_frozen((casing,), _STUCK_GAUGE_DAYS)
        return day._replace(casing_pressure=None) if is_stuck else day

    def _learn_critical_rate(self, day: Day, call: Call, finding: Finding) -> None:
        """Update the estimate of the well's own critical rate with one day: a confirmed loading
        slump measures that rate, and steady flow counts toward an upper bound on it.
        """
        slump, is_losing = self.tracker.slump, finding.diagnosis in LOSING
        if is_losing or call.behaviour in ("slumping", "cycling"):
            self.own.interrupt()
        elif call.behaviour == "steady":
            self.own.steady(day)
        if not (slump and call.behaviour == "slumping") or slump.teaches:
            return
        has_lasted = day.number - slump.seen + 1 >= _DAYS_TO_TEACH
        if has_lasted and is_losing and slump.is_near_critical:
            slump.teaches = True
            self.own.slumped(day, slump.start, slump.onset_ratio)

    def _count_losses(self, day: Day, finding: Finding) -> None:
        """Add a loading or down day's lost gas to the 30-day and monthly totals, and track the day
        on which the present run of losses began.
        """
        if finding.diagnosis in LOSING:
            self.losing_since = day.number if self.losing_since is None else self.losing_since
            self.losses = [each for each in self.losses if each[0] > day.number - LOSS_DAYS]
            self.losses.append((day.number, finding.lost_rate * min(day.days, LOSS_DAYS)))
            month, months = date.fromordinal(day.number).isoformat()[:7], self.monthly_losses
            months[month] = round(months.get(month, 0) + self.losses[-1][1], 3)
            if len(months) > LOSS_MONTHS:
                del months[min(months)]
        elif finding.diagnosis != "unknown" or not self.diagnoser.is_loading:
            self.losing_since = None


class Review(NamedTuple):
    """The review of a well's whole history: each day's results, its slumps and warning examples."""

    verdicts: list[DayReview]
    slumps: list[Slump]
    watch: Watch


def review(days: Iterable[Day]) -> Review:
    """Diagnose each day of a well's history in order, and return the daily results, the well's
    slumps and its training examples for the early warning.

    Each slump is as it was known on the last day.
    """
    reviewer = Reviewer()
    verdicts = list(map(reviewer.take, days))
    slumps = {each.slump.start: each.slump for each in verdicts if each.slump}
    return Review(verdicts, list(slumps.values()), reviewer.watch)

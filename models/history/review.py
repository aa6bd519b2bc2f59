"""Review a well's days in order: the diagnosis, slumps, own critical rate and totals of loss."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from liqload.models.actions.record import ActionHistory
from liqload.models.compiled import layout
from liqload.models.history.daily import Memory, take_days
from liqload.models.history.day import Day
from liqload.models.history.finding import Figures, Signs, Slump
from liqload.models.history.monthly import MonthlyScreen
from liqload.models.history.own_critical import OwnCritical
from liqload.models.history.rates import clear_tubing
from liqload.models.history.thresholds import Thresholds
from liqload.models.history.verdict import Verdict
from liqload.models.warning.watch import Watch
from liqload.models.well.fitted import FittedWell
from liqload.models.well.model import Priors

LOSS_DAYS, LOSS_MONTHS = 30, 24
THRESHOLDS, PRIORS = Thresholds(), Priors()


@dataclass
class Reviewer:
    """A reviewer that takes a well's days in order and keeps all that the next day's review needs.

    memory: the `Memory` of the compiled daily work.
    flowed: the last day with gas.
    slump: the latest one, as it stood on the last day.
    losses: the day numbers and lost gas of the last month.
    losing_since: the first day of the present run of `loading` or `down` days.
    """

    # How `memory` is written when a reviewer is saved as JSON.
    __pydantic_config__ = {"ser_json_bytes": "base64", "val_json_bytes": "base64"}  # noqa: RUF012

    memory: bytes = b""
    flowed: Day | None = None
    slump: Slump | None = None
    own: OwnCritical = field(default_factory=OwnCritical)
    watch: Watch = field(default_factory=Watch)
    screen: MonthlyScreen = field(default_factory=MonthlyScreen)
    actions: ActionHistory = field(default_factory=ActionHistory)
    losses: list[tuple[int, float]] = field(default_factory=list)
    losing_since: int | None = None
    monthly_losses: dict[str, float] = field(default_factory=dict)

    def take(self, days: Sequence[Day]) -> list[Verdict]:
        """Review a well's next days, and update its totals and the results of its actions."""
        verdicts = self.judge(days)
        for verdict in verdicts:
            self._count_losses(verdict)
            self.actions.take(verdict)
        return verdicts

    def judge(
        self, days: Sequence[Day], limits: Thresholds = THRESHOLDS, priors: Priors = PRIORS
    ) -> list[Verdict]:
        """Return the verdict on each of a well's next days."""
        daily = iter(self._judge_daily([e for e in days if not e.is_unscored], limits, priors))
        return [
            self.screen.take(day, None if day.is_unscored else next(daily), limits)
            if day.is_monthly
            else next(daily)
            for day in days
        ]

    def _judge_daily(
        self, days: Sequence[Day], limits: Thresholds, priors: Priors
    ) -> list[Verdict]:
        if not days:
            return []
        memory = self._unpacked()
        found = take_days(memory, days, limits, priors)
        self.memory = memory.tobytes()
        columns = (found[name].tolist() for name in ("signs", "figures", "slump"))
        return [
            self._verdict(day, Signs(*signs), Figures(*figures), slump)
            for day, signs, figures, slump in zip(days, *columns, strict=True)
        ]

    def lost_lately(self, today: int) -> float:
        """Return the gas lost in the last 30 days."""
        return sum(lost for day, lost in self.losses if day > today - LOSS_DAYS)

    def _unpacked(self) -> np.ndarray:
        if not self.memory:
            return np.zeros(1, layout(Memory))
        return np.frombuffer(bytearray(self.memory), layout(Memory))

    def _verdict(self, day: Day, signs: Signs, figures: Figures, slump: Sequence[Any]) -> Verdict:
        if self.flowed and day.rate and day.completion != self.flowed.completion:
            self.own, self.watch.completed_on = OwnCritical(), day.number
        if day.rate:
            self.flowed = day
        verdict = Verdict(day, signs, figures)
        if signs.slumping or (self.slump and not self.slump.ending):
            self._follow_slump(self.flowed or day, Slump(*slump))
            verdict.slump = self.slump
        if verdict.is_losing or signs.slumping or signs.cycling:
            self.own.interrupt()
        elif verdict.behaviour == "steady":
            self.own.steady(day)
        verdict.own, verdict.has_slumped = self.own.factor(day), bool(self.own.slumps)
        verdict.warning_inputs = self.watch.take(verdict, self.flowed)
        return verdict

    def _follow_slump(self, day: Day, slump: Slump) -> None:
        """Learn the well's own critical rate from a slump, or unlearn it if that was no slump."""
        had_taught = self.slump and self.slump.teaches and self.slump.start == slump.start
        if slump.teaches and not had_taught:
            self.own.slumped(day, slump.start, slump.onset_ratio)
        elif had_taught and not slump.teaches:
            self.own.take_back(day, slump.start)
        self.slump = slump

    def _count_losses(self, verdict: Verdict) -> None:
        day = verdict.day
        if verdict.signs.screened:  # the row before it may be dated only 28 days ago
            self.losses = []
        if verdict.is_losing:
            self.losing_since = day.number if self.losing_since is None else self.losing_since
            self.losses = [each for each in self.losses if each[0] > day.number - LOSS_DAYS]
            self.losses.append((day.number, verdict.lost_rate * min(day.days, LOSS_DAYS)))
            month, months = date.fromordinal(day.number).isoformat()[:7], self.monthly_losses
            months[month] = round(months.get(month, 0) + verdict.lost_rate * day.days, 3)
            if len(months) > LOSS_MONTHS:
                del months[min(months)]
        elif verdict.diagnosis != "unknown" or not verdict.signs.had_fallen:
            self.losing_since = None


class Review(NamedTuple):
    """The review of a well's whole history. Each slump is as it was known on the last day."""

    verdicts: list[Verdict]
    slumps: list[Slump]
    watch: Watch


def review(days: Iterable[Day], limits: Thresholds = THRESHOLDS, priors: Priors = PRIORS) -> Review:
    """Diagnose each day of a well's history, from that day and earlier ones."""
    reviewer = Reviewer()
    verdicts = reviewer.judge(list(days), limits, priors)
    slumps = {each.slump.start: each.slump for each in verdicts if each.slump}
    return Review(verdicts, list(slumps.values()), reviewer.watch)


def fitted_well(days: Sequence[Day]) -> FittedWell | None:
    """Return the model of a well after these days, or None if it has not flowed."""
    memories = np.zeros(1, layout(Memory))
    take_days(memories, days, THRESHOLDS, PRIORS)
    memory = memories[0]
    if not memory.model.scale:
        return None
    clear, rates = clear_tubing(memory.rates, memory.model, memory.found), memory.rates
    rise = rates.flowing_pressure - rates.pressures[0]
    return FittedWell(
        memory.model, clear._replace(pressure=clear.pressure + rise), rates.flowing_pressure
    )

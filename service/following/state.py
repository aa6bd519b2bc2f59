"""All that is concluded about a well, carried from one reading to the next."""

import math
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from liqload.models.history.day import Behaviour
from liqload.models.history.review import LOSS_DAYS, Reviewer, Verdict
from liqload.service.following.days import OpenDay, as_day, is_daily_evidence
from liqload.service.following.sample import Sample
from liqload.service.following.standing import DORMANT_DAYS, StatusTrack

# Tiers of the fleet list. Within each, wells go by log₂ of a gas rate.
_LOSING, _WATCH, _QUIET, _LEFT = 100, 0, -100, -200
_WORTH_WATCHING = 0.2
_EVEN_ODDS = 0.5
_RECENT_DAYS = 30


class Present(NamedTuple):
    """What a well's history says of it on its latest day. Named as in the fleet list."""

    behaviour: Behaviour
    reason: str
    casing_rising: bool = False
    expected_rate_sm3_d: float | None = None
    lost_rate_sm3_d: float = 0.0
    lost_gas_30d_sm3: float = 0.0
    own_critical_rate_sm3_d: float | None = None
    lift: str | None = None


@dataclass
class WellState:
    """`has_moved` says that its readings have named more than one field.

    `verdict` is on the last day that was closed, and `flowing_verdict` on the last that flowed.
    `is_slumping` waits for a day of hourly readings to be whole, so that its alert cannot flap.
    `recent` are the numbers and gas rates of the last days that have readings.
    """

    latest: Sample | None = None
    latest_flowing: Sample | None = None
    has_moved: bool = False
    status: StatusTrack = field(default_factory=StatusTrack)
    today: OpenDay = field(default_factory=OpenDay)
    reviewer: Reviewer = field(default_factory=Reviewer)
    verdict: Verdict | None = None
    flowing_verdict: Verdict | None = None
    is_slumping: bool = False
    recent: list[tuple[int, float]] = field(default_factory=list)

    def advance(self, sample: Sample, confirm: int) -> None:
        if self.latest and self.latest.field != sample.field:
            self.has_moved = True
        self.latest = sample
        if sample.severity is not None:
            self.latest_flowing = sample
        self.status.advance(sample, confirm)
        if is_daily_evidence(sample) and (closed := self.today.add(sample)):
            self._review(closed, is_whole=True)

    def close(self) -> None:
        """Judge the latest day on what there is of it. Nothing can follow."""
        if self.today.samples:
            self._review(self.today, is_whole=not self.today.is_sub_daily)
            self.today = OpenDay()

    def _review(self, day: OpenDay, is_whole: bool) -> None:
        self.verdict = verdict = self.reviewer.take(as_day(day.mean))
        self.recent.append((verdict.day.number, verdict.day.rate))
        del self.recent[:-_RECENT_DAYS]
        if verdict.day.rate:
            self.flowing_verdict = verdict
        if is_whole:
            self.is_slumping = verdict.slump is not None

    @property
    def days_in_state(self) -> int:
        return self.latest.day - self.status.spell.day if self.latest else 0

    @property
    def usual_gap_days(self) -> float:
        """Between the days that have readings."""
        gaps = [after[0] - before[0] for before, after in pairwise(self.recent)]
        return median_low(gaps) if gaps else 0

    @property
    def slump_start(self) -> date | None:
        slump = self.verdict and self.verdict.slump
        return date.fromordinal(slump.start) if slump else None

    @property
    def is_dormant(self) -> bool:
        return self.status.current == "shut_in" and self.days_in_state >= DORMANT_DAYS

    @property
    def present(self) -> Present:
        lift = self.latest.lift if self.latest else None
        if not (self.latest and self.verdict and is_daily_evidence(self.latest)):
            if self.status.current == "shut_in":
                return Present("shut_in", "no gas", lift=lift)
            return Present("unknown", "its latest reading has no time, or no gas rate", lift=lift)
        day, call, casing_rising, own, _ = self.verdict
        return Present(
            call.behaviour,
            call.reason,
            casing_rising,
            call.expected_rate,
            call.lost_rate,
            self.reviewer.lost_lately(day.number),
            own.median * day.critical_rate or None,
            lift,
        )

    @property
    def priority(self) -> float:
        """Gas being lost now comes first, then gas likely to be lost soon; highest first."""
        present, flowing = self.present, self.latest_flowing
        if present.behaviour == "slumping":
            return _LOSING + _log2(present.lost_rate_sm3_d)
        if self.is_dormant or flowing is None:
            return _LEFT - math.log2(1 + self.days_in_state)
        if flowing.is_helped:
            lost = present.lost_gas_30d_sm3 / LOSS_DAYS
            return _WATCH + _log2(lost) if lost else _QUIET + _log2(0)
        rate, chance = flowing.gas_rate or 1, flowing.probability or 0
        if (last := self.flowing_verdict) and is_daily_evidence(flowing):
            rate = last.call.expected_rate or last.day.rate
            chance = last.own.chance_above(min(rate, last.day.rate) / last.day.critical_rate)
            if last.casing_rising or present.lost_gas_30d_sm3:
                chance = max(chance, _EVEN_ODDS)
        tier = _WATCH if flowing.severity or chance >= _WORTH_WATCHING else _QUIET
        return tier + _log2(rate * chance)


def _log2(rate: float) -> float:
    return round(math.log2(max(rate, 1e-12)), 9)

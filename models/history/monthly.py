"""Screen a well's monthly rows against its own decline, which needs nothing but its gas.

    ln(expected rate) = level − decline × time

The decline is the median slope between pairs of the last good months (Theil and Sen's fit), and the
level is the median of the latest of them. Most wells decline ever more slowly, so this line errs
low, and a steep shale decline is no fall. A "month" here is any row of over three weeks.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import combinations
from operator import attrgetter
from statistics import median

import numpy as np

from liqload.models.compiled import layout
from liqload.models.history.day import Day
from liqload.models.history.diagnosis import IS_FALL, IS_LOSING, first_rule
from liqload.models.history.finding import Figures, Signs
from liqload.models.history.stops import MOST_TRICKLE
from liqload.models.history.thresholds import Thresholds
from liqload.models.history.verdict import Verdict

_SIGN_NAMES = layout(Signs).names or ()
_NO_SIGNS = Signs(**dict.fromkeys(_SIGN_NAMES, False))
_NO_FIGURES = Figures(*np.zeros(1, layout(Figures)).item())


@dataclass(frozen=True)
class MonthlyLimits:
    """The limits of the screen. They were chosen by looking at shale wells and simulated ones."""

    # Shares of the expected rate.

    # A fall this deep is listed. A week of unreported downtime costs a little less.
    short: float = 0.25
    # A month this far down is not learned from, so that the decline does not follow a slow fall.
    dip: float = 0.1
    # Nor is one this far up, which may be the flush after a shut-in.
    step_up: float = 0.25

    # Sm³/d, or 10 MMscf/d. Above this a fall is taken for the choke or the end of a plateau, and is
    # learned from, unless the well's critical rate is known to be near.
    fast_rate: float = 283_000

    # Numbers of rows.

    # So many good ones give a first decline, and the latest so many give the level.
    fewest: int = 6
    # The decline is fitted to at most this many, since it flattens with age.
    most: int = 12
    # So many high ones in a row are a step up, as after a workover, and the fit starts afresh.
    stepped: int = 3
    # After so many that were not learned from, the lower rate is the well's new decline.
    settled: int = 18

    # A well that has made no gas for more days than this is taken to be closed for good.
    dormant_days: int = 366


LIMITS = MonthlyLimits()


@dataclass
class MonthlyScreen:
    """What the screen carries from one of a well's months to the next.

    good: the day numbers and ln(rates) that the decline is fitted to.
    before_step: those from before a step up, which stand in until there are enough good ones.
    passed_over: those of the months since the last good one.
    hours: the daily hours on of the last months with gas.
    """

    good: list[tuple[int, float]] = field(default_factory=list)
    before_step: list[tuple[int, float]] = field(default_factory=list)
    passed_over: list[tuple[int, float]] = field(default_factory=list)
    hours: list[float] = field(default_factory=list)
    high_months: int = 0
    stop_days: int = 0
    was_short: bool = False
    was_loading: bool = False

    def take(self, day: Day, daily: Verdict | None, limits: Thresholds) -> Verdict:
        """Judge a well's next month. `daily` is what the daily rules made of it, if they could."""
        expected, decline = self._fit(day.number)
        usual_hours = median(self.hours or [24.0])
        is_stopped = not day.rate or day.rate < min(limits.trickle * expected, MOST_TRICKLE)
        self.stop_days = self.stop_days + day.days if is_stopped else 0
        signs = self._signs(day, daily.signs if daily else _NO_SIGNS, expected, limits)
        signs.part_day = not is_stopped and day.hours < limits.part_day * usual_hours
        rule = first_rule(np.array(attrgetter(*_SIGN_NAMES)(signs)))

        # Downtime is no part of a flowing well's shortfall.
        hours = min(day.hours, 24.0) if signs.short else usual_hours
        gas = math.nan if signs.dormant else expected * hours / 24
        figures = replace(
            daily.figures if daily else _NO_FIGURES,
            rule=rule,
            usual_hours=hours,
            expected_gas=gas,
            made_gas=day.gas,
            lost_gas=gas - day.gas if IS_LOSING[rule] and gas > day.gas else 0.0,
            stored_gas=0.0,
            decline=decline,
            stop_days=self.stop_days,
        )
        if signs.dormant:
            self.good, self.before_step, self.passed_over = [], [], []
            self.was_short = self.was_loading = False
        elif not is_stopped:
            self.was_short, self.was_loading = signs.short, bool(IS_FALL[rule])
            self._learn(day, signs, day.rate / expected)
        if daily and daily.signs.liquid_stands and not (signs.short or is_stopped):
            return daily  # its pressures show what its gas cannot
        return replace(daily or Verdict(day, signs, figures), signs=signs, figures=figures)

    def _fit(self, today: int) -> tuple[float, float]:
        """Return the expected rate, or NaN with too few good months, and the decline each day."""
        good = self.good if len(self.good) >= LIMITS.fewest else self.before_step
        if not good:
            return math.nan, 0.0
        pairs = combinations(good, 2)
        decline = max(median((y0 - y1) / (t1 - t0) for (t0, y0), (t1, y1) in pairs), 0.0)
        level = median(y - decline * (today - t) for t, y in good[-LIMITS.fewest :])
        return math.exp(level), decline

    def _signs(self, day: Day, daily: Signs, expected: float, limits: Thresholds) -> Signs:
        is_stopped = self.stop_days > 0
        least = LIMITS.short * (limits.eased if self.was_short else 1)
        is_near = day.critical_rate > 0 and day.over_critical(day.rate) <= limits.may_load
        return replace(
            _NO_SIGNS,
            screened=True,
            sparse=True,
            too_new=math.isnan(expected),
            stopped=is_stopped,
            dormant=self.stop_days > LIMITS.dormant_days,
            closed=is_stopped
            and (not day.hours if day.has_hours else day.has_pressure and daily.closed),
            never_flowed=not self.hours,
            fall_confirmed=self.was_loading,
            short=not is_stopped and day.rate < (1 - least) * expected,
            fast=day.rate > LIMITS.fast_rate and not is_near,
            may_load=is_near,
            has_casing=daily.has_casing,
            loss_in_tubing=daily.loss_in_tubing,
            downhole_choke=daily.downhole_choke,
            seen_clear=daily.seen_clear,
        )

    def _learn(self, day: Day, signs: Signs, share: float) -> None:
        """Add a month with gas to the fit, or pass it over. `share` is its rate over expected."""
        self.hours = [*self.hours, min(day.hours, 24.0)][-LIMITS.fewest :]
        if signs.never_flowed or signs.part_day:  # a well's first month is seldom a whole one
            return
        month = day.number, math.log(day.rate)
        is_high = share > 1 + LIMITS.step_up and len(self.good) >= LIMITS.fewest
        self.high_months = self.high_months + 1 if is_high else 0
        # A fit to a few months may have missed the decline, so it learns from all but a real fall.
        is_low = signs.short if len(self.good) < LIMITS.most else share < 1 - LIMITS.dip
        if not (is_high or (is_low and not signs.fast)):
            self.good, self.passed_over = [*self.good, month][-LIMITS.most :], []
            return
        self.passed_over.append(month)
        if self.high_months == LIMITS.stepped:
            self.before_step = self.good
            self.good, self.passed_over = self.passed_over[-LIMITS.stepped :], []
        elif len(self.passed_over) == LIMITS.settled:
            self.good, self.passed_over = self.passed_over[-LIMITS.most :], []

"""Classify a well's behaviour on each day, to find its sudden slumps, chokes and cycles.

Each day's rate is set against the well's recent level, whether or not that is a loaded one. A
shortfall that a rise in pressure can account for is *held back*. One that it cannot, on the second
day of a fall, is a *slump*, and lasts until the rate is back. A rate that swings from day to day
is *cycling*. The thresholds are ratios, and were chosen by looking at 22 shale gas wells.
"""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import Literal, NamedTuple

from liqload.models.history.back_pressure import share_left
from liqload.models.history.baseline import FEWEST_DAYS, Baseline, Expected, median
from liqload.models.history.day import Call, Day
from liqload.models.history.signs import FAR_ABOVE_CRITICAL

# Shortfalls, as fractions of the expected rate.
_LOW = 0.07
_SLUMP = 0.15
_SCATTERS = 2.5  # in a noisy well, a slump must also be this far out
# A rise of 1% in the flowing pressure accounts for a fall of up to this many in the rate.
_FALL_PER_RISE = 4
# Just after a rise the rate undershoots its inflow curve, but not by more than this.
_UNDERSHOOT = 0.35
_PART_DAY, _USUAL_HOURS_DAYS = 0.8, 9
_SWING = 0.2
_SWINGS_OF_DAYS, _SWINGS_TO_START, _SWINGS_TO_GO_ON = 14, 7, 3
_CALM_DAYS = 6
_ONSET_DAYS = 8
_NEW_WELL_DAYS = 60
_NEW_LEVEL_DAYS, _HELD_DAYS = 10, 21
# A fall is given this many days to deepen, for each 1% that it is down.
_DAYS_PER_PERCENT = 0.6
_LONGEST_SLUMP_DAYS = 90
_LONGEST_SHUT_IN_DAYS = 14
LONGEST_GAP_DAYS = 21

Ending = Literal["recovered", "not_a_slump", "settled", "cycling", "shut_in", "recompleted", "gap"]
_ON_TREND = Call("steady", "on its trend")


@dataclass
class Slump:
    """A slump: one episode in which a well's gas rate fell suddenly, with the gas that it lost.

    Days are numbered as they were given. `start` is the first day of the fall, and `seen` is the
    day on which it was recognised. `onset_rate` is the median of the eight good days before, and
    `lost_gas` is in the rate's unit times days. `teaches` is true if the slump counts as a
    measurement of the well's own critical rate.
    """

    start: int
    seen: int
    last: int
    onset_rate: float
    critical_rate: float
    rate_when_seen: float
    lowest_rate: float
    lost_gas: float
    lift_gas: float = 0.0
    has_deepened: bool = False
    teaches: bool = False
    ending: Ending | None = None

    @property
    def onset_ratio(self) -> float:
        """Return the ratio of the total gas rate, lift gas included, to the critical rate, just
        before the slump began.
        """
        return (self.onset_rate + self.lift_gas) / self.critical_rate

    @property
    def is_near_critical(self) -> bool:
        """Return whether the slump began near enough to the critical rate to be loading.

        Only such a slump can measure the well's own critical rate.
        """
        return self.onset_ratio < FAR_ABOVE_CRITICAL


class Low(NamedTuple):
    """A day below the expected rate, kept until later days show whether it began a slump."""

    day: Day
    age: int
    expected_rate: float
    is_held: bool


@dataclass
class Tracker:
    """A tracker that takes a well's days in order and classifies the behaviour on each."""

    baseline: Baseline = field(default_factory=Baseline)
    slump: Slump | None = None
    previous: Day | None = None
    flowed: Day | None = None
    age: int = 0
    low: list[Low] = field(default_factory=list)
    rates: list[float] = field(default_factory=list)
    hours: list[float] = field(default_factory=list)
    baseline_hours: list[float] = field(default_factory=list)
    swings: list[bool] = field(default_factory=list)
    last_step: float = 0.0
    is_cycling: bool = False

    def judge(self, day: Day, is_frozen: bool = False) -> Call:
        """Classify the well's next day as steady, slumping, held back, cycling, shut in or unknown,
        with a reason. Update its baseline rate, and start, extend or end any slump.
        """
        gap = day.number - self.previous.number if self.previous else 0
        completion = (self.previous or day).completion
        self.previous = day
        if gap > LONGEST_GAP_DAYS or day.days > LONGEST_GAP_DAYS:
            self._start_again("gap")
            if day.rate:
                return Call("unknown", "the readings are too far apart")
        if not day.rate:
            if self.slump and day.number - self.slump.last >= _LONGEST_SHUT_IN_DAYS:
                self._end("shut_in")
            self.low = []
            return Call("shut_in", "no gas since it slumped" if self.slump else "no gas")
        if day.completion != completion:
            self._start_again("recompleted")

        self.age += gap
        if self.flowed and (days_shut_in := day.number - self.flowed.number - gap):
            self.baseline.reopen(self.age, days_shut_in)
        if is_frozen and not self.slump:
            self.flowed = day
            return Call("unknown", "every value repeats the day before")
        self.hours.append(day.hours)
        del self.hours[:-_USUAL_HOURS_DAYS]
        expected_rate, is_part_day = self.baseline.rate_at(self.age), self.is_part_day(day)
        self._count_swing(day, expected_rate or 0)
        self.flowed = day
        if expected_rate is None:
            if not is_part_day:
                self._add_to_baseline(day, self.age)
            return Call("unknown", "too few days on this completion")
        if self.is_cycling:
            self._end("cycling")
            self._add_to_baseline(day, self.age)
            return Call("cycling", "the rate swings from day to day")
        if self.slump and (is_part_day or day.rate < expected_rate * (1 - _SLUMP)):
            return self._continue_slump(self.slump, day, expected_rate)
        if self.slump:
            self._end("recovered")
        if is_part_day:
            return Call("held_back", f"on for {day.hours:.3g} hours")
        return self._flowing(day, expected_rate)

    def _flowing(self, day: Day, expected_rate: float) -> Call:
        """Classify a full flowing day, when no slump is under way, by comparing its gas rate with
        the expected one. A day that is on trend is added to the baseline.
        """
        shortfall = 1 - day.rate / expected_rate
        if shortfall < _SLUMP:
            self.rates.append(day.rate)
            del self.rates[:-_ONSET_DAYS]
        is_low = shortfall >= _LOW and shortfall >= self._noise / 2
        if is_low and (expected := self.baseline.expected(self.age)):
            return self._low(day, expected, shortfall)
        if self.low:
            # The low days before it were scatter. Leaving them out would raise the baseline.
            most = max(_SLUMP, self._noise)
            for each in self.low:
                if 1 - each.day.rate / each.expected_rate < most:
                    self._add_to_baseline(each.day, each.age)
            self.low = []
        self._add_to_baseline(day, self.age)
        return _ON_TREND

    @property
    def _noise(self) -> float:
        """Return the largest fractional drop in gas rate that the well's daily noise can
        explain.
        """
        return _SCATTERS * self.baseline.scatter

    def _low(self, day: Day, expected: Expected, shortfall: float) -> Call:
        """Classify a day of low gas rate as steady, held back by pressure, or the start of a slump.
        After enough low days with no slump, accept the lower rate as the new baseline.
        """
        noise = self._noise
        # Where a choke was opened day by day, a pressure that stops falling has in effect risen.
        is_spread = self._is_spread_over_more_hours(day, expected)
        is_held = is_spread or _is_explained(shortfall, day, expected.pressure_trend)
        before = self.low[-1] if self.low else None
        self.low.append(Low(day, self.age, expected.rate, is_held))
        is_short, rise = shortfall >= max(_SLUMP, noise), day.pressure / expected.pressure - 1
        if (
            is_short
            and before
            and not (is_held or before.is_held)
            and day.rate < before.day.rate * (1 + _LOW)
            and not self._is_early_decline(day, expected, noise)
        ):
            return self._begin_slump(day, expected)
        is_held_back = (
            is_short and not is_spread and _is_explained(shortfall, day, expected.pressure)
        )
        if len(self.low) >= (_HELD_DAYS if is_held_back else _NEW_LEVEL_DAYS):
            self._take_new_level()
        if is_held_back:
            reason = f"down {shortfall:.0%} while the pressure is up {rise:.0%}"
            return Call("held_back", reason)
        if is_spread:
            return Call("steady", "its daily gas holds, at a lower rate over more hours")
        return Call("steady", f"{shortfall:.0%} below its trend, which is not a slump")

    def _is_spread_over_more_hours(self, day: Day, expected: Expected) -> bool:
        """Return whether a lower flowing rate only means that the well makes its usual daily volume
        of gas over more hours.
        """
        usual = median(self.baseline_hours or [24])
        is_longer = _PART_DAY * day.hours > usual
        return is_longer and day.rate * day.hours >= (1 - _SLUMP) * expected.rate * usual

    def _is_early_decline(self, day: Day, expected: Expected, noise: float) -> bool:
        """Return whether the well is new, and its fall in gas rate is no steeper than natural early
        decline, in which the rate goes as 1/time.
        """
        share = (self.low[0].age - 1) / self.age * (1 - max(_LOW, noise))
        return self.age < _NEW_WELL_DAYS and day.rate > share * expected.rate

    def _begin_slump(self, day: Day, expected: Expected) -> Call:
        """Open a slump, dated from the first of the latest days of unexplained low gas rate, and
        return today's behaviour with its reason.
        """
        falling = list(takewhile(lambda each: not each.is_held, reversed(self.low)))
        self.slump = Slump(
            start=falling[-1].day.number,
            seen=day.number,
            last=day.number,
            onset_rate=median(self.rates) if self.rates else expected.rate,
            critical_rate=expected.critical_rate,
            lift_gas=falling[-1].day.helping_gas,
            rate_when_seen=day.rate,
            lowest_rate=day.rate,
            lost_gas=sum((e.expected_rate - e.day.rate) * e.day.days for e in falling[1:]),
        )
        self.low = []
        return self._continue_slump(self.slump, day, expected.rate)

    def _continue_slump(self, slump: Slump, day: Day, expected_rate: float) -> Call:
        """Add a day's lost gas to the open slump, or end the slump if the rate has settled at a
        lower level. Return the day's behaviour with its reason.
        """
        self.low = [*self.low[1 - _NEW_LEVEL_DAYS :], Low(day, self.age, expected_rate, False)]
        slump.lowest_rate = min(slump.lowest_rate, day.rate)
        shortfall, days = max(1 - day.rate / expected_rate, 0), day.number - slump.start + 1
        if ending := self._has_settled(slump, shortfall, days):
            self._take_new_level()
            self._end(ending)
            return Call("steady", "it has settled at a lower rate")

        lost = expected_rate * shortfall * min(day.hours / 24, 1)
        slump.last, slump.lost_gas = day.number, slump.lost_gas + lost * day.days
        rise = day.pressure / self.baseline.pressure - 1
        moved = "fell" if rise < -0.01 else "held" if rise < 0.02 else f"rose only {rise:.0%}"
        span = "a day" if days == 1 else f"{days} days"
        reason = f"down {shortfall:.0%} in {span} while the pressure {moved}"
        return Call("slumping", reason)

    def _has_settled(self, slump: Slump, shortfall: float, days: int) -> Ending | None:
        """Decide whether a slump should end without a recovery: return `not_a_slump` if the fall
        never deepened, `settled` if it has lasted over 90 days, or else None.

        Loading runs away. A fall that does not soon deepen is a step, or a steeper decline.
        """
        further = max(_SLUMP, self._noise)
        rate = median([each.day.rate for each in self.low[-3:]])
        slump.has_deepened |= rate < slump.rate_when_seen * (1 - further)
        if len(self.low) < FEWEST_DAYS:
            return None
        if not slump.has_deepened and days > _DAYS_PER_PERCENT * 100 * shortfall:
            return "not_a_slump"
        return "settled" if days > _LONGEST_SLUMP_DAYS else None

    def is_part_day(self, day: Day) -> bool:
        """Return whether the well was on for under 80% of its usual daily hours. A well on a timer
        usually has fewer than 24.
        """
        return day.hours < 24 and day.hours < _PART_DAY * median(self.hours or [24])

    def _count_swing(self, day: Day, expected_rate: float) -> None:
        """Record whether the day's gas swung, and update whether the well is cycling.

        A swing is a large step, either against the pressure or straight back again.
        """
        step, is_swing = 0.0, False
        if last := self.flowed:
            gas, before = day.rate * day.hours, last.rate * last.hours
            if abs(gas - before) > _SWING * max(gas, before, expected_rate * day.hours):
                step = gas - before
                is_swing = step * (day.pressure - last.pressure) < 0 or step * self.last_step < 0
        self.last_step = step
        self.swings.append(is_swing)
        del self.swings[:-_SWINGS_OF_DAYS]
        needed = _SWINGS_TO_GO_ON if self.is_cycling else _SWINGS_TO_START
        self.is_cycling = sum(self.swings) >= needed and any(self.swings[-_CALM_DAYS:])

    def _add_to_baseline(self, day: Day, age: int) -> None:
        """Add a day's rate, pressure and hours to the baseline that sets the expected gas rate."""
        self.baseline.add(age, day.rate, day.pressure, day.critical_rate)
        self.baseline_hours.append(day.hours)
        del self.baseline_hours[:-_ONSET_DAYS]

    def _take_new_level(self) -> None:
        """Accept a lower gas rate as normal, by rebuilding the baseline from the latest
        low days.
        """
        self.baseline, self.rates, self.baseline_hours = Baseline(), [], []
        for each in self.low[-_NEW_LEVEL_DAYS:]:
            self._add_to_baseline(each.day, each.age)
        self.low = []

    def _end(self, ending: Ending) -> None:
        if self.slump:
            self.slump.ending = ending
        self.slump, self.low = None, []

    def _start_again(self, ending: Ending) -> None:
        self._end(ending)
        self.baseline, self.swings, self.flowed = Baseline(), [], None
        self.rates, self.baseline_hours, self.is_cycling = [], [], False


def _is_explained(shortfall: float, day: Day, usual_pressure: float) -> bool:
    """Return whether the wellhead pressure has risen enough to explain a given fall in gas rate."""
    return shortfall <= _FALL_PER_RISE * (day.pressure / usual_pressure - 1) and (
        1 - shortfall >= (1 - _UNDERSHOOT) * share_left(usual_pressure, day)
    )

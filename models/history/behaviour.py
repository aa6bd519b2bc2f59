"""What a well is doing, from that day and earlier ones only.

Each day's rate is set against what the well's last good days lead one to expect. A shortfall that
a rise in pressure can account for is *held back*. One that it cannot, on the second day of a
fall, is a *slump*, and lasts until the rate is back. A rate that swings from day to day is
*cycling*. Every threshold is a ratio; they were chosen by looking at 22 shale gas wells.
"""

from dataclasses import dataclass, field
from itertools import takewhile
from typing import Literal, NamedTuple

from liqload.models.history.baseline import FEWEST_DAYS, Baseline, Expected, median
from liqload.models.history.day import Call, Day

# Shortfalls, as fractions of the expected rate.
_LOW = 0.07
_SLUMP = 0.15
_SCATTERS = 2.5  # in a noisy well, a slump must also be this far out
# A rise of 1% in the flowing pressure accounts for a fall of up to this many in the rate.
_FALL_PER_RISE = 4
_PART_DAY = 0.8
_SWING = 0.2
_SWINGS_OF_DAYS, _SWINGS_TO_START, _SWINGS_TO_GO_ON = 14, 7, 3
_CALM_DAYS = 6
_ONSET_DAYS = 8
_NEW_LEVEL_DAYS, _HELD_DAYS = 10, 21
# A fall is given this many days to deepen, for each 1% that it is down.
_DAYS_PER_PERCENT = 0.6
_LONGEST_SLUMP_DAYS = 90
_LONGEST_SHUT_IN_DAYS = 14
_LONGEST_GAP_DAYS = 21
_LONGEST_DAY_H = 25

Ending = Literal["recovered", "not_a_slump", "settled", "cycling", "shut_in", "recompleted", "gap"]


@dataclass
class Slump:
    """Days are numbered as they were given. It `start`s with the fall, and is `seen` once that
    is plain. `onset_rate` is the median of the eight good days before, and `lost_gas` is in the
    rate's unit times days. It `teaches` if it counts as a measurement of the critical rate.
    """

    start: int
    seen: int
    last: int
    onset_rate: float
    critical_rate: float
    rate_when_seen: float
    lowest_rate: float
    lost_gas: float
    has_deepened: bool = False
    teaches: bool = False
    ending: Ending | None = None


class Low(NamedTuple):
    """A day that fell short, of which it is not yet known what it means."""

    day: Day
    age: int
    expected_rate: float
    is_held: bool


@dataclass
class Tracker:
    """Give it a well's days in order."""

    baseline: Baseline = field(default_factory=Baseline)
    slump: Slump | None = None
    previous: Day | None = None
    flowed: Day | None = None
    age: int = 0
    low: list[Low] = field(default_factory=list)
    rates: list[float] = field(default_factory=list)
    hours: list[float] = field(default_factory=list)
    swings: list[bool] = field(default_factory=list)
    last_step: float = 0.0
    is_cycling: bool = False

    def judge(self, day: Day) -> Call:
        """A slump that ends gets its `ending`, and is no longer `self.slump`."""
        gap = day.number - self.previous.number if self.previous else 0
        self.previous = day
        if gap > _LONGEST_GAP_DAYS or day.hours > _LONGEST_DAY_H:
            self._start_again("gap")
            if day.rate:
                return Call("unknown", "the readings are too far apart")
        if not day.rate:
            if self.slump and day.number - self.slump.last >= _LONGEST_SHUT_IN_DAYS:
                self._end("shut_in")
            self.low = []
            return Call("shut_in", "no gas since it slumped" if self.slump else "no gas")
        if self.flowed and day.completion != self.flowed.completion:
            self._start_again("recompleted")

        self.age += gap
        if self.flowed and (days_shut_in := day.number - self.flowed.number - gap):
            self.baseline.reopen(self.age, days_shut_in)
        expected, is_part_day = self.baseline.expected(self.age), self._is_part_day(day)
        self._count_swing(day, expected.rate if expected else 0)
        self.flowed = day
        if expected is None:
            if not is_part_day:
                self._keep(day, self.age)
            return Call("unknown", "too few days on this completion")
        if self.is_cycling:
            self._end("cycling")
            self._keep(day, self.age)
            return Call("cycling", "the rate swings from day to day", expected.rate)
        if self.slump and (is_part_day or day.rate < expected.rate * (1 - _SLUMP)):
            return self._go_on(self.slump, day, expected)
        if self.slump:
            self._end("recovered")
        if is_part_day:
            return Call("held_back", f"on for {day.hours:.3g} hours", expected.rate)
        return self._flowing(day, expected)

    def _flowing(self, day: Day, expected: Expected) -> Call:
        shortfall, noise = 1 - day.rate / expected.rate, _SCATTERS * self.baseline.scatter
        if shortfall < _SLUMP:
            self.rates = [*self.rates[1 - _ONSET_DAYS :], day.rate]
        if shortfall < max(_LOW, noise / 2):
            # The low days before it were scatter. Leaving them out would raise the baseline.
            for each in self.low:
                if 1 - each.day.rate / each.expected_rate < max(_SLUMP, noise):
                    self._keep(each.day, each.age)
            self.low = []
            self._keep(day, self.age)
            return Call("steady", "on its trend", expected.rate)

        # Where a choke was opened day by day, a pressure that stops falling has in effect risen.
        is_held = shortfall <= _FALL_PER_RISE * (day.pressure / expected.pressure_trend - 1)
        before = self.low[-1] if self.low else None
        self.low.append(Low(day, self.age, expected.rate, is_held))
        is_short, rise = shortfall >= max(_SLUMP, noise), day.pressure / expected.pressure - 1
        if (
            is_short
            and before
            and not (is_held or before.is_held)
            and day.rate < before.day.rate * (1 + _LOW)
        ):
            return self._begin(day, expected)
        is_held_back = is_short and shortfall <= _FALL_PER_RISE * rise
        if len(self.low) >= (_HELD_DAYS if is_held_back else _NEW_LEVEL_DAYS):
            self._take_new_level()
        if is_held_back:
            reason = f"down {shortfall:.0%} while the pressure is up {rise:.0%}"
            return Call("held_back", reason, expected.rate)
        return Call(
            "steady", f"{shortfall:.0%} below its trend, which is not a slump", expected.rate
        )

    def _begin(self, day: Day, expected: Expected) -> Call:
        falling = list(takewhile(lambda each: not each.is_held, reversed(self.low)))
        self.slump = Slump(
            start=falling[-1].day.number,
            seen=day.number,
            last=day.number,
            onset_rate=median(self.rates) if self.rates else expected.rate,
            critical_rate=expected.critical_rate,
            rate_when_seen=day.rate,
            lowest_rate=day.rate,
            lost_gas=sum(each.expected_rate - each.day.rate for each in falling[1:]),
        )
        self.low = []
        return self._go_on(self.slump, day, expected)

    def _go_on(self, slump: Slump, day: Day, expected: Expected) -> Call:
        self.low = [*self.low[1 - _NEW_LEVEL_DAYS :], Low(day, self.age, expected.rate, False)]
        slump.lowest_rate = min(slump.lowest_rate, day.rate)
        shortfall, days = max(1 - day.rate / expected.rate, 0), day.number - slump.start + 1
        if ending := self._has_settled(slump, shortfall, days):
            self._take_new_level()
            self._end(ending)
            return Call("steady", "it has settled at a lower rate", day.rate)

        lost = expected.rate * shortfall * min(day.hours / 24, 1)
        slump.last, slump.lost_gas = day.number, slump.lost_gas + lost
        rise = day.pressure / expected.pressure - 1
        moved = "fell" if rise < -0.01 else "held" if rise < 0.02 else f"rose only {rise:.0%}"
        span = "a day" if days == 1 else f"{days} days"
        reason = f"down {shortfall:.0%} in {span} while the pressure {moved}"
        return Call("slumping", reason, expected.rate, lost)

    def _has_settled(self, slump: Slump, shortfall: float, days: int) -> Ending | None:
        """Loading runs away. A fall that does not soon deepen is a step, or a steeper decline."""
        further = max(_SLUMP, _SCATTERS * self.baseline.scatter)
        rate = median([each.day.rate for each in self.low[-3:]])
        slump.has_deepened |= rate < slump.rate_when_seen * (1 - further)
        if len(self.low) < FEWEST_DAYS:
            return None
        if not slump.has_deepened and days > _DAYS_PER_PERCENT * 100 * shortfall:
            return "not_a_slump"
        return "settled" if days > _LONGEST_SLUMP_DAYS else None

    def _is_part_day(self, day: Day) -> bool:
        """Against its usual hours, since a well on a timer never flows for a whole day."""
        self.hours = [*self.hours[-8:], day.hours]
        return day.hours < 24 and day.hours < _PART_DAY * median(self.hours)

    def _count_swing(self, day: Day, expected_rate: float) -> None:
        """A large step in the day's gas, against the pressure or straight back again."""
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

    def _keep(self, day: Day, age: int) -> None:
        self.baseline.add(age, day.rate, day.pressure, day.critical_rate)

    def _take_new_level(self) -> None:
        self.baseline, self.rates = Baseline(), []
        for each in self.low[-_NEW_LEVEL_DAYS:]:
            self._keep(each.day, each.age)
        self.low = []

    def _end(self, ending: Ending) -> None:
        if self.slump:
            self.slump.ending = ending
        self.slump, self.low = None, []

    def _start_again(self, ending: Ending) -> None:
        self._end(ending)
        self.baseline, self.swings, self.flowed = Baseline(), [], None
        self.rates, self.is_cycling = [], False

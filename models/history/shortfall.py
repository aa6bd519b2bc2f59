"""Judge from its last two weeks whether a flowing well is making less gas than expected."""

import math
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from liqload.models.history.baseline import median
from liqload.models.history.signs import EASED_ONCE_CALLED, MUCH_LOWER, CasingReading
from liqload.models.history.trend import Reference

# Shortfalls, as fractions of the expected rate.
LOWER = 0.15  # enough for a slump, or over ten days with the casing building
BACK = 0.1
_EXTRA_IF_UNSURE = 0.1
_DROP_IN_A_DAY = 0.25
_SHORT_DAYS, _CYCLE_DAYS, _LASTING_DAYS, _KEPT_DAYS = 3, 7, 10, 14


@dataclass(slots=True)
class RecentDay:
    """The figures of one recent day, kept for averaging over two weeks.

    `share` is the day's gas over the least that it should have been at that day's pressure.

    `hours` are the day's hours on, over the usual ones.
    """

    age: float
    days: int
    hours: float
    share: float
    casing: CasingReading | None
    gas: float
    water: float | None


@dataclass(slots=True)
class Shortfall:
    """A well's shortfall from its expected rate, and whether it is enough to count as a loss.

    `size` is over the last three days, or over two weeks if it `is_averaged`. `mean` is always
    over two weeks. It `may_be_decline` in a new well whose decline is not yet known.
    """

    size: float
    mean: float
    counts: bool
    is_slump: bool
    is_averaged: bool
    may_be_decline: bool


@dataclass
class RecentDays:
    """A well's last two weeks of days, which smooth the noise out of one day's figures.

    steps: the changes in share from each day that it was on to the next, as fractions.
    short_days: how long the well has been short.
    has_outrun_decline: that shortfall has been deeper than a new well's decline could be.
    latest_count, latest_shortfall: the entries of the last three days, and their median shortfall
        or the smaller of two.
    mean_hours, latest_hours: the share of its usual hours, over two weeks and over three days.
    """

    days: list[RecentDay] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)
    short_days: int = 0
    has_outrun_decline: bool = False
    latest_count: int = 0
    latest_shortfall: float = 0.0
    mean_shortfall: float = 0.0
    latest_hours: float = 1.0
    mean_hours: float = 1.0

    def add(self, today: RecentDay, cycle_days: int = 1) -> None:
        """Add a day to the two-week window of production, drop older days, and update the average
        shortfall and hours on. For a well on a timer, the window is rounded up to whole cycles.
        """
        if today.hours:
            self._add_step(today.share)
        self.days.append(today)
        too_old = today.age - cycle_days * math.ceil(_KEPT_DAYS / cycle_days)
        while self.days[0].age <= too_old:
            if self.days.pop(0).hours:
                del self.steps[:1]
        self._average_all()
        self._average_latest(today.age - _SHORT_DAYS)

    def clear(self) -> None:
        """Empty the two-week window of production, since days before a stop say nothing of the well
        after it.
        """
        self.days, self.steps = [], []

    def _add_step(self, share: float) -> None:
        for before in reversed(self.days):
            if before.hours:
                self.steps.append(2 * abs(before.share - share) / (before.share + share))
                return

    def _average_all(self) -> None:
        shares, hours, days = 0.0, 0.0, 0
        for each in self.days:
            shares += each.share * each.days
            hours += each.hours
            days += each.days
        self.mean_shortfall, self.mean_hours = 1 - shares / days, hours / len(self.days)

    def _average_latest(self, since: float) -> None:
        shares, hours = [], 0.0
        for each in self.days[-_SHORT_DAYS:]:
            if each.age > since:
                shares.append(each.share)
                hours += each.hours
        shares.sort()
        self.latest_count = count = len(shares)
        self.latest_shortfall, self.latest_hours = 1 - shares[count // 2], hours / count

    def shortfall(
        self,
        reference: Reference,
        casing: CasingReading | None,
        slump_days: int,
        is_intermittent: bool,
    ) -> Shortfall:
        """Return how far the well's gas is below its expected rate as of the latest day, and
        whether that is enough to count as a loss.
        """
        today, is_wide = self.days[-1], bool(casing and casing.is_wide)
        mean = self.mean_shortfall
        # A fall that outlasts any cycle is judged as it would be in any well.
        is_unbroken = slump_days >= _CYCLE_DAYS and all(each.hours for each in self.days)
        is_averaged = is_intermittent and not is_unbroken
        size = mean if is_averaged else self.latest_shortfall
        # Transient flow falls no faster than 1/time.
        is_steeper = 1 - size < reference.usual.age / today.age * (1 - BACK)
        self.has_outrun_decline = is_steeper or (self.has_outrun_decline and self.short_days > 0)
        may_be_decline = reference.is_young and not (is_wide or self.has_outrun_decline)

        is_slump = slump_days > 0 and today.share < 1 - LOWER and not is_averaged
        is_slump &= not (may_be_decline and slump_days > _LASTING_DAYS)
        far = MUCH_LOWER + _EXTRA_IF_UNSURE * (not (casing or reference.is_settled))
        counts = is_slump or (
            not may_be_decline and self._is_beyond(size, mean, far, is_wide, is_averaged)
        )
        size = max(size, 1 - today.share) if is_slump else size
        return Shortfall(size, mean, counts, is_slump, is_averaged, may_be_decline)

    def _is_beyond(
        self, size: float, mean: float, far: float, is_wide: bool, is_averaged: bool
    ) -> bool:
        """Return whether the gas rate has been far enough below the expected rate, for long enough,
        to count as a real shortfall.
        """
        was_short, today = self.short_days > 0, self.days[-1]
        # One good day ends a brief shortfall. A long one needs two good days in three.
        is_back = (today.share if self.short_days < _KEPT_DAYS else 1 - size) > 1 - BACK
        if is_back and not is_averaged:
            return False
        covered = today.age - self.days[0].age + self.days[0].days
        ease = 1 - EASED_ONCE_CALLED * was_short
        if size >= far * ease and (was_short or covered >= (_CYCLE_DAYS if is_averaged else 2)):
            return True
        is_lasting = was_short or covered >= _LASTING_DAYS
        return is_lasting and mean >= (LOWER if is_wide else far) * ease

    @property
    def is_brief_drop(self) -> bool:
        """Return whether the gas rate fell by over a quarter in one day and has been low for under
        three days, so that the cause may only be downtime.

        An outage that spans midnight lowers two days' gas.
        """
        if self.days[-1].share >= 1 - LOWER:
            return False
        low = list(takewhile(lambda each: each.share < 1 - LOWER, reversed(self.days)))
        first = min(self.days[-len(low) - 1].share, 1) if len(self.days) > len(low) else 1
        steps = pairwise([first, *(each.share for each in reversed(low))])
        is_brief = sum([each.days for each in low]) < _SHORT_DAYS
        return is_brief and any(after < (1 - _DROP_IN_A_DAY) * before for before, after in steps)

    def casing(self, is_loading: bool) -> CasingReading | None:
        """Return the recent ratio of casing minus tubing pressure to its usual value, and whether
        that difference has clearly widened. Return None if there are no casing readings.

        Both come from the last three days. But if the well `is_loading` and those are not wide, the
        ratio is the median of two weeks, so that a brief narrowing does not end the diagnosis.
        """
        ratios, wide = [], []
        for each in self.days[-self.latest_count :]:
            if each.casing:
                ratios.append(each.casing.ratio)
                if each.casing.is_wide:
                    wide.append(each.casing.ratio)
        if not ratios:
            return None
        if 2 * len(wide) > len(ratios):
            return CasingReading(median(wide), True)
        if is_loading:
            ratios = [each.casing.ratio for each in self.days if each.casing]
        return CasingReading(median(ratios), False)

    def share_of_hours(self, is_averaged: bool) -> float:
        """Return the well's recent hours on per day, as a fraction of its usual hours: the mean of
        two weeks or, unless `is_averaged`, that of the last three days if it is lower.
        """
        return self.mean_hours if is_averaged else min(self.mean_hours, self.latest_hours)

    @property
    def water_ratio(self) -> float | None:
        """Return the recent water-gas ratio, or None with under a week of water readings.

        Water comes in slugs, so fewer days would mislead.
        """
        known = [each for each in self.days if each.water is not None and each.hours]
        if sum([each.days for each in known]) < _CYCLE_DAYS:
            return None
        return sum([each.water or 0 for each in known]) / sum([each.gas for each in known])

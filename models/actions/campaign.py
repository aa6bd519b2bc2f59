"""Measure the gas gained by a campaign: actions on one well that came close together.

The gas gained is what the well made, less what it would have made untreated. Untreated, it is taken
to stay at its level of just before, and to go on declining. The effect has held for as long as the
well stays clearly above that level.
"""

from dataclasses import dataclass, field
from statistics import median
from typing import Literal, NamedTuple

from liqload.models.actions.venting import Vented, Wellbore
from liqload.models.history.day import Day

CampaignResult = Literal["worked", "no_gain", "too_soon", "unknown"]
# An action gets this many flowing days to show, and has worked if it holds for this many.
_DAYS_TO_SHOW, _DAYS_TO_WORK = 7, 2
_DAYS_TO_TELL = 3
_LAPSED_DAYS = 3
_LEAST_RISE, _LEAST_RISE_OF_EXPECTED = 0.1, 0.05
# After a longer gap or stop, the level of before says too little.
_LONGEST_GAP_DAYS = 30
# Nobody can say that a well would have stayed down for long, so the credit runs out.
_UNLOADING_DAYS, _LASTING_DAYS = 90, 3 * 365
_LASTING = {"plunger_fitted", "foamer_fitted", "tubing_changed", "pressure_lowered"}
_FULL_DAY = 0.8


class Action(NamedTuple):
    """Something done to a well. A blowdown has its `wellbore`."""

    id: int
    day: int
    kind: str
    hours_open: float | None = None
    wellbore: Wellbore | None = None


class Untreated(NamedTuple):
    """A well just before a campaign: its gas in each calendar day, and how that was moving.

    `expected_gas` is what it would have made free of liquid, and `scatter` is relative.
    """

    gas: float
    expected_gas: float
    hours: float
    decline_per_day: float
    scatter: float

    @property
    def shortfall(self) -> float:
        return 1 - self.gas / self.expected_gas


@dataclass
class Campaign:
    """A group of actions on one well, with the gas gained from the first until the effect is over.

    With no `actions` it is an untreated period of loading, measured in the same way.

    before: None if the well had no readings to go by.
    vented: the estimate for each blowdown, by id.
    gross: the gas gained while the well was open.
    shut_in_loss: the gas that it would have made in the hours that it was closed for the campaign.
    lost_untreated: the gas that liquid would have kept back, over the days that were counted.
    flush: the last day of the rush of gas after a stop for another reason, and the level before it.
    waiting: the gain and that loss on each of the latest days that were not above the untreated
        level. They count only if the well rises again.
    """

    start: int
    before: Untreated | None
    actions: list[Action] = field(default_factory=list)
    vented: dict[int, Vented] = field(default_factory=dict)
    last_action: int = 0
    last_day: int = 0
    gross: float = 0.0
    shut_in_loss: float = 0.0
    lost_untreated: float = 0.0
    days_held: int = 0
    flowing_days: int = 0
    days_since_action: int = 0
    is_closed_for_it: bool = False
    other_stop_days: int = 0
    flush: tuple[int, float] = (0, 0.0)
    waiting: list[tuple[float, float, int]] = field(default_factory=list)
    recent_gas: list[float] = field(default_factory=list)
    is_over: bool = False

    @property
    def gas_gained(self) -> float:
        return self.gross - self.shut_in_loss - sum(e.gas_sm3 or 0 for e in self.vented.values())

    @property
    def outcome(self) -> CampaignResult:
        if self.before is None or (self.is_over and not self.flowing_days):
            return "unknown"
        if self.days_held >= _DAYS_TO_WORK and self.gas_gained > 0:
            return "worked" if self.is_over or self.flowing_days >= _DAYS_TO_TELL else "too_soon"
        is_rising = self.days_held and not self.waiting
        has_shown = self.flowing_days >= _DAYS_TO_SHOW and not is_rising
        return "no_gain" if self.is_over or has_shown else "too_soon"

    def outcome_of(self, action: Action) -> CampaignResult:
        """Return the campaign's result, or `too_soon` for an action too recent to have shown."""
        is_new = not self.is_over and self.last_day - action.day < _DAYS_TO_WORK
        return "too_soon" if is_new and self.before else self.outcome

    def add(self, action: Action) -> None:
        """Add an action, and restart the count of days in which an effect must show."""
        self.actions.append(action)
        self.last_action, self.days_since_action = action.day, 0
        self._count_waiting()

    def take(self, day: Day, is_dead: bool) -> None:
        """Count a day's gain over the untreated rate. `is_dead` means no gas, though not closed."""
        before = self.before
        if before is None or day.number - max(self.last_day, self.start) > _LONGEST_GAP_DAYS:
            self.is_over = before is not None or day.number - self.last_action >= _DAYS_TO_SHOW
            return
        days = min(day.days, max(day.number - self.start + 1, 1))
        declined = 1 / (1 + before.decline_per_day * max(day.number - self.start, 0))
        untreated, self.last_day = before.gas * declined, day.number
        loss = max(before.expected_gas * declined - untreated, 0) * days
        open_share = min(day.hours / before.hours, 1) if day.rate or is_dead else 0

        # A stop that begins with an action is part of the campaign. Any other was coming anyway.
        is_with_action = day.number - day.days < self.last_action + 2 and bool(self.actions)
        self.is_closed_for_it = open_share < 1 and (self.is_closed_for_it or is_with_action)
        if self.is_closed_for_it:
            self.shut_in_loss += untreated * (1 - open_share) * days
        # The untreated well would have had that rush of gas too.
        gas = min(day.gas, self.flush[1] * declined) if day.number <= self.flush[0] else day.gas
        gain = (gas - untreated * open_share) * days
        if open_share < _FULL_DAY:
            self.gross += gain
        else:
            self._take_full_day(gas / declined, before, (gain, loss, days))
        is_other_stop = not (open_share or self.is_closed_for_it)
        self.other_stop_days = self.other_stop_days + days if is_other_stop else 0
        if is_other_stop and self.recent_gas:
            level = max(median(self.recent_gas), before.gas)
            self.flush = day.number + min(self.other_stop_days, _DAYS_TO_SHOW), level
        self.is_over |= self._has_run_out(day.number)

    def _has_run_out(self, today: int) -> bool:
        if any(each.kind in _LASTING for each in self.actions):
            return today - self.last_action >= _LASTING_DAYS
        return self.days_since_action >= _UNLOADING_DAYS or self.other_stop_days > _LONGEST_GAP_DAYS

    def _take_full_day(
        self, gas: float, before: Untreated, counts: tuple[float, float, int]
    ) -> None:
        """Count a full flowing day, and end the campaign if the gain never came or has lapsed."""
        days = counts[-1]
        self.flowing_days += days
        self.days_since_action += days
        # The median of three keeps one odd day from making or ending an effect.
        self.recent_gas = [*self.recent_gas[-2:], gas] if days == 1 else [gas]
        rise = max(
            max(_LEAST_RISE, 2 * before.scatter) * before.gas,
            _LEAST_RISE_OF_EXPECTED * before.expected_gas,
        )
        self.waiting.append(counts)
        if min(gas, median(self.recent_gas)) > before.gas + rise:
            self.days_held += min(sum(each[-1] for each in self.waiting), days + 1)
            self._count_waiting()
        elif not self.days_held:
            self._count_waiting()
        lapsed = sum(each[-1] for each in self.waiting)
        has_lapsed = not self.days_held or lapsed >= _LAPSED_DAYS
        self.is_over = self.days_since_action >= _DAYS_TO_SHOW and has_lapsed

    def _count_waiting(self) -> None:
        self.gross += sum(gain for gain, _, _ in self.waiting)
        self.lost_untreated += sum(loss for _, loss, _ in self.waiting)
        self.waiting = []

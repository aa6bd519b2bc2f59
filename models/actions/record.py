"""Group a well's actions into campaigns, and measure the outcome of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from liqload.models.actions.campaign import Action, Campaign, Untreated
from liqload.models.actions.venting import (
    Gauged,
    Missing,
    Vented,
    Wellbore,
    estimate,
    pressures_of,
)
from liqload.models.history.day import Day
from liqload.models.history.verdict import Verdict

# An action joins a campaign whose effect is not over, if it comes within this of the last one.
_JOINS_WITHIN_DAYS = 30
_LEVEL_DAYS, _LATEST_DAYS = 14, 3  # that give the level before: of a steady rate, and a moving one
_LEVEL_SCATTERS = 1.5  # the rate is moving if those two differ by this many scatters
_USUAL_SCATTER = 0.05  # relative, for a well with too few days to show its own
_STALE_DAYS = 90  # older readings give no level
_PART_DAY = 0.8  # of the usual hours on
# An older reading does not give the pressure just before a blowdown.
_PRESSURE_DAYS = 7
# Operators seldom act on the first days of a loss, so an untreated period is timed from this day.
_UNTREATED_FROM_DAY = 5
_UNTREATED_KEPT = 40


@dataclass
class ActionHistory:
    """A record of a well's campaigns, and of its untreated periods of loading for comparison.

    Give it the well's actions in `pending`, in order of day, and then each of its days.

    campaigns: oldest first. Only the last may not be over.
    untreated: periods of loading with no action and no shut-in, for comparison.
    full_days: the number, the gas and the hours of the last two weeks of full days.
    part_days: the same of the last days on which it flowed for less than its usual hours.
    pressures: the last reading of each gauge.
    previous, expected_rate: the last day, and the last expected rate that was known.
    """

    pending: list[Action] = field(default_factory=list)
    campaigns: list[Campaign] = field(default_factory=list)
    untreated: list[Campaign] = field(default_factory=list)
    full_days: list[tuple[int, float, float]] = field(default_factory=list)
    part_days: list[tuple[int, float, float]] = field(default_factory=list)
    pressures: dict[Missing, Gauged] = field(default_factory=dict)
    previous: Day | None = None
    was_dead: bool = False
    expected_rate: float | None = None
    loading_days: int = 0

    @property
    def done(self) -> list[Action]:
        return [each for campaign in self.campaigns for each in campaign.actions]

    @property
    def lift_fitted(self) -> str | None:
        return lift_fitted([*self.done, *self.pending])

    def adopt(self, actions: Sequence[Action]) -> bool:
        """Take these as all the well's actions, unless they differ on the days taken so far."""
        last_day = self.previous.number if self.previous else 0
        if fits := self.done == [each for each in actions if each.day <= last_day]:
            self.pending = [each for each in actions if each.day > last_day]
        return fits

    def take(self, verdict: Verdict) -> None:
        """Take the actions up to the next day, and count its gas in any open campaign or period."""
        day, decline_per_day = verdict.day, verdict.figures.decline
        is_dead = not day.rate and verdict.diagnosis == "down" and not verdict.signs.closed
        while self.pending and self.pending[0].day <= day.number:
            self._add(self.pending.pop(0), day, decline_per_day)
        campaign, period = _open(self.campaigns), _open(self.untreated)
        if campaign:
            campaign.take(day, is_dead)
        if period and not (day.rate or is_dead):
            self._interrupt(period)
        elif period:
            period.take(day, is_dead)

        self._remember(verdict, is_dead)
        has_lasted = 0 <= self.loading_days - _UNTREATED_FROM_DAY < day.days
        if has_lasted and day.rate and not (campaign or period):
            self._begin_untreated(day.number, decline_per_day)

    def _remember(self, verdict: Verdict, is_dead: bool) -> None:
        day = verdict.day
        if day.rate:
            alike = self.part_days if self._is_part_day(day) else self.full_days
            alike.append((day.number, day.gas, day.hours))
            del alike[:-_LEVEL_DAYS]
        self.pressures |= pressures_of(day, is_shut_in=not (day.rate or is_dead))
        self.previous, self.was_dead = day, is_dead
        self.expected_rate = verdict.expected_rate or self.expected_rate
        has_fallen = verdict.is_losing and not (verdict.rule.is_chronic or verdict.signs.screened)
        self.loading_days = self.loading_days + day.days if has_fallen else 0

    def _begin_untreated(self, today: int, decline_per_day: float) -> None:
        period = Campaign(today + 1, self._untreated(today, decline_per_day), last_action=today)
        self.untreated = [*self.untreated[1 - _UNTREATED_KEPT :], period]

    def _add(self, action: Action, day: Day, decline_per_day: float) -> None:
        """Add an action to the open campaign or a new one, ending any untreated period."""
        if period := _open(self.untreated):
            self._interrupt(period)
        campaign = _open(self.campaigns)
        if campaign and action.day - campaign.last_action > _JOINS_WITHIN_DAYS:
            campaign.is_over, campaign = True, None
        is_new = campaign is None
        if campaign is None:
            campaign = Campaign(action.day, self._untreated(action.day, decline_per_day))
            self.campaigns.append(campaign)
        campaign.add(action)
        if action.kind == "blown_down":
            campaign.vented[action.id] = self._vented(action, day)
        # A log gives a shut-in's first whole day, but the well was closed the day before.
        before = self.previous
        is_eve = before and before.number == action.day - 1 and before.rate and not day.rate
        if is_new and before and is_eve and self._is_part_day(before):
            campaign.take(before, is_dead=False)

    def _interrupt(self, period: Campaign) -> None:
        """End an untreated period, and discard it if it was too short to judge."""
        if period.outcome == "too_soon":
            self.untreated.pop()
        period.is_over = True

    def _is_part_day(self, day: Day) -> bool:
        if day.hours >= 24 or not self.full_days:
            return False
        is_stale = day.number - self.full_days[-1][0] > _LATEST_DAYS and bool(
            self.previous and self.previous.rate
        )
        return not is_stale and day.hours < _PART_DAY * median([e[2] for e in self.full_days])

    def _untreated(self, today: int, decline_per_day: float) -> Untreated | None:
        """Return the baseline just before `today`, or None if there are no recent readings."""
        if not (self.full_days and self.previous) or today - self.previous.number > _STALE_DAYS:
            return None
        numbers, gas, hours = (list(each) for each in zip(*self.full_days, strict=True))
        steps = [abs(b - a) / (a + b) * 2 for a, b in pairwise(gas)]
        scatter = median(steps) if len(steps) > _LATEST_DAYS else _USUAL_SCATTER
        latest = [g for n, g in zip(numbers, gas, strict=True) if n > numbers[-1] - _LATEST_DAYS]
        # Two weeks give the level more closely than three days, unless the rate is moving.
        level, mean = median(latest), sum(gas) / len(gas)
        if abs(level - mean) < _LEVEL_SCATTERS * scatter * mean:
            level = mean / (1 + decline_per_day * (numbers[-1] - numbers[0]) / 2)
        expected = max((self.expected_rate or 0) * min(median(hours) / 24, 1), level)
        return Untreated(
            0 if self.was_dead else level, expected, median(hours), decline_per_day, scatter
        )

    def _vented(self, action: Action, day: Day) -> Vented:
        """Estimate a blowdown's gas from the last reading before it, or else from its own day's."""
        # With no gas on its own day, the well may have been bled down and not shut in.
        pressures = pressures_of(day, is_shut_in=False) if day.number == action.day else {}
        since = action.day - _PRESSURE_DAYS
        pressures |= {name: each for name, each in self.pressures.items() if each.day >= since}
        wellbore = action.wellbore or Wellbore()
        return estimate(wellbore, pressures, self._flow_line_rate(), action.hours_open)

    def _flow_line_rate(self) -> float | None:
        """Return the gas over the hours on, in Sm³/d, in the well's last two weeks of flow."""
        flowed = sorted(self.full_days + self.part_days)
        days = [each for each in flowed if each[0] > flowed[-1][0] - _LEVEL_DAYS]
        hours = sum(min(hours, 24) for _, _, hours in days)
        return 24 * sum(gas for _, gas, _ in days) / hours if hours else None


def lift_fitted(done: Sequence[Action]) -> str | None:
    """Return "plunger" or "foamer", whichever was last fitted since the tubing was changed."""
    lifts = {"plunger_fitted": "plunger", "foamer_fitted": "foamer", "tubing_changed": None}
    return next((lifts[each.kind] for each in reversed(done) if each.kind in lifts), None)


def _open(campaigns: list[Campaign]) -> Campaign | None:
    return campaigns[-1] if campaigns and not campaigns[-1].is_over else None

"""Diagnose each day of a well, using only that day and earlier ones.

The expected rate is the trend of the well's good days, less what a higher wellhead pressure can
cost. A well is short if it has slumped, or is far below that rate, or is a little below it with
the casing pressure building. The signs for and against liquid are then added up: a short well is
`loading` if they favour liquid, and `underperforming` or `held_back` if not. A day on which liquid
is suspected is never a good day, so a loaded rate does not become the expected one.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from liqload.models.history.back_pressure import BackPressure
from liqload.models.history.day import Day
from liqload.models.history.finding import Context, Expected, Finding
from liqload.models.history.shortfall import BACK, LOWER, RecentDay, RecentDays, Shortfall
from liqload.models.history.signs import (
    MUCH_LOWER,
    CasingReading,
    Sign,
    casing_sign,
    critical_sign,
    read_casing,
    water_sign,
)
from liqload.models.history.stops import Stops, was_closed
from liqload.models.history.trend import Reference, Trend

# Shares of the expected rate, or of the usual hours.
_TRICKLE, _TRICKLE_ONCE_DOWN = 0.05, 0.1
_SLIPPING, _PRESSURE_MATTERS, _SHORT_HOURS = 0.06, 0.07, 0.8
# After so many days with no gas a well is dead, and a later shut-in does not explain it. The first
# limit is for a well that is known to be open.
_DEAD_DAYS_IF_OPEN, _DEAD_DAYS = 2, 7
# How long the trend waits: for a suspicion of liquid to be settled, and for a setback to last.
_SUSPICION_DAYS, _SETBACK_DAYS = 120, 7
_SETBACK_SHOWN_DAYS, _RELAPSE_DAYS, _SUDDEN_DAYS = 180, 30, 21
_TOO_SOON = "Its gas has just dropped, and with no hours on it is too soon to rule out downtime."


class Setback(NamedTuple):
    """A lasting fall in rate that liquid did not cause, with the earlier trend and the evidence."""

    before: Reference
    signs: tuple[Sign, ...]


@dataclass
class Diagnoser:
    """A diagnoser that takes the days of one completion in order and gives a finding for each.

    age: days of production. It stands still while the well is shut in.
    relapse_until: the age up to which a new slump is taken for a relapse.
    is_loading: the last day that could be judged was loading.
    is_dead: it has made no gas for so long that closing it now explains nothing.
    down_days, suspected_days, setback_days: how long it has been down, slipping as if from
        liquid, and short for another reason.
    """

    trend: Trend = field(default_factory=Trend)
    recent: RecentDays = field(default_factory=RecentDays)
    stops: Stops = field(default_factory=Stops)
    back_pressure: BackPressure = field(default_factory=BackPressure)
    last: Finding | None = None
    flowed: Day | None = None
    setback: Setback | None = None
    age: float = 0.0
    relapse_until: float = 0.0
    is_loading: bool = False
    is_dead: bool = False
    down_days: int = 0
    suspected_days: int = 0
    setback_days: int = 0

    def diagnose(self, day: Day, days_passed: int, context: Context) -> Finding:
        """Diagnose the well's next day as loading, down, normal and so on, and update what is known
        of the well. `days_passed` is the time since the previous day given.

        If more of the day's readings are to come, and so far it looks down, shut in, unknown or
        short of hours, the previous day's finding is returned instead.
        """
        before = self.last
        if day.rate:
            self.age += days_passed
            self.last, self.flowed = self._flowing(day, context), day
        else:
            self.last = self._stopped(day, days_passed, context)
        # A few hours cannot show that a well is down, closed or short of hours.
        is_early = not day.is_whole and (
            self.last.diagnosis in ("down", "shut_in", "unknown") or context.is_part_day
        )
        return before._replace(is_good=False) if before and is_early else self.last

    def _flowing(self, day: Day, context: Context) -> Finding:
        """Diagnose a day on which the well made gas. A trickle, frozen readings, short hours and
        too little history are dealt with first, before the usual test for loading.
        """
        is_intermittent = self.is_intermittent(day, context)
        stopped_days = self.stops.end()
        if stopped_days > 1 and not is_intermittent:
            self.recent.clear()
        reference = self.trend.reference
        if reference is None or context.is_too_long:
            return self._too_little(day, context)
        expected = self._expected(day, reference)
        trickle = (_TRICKLE_ONCE_DOWN if self.down_days else _TRICKLE) * expected.least
        is_short_run = context.is_part_day or (is_intermittent and not self.down_days)
        if day.rate < trickle and not is_short_run:
            is_at_an_edge = bool(stopped_days or expected.pressure_sign)
            return self._down(day, reference, expected, may_pass=is_at_an_edge)
        if context.is_frozen:
            reason = "Its readings have stopped changing, so they look frozen."
            return Finding("unknown", reason, signs=(Sign("frozen"),))
        self.down_days, self.is_dead = 0, False
        if context.is_part_day and not is_intermittent:
            return self._part_day(day, expected)
        return self._judged(day, reference, expected, context.slump_days, is_intermittent)

    def _stopped(self, day: Day, days_passed: int, context: Context) -> Finding:
        """Diagnose a day on which the well made no gas: shut in, down, or between on-off cycles."""
        reference, flowed = self.trend.reference, self.flowed
        if not (reference and flowed and self.last):
            if flowed and day.is_intermittent:
                self.trend.add(self.age, _off_day(day, flowed))
            return Finding("shut_in", "It made no gas, and has too little history to say why.")
        was_short = self.recent.short_days and self.recent.days
        self.stops.extend(day, 1 - self.recent.latest_shortfall if was_short else None)
        self.back_pressure.note_shut_in(day, reference.usual.pressure)
        is_between_cycles = self.is_intermittent(day, context) and self.stops.is_as_usual
        if is_between_cycles and not self.down_days:
            self.age += days_passed
            off = _off_day(day, flowed)
            return self._judged(off, reference, self._expected(off, reference), 0, True)

        # The last flowing day may already have been partly closed, with its pressure up.
        pressure = flowed.pressure
        if self.setback_days < _DEAD_DAYS_IF_OPEN:
            pressure = min(pressure, reference.usual.pressure)
        # Once closed, it is taken to stay so until its hours say that it was opened.
        is_closed = was_closed(day, flowed, pressure) or (
            self.last.diagnosis == "shut_in" and not day.has_hours
        )
        if is_closed and not (self.is_loading or self.is_dead):
            self.down_days, closed = 0, Sign("closed", self.stops.days)
            return Finding("shut_in", "It was closed with no sign of loading.", signs=(closed,))
        self.age += days_passed
        return self._down(day, reference, self._expected(flowed, reference), True, is_closed)

    def _too_little(self, day: Day, context: Context) -> Finding:
        """Diagnose a day as `unknown` because the well's readings are too few or too far apart. Add
        it to the rate trend, unless its hours were short or its readings frozen.
        """
        is_good = not (context.is_part_day or context.is_frozen)
        if is_good:
            self.trend.add(self.age, day)
        if context.is_too_long:
            return Finding("unknown", "Its readings are too far apart to judge.", is_good=is_good)
        return Finding("unknown", "It has too few days on this completion.", is_good=is_good)

    def _down(
        self,
        day: Day,
        reference: Reference,
        expected: Expected,
        may_pass: bool,
        is_closed: bool = False,
    ) -> Finding:
        """Diagnose a well as `down`, and work out its lost gas, on a day of no gas or only a
        trickle that an ordinary shut-in does not explain.

        If hours on are not reported and `may_pass` is true, the first such day is `unknown` unless
        the well was loading: it may be a meter's fault or the edge of a shut-in.
        """
        self.down_days += day.days
        if may_pass and self.down_days == 1 and not (day.has_hours or self.is_loading):
            return Finding("unknown", _TOO_SOON, expected.least)
        is_open = bool(day.rate or (day.has_hours and day.hours))
        self.is_dead |= self.down_days >= (_DEAD_DAYS_IF_OPEN if is_open else _DEAD_DAYS)
        if self.is_dead:
            self.recent.clear()
            self.recent.short_days += day.days

        casing = None if is_closed or not day.pressure else read_casing(day, reference)
        name = "was_loading" if self.is_loading else "died_first" if is_closed else "unexplained"
        signs = (
            Sign("short", 1 - day.rate / expected.least),
            Sign(name, self.down_days),
            *([Sign("closed", self.stops.days)] if is_closed else []),
            *([Sign("casing_wider", casing.ratio)] if casing and casing.is_wide else []),
        )
        why = "it was loading beforehand" if self.is_loading else "no shut-in explains it"
        reason = f"It makes {'only a trickle' if day.rate else 'no gas'}, and {why}."
        lost = expected.lost(day.rate * day.hours / expected.hours)
        return Finding("down", reason, expected.least, lost, signs)

    def _part_day(self, day: Day, expected: Expected) -> Finding:
        """Diagnose a day on which the well was on for too few hours to judge its rate: `loading` if
        it was already loading, or else `held_back`.
        """
        signs, expected_rate = (Sign("part_day", day.hours),), expected.given(day.rate)
        if self.is_loading:
            lost = expected.lost(day.rate * day.hours / expected.hours)
            reason = "It was loading on its last full day."
            return Finding("loading", reason, expected_rate, lost, signs)
        return Finding("held_back", signs[0].sentence, expected_rate, signs=signs)

    def _judged(
        self,
        day: Day,
        reference: Reference,
        expected: Expected,
        slump_days: int,
        is_intermittent: bool,
    ) -> Finding:
        """Diagnose an ordinary day by comparing its gas with the expected rate and weighing the
        evidence for liquid. Add it to the rate trend unless loading or a new setback is suspected.
        """
        # The day's gas, as a rate over the usual hours: fewer hours are a shortfall too.
        hours = day.hours / expected.hours
        if hours > 1 and not is_intermittent:
            hours = 1
        made, recent = day.rate * hours, self.recent
        share, today = made / expected.least, read_casing(day, reference)
        cycle_days = self.stops.cycle_days if self.stops.are_regular(day.number) else 1
        recent.add(
            RecentDay(self.age, day.days, hours, share, today, day.rate, day.water), cycle_days
        )
        casing = recent.casing(self.is_loading)
        shortfall = recent.shortfall(reference, casing, slump_days, is_intermittent)
        # A drop in a well that has lately loaded is believed as soon as it is a slump.
        is_relapse = shortfall.is_slump and self.age < self.relapse_until
        is_sure = day.has_hours or recent.short_days or is_relapse or (casing and casing.is_wide)
        if not (is_sure or shortfall.is_averaged) and recent.is_brief_drop:
            return Finding("unknown", _TOO_SOON, expected.least, signs=(Sign("short", 1 - share),))

        recent.short_days = recent.short_days + day.days if shortfall.counts else 0
        if shortfall.is_averaged:
            made = expected.least * (1 - shortfall.size)
        if shortfall.may_be_decline and not shortfall.counts and 0 < shortfall.size < 1 - _TRICKLE:
            level = expected.least * (1 - shortfall.size)
            expected = replace(expected, rate=level, least=level)
            shortfall = replace(shortfall, size=0)
        signs = self._signs(day, reference, expected, shortfall, casing, slump_days)
        self.is_loading = shortfall.counts and _favour_liquid(signs)
        if self.is_loading:
            self.setback_days, self.setback, self.relapse_until = 0, None, self.age + _RELAPSE_DAYS
            return _loading(made, expected, shortfall, signs, has_casing=casing is not None)

        is_slipping = _is_slipping(reference, shortfall, casing) and _favour_liquid(signs)
        self.suspected_days = self.suspected_days + day.days if is_slipping else 0
        finding = self._not_liquid(day, made, reference, expected, shortfall, signs)
        if self._is_trend_learning:
            self.trend.add(self.age, day)
        return finding

    @property
    def _is_trend_learning(self) -> bool:
        """Return whether new days may now update the trend that sets the well's expected gas rate.

        The trend waits for up to 120 days while liquid is suspected, and for the first week of a
        fall that has another cause.
        """
        return not (
            0 < self.suspected_days <= _SUSPICION_DAYS or 0 < self.setback_days <= _SETBACK_DAYS
        )

    def _signs(
        self,
        day: Day,
        reference: Reference,
        expected: Expected,
        shortfall: Shortfall,
        casing: CasingReading | None,
        slump_days: int,
    ) -> tuple[Sign, ...]:
        """Collect a day's evidence for and against liquid loading, from the pressures, hours on,
        suddenness of the fall, critical rate, water and response to a shut-in.
        """
        is_short = shortfall.counts
        hours = self.recent.share_of_hours(shortfall.is_averaged)
        is_hours = hours < _SHORT_HOURS and not self.is_loading
        response = self.stops.response_sign(day, 1 - shortfall.size)
        found = (
            expected.pressure_sign,
            Sign("fewer_hours", hours) if is_hours else None,
            Sign("sudden", slump_days)
            if shortfall.is_slump and slump_days <= _SUDDEN_DAYS
            else None,
            casing_sign(
                casing, shortfall.size if is_short and not is_hours else None, self.is_loading
            ),
            critical_sign(day, expected.least, shortfall.size, self.is_loading),
            water_sign(self.recent.water_ratio, reference) if is_short else None,
            None if shortfall.is_averaged else response,
        )
        return tuple(filter(None, found))

    def _not_liquid(
        self,
        day: Day,
        made: float,
        reference: Reference,
        expected: Expected,
        shortfall: Shortfall,
        signs: tuple[Sign, ...],
    ) -> Finding:
        """Diagnose a day that is not loading as `held_back`, `underperforming` or `normal`, and
        keep track of any lasting fall in rate that liquid did not cause.
        """
        lately = expected.least * (1 - shortfall.size)
        low = (1 - LOWER) * expected.rate
        is_held = made < low and lately < low and _is_held(signs)
        is_set_back = shortfall.counts or is_held
        self.setback_days = self.setback_days + day.days if is_set_back else 0
        has_just_lasted = 0 < self.setback_days - _SETBACK_DAYS <= day.days
        if has_just_lasted and not (self.setback or reference.is_young):
            self.setback = Setback(reference, signs)
        is_good = self._is_trend_learning and day.hours > 0
        if is_set_back:
            return _set_back(lately, expected, shortfall, signs, is_good)

        # The trend soon follows a lasting setback, but the engineer should still see it.
        if self.setback and self.age - self.setback.before.usual.age <= _SETBACK_SHOWN_DAYS:
            former = self._expected(day, self.setback.before)
            level = lately * expected.hours / former.hours
            if level < (1 - LOWER) * former.rate:
                then = Sign("signs_as_then", self.age - self.setback.before.usual.age)
                return _set_back(level, former, shortfall, (then, *self.setback.signs), is_good)
        self.setback, expected_rate = None, expected.given(lately)
        name = "on_trend_on_average" if shortfall.is_averaged else "on_trend"
        signs = (Sign(name, lately / expected_rate), *signs)
        return Finding("normal", "No loss of gas can be seen.", expected_rate, 0.0, signs, is_good)

    def _expected(self, day: Day, reference: Reference) -> Expected:
        """Return the gas rate that the well's trend predicts for a day, and the lowest rate that a
        rise in wellhead pressure could explain.
        """
        rate = reference.rate_at(self.age)
        allowance = self.back_pressure.allowance(reference.usual.pressure, day)
        share, sign = allowance.share, None
        if share < 1 - _PRESSURE_MATTERS:
            name = "pressure_up_assumed" if allowance.is_reservoir_assumed else "pressure_up"
            sign = Sign(name, 1 - share)
        return Expected(rate, rate * share, reference.hours, sign)

    def is_intermittent(self, day: Day, context: Context) -> bool:
        """Return whether the well flows in bursts, and so must be judged over several days."""
        return day.is_intermittent or context.is_cycling or self.stops.are_regular(day.number)


def _off_day(day: Day, flowed: Day) -> Day:
    """Build a stand-in record for an off day of an intermittent well: a copy of its last flowing
    day, with the new date and zero hours on.
    """
    return flowed._replace(number=day.number, days=day.days, hours=0, has_hours=True)


def _is_slipping(reference: Reference, shortfall: Shortfall, casing: CasingReading | None) -> bool:
    """Return whether the rate is easing off as it does when liquid begins to collect."""
    if casing and casing.is_wide:
        return shortfall.mean > 0
    # Decline narrows the casing gap. With no gauge, only a settled trend can show a slip.
    return shortfall.mean > _SLIPPING and (casing.ratio > 1 if casing else reference.is_settled)


def _favour_liquid(signs: tuple[Sign, ...]) -> bool:
    return sum([each.weight for each in signs]) > 0


def _is_held(signs: tuple[Sign, ...]) -> bool:
    return any(each.name.startswith(("pressure_up", "fewer_hours")) for each in signs)


def _short_sign(missing: float, shortfall: Shortfall) -> Sign:
    return Sign("short_on_average" if shortfall.is_averaged else "short", max(missing, 0))


def _loading(
    made: float, expected: Expected, shortfall: Shortfall, signs: tuple[Sign, ...], has_casing: bool
) -> Finding:
    """Build the `loading` diagnosis for a day, with its lost gas, evidence and reason in words."""
    missing = 1 - made / expected.given(made)
    reason = f"It makes {missing:.0%} less than it should, and liquid " + (
        "is the likely cause."
        if has_casing
        else "may be the cause. No casing pressure confirms it."
    )
    if missing < BACK:
        reason = "It has been loading, and one better day does not yet show a recovery."
    signs = (_short_sign(missing, shortfall), *signs)
    return Finding("loading", reason, expected.given(made), expected.lost(made), signs)


def _set_back(
    made: float, expected: Expected, shortfall: Shortfall, signs: tuple[Sign, ...], is_good: bool
) -> Finding:
    """Diagnose a fall in gas rate that liquid did not cause: `held_back` if higher wellhead
    pressure or fewer hours on account for some of it and leave the well under 35% short, or else
    `underperforming`.
    """
    expected_rate = expected.given(made)
    missing, fall = 1 - made / expected_rate, 1 - made / expected.rate
    hours = next((each.figure for each in signs if each.name == "fewer_hours"), None)
    signs = (_short_sign(missing, shortfall), *signs)
    if _is_held(signs) and (1 - missing) / (hours or 1) > 1 - MUCH_LOWER:
        period = "Over two weeks" if shortfall.is_averaged else "Over the last three days"
        cause = "it is on for fewer hours" if hours else "the wellhead pressure is higher"
        reason = f"{period} it has made {fall:.0%} less than its trend, because {cause}."
        return Finding("held_back", reason, expected_rate, signs=signs, is_good=is_good)
    reason = f"It makes {missing:.0%} less than it should, but the signs do not point to liquid."
    return Finding("underperforming", reason, expected_rate, signs=signs, is_good=is_good)

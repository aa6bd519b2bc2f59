"""Judge whether a well with no gas was shut in, has died, or is between the cycles of a timer."""

from liqload.models.history.day import DayRecord
from liqload.models.history.finding import Found
from liqload.models.history.thresholds import Thresholds

# At a high pressure, a build-up of this much is enough. A well that was bled off has lost half.
_BUILT_UP_PA, _BLED_DOWN = 1e6, 0.5
# More than this, about 20 Mscf/d, is never a meter at rest.
MOST_TRICKLE = 560.0
# Stops that are alike to within this factor, in length and in spacing, show a timer.
_ALIKE = 1.5


class Stops:
    """A well's last finished stop, and its present one.

    spacing: the days from the start of the stop before the last.
    unexplained_days: those of the present stop on which the well was not closed.
    timer_until: the day up to which regular stops show a timer.
    """

    began: int
    length: int
    spacing: int
    unexplained_days: int
    timer_until: int


def follow_stop(stops: Stops, found: Found, day: DayRecord, limits: Thresholds) -> bool:
    """Return whether a day had no gas or only a trickle, and say if the well has `stopped`."""
    signs, figures = found.signs, found.figures
    trickle = min(limits.trickle * figures.usual_gas, MOST_TRICKLE) * (2 if signs.stopped else 1)
    is_idle = day.rate <= (0.0 if signs.intermittent and not signs.stopped else trickle)
    if is_idle:
        figures.stop_days += day.days
    elif figures.stop_days:
        _end_stop(stops, day.number - figures.stop_days, figures.stop_days, limits)
        figures.stop_days = 0
        signs.closed = signs.open = signs.died_first = signs.too_soon = False
    usual_days = _ALIKE * stops.length if day.number <= stops.timer_until else 0.0
    is_off_day = signs.intermittent and figures.stop_days <= max(limits.lately_days, usual_days)
    signs.stopped = is_idle and (signs.stopped or not is_off_day)
    return is_idle


def judge_stop(
    stops: Stops, found: Found, day: DayRecord, flowing_pressure: float, limits: Thresholds
) -> None:
    """Set the signs of a stopped well. With no hours on and no pressure, they stay as they were.

    A dead well stays open to the line, at the pressure at which it flowed.
    """
    signs = found.signs
    signs.never_flowed = not flowing_pressure > 0
    signs.open = day.has_hours and day.hours > 0
    if day.has_hours:
        signs.closed = not signs.open
    elif day.has_pressure and not signs.never_flowed:
        is_on_the_line = day.pressure < (1 + limits.pressure_risen) * day.line_pressure
        is_up = has_built_up(day, flowing_pressure, limits) and not is_on_the_line
        is_off_the_line = day.pressure > (1 + limits.off_the_line) * day.line_pressure
        signs.closed = is_up or is_off_the_line or day.pressure < _BLED_DOWN * flowing_pressure
    if not signs.closed:
        stops.unexplained_days += day.days
    # A well that is known to be open is dead on its second day.
    is_sure = signs.open and stops.unexplained_days > 1
    is_long = stops.unexplained_days >= limits.dead_days and not signs.never_flowed
    signs.died_first |= is_sure or is_long
    signs.too_soon = not (day.has_hours or signs.closed) and stops.unexplained_days == 1


def has_built_up(day: DayRecord, flowing_pressure: float, limits: Thresholds) -> bool:
    """Return whether the wellhead pressure is clearly above that at which the well last flowed."""
    rise = min(limits.pressure_risen * flowing_pressure, _BUILT_UP_PA)
    return day.pressure > flowing_pressure + rise


def _end_stop(stops: Stops, began: int, length: int, limits: Thresholds) -> None:
    spacing = began - stops.began
    is_regular = _are_alike(length, stops.length) and _are_alike(spacing, stops.spacing)
    if is_regular and spacing <= limits.timer_days:
        stops.timer_until = began + 3 * spacing
    stops.began, stops.length, stops.spacing, stops.unexplained_days = began, length, spacing, 0


def _are_alike(one: int, other: int) -> bool:
    return max(one, other) <= _ALIKE * min(one, other)

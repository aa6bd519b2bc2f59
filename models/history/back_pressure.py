"""Estimate how much of a fall in gas rate a rise in wellhead pressure can explain.

The limit comes from the wellhead deliverability curve, q = C (pr² − p²)ⁿ, with the steepest
exponent, n = 1. Here pr is the reservoir pressure as a shut-in well shows it at the surface.
"""

from dataclasses import dataclass, field

from liqload.models.history.day import Day

# The reservoir is above any pressure that the well shows at the surface, by at least this factor.
_ABOVE_THE_GAUGES = 1.1
# A shut-in gauge that shows less than this over the flowing pressure is reading the line.
_BUILT_UP = 1.2
_REMEMBERED_DAYS = 730
# With nothing to go by, the reservoir is taken as twice the flowing pressure, or 435 psi above it.
_ASSUMED_FACTOR, _ASSUMED_EXCESS_PA = 2, 3e6


@dataclass(slots=True)
class Allowance:
    """The allowance made in a well's expected rate for a rise in wellhead pressure.

    `share` is the least part of its usual rate that the well should make at today's pressure.
    """

    share: float
    is_reservoir_assumed: bool


def share_left(usual_pressure: float, day: Day, reservoir_pressure: float = 0.0) -> float:
    """Return the smallest fraction of its usual gas rate that a well free of liquid should still
    make, when its wellhead pressure has risen from the usual value to this day's.

    The day's own gauges raise a `reservoir_pressure` that is too low for them. A fall in pressure
    earns no credit, so the share is at most one.

    >>> round(share_left(150, Day(0, 500, pressure=300), reservoir_pressure=1000), 2)
    0.93
    """
    if day.pressure <= usual_pressure:
        return 1.0
    shown = _ABOVE_THE_GAUGES * max(day.pressure, day.casing_pressure or 0)
    reservoir = max(reservoir_pressure, shown)
    return (reservoir**2 - day.pressure**2) / (reservoir**2 - usual_pressure**2)


@dataclass
class BackPressure:
    """A record of a well's shut-in pressures, which bound its reservoir pressure from below.

    `peaks` are day numbers and pressures, each higher than all that came after it.
    """

    peaks: list[tuple[int, float]] = field(default_factory=list)

    def note_shut_in(self, day: Day, usual_pressure: float) -> None:
        """Record a shut-in day's highest surface pressure as a lower bound on reservoir pressure,
        if it has built up clearly above the usual flowing pressure.
        """
        highest = max(day.pressure, day.casing_pressure or 0)
        # One peak a month is enough, and keeps the list short while a gauge drifts down.
        if highest > _BUILT_UP * usual_pressure and not (
            self.peaks and self.peaks[-1][1] > highest and self.peaks[-1][0] > day.number - 30
        ):
            self.peaks = [each for each in self.peaks if each[1] > highest]
            self.peaks.append((day.number, highest))

    def allowance(self, usual_pressure: float, day: Day) -> Allowance:
        """Return the smallest fraction of its usual gas rate that the well should make at today's
        wellhead pressure, and whether the reservoir pressure had to be assumed.

        The reservoir pressure is the user's, or else comes from shut-ins, or else is assumed.
        """
        while self.peaks and self.peaks[0][0] < day.number - _REMEMBERED_DAYS:
            del self.peaks[0]
        known = day.reservoir_pressure or (
            _ABOVE_THE_GAUGES * self.peaks[0][1] if self.peaks else 0
        )
        if day.pressure <= usual_pressure:
            return Allowance(1.0, not known)
        assumed = max(_ASSUMED_FACTOR * usual_pressure, usual_pressure + _ASSUMED_EXCESS_PA)
        return Allowance(share_left(usual_pressure, day, known or assumed), not known)

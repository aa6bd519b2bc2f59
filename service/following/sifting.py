"""Which of a well's readings count."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median_low

from liqload.service.following.follower import Follower
from liqload.service.following.sample import Sample
from liqload.service.following.suspects import Doubt, Screen

_EARLY_READINGS = 365


@dataclass
class Sifted:
    """Readings are named by id. `current` is the one that holds at each place, and `counted` are
    those of them that are neither doubted nor dated ahead. `next_day` is the first of those ahead.
    """

    usual: tuple[float, float] | None
    counted: list[Sample] = field(default_factory=list)
    current: set[int] = field(default_factory=set)
    doubts: dict[int, Doubt] = field(default_factory=dict)
    doubted: list[Sample] = field(default_factory=list)
    next_day: int | None = None

    def follower(self, confirm_readings: int) -> Follower:
        follower = Follower(confirm_readings, Screen(self.usual))
        if self.doubted:
            follower.closed_at = self.doubted[-1].moment
        follower.catch_up(self.counted)
        return follower


def sift(places: Iterable[list[Sample]], today: int) -> Sifted:
    """Each place holds the samples that correct each other, oldest first."""
    in_order = sorted(places)
    found = Sifted(_usual(in_order))
    screen = Screen(found.usual)
    for rivals in in_order:
        chosen = rivals[-1]
        if chosen.day > today:
            found.next_day = found.next_day or chosen.day
        # A correction that is doubted leaves the reading before it in force.
        for sample in reversed(rivals) if chosen.day <= today else ():
            if doubt := screen.check(sample):
                found.doubts[sample.reading_id] = doubt
                found.doubted.append(sample)
            else:
                found.counted.append(chosen := sample)
                break
        found.current.add(chosen.reading_id)
    return found


def _usual(in_order: list[list[Sample]]) -> tuple[float, float] | None:
    """The median gas rate and pressure early in a well's history, as they were first given."""
    first_given = (rivals[0] for rivals in in_order[:_EARLY_READINGS])
    levels = [
        (each.gas_rate, each.pressure) for each in first_given if each.gas_rate and each.pressure
    ]
    if not levels:
        return None
    rates, pressures = zip(*levels, strict=True)
    return median_low(rates), median_low(pressures)

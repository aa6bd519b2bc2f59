"""Pick the readings of a well that count, leaving out corrected, suspect and future ones."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median_low

from liqload.models.actions.campaign import Action
from liqload.service.well_state.daily_series import Seen
from liqload.service.well_state.sample import Sample
from liqload.service.well_state.suspects import Doubt, Screen
from liqload.service.well_state.updater import StateUpdater

_EARLY_READINGS = 365


@dataclass
class Selection:
    """The readings of one well, sorted into those that count and those that do not.

    `current` has the id of the reading that holds at each time, and `counted` are those of them
    that are neither suspect nor dated ahead. `next_day` is the first day of those ahead. `usual` is
    the well's early gas rate and pressure.
    """

    usual: tuple[float, float] | None
    counted: list[Sample] = field(default_factory=list)
    current: set[int] = field(default_factory=set)
    doubts: dict[int, Doubt] = field(default_factory=dict)
    doubted: list[Sample] = field(default_factory=list)
    next_day: int | None = None

    @property
    def suspects(self) -> dict[Sample, str]:
        return {each: self.doubts[each.reading_id].reason for each in self.doubted}

    def updater(
        self, confirm_readings: int, actions: Iterable[Action] = (), seen: Iterable[Seen] = ()
    ) -> StateUpdater:
        """Return a new state updater that has taken a well's readings, actions and observations."""
        updater = StateUpdater(confirm_readings, Screen(self.usual))
        updater.settled.reviewer.actions.pending = list(actions)
        updater.settled.series.observations = list(seen)
        if self.doubted:
            updater.closed_at = self.doubted[-1].moment
        updater.catch_up(self.counted)
        return updater


def select_readings(places: Iterable[list[Sample]], today: int) -> Selection:
    """Pick the latest believable version of each reading, unless it is dated in the future.

    Each of `places` holds the samples that correct each other, oldest first.
    """
    in_order = sorted(places)
    found = Selection(_usual(in_order))
    screen = Screen(found.usual)
    for versions in in_order:
        chosen = versions[-1]
        if chosen.day > today:
            found.next_day = found.next_day or chosen.day
        # A correction that is doubted leaves the reading before it as the current one.
        for sample in reversed(versions) if chosen.day <= today else ():
            if doubt := screen.check(sample):
                found.doubts[sample.reading_id] = doubt
                found.doubted.append(sample)
            else:
                found.counted.append(chosen := sample)
                break
        found.current.add(chosen.reading_id)
    return found


def _usual(in_order: list[list[Sample]]) -> tuple[float, float] | None:
    """Return the median gas rate and pressure early in a well's history, as first given."""
    first_given = (versions[0] for versions in in_order[:_EARLY_READINGS])
    levels = [
        (each.gas_rate, each.pressure) for each in first_given if each.gas_rate and each.pressure
    ]
    if not levels:
        return None
    rates, pressures = zip(*levels, strict=True)
    return median_low(rates), median_low(pressures)

"""Takes a well's readings as they come, without going back to its stored history."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pydantic import TypeAdapter

from liqload.service.following.sample import Sample
from liqload.service.following.state import WellState
from liqload.service.following.suspects import Screen, is_like

# Raise it when the same readings would lead to another state, or to other JSON.
METHOD_VERSION = 3
_OPEN_DAYS = 7
_MOST_OPEN = 50


class Outcome(NamedTuple):
    """`memory` is what to carry on from next time. Unless `is_sure`, the well needs a replay."""

    memory: str
    state: WellState
    is_sure: bool


@dataclass
class Follower:
    """The last week's samples stay `open`, so that a late or corrected one can take its place.

    Older ones are folded into `settled`, and nothing at or before `closed_at` can be taken.
    """

    confirm: int
    screen: Screen = field(default_factory=Screen)
    settled: WellState = field(default_factory=WellState)
    open: list[Sample] = field(default_factory=list)
    closed_at: float = -1e18
    has_doubted: bool = False

    @staticmethod
    def from_json(text: str) -> "Follower":
        return _adapter().validate_json(text)

    def take(self, sample: Sample) -> bool:
        """False if only going through the well's whole history can settle what this means."""
        if sample.moment <= self.closed_at:
            return False
        at = bisect_right(self.open, sample.moment, key=lambda each: each.moment)
        old = self.open[at - 1] if at else None
        if not (old and old.moment == sample.moment and old.is_dated and sample.is_dated):
            self.open.insert(at, sample)
        elif old.gas_rate and sample.gas_rate and not is_like(sample.gas_rate, old.gas_rate):
            return False
        else:
            self.open[at - 1] = sample
        while len(self.open) > _MOST_OPEN or self.open[0].day < self.open[-1].day - _OPEN_DAYS:
            self._settle(self.open.pop(0))
        return True

    def catch_up(self, samples: list[Sample]) -> None:
        """Start from a whole history, in order, that has been screened already."""
        recent = samples[-_MOST_OPEN:]
        self.open = [each for each in recent if each.day >= samples[-1].day - _OPEN_DAYS]
        for sample in samples[: len(samples) - len(self.open)]:
            self._settle(sample)

    def finish(self) -> Outcome:
        """This uses the follower up."""
        memory = _adapter().dump_json(self).decode()
        for sample in self.open:
            self._settle(sample)
        self.settled.close()
        return Outcome(memory, self.settled, not (self.has_doubted or self.screen.is_split))

    def _settle(self, sample: Sample) -> None:
        if self.screen.check(sample):
            self.has_doubted = True
        self.settled.advance(sample, self.confirm)
        self.closed_at = max(self.closed_at, sample.moment)


@cache
def _adapter() -> TypeAdapter[Follower]:
    return TypeAdapter(Follower)

"""Takes a well's readings as they come, without going back to its stored history."""

import math
from dataclasses import dataclass, field
from functools import cache

from pydantic import TypeAdapter

from liqload.service.following.sample import Sample
from liqload.service.following.state import WellState
from liqload.service.following.suspects import EARLIER_READINGS, Doubt, doubt_about, is_like

# Raise it when the same readings would lead to another state, or to other JSON.
METHOD_VERSION = 1
_OPEN_DAYS = 7
_MOST_OPEN = 50


@dataclass
class Follower:
    """The last week's samples stay `open`, so that a late or corrected one can take its place.

    Older ones are folded into `settled`. `believed` are the last gas rates and pressures among
    those, and nothing at or before `closed_at` can be taken any more. A well's first readings have
    none before them, and are set against `usual`. It `is_split` if two levels are believed.
    """

    confirm: int
    settled: WellState = field(default_factory=WellState)
    open: list[Sample] = field(default_factory=list)
    believed: list[tuple[float, float]] = field(default_factory=list)
    closed_at: float = -1e18
    usual: tuple[float, float] | None = None
    is_split: bool = False

    @staticmethod
    def from_json(text: str) -> "Follower":
        return _adapter().validate_json(text)

    def take(self, sample: Sample) -> bool:
        """False if only going through the well's whole history can settle what this means."""
        if sample.moment <= self.closed_at:
            return False
        later: list[Sample] = []
        while self.open and self.open[-1].moment > sample.moment:
            later.append(self.open.pop())
        last = self.open[-1] if self.open else None
        if last and last.moment == sample.moment and last.is_dated and sample.is_dated:
            self.open.pop()
            if last.gas_rate and sample.gas_rate and not is_like(sample.gas_rate, last.gas_rate):
                return False
        return not any(map(self.append, (sample, *reversed(later)))) and not self.is_split

    def append(self, sample: Sample) -> Doubt | None:
        """For a sample later than all so far. One that is doubted is left out."""
        if not sample.is_accepted and (doubt := self._doubt(sample)):
            if not doubt.is_mending:
                self.closed_at = sample.moment
                return doubt
            self.is_split = True
        self.open.append(sample)
        while len(self.open) > _MOST_OPEN or self.open[0].day < sample.day - _OPEN_DAYS:
            oldest = self.open.pop(0)
            self.settled.advance(oldest, self.confirm)
            self.closed_at = max(self.closed_at, oldest.moment)
            if oldest.gas_rate and oldest.pressure:
                self.believed.append((oldest.gas_rate, oldest.pressure))
                del self.believed[:-EARLIER_READINGS]
        return None

    def finish(self) -> tuple[str, WellState]:
        """What to carry on from next time, and the well as it stands. This uses the follower up."""
        memory = _adapter().dump_json(self).decode()
        for sample in self.open:
            self.settled.advance(sample, self.confirm)
        self.open, self.closed_at = [], math.inf
        return memory, self.settled

    def _doubt(self, sample: Sample) -> Doubt | None:
        rate, pressure = sample.gas_rate, sample.pressure
        if not (rate and pressure):
            return None
        last = self.open[-1] if self.open else None
        if last and is_like(rate, last.gas_rate or 0) and is_like(pressure, last.pressure or 0):
            return None
        recent = [(s.gas_rate, s.pressure) for s in self.open if s.gas_rate and s.pressure]
        earlier = [*self.believed, *recent][-EARLIER_READINGS:] or (
            [self.usual] if self.usual else []
        )
        return doubt_about("gas_rate", rate, [each for each, _ in earlier]) or doubt_about(
            "wellhead_pressure", pressure, [each for _, each in earlier]
        )


@cache
def _adapter() -> TypeAdapter[Follower]:
    return TypeAdapter(Follower)

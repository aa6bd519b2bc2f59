"""Update a well's state as readings arrive, without going back to its stored history."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from liqload.models.actions.campaign import Action
from liqload.models.actions.record import ActionHistory
from liqload.models.history.review import Reviewer
from liqload.service.well_state.daily_series import ScoredDay
from liqload.service.well_state.packed_days import (
    CHECKPOINTS_KEPT,
    DAYS_IN_A_BLOCK,
    Block,
    to_block,
    to_line,
    unpack,
)
from liqload.service.well_state.sample import Sample
from liqload.service.well_state.state import WellState
from liqload.service.well_state.suspects import Screen, is_like

# Raise it when the same readings would lead to another state, or to other JSON.
METHOD_VERSION = 17
_OPEN_DAYS = 7
_MOST_OPEN = 50


class UpdatedState(NamedTuple):
    """A well's state after its latest readings, with all that must be stored of it.

    `memory` is what to carry on from next time. Unless `is_sure`, the well needs a replay.
    `new_blocks` are the blocks of its daily series that are yet to be stored, by number, and
    `open_days` are the days that come after its settled ones.
    """

    memory: str
    state: WellState
    is_sure: bool
    new_blocks: dict[int, Block]
    open_days: list[ScoredDay]


@dataclass
class StateUpdater:
    """A well's saved state, which takes new readings without reading the well's history.

    The last week's samples stay `open`, so that a late or corrected one can take its place. Older
    ones are folded into `settled`, and nothing at or before `closed_at` can be taken. The settled
    days wait in `days` until they fill a block, and `block_count` counts the blocks.
    """

    confirm: int
    screen: Screen = field(default_factory=Screen)
    settled: WellState = field(default_factory=WellState)
    open: list[Sample] = field(default_factory=list)
    closed_at: float = -1e18
    has_doubted: bool = False
    days: list[str] = field(default_factory=list)
    block_count: int = 0
    new_blocks: dict[int, Block] = field(default_factory=dict)

    @staticmethod
    def from_json(text: str) -> "StateUpdater":
        return _adapter(StateUpdater).validate_json(text)

    def take(self, sample: Sample) -> bool:
        """Add a new or corrected reading. Return False if the well needs a replay instead."""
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
        """Take all of a well's readings, which must be in order and include no suspects."""
        recent = samples[-_MOST_OPEN:]
        self.open = [each for each in recent if each.day >= samples[-1].day - _OPEN_DAYS]
        for sample in samples[: len(samples) - len(self.open)]:
            self._settle(sample)

    def take_actions(self, actions: list[Action], read_blocks: Callable[[], list[Block]]) -> None:
        """Replace the well's actions, reviewing its days again only as far back as those differ.

        No verdict depends on an action, so nothing else in the state changes.
        """
        if not self.settled.reviewer.actions.adopt(actions):
            reviewer, later_blocks = _rewound(read_blocks(), actions)
            reviewer.take([each.day for each in unpack(later_blocks, self.days)])
            self.settled.reviewer.actions = reviewer.actions

    def finish(self) -> UpdatedState:
        """Return the well's state after all its readings. The updater cannot be used again."""
        self.settled.review()
        # The verdict is made again below, since the latest day is never closed for good.
        left_out = {"new_blocks": True, "settled": {"verdict"}}
        memory = _adapter(StateUpdater).dump_json(self, exclude=left_out).decode()  # type: ignore[arg-type]
        closed = [*map(self._advance, self.open), self.settled.close()]
        is_sure = not (self.has_doubted or self.screen.is_split)
        return UpdatedState(memory, self.settled, is_sure, self.new_blocks, [*filter(None, closed)])

    def _settle(self, sample: Sample) -> None:
        if closed := self._advance(sample):
            self.days.append(to_line(closed))
        if len(self.days) == DAYS_IN_A_BLOCK:
            self._close_block()
        self.closed_at = max(self.closed_at, sample.moment)

    def _close_block(self) -> None:
        self.settled.review()
        # The early warning's examples are large, and no action needs them.
        checkpoint = _adapter(Reviewer).dump_json(self.settled.reviewer, exclude={"watch"})
        self.new_blocks[self.block_count] = Block(to_block(self.days), checkpoint.decode())
        if (old := self.block_count - CHECKPOINTS_KEPT) in self.new_blocks:
            self.new_blocks[old] = self.new_blocks[old]._replace(checkpoint=None)
        self.days, self.block_count = [], self.block_count + 1

    def _advance(self, sample: Sample) -> ScoredDay | None:
        if self.screen.check(sample):
            self.has_doubted = True
        return self.settled.advance(sample, self.confirm)


def _rewound(blocks: list[Block], actions: list[Action]) -> tuple[Reviewer, list[Block]]:
    """Return the latest checkpoint that these actions fit, and the blocks that come after it."""
    for count in range(len(blocks), 0, -1):
        if checkpoint := blocks[count - 1].checkpoint:
            reviewer = _adapter(Reviewer).validate_json(checkpoint)
            if reviewer.actions.adopt(actions):
                return reviewer, blocks[count:]
    return Reviewer(actions=ActionHistory(pending=list(actions))), blocks


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)

"""Score a command's files in this process or, for many rows, in a child process for each core."""

import gc
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import NamedTuple, Self, TypeVar

from liqload.service.processes import Processes
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer
from liqload.service.scoring.wells import Wells

Item = TypeVar("Item")
Made = TypeVar("Made")

LISTED_REJECTIONS = 20


class Tally(NamedTuple):
    """The row counts of a scored batch, its first rejected rows, and its undescribed wells."""

    counts: Counter[str]
    rejections: list[tuple[int, str]]
    unknown_wells: set[str]

    @classmethod
    def of(cls, scored: Scored, stored: int = 0) -> Self:
        by_flags = Counter(map(tuple, scored.results.flags))
        suspect = sum(count for flags, count in by_flags.items() if "suspect" in "".join(flags))
        counts = Counter(scored.results.status.tolist())
        counts["rejected"], counts["screened"] = len(scored.rejections), scored.screened_count
        counts.update(rows=len(scored), stored=stored, suspect=suspect)
        first = sorted(scored.rejections.items())[:LISTED_REJECTIONS]
        rows = zip(scored.results.well, scored.results.flags, strict=True)
        unknown = {well for well, flags in rows if well and "unknown_well" in flags}
        return cls(counts, [(scored.readings.row[i], why) for i, (_, why) in first], unknown)


class _ProcessState:
    """The scorer and the wells that each process keeps, so that they are sent to it only once."""

    scorer: Scorer
    wells: Wells


class ScorerPool(ExitStack):
    """Scores batches in this process until `enlarge` is called. Its tasks must be picklable."""

    def __init__(self) -> None:
        super().__init__()
        self._processes = Processes(1, _ProcessState)

    def enlarge(self, count: int, tasks: ModuleType) -> None:
        """Start `count` children, unless that many are running, and have each import `tasks`."""
        if self._processes.count < count:
            self._processes = self.enter_context(
                Processes(count, partial(_prepare_process, tasks.__name__))
            )

    def score(
        self,
        scorer: Scorer,
        wells: Wells,
        batches: Iterable[Readings],
        make: Callable[[Scored], Made],
    ) -> Iterator[tuple[Tally, Made]]:
        """Yield each batch's tally and what `make` returns for it, in order."""
        count = self._processes.count
        for sent in [self._processes.submit(n, _keep, scorer, wells) for n in range(count)]:
            sent.result()
        return self._processes.map(partial(_score, make), batches)

    def map(self, function: Callable[[Item], Made], items: Iterable[Item]) -> Iterator[Made]:
        return self._processes.map(partial(_call, function), items)


def _prepare_process(module: str) -> _ProcessState:
    import_module(module)
    # Without this, the command waits while each exiting child searches its modules for garbage.
    gc.freeze()
    return _ProcessState()


def _keep(state: _ProcessState, scorer: Scorer, wells: Wells) -> None:
    state.scorer, state.wells = scorer, wells


def _score(
    make: Callable[[Scored], Made], state: _ProcessState, readings: Readings
) -> tuple[Tally, Made]:
    scored = state.scorer.score(readings, state.wells)
    return Tally.of(scored), make(scored)


def _call(function: Callable[[Item], Made], _: _ProcessState, item: Item) -> Made:
    return function(item)

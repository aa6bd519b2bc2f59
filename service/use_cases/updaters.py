"""Update wells' states with their new readings in memory, in this process or in several."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from datetime import datetime
from functools import partial
from typing import Any, Self

from liqload.service.processes import Processes
from liqload.service.store import status
from liqload.service.well_state.sample import Sample
from liqload.service.well_state.updater import StateUpdater

# Each well's row for `status.save`, or None if it must be recomputed from its whole history.
Rows = dict[str, dict[str, Any] | None]
_BATCHES_AHEAD = 3
_FINISHED_AT_ONCE = 200


class Updaters:
    """A pool of `count` processes that update wells' states with new readings.

    Each well goes to one process, which holds its `StateUpdater` until the end.
    """

    def __init__(self, count: int, confirm_readings: int, basis: str) -> None:
        self._processes = Processes(count, partial(_Share, confirm_readings, basis))
        self._owners: dict[str, int] = {}
        self._waiting: deque[Future[None]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: Any) -> None:
        self._processes.__exit__(*details)

    def __contains__(self, well: str) -> bool:
        return well in self._owners

    def take(self, new: Sequence[status.Saved], samples: Mapping[str, list[Sample]]) -> None:
        """Send each well's new readings to the process that updates its state, along with the saved
        states of the `new` wells, which no process holds yet.

        It waits for the processes only if they are several batches behind.
        """
        count = self._processes.count
        self._owners |= {each.well: n % count for n, each in enumerate(new, len(self._owners))}
        for number in range(count):
            own_new = [each for each in new if self._owners[each.well] == number]
            # Plain tuples are pickled several times faster.
            own = {w: list(map(tuple, s)) for w, s in samples.items() if self._owners[w] == number}
            self._waiting.append(self._processes.submit(number, _Share.take, own_new, own))
        while len(self._waiting) > _BATCHES_AHEAD * count:
            self._waiting.popleft().result()

    def finish(self) -> Iterator[Rows]:
        """Yield every well's updated state as a row to store, a few hundred wells at a time.

        No more samples can be added afterwards.
        """
        while self._waiting:
            self._waiting.popleft().result()
        count = self._processes.count
        # `map` takes the processes in turn, and the first has the most wells.
        turns = range(0, len(self._owners), count * _FINISHED_AT_ONCE)
        sizes = [_FINISHED_AT_ONCE] * (len(turns) * count)
        return filter(None, self._processes.map(_Share.finish, sizes))


class _Share:
    """The state updaters of the wells that one process handles.

    A well's updater becomes None once it meets a reading that needs the well's whole history.
    """

    def __init__(self, confirm_readings: int, basis: str) -> None:
        self._confirm, self._basis = confirm_readings, basis
        self._updaters: dict[str, StateUpdater | None] = {}
        self._due_at: dict[str, datetime | None] = {}

    def take(self, new: list[status.Saved], samples: dict[str, list[tuple[Any, ...]]]) -> None:
        """Update each well's state in memory with its new readings, first loading the saved states
        of the `new` wells.
        """
        for each in new:
            started = (
                StateUpdater.from_json(each.memory) if each.memory else StateUpdater(self._confirm)
            )
            self._updaters[each.well], self._due_at[each.well] = started, each.due_at
        for well, own in samples.items():
            updater = self._updaters[well]
            if updater and not all(map(updater.take, map(Sample._make, sorted(own)))):
                self._updaters[well] = None

    def finish(self, most: int) -> Rows:
        """Finish updating up to `most` wells, drop them from memory, and return their states as
        database rows.

        A well that must be recomputed from its whole history gets None.
        """
        rows: Rows = {}
        while self._updaters and len(rows) < most:
            well, updater = self._updaters.popitem()
            outcome, rows[well] = updater and updater.finish(), None
            if outcome and outcome.is_sure:
                rows[well] = status.conclusion(well, outcome, self._basis, self._due_at[well])
        return rows

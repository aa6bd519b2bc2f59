"""Update wells' states with their new readings, in this process or in others."""

import gc
import os
import pickle
import weakref
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from datetime import datetime
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from liqload.models.history.daily import warm_up
from liqload.service.processes import Processes
from liqload.service.well_state.conclusion import conclusion
from liqload.service.well_state.sample import samples_in
from liqload.service.well_state.updater import StateUpdater

# Each well's row for `status.save`, or None if it must be recomputed from its whole history.
Rows = dict[str, dict[str, Any] | None]
_WELLS_IN_A_GROUP = 250
_BATCHES_AHEAD = 6  # about as long as a child takes to start
_MOST_WAITING_BYTES = 8 << 20  # more go to a temporary file


class Start(NamedTuple):
    """What a well's state carries on from."""

    memory: str | None
    due_at: datetime | None


class _Part(NamedTuple):
    """The share of a batch that goes to one group: its new wells, and its samples as columns."""

    starts: dict[str, Start]
    wells: NDArray[np.object_]
    columns: dict[str, NDArray[Any]]


class Updaters:
    """Updates wells' states in groups, which are dealt out to `children` processes if any."""

    def __init__(self, children: int, confirm_readings: int, basis: str) -> None:
        make_share = partial(_Share, confirm_readings, basis)
        self._processes = Processes(max(children, 1), make_share, apart=children > 0)
        self._group_of: dict[str, int] = {}
        self._sent: deque[list[Future[None]]] = deque()
        for number in range(children):
            self._processes.submit(number, _Share.warm_up)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: Any) -> None:
        self._processes.__exit__(*details)

    def __contains__(self, well: str) -> bool:
        return well in self._group_of

    def take(
        self, starts: Mapping[str, Start], wells: Sequence[str], columns: Mapping[str, NDArray[Any]]
    ) -> None:
        """Take samples as columns, with the well of each and the `starts` of wells not yet held."""
        new: dict[int, dict[str, Start]] = defaultdict(dict)
        for well, start in starts.items():
            self._group_of[well] = group = len(self._group_of) // _WELLS_IN_A_GROUP
            new[group][well] = start
        names, groups = np.array(wells, object), np.array([self._group_of[each] for each in wells])
        sent = []
        for group in np.unique(groups).tolist():
            own = np.flatnonzero(groups == group)
            part = _Part(new[group], names[own], {name: columns[name][own] for name in columns})
            sent.append(self._processes.submit(group, _Share.take, group, part))
        self._sent.append(sent)
        self._wait(_BATCHES_AHEAD)

    def finish(self) -> Iterator[Rows]:
        """Yield the rows of each group of wells. No more samples can be taken afterwards."""
        self._wait(0)
        # `map` takes the processes in turn, just as the groups were dealt.
        return self._processes.map(_Share.finish, sorted(set(self._group_of.values())))

    def _wait(self, batches_left: int) -> None:
        while len(self._sent) > batches_left:
            for each in self._sent.popleft():
                each.result()


class _Share:
    """The groups that one process updates.

    An updater is large, so only the first group is updated as its readings come. The others' parts
    wait in a file, and each group is updated when it is finished.
    """

    def __init__(self, confirm_readings: int, basis: str) -> None:
        self._confirm, self._basis = confirm_readings, basis
        self._updaters: dict[str, StateUpdater | None] = {}
        self._due_at: dict[str, datetime | None] = {}
        self._file = SpooledTemporaryFile(_MOST_WAITING_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets: dict[int, list[int]] = {}

    def warm_up(self) -> None:
        warm_up()
        gc.freeze()  # or each search for garbage goes through all of Numba

    def take(self, group: int, part: _Part) -> None:
        offsets = self._offsets.setdefault(group, [])
        if group == min(self._offsets):
            self._update(part)
        else:
            offsets.append(self._file.seek(0, os.SEEK_END))
            pickle.dump(part, self._file)

    def finish(self, group: int) -> Rows:
        for offset in self._offsets.pop(group):
            self._file.seek(offset)
            self._update(pickle.load(self._file))
        rows: Rows = {}
        while self._updaters:
            well, updater = self._updaters.popitem()
            outcome, rows[well] = updater and updater.finish(), None
            if outcome and outcome.is_sure:
                rows[well] = conclusion(well, outcome, self._basis, self._due_at[well])
        return rows

    def _update(self, part: _Part) -> None:
        """Give each well its samples. One that needs its whole history loses its updater."""
        for well, (memory, due_at) in part.starts.items():
            started = StateUpdater.from_json(memory) if memory else StateUpdater(self._confirm)
            self._updaters[well], self._due_at[well] = started, due_at
        by_well = defaultdict(list)
        for well, sample in zip(part.wells, samples_in(part.columns), strict=True):
            by_well[well].append(sample)
        for well, samples in by_well.items():
            updater = self._updaters[well]
            if updater and not all(map(updater.take, sorted(samples))):
                self._updaters[well] = None

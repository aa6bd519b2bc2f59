"""Rescore wells whose data has changed: at once if they are few, or else through the queue.

The queue is the wells that are due. A change marks them in its own transaction, so none is missed.
"""

import time
from collections.abc import Collection, Iterator, Mapping
from contextvars import ContextVar
from functools import partial
from itertools import chain, islice

from typing_extensions import TypedDict

from liqload.service.store import readings, runs, status, wells
from liqload.service.store.bulk import groups
from liqload.service.use_cases.recomputing import redo_actions, redo_history, redo_present
from liqload.service.use_cases.service import Service

RECENT_DAYS = 30
FEW_WELLS = 200
_PREDICTED_AT_ONCE = 8_000  # the most readings whose new predictions a caller waits for
_REPLAYED_AT_ONCE = 40_000  # and the most whose replay it waits for
_READINGS_IN_A_GROUP = 20_000
_PRESENT_IN_A_GROUP = 1000
_SHARED_FROM_GROUPS = 3
_TRIES = 3
# A page shows the queue's progress, so it waits for less than a program does.
shows_progress = ContextVar("shows_progress", default=False)


class Progress(TypedDict):
    """The progress of rescoring.

    `wells` counts all wells, `waiting` those queued to be scored again, and `waiting_for_status`
    those among them whose present status is also out of date.
    """

    wells: int
    waiting: int
    waiting_for_status: int


def progress(service: Service) -> Progress:
    with service.database.read() as connection:
        wells, waiting, outdated = status.progress(connection)
    return Progress(wells=wells, waiting=waiting, waiting_for_status=outdated)


def notice_settings(service: Service) -> None:
    """Queue the wells that were scored with another model, method, release or settings."""
    with service.database.read() as connection:
        if not status.any_on_another(connection, service.basis):
            return
    with service.database.write() as connection:
        status.make_others_due(connection, service.basis)
        runs.assume_zones(connection, service.settings)


def at_once(service: Service, names: Collection[str], whole: bool = False) -> None:
    """Rescore these wells now, as far as that is quick, and leave the rest in the queue.

    `whole` asks for all of their predictions to be renewed, and not just the recent ones. It is
    ignored if they have many readings.
    """
    if not names or len(names) > FEW_WELLS:
        return
    with service.database.read() as connection:
        size = sum(readings.count_by_well(connection, names).values())
    if size > _PREDICTED_AT_ONCE and shows_progress.get():
        return
    if size > _REPLAYED_AT_ONCE:
        redo_present(service, names)
        return
    days, left = None if whole and size <= _PREDICTED_AT_ONCE else RECENT_DAYS, set(names)
    for _ in range(_TRIES):
        if left:
            left -= redo_history(service, left, days)[0]


def after_actions(service: Service, due: set[str], versions: Mapping[str, int]) -> None:
    """Update wells that have new actions. `versions` are of those that were up to date before."""
    if len(due) <= FEW_WELLS:
        at_once(service, due - redo_actions(service, versions))


def work_off(service: Service) -> Iterator[None]:
    """Rescore the queued wells until none is left, yielding after each step.

    Every well's present status is brought up to date before any history is.
    """
    while True:
        with service.database.read() as connection:
            outdated = status.due(connection, _PRESENT_IN_A_GROUP, outdated=True)
            due = [] if outdated else status.due(connection)
        if not (outdated or due):
            return
        done = len(redo_present(service, outdated)) if outdated else 0
        yield
        for wells_done, _ in rescore(service, due, RECENT_DAYS):
            done += wells_done
            yield
            with service.database.read() as connection:
                if status.due(connection, 1, outdated=True):
                    break
        if not done:
            time.sleep(0.2)  # someone else is writing to them


def rescore(
    service: Service, names: Collection[str], days: int | None = None
) -> Iterator[tuple[int, int]]:
    """Recompute these wells from their readings, on every core if there are many readings.

    Yield how many wells each step did, and how many predictions it added.
    """
    some = _in_groups(service, names)
    first = list(islice(some, _SHARED_FROM_GROUPS))
    with service.processes(len(first) == _SHARED_FROM_GROUPS) as processes:
        yield from processes.map(partial(_redo_group, days=days), chain(first, some))


def _redo_group(service: Service, names: list[str], days: int | None) -> tuple[int, int]:
    """Return the counts of wells done and predictions added. Busy wells are left due."""
    left, added = set(names), 0
    for _ in range(_TRIES):
        if left:
            done, new = redo_history(service, left, days)
            left, added = left - done, added + new
    if left:
        with service.database.write() as connection:
            status.make_due(connection, left)
    return len(names) - len(left), added


def wells_named(service: Service, names: Collection[str]) -> list[str]:
    """Return the stored names of these wells, or with no names of all, that have readings."""
    with service.database.read() as connection:
        found = [wells.named(connection, name).name for name in names]
        return list(status.versions(connection, found)) if names else status.every_well(connection)


def _in_groups(service: Service, names: Collection[str]) -> Iterator[list[str]]:
    for some in groups(names, FEW_WELLS):
        with service.database.read() as connection:
            counts = readings.count_by_well(connection, some)
        group: list[str] = []
        size = 0
        for name in some:
            if group and size + counts[name] > _READINGS_IN_A_GROUP:
                yield group
                group, size = [], 0
            group.append(name)
            size += counts[name]
        yield group

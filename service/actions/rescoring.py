"""Bring conclusions up to date with the facts: at once for a few wells, else through the queue.

The queue is the wells that are due. A change marks them in its own transaction, so none is missed.
"""

import time
from collections.abc import Collection, Iterator

from typing_extensions import TypedDict

from liqload.service.actions.concluding import redo_history, redo_present
from liqload.service.actions.service import Service
from liqload.service.store import readings, status, wells
from liqload.service.store.bulk import groups

RECENT_DAYS = 30
FEW_WELLS = 200
# How many readings a caller can wait for: to be predicted again, and just to be gone through.
_PREDICTED_AT_ONCE, _REPLAYED_AT_ONCE = 8_000, 40_000
_READINGS_IN_A_GROUP = 20_000
_PRESENT_IN_A_GROUP = 1000
_TRIES = 3


class Progress(TypedDict):
    """Of `wells`, so many are `waiting`, and so many of those lack even their present status."""

    wells: int
    waiting: int
    waiting_for_status: int


def progress(service: Service) -> Progress:
    with service.database.read() as connection:
        wells, waiting, outdated = status.progress(connection)
    return Progress(wells=wells, waiting=waiting, waiting_for_status=outdated)


def notice_settings(service: Service) -> None:
    """Queue the wells that were concluded with another model, method or release."""
    with service.database.read() as connection:
        if not status.any_on_another(connection, service.basis):
            return
    with service.database.write() as connection:
        status.make_others_due(connection, service.basis)


def at_once(service: Service, names: Collection[str], whole: bool = False) -> None:
    """As much as is quick; the rest stays queued. `whole` asks for all of their predictions."""
    if not names or len(names) > FEW_WELLS:
        return
    with service.database.read() as connection:
        size = sum(readings.count_by_well(connection, names).values())
    if size > _REPLAYED_AT_ONCE:
        redo_present(service, names)
        return
    days, left = None if whole and size <= _PREDICTED_AT_ONCE else RECENT_DAYS, set(names)
    for _ in range(_TRIES):
        if left:
            left -= redo_history(service, left, days)[0]


def step(service: Service) -> bool:
    """Do the next part of the queue, if there is one. Every present status comes first."""
    with service.database.read() as connection:
        outdated = status.due(connection, _PRESENT_IN_A_GROUP, outdated=True)
        due = [] if outdated else status.due(connection, FEW_WELLS)
    if not (outdated or due):
        return False
    if outdated:
        done = redo_present(service, outdated)
    else:
        done, _ = redo_history(service, next(_in_groups(service, due)), RECENT_DAYS)
    if not done:
        time.sleep(0.2)  # someone else is writing to them
    return True


def rescore(
    service: Service, names: Collection[str], days: int | None = None
) -> Iterator[tuple[int, int]]:
    """However long it takes. Yields how many wells each step did, and the predictions it added."""
    for group in _in_groups(service, names):
        left = set(group)
        for _ in range(_TRIES):
            if left:
                done, added = redo_history(service, left, days)
                left -= done
                yield len(done), added
        if left:
            with service.database.write() as connection:
                status.make_due(connection, left)


def wells_named(service: Service, names: Collection[str]) -> list[str]:
    """With no names, every well that has readings."""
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

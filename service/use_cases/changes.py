"""Make a change through the log, list the changes, and undo one."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from liqload.service.export.differences import Difference, difference
from liqload.service.language.presentation import Units
from liqload.service.store import changes, wells, wells_files
from liqload.service.store.changes import Entry, Kind
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases import rescoring
from liqload.service.use_cases.service import Service

_DETAILS_SHOWN = 50


class LoggedChange(Entry):
    """A change, with who made it and when, and what it altered.

    `details` has the first 50 of its `detail_count`. An undo is a change too, which `undoes`
    another. A wells file that came with an upload has that `run_id`.
    """

    details: list[Difference]
    detail_count: int


@contextmanager
def making(
    service: Service, kind: Kind, summary: str = "", whole: bool = False
) -> Iterator[changes.Change]:
    """Yield a change under the write lock, and afterwards rescore the wells that it made due."""
    with service.database.write() as connection:
        yield (change := changes.Change(connection, kind, summary))
    rescoring.at_once(service, change.due, whole)


def listing(
    service: Service, window: Window, units: Units, well: str | None = None
) -> Page[LoggedChange]:
    with service.database.read() as connection:
        well = well and wells.named(connection, well).name
        found = changes.listing(connection, window, well)
        return Page(
            [_detailed(connection, each, units, well) for each in found.items], found.next_cursor
        )


def get(service: Service, id_: int, units: Units) -> LoggedChange:
    with service.database.read() as connection:
        return _detailed(connection, changes.get(connection, id_), units)


def undo(service: Service, id_: int) -> int:
    """Undo a change, unless a later one is in the way, and return the id of the undo."""
    with service.database.write() as connection:
        change = changes.undo(connection, id_)
        wells_files.follow_runs(change)
        change.rewind(changes.get(connection, id_)["created_at"])
    rescoring.at_once(service, change.due, whole=True)
    assert change.id
    return change.id


def _detailed(
    connection: sa.Connection, entry: Entry, units: Units, well: str | None = None
) -> LoggedChange:
    parts = changes.parts_of(connection, entry["id"], well, _DETAILS_SHOWN)
    details = [difference(*each[1:], units) for each in parts]
    return {
        **entry,
        "details": details,
        "detail_count": changes.count_parts(connection, entry["id"]),
    }

"""Events as people see them: which still want attention, and who has dealt with which."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any, cast

import sqlalchemy as sa

from liqload.service.language.events import GOOD_NEWS
from liqload.service.language.times import now
from liqload.service.store import events, fleet, snoozes, tables
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, well_status, wells

_E, _S = tables.events.c, well_status.c
# One join after the other: SQLite would copy the whole of a nested one first.
_WITH_WELLS = tables.events.outerjoin(well_status, _S.well == _E.well).outerjoin(
    wells, wells.c.name == _S.well
)


class Alert(events.Event):
    """An event is `open` while it is bad news that still holds, of a well that is in service and
    not snoozed, and nobody has acknowledged it. `well` is the name that its well has now, and
    `acknowledged_by` that of the key that was used.
    """

    well: str | None
    open: bool
    acknowledged_at: datetime | None
    acknowledged_by: str | None
    note: str | None


@dataclass(frozen=True)
class Filter:
    open: bool | None = None
    type: str | None = None
    field: str | None = None
    well: str | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        found: list[sa.ColumnElement[bool]] = [events.IS_PUBLIC]
        if self.open is not None:
            found.append(_is_open() if self.open else ~_is_open())
        if self.type:
            found.append(_E.type == self.type)
        if self.field:  # a run that failed may have held any field's readings
            found.append(_E.well.is_(None) | (fleet.field_of_well == self.field))
        if self.well:
            found.append(_E.well == self.well)
        return found


def _is_open() -> sa.ColumnElement[bool]:
    is_heeded = wells.c.retired.is_not(True) & _S.reading_id.is_not(None)
    is_heeded &= _E.well.not_in(snoozes.snoozed_wells())
    is_unanswered = _E.is_current & _E.acknowledged_at.is_(None) & _E.type.not_in(GOOD_NEWS)
    return is_unanswered & (_E.well.is_(None) | is_heeded)


def _select() -> sa.Select[*tuple[Any, ...]]:
    answer = _E.acknowledged_at, _E.acknowledged_by, _E.note
    shown = events.SELECT.add_columns(_E.well, _is_open().label("open"), *answer)
    return shown.select_from(_WITH_WELLS)


def _as_alert(row: Any) -> Alert:
    return cast(Alert, as_dict(row))


def listing(connection: sa.Connection, chosen: Filter, window: Window) -> Page[Alert]:
    """Newest first; or, of the open ones alone, failed runs and then the most pressing wells."""
    keys = [sa.func.coalesce(_S.priority, 1e300), _E.id] if chosen.open else [_E.id]
    query = _select().where(*chosen.conditions())
    return page(connection, query, keys, window, _as_alert, descending=True)


def count(connection: sa.Connection, chosen: Filter) -> int:
    query = sa.select(sa.func.count()).select_from(_WITH_WELLS).where(*chosen.conditions())
    return connection.execute(query).scalar_one()


def acknowledge(
    connection: sa.Connection, ids: Collection[int], note: str | None, by: str | None
) -> list[Alert]:
    """The first to acknowledge an event stays on record."""
    chosen = _E.id.in_(ids), events.IS_PUBLIC
    change = tables.events.update().where(*chosen, _E.acknowledged_at.is_(None))
    connection.execute(change.values(acknowledged_at=now(), acknowledged_by=by, note=note))
    return list(map(_as_alert, connection.execute(_select().where(*chosen))))

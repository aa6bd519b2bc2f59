"""List events as alerts for people: which are still open, and who acknowledged which."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from liqload.service.language.events import GOOD_NEWS, STATUS_EVENTS
from liqload.service.store import events, fleet, snoozes, tables
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, well_status, wells

_E, _S = tables.events.c, well_status.c
# One join after the other: SQLite would copy the whole of a nested one first.
_WITH_WELLS = tables.events.outerjoin(well_status, _S.well == _E.well).outerjoin(
    wells, wells.c.name == _S.well
)


class Alert(events.Event):
    """An event, with whether it still needs attention and who has acknowledged it.

    It is `open` while it is bad news that still holds, of a well that is in service and not
    snoozed, and nobody has acknowledged it. `well` is the name that its well has now, and
    `acknowledged_by` that of the key that was used. `retracted_at` is when what caused it was
    undone or withdrawn.
    """

    well: str | None
    open: bool
    acknowledged_at: datetime | None
    acknowledged_by: str | None
    note: str | None
    retracted_at: datetime | None


@dataclass(frozen=True)
class Filter:
    """The choice of which alerts to list. A field that is None selects them all."""

    open: bool | None = None
    type: str | None = None
    field: str | None = None
    well: str | None = None
    with_statuses: bool = True
    route: str | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        found: list[sa.ColumnElement[bool]] = [events.IS_PUBLIC]
        if self.open is not None:
            found.append(_is_open() if self.open else ~_is_open())
        if not self.with_statuses:
            found.append(_E.type.not_in(STATUS_EVENTS))
        if self.type:
            found.append(_E.type == self.type)
        if self.field:  # a run that failed may have held any field's readings
            found.append(_E.well.is_(None) | (fleet.field_of_well == self.field))
        if self.route:
            found += fleet.Filter(route=self.route).conditions()
        if self.well:
            found.append(_E.well == self.well)
        return found


def _is_open() -> sa.ColumnElement[bool]:
    is_watched = wells.c.retired.is_not(True) & _S.reading_id.is_not(None)
    is_watched &= _E.well.not_in(snoozes.snoozed_wells())
    is_unanswered = _E.is_current & _E.acknowledged_at.is_(None) & _E.type.not_in(GOOD_NEWS)
    return is_unanswered & (_E.well.is_(None) | is_watched)


def _select() -> sa.Select[*tuple[Any, ...]]:
    answer = _E.acknowledged_at, _E.acknowledged_by, _E.note
    # A correction is stored as retracted from the start, only so that it is no alert.
    retracted = sa.func.nullif(_E.retracted_at, _E.created_at, type_=_E.retracted_at.type)
    shown = events.SELECT.add_columns(_E.well, _is_open().label("open"), *answer)
    return shown.add_columns(retracted.label("retracted_at")).select_from(_WITH_WELLS)


def listing(connection: sa.Connection, chosen: Filter, window: Window) -> Page[Alert]:
    """Return a page of alerts, newest first. Open ones go by urgency, with failed runs first."""
    keys = [sa.func.coalesce(_S.priority, 1e300), _E.id] if chosen.open else [_E.id]
    query = _select().where(*chosen.conditions())
    return page(connection, query, keys, window, descending=True)


def count(connection: sa.Connection, chosen: Filter) -> int:
    query = sa.select(sa.func.count()).select_from(_WITH_WELLS).where(*chosen.conditions())
    return connection.execute(query).scalar_one()


def open_ids(connection: sa.Connection, names: Collection[str], answered: bool) -> list[int]:
    """Return these wells' open alerts and, if `answered`, those that hold but are acknowledged."""
    is_answered = _E.is_current & _E.acknowledged_at.is_not(None)
    chosen = _is_open() | is_answered if answered else _is_open()
    query = sa.select(_E.id).select_from(_WITH_WELLS).where(chosen, _E.well.in_(names))
    return list(connection.scalars(query))


def acknowledgements(
    connection: sa.Connection, names: Collection[str]
) -> list[tuple[str, datetime, str | None]]:
    """Return the well, time and note of each acknowledged alert of these wells, oldest first."""
    query = sa.select(_E.well, _E.acknowledged_at, _E.note).order_by(_E.acknowledged_at)
    chosen = _E.well.in_(names), _E.acknowledged_at.is_not(None)
    return [(well, at, note) for well, at, note in connection.execute(query.where(*chosen))]


def by_id(connection: sa.Connection, ids: Collection[int]) -> list[Alert]:
    query = _select().where(_E.id.in_(ids), events.IS_PUBLIC)
    return list(map(as_dict, connection.execute(query)))

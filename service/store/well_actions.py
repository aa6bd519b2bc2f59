"""What was done to wells."""

from datetime import date, datetime
from typing import Any, cast

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import Action
from liqload.service.language.times import now
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, well_actions

_A = well_actions.c


class WellAction(TypedDict):
    """`created_by` is the name of the key that was used."""

    id: int
    well: str
    day: date
    action: Action
    note: str | None
    created_by: str | None
    created_at: datetime


_SHOWN = [_A[name] for name in WellAction.__annotations__]


def _as_action(row: Any) -> WellAction:
    return cast(WellAction, as_dict(row))


def add(
    connection: sa.Connection,
    well: str,
    day: date,
    action: Action,
    note: str | None,
    by: str | None,
) -> WellAction:
    insert = well_actions.insert().values(
        well=well, day=day, action=action, note=note, created_by=by, created_at=now()
    )
    return _as_action(connection.execute(insert.returning(*_SHOWN)).one())


def withdraw(connection: sa.Connection, well: str, id_: int) -> None:
    change = well_actions.update().where(_A.well == well, _A.id == id_).values(withdrawn_at=now())
    if not connection.execute(change).rowcount:
        raise NotFoundError(f"well '{well}' has no action {id_}")


def of_well(connection: sa.Connection, well: str, window: Window) -> Page[WellAction]:
    """Last noted first."""
    query = sa.select(*_SHOWN).where(_A.well == well, _A.withdrawn_at.is_(None))
    return page(connection, query, [_A.id], window, _as_action, descending=True)

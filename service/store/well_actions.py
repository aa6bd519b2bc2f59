"""Store the actions taken on wells, such as soaping or a blowdown."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from hashlib import sha256

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import ActionKind
from liqload.service.language.times import now
from liqload.service.store.bulk import rows_in
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, idempotency_keys, well_actions

_A = well_actions.c


class StoredAction(TypedDict):
    """Something that was done to a well on one day.

    `created_by` is the name of the key that was used. Only a blowdown has `hours_open`.
    """

    id: int
    well: str
    day: date
    action: ActionKind
    note: str | None
    created_by: str | None
    created_at: datetime
    hours_open: float | None


_SHOWN = [_A[name] for name in StoredAction.__annotations__]
_STANDING = sa.select(*_SHOWN).where(_A.withdrawn_at.is_(None))


def add(
    connection: sa.Connection,
    well: str,
    day: date,
    action: ActionKind,
    note: str | None,
    by: str | None,
    hours_open: float | None = None,
) -> StoredAction:
    insert = well_actions.insert().values(
        well=well,
        day=day,
        action=action,
        note=note,
        hours_open=hours_open,
        created_by=by,
        created_at=now(),
    )
    return as_dict(connection.execute(insert.returning(*_SHOWN)).one())


def is_first_sending(connection: sa.Connection, request: str) -> bool:
    """Remember a request to note an action, and return whether it is new."""
    key = f"action {sha256(request.encode()).hexdigest()}"
    if connection.scalar(sa.select(idempotency_keys.c.key).where(idempotency_keys.c.key == key)):
        return False
    connection.execute(
        idempotency_keys.insert().values(key=key, request_digest="", first_id=0, last_id=0)
    )
    return True


def get(connection: sa.Connection, well: str, id_: int) -> StoredAction:
    if row := connection.execute(sa.select(*_SHOWN).where(_A.well == well, _A.id == id_)).first():
        return as_dict(row)
    raise NotFoundError(f"well '{well}' has no action {id_}")


def of_well(connection: sa.Connection, well: str, window: Window) -> Page[StoredAction]:
    return page(connection, _STANDING.where(_A.well == well), [_A.id], window, descending=True)


def of_wells(
    connection: sa.Connection, wells: Collection[str], since: date = date.min
) -> dict[str, list[StoredAction]]:
    """Return the actions that are not withdrawn, for each of these wells that has any."""
    found = defaultdict(list)
    for row in rows_in(connection, _STANDING.where(_A.day >= since), _A.well, wells):
        found[row.well].append(as_dict(row))
    return dict(found)


def every_key(connection: sa.Connection, wells: Collection[str]) -> list[tuple[str, date, str]]:
    """Return the well, day and kind of every action noted for these wells, even if withdrawn."""
    query = sa.select(_A.well, _A.day, _A.action)
    return list(map(tuple, rows_in(connection, query, _A.well, wells)))


def blowdowns(connection: sa.Connection, first: date, after: date) -> list[StoredAction]:
    """Return the blowdowns from the `first` day, up to the day before `after`."""
    query = _STANDING.where(_A.action == "blown_down", _A.day >= first, _A.day < after)
    return list(map(as_dict, connection.execute(query)))

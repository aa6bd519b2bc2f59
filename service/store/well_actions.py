"""Store the actions taken on wells, such as soaping or a blowdown."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from hashlib import sha256
from typing import Any, cast

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.events import ActionKind
from liqload.service.language.times import now
from liqload.service.store.bulk import groups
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


def _as_action(row: Any) -> StoredAction:
    return cast(StoredAction, as_dict(row))


def add(
    connection: sa.Connection,
    well: str,
    day: date,
    action: ActionKind,
    note: str | None,
    by: str | None,
    hours_open: float | None = None,
) -> StoredAction:
    """Store and return an action taken on a well. `by` is the name of the API key that was used."""
    insert = well_actions.insert().values(
        well=well,
        day=day,
        action=action,
        note=note,
        hours_open=hours_open,
        created_by=by,
        created_at=now(),
    )
    return _as_action(connection.execute(insert.returning(*_SHOWN)).one())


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
        return _as_action(row)
    raise NotFoundError(f"well '{well}' has no action {id_}")


def of_well(connection: sa.Connection, well: str, window: Window) -> Page[StoredAction]:
    """Return a page of a well's actions, the last noted first."""
    query = sa.select(*_SHOWN).where(_A.well == well, _A.withdrawn_at.is_(None))
    return page(connection, query, [_A.id], window, _as_action, descending=True)


def of_wells(
    connection: sa.Connection, wells: Collection[str], since: date = date.min
) -> dict[str, list[StoredAction]]:
    """Return the actions taken on these wells, such as soaping, by well.

    Withdrawn actions, and wells with no actions, are left out.
    """
    found = defaultdict(list)
    for group in groups(wells):
        query = sa.select(*_SHOWN).where(_A.well.in_(group), _A.withdrawn_at.is_(None))
        for row in connection.execute(query.where(_A.day >= since)):
            found[row.well].append(_as_action(row))
    return dict(found)


def every_key(connection: sa.Connection, wells: Collection[str]) -> list[tuple[str, date, str]]:
    """Return the well, day and kind of every action noted for these wells, even if withdrawn."""
    query = sa.select(_A.well, _A.day, _A.action)
    found = (connection.execute(query.where(_A.well.in_(group))) for group in groups(wells))
    return [(well, day, action) for rows in found for well, day, action in rows]


def blowdowns(connection: sa.Connection, first: date, after: date) -> list[StoredAction]:
    """Return the blowdowns from the `first` day, up to the day before `after`."""
    chosen = _A.action == "blown_down", _A.withdrawn_at.is_(None), _A.day >= first, _A.day < after
    return list(map(_as_action, connection.execute(sa.select(*_SHOWN).where(*chosen))))

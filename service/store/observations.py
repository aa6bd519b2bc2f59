"""Store observations: what engineers saw of whether their wells were loaded."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from typing import Any, NotRequired, cast

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.times import Calendar, now
from liqload.service.language.vocabulary import Observed
from liqload.service.store import fleet, time_columns
from liqload.service.store.bulk import rows_in
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import observations
from liqload.service.well_state.daily_series import Seen

_O = observations.c
_LATER = observations.alias()
# A second observation of a well at one time takes the place of the first, for as long as it stands.
_IS_CURRENT = _O.withdrawn_at.is_(None) & ~sa.exists().where(
    _LATER.c.well == _O.well,
    _LATER.c.as_of == _O.as_of,
    _LATER.c.id > _O.id,
    _LATER.c.withdrawn_at.is_(None),
)


class Replaced(TypedDict):
    """An earlier observation of the same well and time, which no longer counts."""

    id: int
    observed: Observed


class Observation(TypedDict):
    """An engineer's note that a well was loaded, unloaded or starting to load at some time.

    It has a `warning` if no calibration could use it, as the readings now stand. A new one
    says what it `replaces`.
    """

    id: int
    well: str
    time: datetime | date
    observed: Observed
    note: str | None
    created_at: datetime
    withdrawn_at: datetime | None
    warning: NotRequired[str | None]
    replaces: NotRequired[Replaced | None]


def _as_observation(row: Any) -> Observation:
    values = time_columns.with_time(row)
    return cast(Observation, {name: values[name] for name in values if name != "named"})


def record(
    connection: sa.Connection, well: str, time: date, observed: Observed, note: str | None
) -> Observation:
    as_of, time_kind = time_columns.to_columns(time, now())
    same = sa.select(_O.id, _O.observed).where(_O.well == well, _O.as_of == as_of, _IS_CURRENT)
    old = connection.execute(same).first()
    insert = observations.insert().values(
        well=well, as_of=as_of, time_kind=time_kind, observed=observed, note=note, created_at=now()
    )
    new = _as_observation(connection.execute(insert.returning(observations)).one())
    return new | {"replaces": Replaced(id=old.id, observed=old.observed) if old else None}


def get(connection: sa.Connection, well: str, id_: int) -> Observation:
    query = observations.select().where(_O.well == well, _O.id == id_)
    if row := connection.execute(query).first():
        return _as_observation(row)
    raise NotFoundError(f"well '{well}' has no observation {id_}")


def of_well(
    connection: sa.Connection, well: str, window: Window, withdrawn: bool = False
) -> Page[Observation]:
    chosen = _O.withdrawn_at.is_not(None) if withdrawn else _IS_CURRENT
    query = observations.select().where(_O.well == well, chosen)
    return page(connection, query, [_O.as_of, _O.id], window, _as_observation, descending=True)


def seen_in(
    connection: sa.Connection, names: Collection[str], calendar: Calendar
) -> dict[str, list[Seen]]:
    """Return the current observations of these wells, oldest first, as the diagnosis takes them."""
    found: dict[str, list[Seen]] = defaultdict(list)
    query = observations.select().where(_IS_CURRENT).order_by(_O.as_of, _O.id)
    for each in map(_as_observation, rows_in(connection, query, _O.well, names)):
        day = calendar.day_of(each["time"]).toordinal()
        found[each["well"]].append(Seen(day, each["observed"] != "unloaded"))
    return found


def of_field(connection: sa.Connection, field: str) -> Iterable[Observation]:
    """Return the current observations of a field's wells, by well and time."""
    query = observations.select().where(_O.well.in_(fleet.in_field(field)), _IS_CURRENT)
    return [_as_observation(row) for row in connection.execute(query.order_by(_O.well, _O.as_of))]

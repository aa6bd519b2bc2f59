"""What engineers saw in their wells."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, cast

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import NotFoundError
from liqload.service.language.vocabulary import Observed
from liqload.service.store import fleet, moments
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import now, observations, well_status

_O = observations.c


class Observation(TypedDict):
    id: int
    well: str
    time: datetime | date
    observed: Observed
    note: str | None
    created_at: datetime


def _as_observation(row: Any) -> Observation:
    return cast(Observation, moments.with_time(row))


def record(
    connection: sa.Connection, well: str, time: date, observed: Observed, note: str | None
) -> Observation:
    """A second observation of a well at one time takes the place of the first."""
    fleet.get(connection, well)
    as_of, time_kind = moments.to_columns(time, now())
    connection.execute(observations.delete().where(_O.well == well, _O.as_of == as_of))
    insert = observations.insert().values(
        well=well, as_of=as_of, time_kind=time_kind, observed=observed, note=note, created_at=now()
    )
    return _as_observation(connection.execute(insert.returning(observations)).one())


def withdraw(connection: sa.Connection, well: str, id_: int) -> None:
    if not connection.execute(observations.delete().where(_O.well == well, _O.id == id_)).rowcount:
        raise NotFoundError(f"well '{well}' has no observation {id_}")


def of_well(connection: sa.Connection, well: str, window: Window) -> Page[Observation]:
    query = observations.select().where(_O.well == well)
    return page(connection, query, [_O.as_of], window, _as_observation, descending=True)


def of_field(connection: sa.Connection, field: str) -> Iterable[Observation]:
    in_field = (
        sa.select(well_status.c.well).select_from(fleet.WELLS).where(fleet.field_of_well == field)
    )
    query = observations.select().where(_O.well.in_(in_field)).order_by(_O.well, _O.as_of)
    return [_as_observation(row) for row in connection.execute(query)]

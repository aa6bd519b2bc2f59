"""Read stored predictions."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, cast

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, NotFoundError
from liqload.service.language.times import instant
from liqload.service.scoring.prediction import Prediction
from liqload.service.store import moments
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import idempotency_keys, predictions, readings

_C, _R = predictions.c, readings.c
SELECT = sa.select(
    *(column for column in _C if column.name != "reading_id"), _R.stands, _R.suspect
).join_from(predictions, readings, _R.id == _C.reading_id)
IS_CURRENT = _C.superseded_by.is_(None) & _R.is_current & _R.stands


def as_prediction(row: Any) -> Prediction:
    values = moments.with_time(row)
    if quantity := values["suspect"]:
        values["flags"] = sorted({*values["flags"], f"suspect_magnitude:{quantity}"})
    values["withdrawn"], values["suspect"] = not values.pop("stands"), bool(quantity)
    return cast(Prediction, values)


@dataclass(frozen=True)
class Filter:
    """Both ends of the time range are included; a plain date means that whole day."""

    well: str | None = None
    field: str | None = None
    status: str | None = None
    at_risk: bool | None = None
    methods_disagree: bool | None = None
    run_id: int | None = None
    current: bool | None = None
    time_from: date | None = None
    time_to: date | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        found = [_C[k] == v for k, v in vars(self).items() if k in _C and v is not None]
        if self.current is not None:
            found.append(IS_CURRENT if self.current else ~IS_CURRENT)
        if self.time_from:
            found.append(_C.as_of >= instant(self.time_from))
        if isinstance(self.time_to, datetime):
            found.append(_C.as_of <= self.time_to)
        elif self.time_to:
            found.append(_C.as_of < instant(self.time_to) + timedelta(days=1))
        return found


def listing(
    connection: sa.Connection, chosen: Filter, window: Window, newest_first: bool = True
) -> Page[Prediction]:
    # A well's few rows are best found by its index; "+ 0" stops a walk down all the ids.
    key = _C.id + 0 if chosen.well is not None else _C.id
    query = SELECT.where(*chosen.conditions())
    return page(connection, query, [key], window, as_prediction, descending=newest_first)


def by_id(connection: sa.Connection, ids: Collection[int]) -> dict[int, Prediction]:
    return {row.id: as_prediction(row) for row in connection.execute(SELECT.where(_C.id.in_(ids)))}


def between(connection: sa.Connection, first_id: int, last_id: int) -> list[Prediction]:
    query = SELECT.where(_C.id.between(first_id, last_id)).order_by(_C.id)
    return [as_prediction(row) for row in connection.execute(query)]


def get(connection: sa.Connection, id_: int) -> Prediction:
    if found := by_id(connection, [id_]):
        return found[id_]
    raise NotFoundError(f"there is no prediction {id_}")


def last_flowing(connection: sa.Connection, well: str, time_to: date) -> Prediction | None:
    """The well's last current prediction up to then, of a reading that is not in doubt."""
    query = SELECT.where(*Filter(well, current=True, time_to=time_to).conditions())
    query = query.where(_C.status != "shut_in", _R.suspect.is_(None))
    row = connection.execute(query.order_by(_C.as_of.desc(), _C.id.desc()).limit(1)).first()
    return as_prediction(row) if row else None


def first_answer(connection: sa.Connection, key: str, digest: str) -> list[Prediction] | None:
    """What a request with this idempotency key got, as it stood then."""
    earlier = connection.execute(
        idempotency_keys.select().where(idempotency_keys.c.key == key)
    ).first()
    if earlier is None:
        return None
    if earlier.request_digest != digest:
        raise ConflictError("this Idempotency-Key was used with another request", "Idempotency-Key")
    answer = between(connection, earlier.first_id, earlier.last_id)
    for each in answer:
        each["withdrawn"] = False
        if (each["superseded_by"] or 0) > earlier.last_id:
            each["superseded_by"] = None
    return answer


def remember_answer(
    connection: sa.Connection, key: str, digest: str, given: Collection[int]
) -> None:
    ids = {"first_id": min(given), "last_id": max(given)}
    connection.execute(idempotency_keys.insert(), {"key": key, "request_digest": digest, **ids})

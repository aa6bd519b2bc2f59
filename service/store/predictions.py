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
from liqload.service.store.tables import idempotency_keys, predictions

_C = predictions.c
SELECT = sa.select(*(column for column in _C if column.name not in ("slot", "fingerprint")))
IS_CURRENT = _C.superseded_by.is_(None)


def as_prediction(row: Any) -> Prediction:
    return cast(Prediction, moments.with_time(row))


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


def get(connection: sa.Connection, id_: int) -> Prediction:
    if found := by_id(connection, [id_]):
        return found[id_]
    raise NotFoundError(f"there is no prediction {id_}")


def history(
    connection: sa.Connection,
    well: str,
    most: int,
    time_to: date | None = None,
    days: float | None = None,
    flowing: bool = False,
) -> list[Prediction]:
    """The well's latest current predictions, oldest first, at most `days` before the last."""
    query = SELECT.where(*Filter(well, current=True, time_to=time_to).conditions())
    if flowing:
        query = query.where(_C.status != "shut_in")
    query = query.order_by(_C.as_of.desc(), _C.id.desc())
    if days is not None and most > 1 and (last := connection.execute(query.limit(1)).first()):
        query = query.where(_C.as_of >= last.as_of - timedelta(days=days))
    rows = connection.execute(query.limit(most))
    return [as_prediction(row) for row in rows][::-1]


def first_answer(connection: sa.Connection, key: str, digest: str) -> list[Prediction] | None:
    """What a request with this idempotency key got, as it stood then."""
    earlier = connection.execute(
        idempotency_keys.select().where(idempotency_keys.c.key == key)
    ).first()
    if earlier is None:
        return None
    if earlier.request_digest != digest:
        raise ConflictError("this Idempotency-Key was used with another request", "Idempotency-Key")
    query = SELECT.where(_C.id.between(earlier.first_id, earlier.last_id)).order_by(_C.id)
    answer = [as_prediction(row) for row in connection.execute(query)]
    for each in answer:
        if (each["superseded_by"] or 0) > earlier.last_id:
            each["superseded_by"] = None
    return answer


def remember_answer(
    connection: sa.Connection, key: str, digest: str, answer: list[Prediction]
) -> None:
    ids = {"first_id": answer[0]["id"], "last_id": answer[-1]["id"]}
    connection.execute(idempotency_keys.insert(), {"key": key, "request_digest": digest, **ids})

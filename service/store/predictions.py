"""Read stored predictions."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, cast

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, NotFoundError
from liqload.service.language.times import instant
from liqload.service.scoring.inputs import as_inputs
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.summary import agreement_of, with_summary
from liqload.service.store import time_columns
from liqload.service.store.method_columns import take_methods
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import (
    flag_sets,
    idempotency_keys,
    prediction_setups,
    predictions,
    readings,
)

_C, _R, _S = predictions.c, readings.c, prediction_setups.c
_REFERENCES = ("reading_id", "setup_id", "flag_set_id")
# Subqueries rather than joins, so that the planner always starts from the predictions.
FIELD, *_OF_THE_SETUP = (
    sa.select(column).where(_S.id == _C.setup_id).scalar_subquery().label(column.name)
    for column in (_S.field, _S.model_version, _S.decided_by, _S.completion)
)
_FLAGS = sa.select(flag_sets.c.flags).where(flag_sets.c.id == _C.flag_set_id).scalar_subquery()
SELECT = sa.select(
    *(column for column in _C if column.name not in _REFERENCES),
    *(FIELD, *_OF_THE_SETUP, _FLAGS.label("flags")),
    *(_R.kind, _R.given, _R.stands, _R.suspect),
).join_from(predictions, readings, _R.id == _C.reading_id)
IS_CURRENT = _C.superseded_by.is_(None) & _R.is_current & _R.stands


def as_prediction(row: Any) -> Prediction:
    values = time_columns.with_time(row)
    values["methods"] = take_methods(values)
    values["inputs"] = as_inputs(*map(values.pop, ("kind", "given", "completion")))
    if quantity := values["suspect"]:
        values["flags"] = sorted({*values["flags"], f"suspect_magnitude:{quantity}"})
    values["withdrawn"], values["suspect"] = not values.pop("stands"), bool(quantity)
    values["agreement"] = agreement_of(values["methods"])
    return cast(Prediction, with_summary(values))


@dataclass(frozen=True)
class Filter:
    """A choice of predictions. Both ends of the time range count; a date means that whole day."""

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
        if self.field is not None:
            found.append(_C.setup_id.in_(sa.select(_S.id).where(_S.field == self.field)))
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
    """Return a page of the chosen predictions, in the order of storing or its reverse.

    Current ones come in the order in which their readings were stored, which rescoring keeps.
    """
    query, key = SELECT.where(*chosen.conditions()), _C.id
    if chosen.current:
        query, key = query.where(_R.prediction_id == _C.id), _R.id
    # A well's few rows are best found by its index; "+ 0" stops a scan of every id in order.
    keys = [key + 0 if chosen.well is not None else key]
    return page(connection, query, keys, window, as_prediction, descending=newest_first)


def of_each_reading(connection: sa.Connection, chosen: Filter, window: Window) -> Page[Prediction]:
    """Return a page of the chosen readings' latest predictions by time, newest first."""
    query = SELECT.where(*chosen.conditions(), _R.prediction_id == _C.id)
    return page(connection, query, [_R.as_of, _R.id], window, as_prediction, descending=True)


def by_id(connection: sa.Connection, ids: Collection[int]) -> dict[int, Prediction]:
    return {row.id: as_prediction(row) for row in connection.execute(SELECT.where(_C.id.in_(ids)))}


def between(connection: sa.Connection, first_id: int, last_id: int) -> list[Prediction]:
    query = SELECT.where(_C.id.between(first_id, last_id)).order_by(_C.id)
    return [as_prediction(row) for row in connection.execute(query)]


def get(connection: sa.Connection, id_: int) -> Prediction:
    if found := by_id(connection, [id_]):
        return found[id_]
    raise NotFoundError(f"there is no prediction {id_}")


def exist_for(connection: sa.Connection, well: str) -> bool:
    return connection.scalar(sa.select(_C.id).where(_C.well == well).limit(1)) is not None


def last_flowing(
    connection: sa.Connection, well: str, time_from: date, time_to: date
) -> Prediction | None:
    """Return the prediction for a well's last flowing reading that counts, in a period."""
    during = Filter(current=True, time_from=time_from, time_to=time_to)
    # The + "" forces the index of times, since a well may have a million predictions.
    query = SELECT.where(_C.well + "" == well, *during.conditions())
    query = query.where(_C.status.in_(["loaded", "unloaded"]), _R.suspect.is_(None))
    row = connection.execute(query.order_by(_C.as_of.desc(), _C.id.desc()).limit(1)).first()
    return as_prediction(row) if row else None


def first_answer(connection: sa.Connection, key: str, digest: str) -> list[Prediction] | None:
    """Return the predictions first given for an idempotency key, as they were then, if any."""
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

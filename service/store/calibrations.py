"""Store the versions of each field's calibration. At most one of a field's is active."""

from datetime import datetime
from functools import lru_cache
from typing import Any

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.models.classifier import LoadingModel
from liqload.models.learning.metrics import Metrics
from liqload.models.learning.report import CalibrationReport
from liqload.service.language.errors import NotFoundError
from liqload.service.language.times import now
from liqload.service.scoring.scorer import Calibrated
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, calibrations, revision

_C = calibrations.c
_SELECT = sa.select(_C.id, _C.field, _C.active, _C.replaced, _C.report, _C.created_at)
_ACTIVE = sa.select(revision.c.number, _C.field, _C.id, _C.model).outerjoin_from(
    revision, calibrations, _C.active
)
_parse = lru_cache(maxsize=1024)(LoadingModel.from_json)


class Calibration(TypedDict):
    """A fit of the classifier to one field. `replaced` is the one that a rollback puts back."""

    id: int
    field: str
    active: bool
    replaced: int | None
    report: CalibrationReport
    created_at: datetime


def _as_calibration(row: Any) -> Calibration:
    for method in row.report["methods"].values():
        method |= {when: method[when] and Metrics(**method[when]) for when in ("before", "after")}
    row.report.setdefault("inferred", False)
    return as_dict(row)


def add(
    connection: sa.Connection, field: str, model: LoadingModel, report: CalibrationReport
) -> Calibration:
    insert = calibrations.insert().values(
        field=field, active=False, model=model.to_json(), report=report, created_at=now()
    )
    return get(connection, connection.execute(insert.returning(_C.id)).scalar_one())


def get(connection: sa.Connection, id_: int) -> Calibration:
    if row := connection.execute(_SELECT.where(_C.id == id_)).first():
        return _as_calibration(row)
    raise NotFoundError(f"there is no calibration {id_}")


def listing(connection: sa.Connection, window: Window, field: str | None) -> Page[Calibration]:
    query = _SELECT if field is None else _SELECT.where(_C.field == field)
    return page(connection, query, [_C.id], window, _as_calibration, descending=True)


def active(connection: sa.Connection) -> tuple[int, dict[str | None, Calibrated]]:
    """Return the database's revision number, and each field's active calibration."""
    rows = connection.execute(_ACTIVE).all()
    return rows[0].number, {r.field: Calibrated(r.id, _parse(r.model)) for r in rows if r.id}


def calibrated(connection: sa.Connection, id_: int) -> Calibrated:
    model = connection.execute(sa.select(_C.model).where(_C.id == id_)).scalar_one()
    return Calibrated(id_, _parse(model))

"""Store the versions of the early warning.

At most one is active. With none, the starting model is used.
"""

from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.models.warning.model import WarningModel
from liqload.models.warning.scorecard import LearningReport
from liqload.service.language.errors import NotFoundError
from liqload.service.language.times import now
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, warning_models

_W = warning_models.c
_SELECT = sa.select(_W.id, _W.active, _W.replaced, _W.report, _W.created_at, _W.model)
_ACTIVE = sa.select(_W.model).where(_W.active)
_parse = lru_cache(maxsize=16)(WarningModel.from_json)


class WarningVersion(TypedDict):
    """A fitted version of the early warning. `replaced` is the one that a rollback puts back.

    It `is_stale` if an earlier release fitted it, to a diagnosis that has since changed.
    """

    id: int
    active: bool
    replaced: int | None
    report: LearningReport
    created_at: datetime
    is_stale: bool


class LastFit(NamedTuple):
    created_at: datetime
    fleet_onsets: int
    is_stale: bool


def _as_version(row: Any) -> WarningVersion:
    version = as_dict(row)
    return {"is_stale": _parse(version.pop("model")).is_stale} | version


def add(
    connection: sa.Connection,
    model: WarningModel,
    report: LearningReport,
    fitted_to: dict[str, int],
    fleet_onsets: int,
) -> WarningVersion:
    """Store an inactive version. `fitted_to` is the last day that it learned from, by well."""
    insert = warning_models.insert().values(
        active=False,
        model=model.to_json(),
        report=report,
        fitted_to=fitted_to,
        fleet_onsets=fleet_onsets,
        created_at=now(),
    )
    return get(connection, connection.execute(insert.returning(_W.id)).scalar_one())


def get(connection: sa.Connection, id_: int) -> WarningVersion:
    if abs(id_) < 2**53 and (row := connection.execute(_SELECT.where(_W.id == id_)).first()):
        return _as_version(row)
    raise NotFoundError(f"there is no version {id_} of the early warning")


def listing(connection: sa.Connection, window: Window) -> Page[WarningVersion]:
    return page(connection, _SELECT, [_W.id], window, _as_version, descending=True)


def in_force(connection: sa.Connection) -> WarningModel:
    text = connection.scalar(_ACTIVE)
    return _parse(text) if text else WarningModel.starting()


def fitted_to(connection: sa.Connection) -> dict[str, int]:
    """Return the last day that the active version learned from, by well."""
    return connection.scalar(sa.select(_W.fitted_to).where(_W.active)) or {}


def last_fit(connection: sa.Connection) -> LastFit | None:
    query = sa.select(_W.created_at, _W.fleet_onsets, _W.model).order_by(_W.id.desc()).limit(1)
    row = connection.execute(query).first()
    return LastFit(*row[:2], _parse(row.model).is_stale) if row else None

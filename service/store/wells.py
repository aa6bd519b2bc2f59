"""Stored wells. They are retired, never deleted."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, TypeVar

import numpy as np
import sqlalchemy as sa

from liqload.models.well.survey import Survey
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import as_json_times
from liqload.service.scoring.wells import Stations, Well, by_any_case
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import surveys, well_status, wells

_W, _S = wells.c, surveys.c
_SELECT = sa.select(wells, _S.path, _S.first_md_m, _S.last_md_m).outerjoin(surveys)
_NAMED = _SELECT.where(_W.folded_name.in_(sa.bindparam("names", expanding=True)))
_Item = TypeVar("_Item")


def _groups(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + 5000] for start in range(0, len(items), 5000))


def _as_well(row: Any, given: dict[str, list[float]] | None = None) -> Well:
    rows = [
        each | {"effective_from": date.fromisoformat(each["effective_from"])}
        if "effective_from" in each
        else each
        for each in row.completions
    ]
    survey = None
    if row.path is not None:
        path = np.frombuffer(row.path, dtype="<f8").reshape(4, -1)
        survey = Stations(given, Survey(path, row.first_md_m, row.last_md_m))
    return Well(row.name, row.field, row.first_production, rows, survey, row.retired)


def find(connection: sa.Connection, names: Collection[str]) -> dict[str, Well]:
    groups = _groups(sorted({name.casefold() for name in names}))
    rows = (row for group in groups for row in connection.execute(_NAMED, {"names": group}))
    return by_any_case(map(_as_well, rows), names)


def get(connection: sa.Connection, name: str) -> Well:
    """With its survey as it was given."""
    if row := connection.execute(_SELECT.add_columns(_S.given).where(_W.name == name)).first():
        return _as_well(row, row.given)
    raise NotFoundError(f"there is no well '{name}'", "well")


def exists(connection: sa.Connection, name: str) -> bool:
    return connection.execute(sa.select(_W.name).where(_W.name == name)).first() is not None


def listing(connection: sa.Connection, window: Window, field: str | None = None) -> Page[Well]:
    query = _SELECT if field is None else _SELECT.where(_W.field == field)
    return page(connection, query, [_W.name], window, _as_well)


def save(connection: sa.Connection, saved: Iterable[Well]) -> None:
    """Create or replace. A well that brings no survey of its own keeps the stored one."""
    for group in _groups(list(saved)):
        names = sa.select(_W.name).where(_W.name.in_([well.name for well in group]))
        known = set(connection.execute(names).scalars())
        if new := [_values(each) | {"name": each.name} for each in group if each.name not in known]:
            connection.execute(wells.insert(), new)
        if old := [_values(each) | {"key": each.name} for each in group if each.name in known]:
            connection.execute(wells.update().where(_W.name == sa.bindparam("key")), old)
        paths = [
            {
                "well": well.name,
                "given": survey.given,
                "path": survey.path.stations.astype("<f8").tobytes(),
                "first_md_m": survey.path.first_md_m,
                "last_md_m": survey.path.last_md_m,
            }
            for well in group
            if (survey := well.survey) and survey.given
        ]
        if paths:
            connection.execute(surveys.delete().where(_S.well.in_([p["well"] for p in paths])))
            connection.execute(surveys.insert(), paths)


def _values(well: Well) -> dict[str, Any]:
    return {
        "folded_name": well.name.casefold(),
        "field": well.field,
        "first_production": well.first_production,
        "retired": well.retired,
        "completions": [as_json_times(row) for row in well.rows],
    }


def replace(connection: sa.Connection, well: Well) -> None:
    connection.execute(surveys.delete().where(_S.well == well.name))
    save(connection, [well])


def retire(connection: sa.Connection, name: str, retired: bool = True) -> None:
    """A well that is known only from its readings can be retired too."""
    if connection.execute(wells.update().where(_W.name == name).values(retired=retired)).rowcount:
        return
    if not connection.execute(well_status.select().where(well_status.c.well == name)).first():
        raise NotFoundError(f"there is no well '{name}'", "well")
    save(connection, [Well(name, None, None, [{}], retired=retired)])

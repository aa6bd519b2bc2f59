"""Store the descriptions of wells, and those that they replaced."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from liqload.models.well.survey import Survey
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import as_json_times
from liqload.service.language.times import now
from liqload.service.scoring.wells import Stations, Well, by_any_case, name_key
from liqload.service.store.bulk import groups, rows_in
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import surveys, well_names, well_statements, well_versions, wells

_W, _S, _N = wells.c, surveys.c, well_names.c
_SELECT = sa.select(wells, _S.path, _S.first_md_m, _S.last_md_m).outerjoin(surveys)
_NAMED = (
    sa.select(_N.name.label("alias"), _N.well, *_SELECT.selected_columns)
    .select_from(well_names.outerjoin(wells, _W.name == _N.well).outerjoin(surveys))
    .where(_N.folded.in_(sa.bindparam("names", expanding=True)))
)
_KEPT = ("field", "route", "first_production", "completions")


class Version(NamedTuple):
    replaced_at: datetime
    well: Well


class Statement(NamedTuple):
    """The key of what a file last said. `name` is as the file has it; `part` is well or survey."""

    name: str
    part: str
    source: str


def _rows(completions: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        each | {"effective_from": date.fromisoformat(each["effective_from"])}
        if "effective_from" in each
        else each
        for each in completions
    ]


def _as_well(row: Any, given: dict[str, list[float]] | None = None) -> Well:
    survey = None
    if row.path is not None:
        path = np.frombuffer(row.path, dtype="<f8").reshape(4, -1)
        survey = Stations(given, Survey(path, row.first_md_m, row.last_md_m))
    rows = _rows(row.completions)
    return Well(row.name, row.field, row.first_production, rows, survey, row.retired, row.route)


def find(connection: sa.Connection, names: Collection[str]) -> dict[str, Well]:
    """Return wells by the name asked for, even those known only by their readings."""
    known = {
        row.alias: _as_well(row) if row.name else Well(row.well, None, None, [])
        for group in groups({name_key(name) for name in names})
        for row in connection.execute(_NAMED, {"names": group})
    }
    return by_any_case(known, names)


def named(connection: sa.Connection, name: str) -> Well:
    if well := find(connection, [name]).get(name):
        return well
    raise NotFoundError(f"there is no well '{name}'", "well")


def get(connection: sa.Connection, name: str) -> Well:
    """Return a described well, with its survey as it was given."""
    query = _SELECT.add_columns(_S.given).where(_W.name == named(connection, name).name)
    if row := connection.execute(query).first():
        return _as_well(row, row.given)
    raise NotFoundError(f"well '{name}' is known only by its readings", "well")


def listing(connection: sa.Connection, window: Window, field: str | None = None) -> Page[Well]:
    query = _SELECT if field is None else _SELECT.where(_W.field == field)
    return page(connection, query, [_W.name], window, _as_well)


def described_names(connection: sa.Connection) -> list[str]:
    return list(connection.scalars(sa.select(_W.name).order_by(_W.name)))


def earlier(connection: sa.Connection, names: Collection[str]) -> Iterator[Well]:
    """Yield each description that these wells had before their present one."""
    for row in rows_in(connection, well_versions.select(), well_versions.c.well, names):
        yield _as_version(row).well


def _as_version(row: Any) -> Version:
    survey = Stations.of(row.survey) if row.survey else None
    well = Well(
        row.well, row.field, row.first_production, _rows(row.completions), survey, route=row.route
    )
    return Version(row.replaced_at, well)


def versions(connection: sa.Connection, name: str, window: Window) -> Page[Version]:
    query = well_versions.select().where(well_versions.c.well == name)
    return page(connection, query, [well_versions.c.id], window, _as_version, descending=True)


def state_of(well: Well) -> dict[str, Any]:
    """Return a well's description as JSON, as the log of changes holds it."""
    return as_json_times(_values(well)) | {"survey": well.survey and well.survey.given}


def from_state(name: str, state: Mapping[str, Any]) -> Well:
    first = state["first_production"] and date.fromisoformat(state["first_production"])
    survey = state["survey"] and Stations.of(state["survey"])
    rows = _rows(state["completions"])
    return Well(name, state["field"], first, rows, survey, state["retired"], state["route"])


def states(connection: sa.Connection, names: Collection[str]) -> dict[str, dict[str, Any]]:
    """Return the description of each well that has one, by its exact name."""
    rows = rows_in(connection, _SELECT.add_columns(_S.given), _W.name, names)
    return {row.name: state_of(_as_well(row, row.given)) for row in rows}


def save(connection: sa.Connection, saved: Mapping[str, Well | None]) -> None:
    """Create, replace or remove wells' descriptions, and keep the replaced ones as versions."""
    for group in groups(saved):
        kept = [well for name in group if (well := saved[name])]
        keep_versions(connection, [well.name for well in kept])
        connection.execute(surveys.delete().where(_S.well.in_(group)))
        connection.execute(wells.delete().where(_W.name.in_(group)))
        if kept:
            connection.execute(
                wells.insert(), [_values(each) | {"name": each.name} for each in kept]
            )
        paths = [
            {
                "well": well.name,
                "given": survey.given,
                "path": survey.path.stations.astype("<f8").tobytes(),
                "first_md_m": survey.path.first_md_m,
                "last_md_m": survey.path.last_md_m,
            }
            for well in kept
            if (survey := well.survey)
        ]
        if paths:
            connection.execute(surveys.insert(), paths)


def keep_versions(connection: sa.Connection, names: list[str]) -> None:
    """Keep these wells' present descriptions among their earlier ones."""
    replaced_at = sa.literal(now(), well_versions.c.replaced_at.type)
    present = sa.select(_W.name, replaced_at, *(_W[name] for name in _KEPT), _S.given)
    present = present.select_from(wells.outerjoin(surveys)).where(_W.name.in_(names))
    columns = ["well", "replaced_at", *_KEPT, "survey"]
    connection.execute(well_versions.insert().from_select(columns, present))


def _values(well: Well) -> dict[str, Any]:
    return {
        "field": well.field,
        "route": well.route,
        "first_production": well.first_production,
        "retired": well.retired,
        "completions": [as_json_times(row) for row in well.rows],
    }


def statements(connection: sa.Connection, names: Collection[str]) -> dict[Statement, str]:
    """Return a hash of what each source's files last said of these wells."""
    rows = rows_in(connection, well_statements.select(), well_statements.c.name, names)
    return {Statement(row.name, row.part, row.source): row.digest for row in rows}


def note_statements(connection: sa.Connection, digests: Mapping[Statement, str]) -> None:
    if digests:
        same = (well_statements.c[name] == sa.bindparam(name) for name in Statement._fields)
        connection.execute(well_statements.delete().where(*same), [k._asdict() for k in digests])
        rows = [key._asdict() | {"digest": digest} for key, digest in digests.items()]
        connection.execute(well_statements.insert(), rows)

"""Store the descriptions of wells.

A well is retired or merged, never deleted, and an edit keeps what it replaced.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np
import sqlalchemy as sa

from liqload.models.well.survey import Survey
from liqload.service.language.errors import NotFoundError
from liqload.service.language.presentation import as_json_times
from liqload.service.language.times import now
from liqload.service.scoring.wells import Stations, Well, by_any_case, name_key
from liqload.service.store.bulk import groups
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
    """An earlier description of a well, and when it was replaced."""

    replaced_at: datetime
    well: Well


class Statement(NamedTuple):
    """The key under which a file's last description of a well or its survey is remembered.

    `name` is the well's name as the file has it, and `part` is "well" or "survey".
    """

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
    return Well(
        row.name,
        row.field,
        row.first_production,
        _rows(row.completions),
        survey,
        row.retired,
        row.route,
    )


def find(connection: sa.Connection, names: Collection[str]) -> dict[str, Well]:
    """Return the wells that go by these names, keyed by the name that was asked for.

    Wells that are known only by their readings are included.
    """
    known = {
        row.alias: _as_well(row) if row.name else Well(row.well, None, None, [])
        for group in groups({name_key(name) for name in names})
        for row in connection.execute(_NAMED, {"names": group})
    }
    return by_any_case(known, names)


def named(connection: sa.Connection, name: str) -> Well:
    """Return the well that goes by this name, in any letter case, or raise NotFoundError."""
    if well := find(connection, [name]).get(name):
        return well
    raise NotFoundError(f"there is no well '{name}'", "well")


def get(connection: sa.Connection, name: str) -> Well:
    """Return a well's description, with its survey as it was given.

    Raise NotFoundError for a well that is known only by its readings.
    """
    query = _SELECT.add_columns(_S.given).where(_W.name == named(connection, name).name)
    if row := connection.execute(query).first():
        return _as_well(row, row.given)
    raise NotFoundError(f"well '{name}' is known only by its readings", "well")


def listing(connection: sa.Connection, window: Window, field: str | None = None) -> Page[Well]:
    """Return a page of the described wells, of one field or of all, by name."""
    query = _SELECT if field is None else _SELECT.where(_W.field == field)
    return page(connection, query, [_W.name], window, _as_well)


def earlier(connection: sa.Connection, names: Collection[str]) -> Iterator[Well]:
    """Yield each description that these wells had before their present one."""
    for group in groups(names):
        for row in connection.execute(
            well_versions.select().where(well_versions.c.well.in_(group))
        ):
            yield _as_version(row).well


def _as_version(row: Any) -> Version:
    survey = Stations.of(row.survey) if row.survey else None
    well = Well(
        row.well, row.field, row.first_production, _rows(row.completions), survey, route=row.route
    )
    return Version(row.replaced_at, well)


def versions(connection: sa.Connection, name: str, window: Window) -> Page[Version]:
    """Return a page of a well's earlier descriptions, newest first."""
    query = well_versions.select().where(well_versions.c.well == name)
    return page(connection, query, [well_versions.c.id], window, _as_version, descending=True)


def save(connection: sa.Connection, saved: Iterable[Well]) -> None:
    """Create or replace these wells' descriptions, and keep the old ones as versions.

    A survey that comes without its stations is the stored one.
    """
    by_name = {well.name: well for well in saved}
    for group in groups(by_name):
        _keep_versions(connection, group)
        known = set(connection.scalars(sa.select(_W.name).where(_W.name.in_(group))))
        if new := [_values(by_name[name]) | {"name": name} for name in group if name not in known]:
            connection.execute(wells.insert(), new)
        if old := [_values(by_name[name]) | {"key": name} for name in known]:
            connection.execute(wells.update().where(_W.name == sa.bindparam("key")), old)
        _save_surveys(connection, {name: by_name[name].survey for name in group})


def _save_surveys(connection: sa.Connection, given: Mapping[str, Stations | None]) -> None:
    """Replace these wells' deviation surveys, or delete those given as None.

    A survey passed without its original stations is left as stored.
    """
    replaced = [name for name, survey in given.items() if not survey or survey.given]
    connection.execute(surveys.delete().where(_S.well.in_(replaced)))
    paths = [
        {
            "well": name,
            "given": survey.given,
            "path": survey.path.stations.astype("<f8").tobytes(),
            "first_md_m": survey.path.first_md_m,
            "last_md_m": survey.path.last_md_m,
        }
        for name, survey in given.items()
        if survey and survey.given
    ]
    if paths:
        connection.execute(surveys.insert(), paths)


def remove(connection: sa.Connection, name: str, keep_version: bool) -> None:
    """Delete the description of a well that has been renamed, or merged into another."""
    _keep_versions(connection, [name] if keep_version else [])
    connection.execute(surveys.delete().where(_S.well == name))
    connection.execute(wells.delete().where(_W.name == name))


def _keep_versions(connection: sa.Connection, names: list[str]) -> None:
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


def retire(connection: sa.Connection, name: str, retired: bool) -> None:
    """Take a well out of service, or put it back if `retired` is false."""
    connection.execute(wells.update().where(_W.name == name).values(retired=retired))


def statements(connection: sa.Connection, names: Collection[str]) -> dict[Statement, str]:
    """Return hashes of the descriptions and surveys that each data source's files last gave for
    these wells.
    """
    c = well_statements.c
    found = (
        connection.execute(well_statements.select().where(c.name.in_(g))) for g in groups(names)
    )
    return {Statement(r.name, r.part, r.source): r.digest for rows in found for r in rows}


def note_statements(connection: sa.Connection, digests: Mapping[Statement, str]) -> None:
    """Store hashes of the well descriptions and surveys just read from files, replacing
    older ones.
    """
    if digests:
        same = (well_statements.c[name] == sa.bindparam(name) for name in Statement._fields)
        connection.execute(well_statements.delete().where(*same), [k._asdict() for k in digests])
        rows = [key._asdict() | {"digest": digest} for key, digest in digests.items()]
        connection.execute(well_statements.insert(), rows)

"""Take back the wells file that came with a withdrawn upload, and bring it back with the upload."""

import hashlib
from collections.abc import Mapping

import orjson
import sqlalchemy as sa

from liqload.service.store.bulk import groups, rows_in
from liqload.service.store.changes import PARTS, WITH_PARTS, Change, Part
from liqload.service.store.tables import (
    WITHDRAWN_RUNS,
    change_parts,
    changes,
    readings,
    runs,
    well_names,
    well_statements,
    wells_files,
)

_C, _P, _F = changes.c, change_parts.c, wells_files.c


def note(connection: sa.Connection, run_id: int, said: Mapping[str, str]) -> None:
    """Remember a hash of what an upload's files said of each well, by the well's stored name."""
    if said and not connection.scalar(sa.select(_F.run_id).where(_F.run_id == run_id)):
        digest = hashlib.sha256(orjson.dumps(said, option=orjson.OPT_SORT_KEYS)).hexdigest()
        is_known = connection.scalar(sa.select(_F.run_id).where(_F.digest == digest).limit(1))
        row = {"run_id": run_id, "digest": digest, "said": None if is_known else said}
        connection.execute(wells_files.insert(), row)


def follow_runs(change: Change) -> None:
    """Undo what withdrawn uploads' wells files did, and redo that of restored ones.

    A well is left as it is if it was edited since, or if it is new and later uploads need it.
    """
    connection = change.connection
    marked = sa.select(_P.change_id).where(_P.is_withdrawn.is_(True))
    ids = marked.union(sa.select(_C.id).where(_C.run_id.in_(WITHDRAWN_RUNS)).correlate(None))
    query = sa.select(_C.id, _C.run_id).where(_C.id.in_(ids), _C.undone_by.is_(None))
    found = connection.execute(query.order_by(_C.id)).all()
    for id_, run_id in reversed(found):
        _follow(change, id_, run_id, withdraw=True)
    for id_, run_id in found:
        _follow(change, id_, run_id, withdraw=False)


def left_in_force(connection: sa.Connection, run_id: int) -> list[str]:
    """Return the wells that still have the details which an upload's wells file gave them."""
    query = sa.select(_P.well).select_from(WITH_PARTS)
    chosen = _C.run_id == run_id, _C.undone_by.is_(None), _P.fact == "well", ~_P.is_withdrawn
    return sorted(set(connection.scalars(query.where(*chosen))))


def _follow(change: Change, id_: int, run_id: int, withdraw: bool) -> None:
    """Take back the parts of one wells file that are not wanted, or bring back those that are."""
    connection = change.connection
    query = PARTS.where(_P.change_id == id_, _P.fact == "well", _P.is_withdrawn != withdraw)
    parts = list(map(Part._make, connection.execute(query)))
    wanted = _still_wanted(connection, run_id, parts)
    parts = _not_edited(connection, id_, [e for e in parts if (e.id in wanted) != withdraw])
    misfits = change.apply(each.reversed() if withdraw else each for each in parts)
    done = {each.id: each.key for each in parts}
    for group in groups(done.keys() - {each.id for each in misfits}):
        marked = change_parts.update().where(_P.id.in_(group))
        connection.execute(marked.values(is_withdrawn=withdraw))
        if withdraw:
            _forget(connection, [done[each] for each in group])


def _not_edited(connection: sa.Connection, id_: int, parts: list[Part]) -> list[Part]:
    """Return the parts of a change whose details nobody has edited since, even to the same."""
    query = sa.select(_P.key, _P.after).select_from(WITH_PARTS)
    query = query.where(_P.change_id > id_, _P.fact == "well", _C.kind.in_(("well", "wells_file")))
    query = query.where(_C.run_id.is_(None), _C.undoes.is_(None), _C.undone_by.is_(None))
    edits = rows_in(connection, query, _P.key, [each.key for each in parts])
    edited = {(well, detail) for well, after in edits for detail in after or ()}
    return [e for e in parts if edited.isdisjoint((e.key, detail) for detail in e.after or ())]


def _forget(connection: sa.Connection, wells: list[str]) -> None:
    """Forget what uploads last said of these wells, so that their file is news once more."""
    spellings = sa.select(sa.func.lower(well_names.c.name)).where(well_names.c.well.in_(wells))
    said = sa.func.lower(well_statements.c.name).in_(spellings), well_statements.c.source == ""
    connection.execute(well_statements.update().where(*said).values(digest=""))


def _still_wanted(connection: sa.Connection, run_id: int, parts: list[Part]) -> set[int]:
    """Return the ids of the parts that an upload which stands has asked for or depends on."""
    if not (parts and connection.scalar(WITHDRAWN_RUNS.where(runs.c.id == run_id))):
        return {each.id for each in parts}

    def said(*chosen: sa.ColumnElement[bool]) -> set[tuple[str, str]]:
        digests = sa.select(_F.digest).where(*chosen).correlate(None)
        query = sa.select(_F.said).where(_F.digest.in_(digests), _F.said.is_not(None))
        return {pair for each in connection.scalars(query) for pair in each.items()}

    said_later = said(_F.run_id > run_id, _F.run_id.not_in(WITHDRAWN_RUNS))
    again = dict(said(_F.run_id == run_id) & said_later)
    r = readings.c
    query = sa.select(r.well).where(r.stands).group_by(r.well)
    query = query.having(sa.func.min(sa.func.coalesce(r.run_id, 0)) > run_id)
    added = [each.key for each in parts if each.before is None]
    only_since = {row.well for row in rows_in(connection, query, r.well, added)}
    return {each.id for each in parts if each.key in again or each.key in only_since}

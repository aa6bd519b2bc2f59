"""Describe, edit, retire, rename and merge wells, and rescore them after each change."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import orjson
import sqlalchemy as sa

from liqload.service.actions import rescoring
from liqload.service.actions.service import Service
from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.wells import Well, name_key, name_problem
from liqload.service.store import alerts, names, predictions, status, wells
from liqload.service.store.paging import Page, Window


def listing(service: Service, window: Window, field: str | None = None) -> Page[Well]:
    """Return a page of the wells that have a stored description, in one field or in all."""
    with service.database.read() as connection:
        return wells.listing(connection, window, field)


def get(service: Service, name: str) -> Well:
    """Return a described well by name, or raise `NotFoundError`."""
    with service.database.read() as connection:
        return wells.get(connection, name)


def find(service: Service, name: str) -> Well:
    """Return a well by name, even if it has no description and is known only by its readings."""
    with service.database.read() as connection:
        return wells.named(connection, name)


def versions(service: Service, name: str, window: Window) -> Page[wells.Version]:
    """Return a page of a well's earlier descriptions, which edits replaced, newest first."""
    with service.database.read() as connection:
        return wells.versions(connection, wells.named(connection, name).name, window)


def create(service: Service, well: Well) -> None:
    """Store a new well's description. Raise `ConflictError` if it has one already."""
    with service.database.write() as connection:
        names.free(connection, well.name)
        if (old := wells.find(connection, [well.name]).get(well.name)) and old.rows:
            raise ConflictError(
                f"well '{old.name}' exists already; edit it, or PUT to replace it", "name"
            )
        due = _describe(connection, {well.name: well})
    rescoring.at_once(service, due, whole=True)


def put(service: Service, well: Well) -> tuple[Well, bool]:
    """Create or replace a well, including its survey. Return it, and whether it existed."""
    with service.database.write() as connection:
        old = wells.find(connection, [well.name]).get(well.name)
        due = _describe(connection, {well.name: well})
    rescoring.at_once(service, due, whole=True)
    return replace(well, name=_spelling(well.name, old)), bool(old and old.rows)


def retire(service: Service, name: str, retired: bool = True) -> None:
    """Retire a well or return it to service, even if it is known only by its readings."""
    with service.database.write() as connection:
        well = wells.named(connection, name)
        if not well.rows:
            wells.save(connection, [replace(well, rows=[{}])])
        wells.retire(connection, well.name, retired)
        names.revise(connection)
        alerts.announce(connection, [well.name])


def rename(service: Service, name: str, new_name: str) -> None:
    """Rename a well. Its history goes with it, and files that use the old name still reach it.

    Rows that were rejected under the new name, for want of such a well, become its readings.
    """
    if problem := "is blank" if not new_name.strip() else name_problem(new_name):
        raise InputError(f"the new name {problem}", "name")
    with service.database.write() as connection:
        well = wells.named(connection, name)
        names.free(connection, new_name)
        other = wells.find(connection, [new_name]).get(new_name)
        is_other = other is not None and other.name != well.name
        if other and is_other and (other.rows or predictions.exist_for(connection, other.name)):
            raise ConflictError(
                f"A well called '{other.name}' exists already, so choose another name. Merge the "
                "two only if they are the same well, because a merge cannot be undone.",
                "name",
            )
        if new_name == well.name:
            return
        if other and is_other and other.name != new_name:
            names.move(connection, other.name, new_name)
        due = _move(connection, well, Well(new_name, None, None, []))
    rescoring.at_once(service, due)


def merge(service: Service, name: str, into: str) -> str:
    """Merge one well into another, and return the name of the merged well.

    Where both have a reading at one time, the one stored later counts.
    """
    with service.database.write() as connection:
        well, target = wells.named(connection, name), wells.named(connection, into)
        if well.name == target.name:
            raise ConflictError(f"'{name}' and '{into}' are one well already", "into")
        due = _move(connection, well, target)
    rescoring.at_once(service, due, whole=True)
    return target.name


def _move(connection: sa.Connection, well: Well, target: Well) -> set[str]:
    """Move a well's records to the target well, and queue the target for rescoring. Return the
    names queued.

    The target keeps its own description, if it has one.
    """
    if well.rows:
        described, has_own = wells.get(connection, well.name), any(target.rows)
        wells.remove(connection, well.name, keep_version=has_own)
        if not has_own:
            retired = target.retired if target.rows else described.retired
            survey = target.survey or described.survey
            wells.save(
                connection, [replace(described, name=target.name, survey=survey, retired=retired)]
            )
    names.move(connection, well.name, target.name)
    names.revise(connection)
    return status.make_due(connection, [target.name], outdated=True)


def import_files(
    service: Service, of_wells: NamedFile | None, of_surveys: NamedFile | None, options: ReadOptions
) -> Catalogue:
    """Store the wells and surveys in these files, and return what was read from them."""
    if not (of_wells or of_surveys):
        raise InputError("give a wells file, a surveys file, or both", "wells")
    catalogue = Catalogue(options, service.settings, service.find_wells)
    catalogue.add_files(of_wells, of_surveys, are_alone=True)
    with service.database.write() as connection:
        due = adopt(connection, catalogue, source=None, only_news=False)
    rescoring.at_once(service, due, whole=True)
    return catalogue


def adopt(
    connection: sa.Connection, catalogue: Catalogue, source: str | None, only_news: bool
) -> set[str]:
    """Store the well descriptions and surveys read from files, and return the wells that this
    queues for rescoring.

    With `only_news`, a file that says what it said last time does not undo an edit made since.
    """
    said = {
        wells.Statement(name, "well", source or ""): _digest(well)
        for name, well in catalogue.described.items()
    } | {
        wells.Statement(name, "survey", source or ""): survey.digest
        for name, survey in catalogue.surveyed.items()
    }
    before = wells.statements(connection, {each.name for each in said})
    wells.note_statements(connection, {k: v for k, v in said.items() if before.get(k) != v})
    news = [each for each in said if not only_news or said[each] != before.get(each)]
    stored = wells.find(connection, {each.name for each in news})
    if only_news:
        # A file that is read for the first time may still hold what an edit has replaced.
        first_read = {
            each: stored[each.name].name
            for each in news
            if each not in before and each.name in stored
        }
        replaced = {
            (old.name, digest)
            for old in wells.earlier(connection, set(first_read.values()))
            for digest in (_digest(old), old.survey and old.survey.digest)
        }
        news = [each for each in news if (first_read.get(each), said[each]) not in replaced]
    return _describe(connection, _with_statements(catalogue, news, stored))


def _with_statements(
    catalogue: Catalogue, news: list[wells.Statement], stored: Mapping[str, Well]
) -> dict[str, Well]:
    """Apply the new descriptions and surveys from files to the stored wells, and return the
    resulting wells without saving them.
    """
    changed: dict[str, Well] = {}
    for name, part, _ in news:
        old = stored.get(name)
        own_name = _spelling(name, old)
        if part == "well" and own_name != name and own_name in catalogue.described:
            continue  # the row of a well that has since been merged into another in the file
        well = changed.get(own_name) or old or Well(name, None, None, [])
        if part == "well":
            # A file with no routes leaves those that were set by hand.
            new = catalogue.described[name]
            well = replace(
                new, survey=well.survey, retired=well.retired, route=new.route or well.route
            )
        else:
            well = replace(well, survey=catalogue.surveyed[name], rows=well.rows or [{}])
        changed[own_name] = well
    return changed


def _describe(connection: sa.Connection, given: Mapping[str, Well]) -> set[str]:
    """Store the well descriptions that are new or changed, and return the wells that this queues
    for rescoring.
    """
    stored, changed = wells.find(connection, given), []
    for name, well in given.items():
        old = stored.get(name)
        well = replace(well, name=_spelling(name, old))
        if old and old.name != well.name:
            names.move(connection, old.name, well.name)
        if not old or _compared_parts(old) != _compared_parts(well):
            changed.append(well)
    if changed:
        names.add(connection, given.keys() - stored.keys())
        wells.save(connection, changed)
        names.revise(connection)
    return status.make_due(connection, [well.name for well in changed], outdated=True)


def _spelling(name: str, old: Well | None) -> str:
    """Return the name to store a well's description under: that of the stored well `old`, if any.

    A well that has no description yet takes the given spelling of its name.
    """
    is_respelt = old and not old.rows and name_key(old.name) == name_key(name)
    return old.name if old and not is_respelt else name


def _compared_parts(well: Well) -> tuple[Any, ...]:
    """Return the parts of a well that are compared to tell whether it has changed."""
    survey = well.survey and well.survey.digest
    return well.name, well.field, well.route, well.first_production, well.rows, well.retired, survey


def _digest(well: Well) -> str:
    content = [well.field, well.first_production, well.rows]
    content += [well.route] if well.route else []  # so that stored digests still match
    return hashlib.sha256(orjson.dumps(content, option=orjson.OPT_SORT_KEYS)).hexdigest()[:16]

"""Store what files of wells and surveys say, in place of a well's details or merged into them."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import orjson
import sqlalchemy as sa

from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.merging import with_details
from liqload.service.scoring.wells import Well
from liqload.service.store import wells, wells_files
from liqload.service.store.changes import Change
from liqload.service.store.runs import Run
from liqload.service.store.wells import Statement
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service
from liqload.service.use_cases.wells import describe, etag, spelling


class Plan(NamedTuple):
    """What some files would do. Wells `passed_over` keep edits made since a file said the same."""

    stored: dict[str, Well]
    changed: dict[str, Well]
    passed_over: list[str]


def import_files(
    service: Service, of_wells: NamedFile | None, of_surveys: NamedFile | None, options: ReadOptions
) -> Catalogue:
    if not (of_wells or of_surveys):
        raise InputError("give a wells file, a surveys file, or both", "wells")
    catalogue = Catalogue(options, service.settings, service.find_wells)
    catalogue.add_files(of_wells, of_surveys, are_alone=True)
    summary = f"Imported {' and '.join(each.name for each in (of_wells, of_surveys) if each)}"
    with making(service, "wells_file", summary, whole=True) as change:
        _adopt(change, catalogue, None, only_news=False)
    return catalogue


def adopt(connection: sa.Connection, catalogue: Catalogue, run: Run) -> set[str]:
    """Store the wells and surveys that came with a run, and return the wells that are then due."""
    summary, is_upload = f"Imported the wells that came with {run['name']}", not run["source"]
    own = {"created_by": run["created_by"], "run_id": run["id"] if is_upload else None}
    change = Change(connection, "wells_file", summary, **own)
    _adopt(change, catalogue, run["source"], only_news=True)
    if is_upload:
        said, digests = _said(catalogue, None), dict[str, str]()
        stored = wells.find(connection, {each.name for each in said})
        for each, digest in said.items():
            name = spelling(each.name, stored.get(each.name))
            digests[name] = digests.get(name, "") + digest
        wells_files.note(connection, run["id"], digests)
    return change.due


def plan(
    connection: sa.Connection, catalogue: Catalogue, source: str | None, only_news: bool
) -> Plan:
    """Work out what the files change. With `only_news`, saying a thing again undoes no edit."""
    said = _said(catalogue, source)
    before = wells.statements(connection, {each.name for each in said})
    stored = wells.find(connection, {each.name for each in said})
    news = [each for each in said if not only_news or said[each] != before.get(each)]
    if only_news:
        # A file that is read for the first time may still hold what an edit has replaced.
        first_read = {e: stored[e.name].name for e in news if e not in before and e.name in stored}
        replaced = {
            (old.name, digest)
            for old in wells.earlier(connection, set(first_read.values()))
            for digest in (_digest(old), old.survey and old.survey.digest)
        }
        news = [each for each in news if (first_read.get(each), said[each]) not in replaced]
    if only_news and not source:  # a well whose adding was undone has no edit to keep
        asked, described = set(news), {name for name, well in stored.items() if well.rows}
        news = [each for each in said if each in asked or each.name not in described]
    changed = _with_statements(catalogue, news, stored)
    wanted = _with_statements(catalogue, list(said), stored).keys() - changed.keys()
    return Plan({each.name: each for each in stored.values()}, changed, sorted(wanted))


def _adopt(change: Change, catalogue: Catalogue, source: str | None, only_news: bool) -> None:
    connection, said = change.connection, _said(catalogue, source)
    before = wells.statements(connection, {each.name for each in said})
    # A source says the same at each poll, which need not be compared with its wells.
    news = {k: v for k, v in said.items() if not only_news or before.get(k) != v}
    if news or not source:
        describe(change, plan(connection, catalogue, source, only_news).changed)
        wells.note_statements(connection, news)


def _said(catalogue: Catalogue, source: str | None) -> dict[Statement, str]:
    of_wells = {
        Statement(n, "well", source or ""): _digest(w) for n, w in catalogue.described.items()
    }
    return of_wells | {
        Statement(name, "survey", source or ""): survey.digest
        for name, survey in catalogue.surveyed.items()
    }


def _with_statements(
    catalogue: Catalogue, news: list[Statement], stored: Mapping[str, Well]
) -> dict[str, Well]:
    """Return the wells that these statements change, as they would then be."""
    new, old_ones = dict[str, Well](), {each.name: each for each in stored.values()}
    for name, part, _ in news:
        own_name = spelling(name, old := stored.get(name))
        if part == "well" and own_name != name and own_name in catalogue.described:
            continue  # the row of a well that has since been merged into another in the file
        well = new.get(own_name) or old or Well(name, None, None, [])
        if part == "well":
            # A file with no routes leaves those that were set by hand.
            given = catalogue.described[name]
            given = with_details(well, given) if catalogue.options.merge else given
            well = replace(
                given, survey=well.survey, retired=well.retired, route=given.route or well.route
            )
        else:
            well = replace(well, survey=catalogue.surveyed[name], rows=well.rows or [{}])
        new[own_name] = replace(well, name=own_name)
    return {name: each for name, each in new.items() if etag(each) != etag(old_ones.get(name))}


def _digest(well: Well) -> str:
    content = [well.field, well.first_production, well.rows]
    content += [well.route] if well.route else []  # so that stored digests still match
    return hashlib.sha256(orjson.dumps(content, option=orjson.OPT_SORT_KEYS)).hexdigest()[:16]

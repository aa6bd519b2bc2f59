"""Describe, edit, retire, rename and merge wells."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import sqlalchemy as sa

from liqload.service.language.errors import ConflictError, InputError
from liqload.service.language.etags import check_etag, etag_of
from liqload.service.scoring.wells import Well, name_key, name_problem
from liqload.service.store import names, predictions, readings, wells
from liqload.service.store.changes import Change
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.well_state.replay import score_stored


class Unscorable(NamedTuple):
    """How many of a well's readings a new description could not score, and the first reason."""

    readings: int
    reason: str


class MergePreview(NamedTuple):
    """What a merge would give: the well that survives, and how many readings each one brings.

    Of the `shared_times` at which both have a reading, the survivor's is `replaced` at some.
    """

    gone: Well
    survivor: Well
    takes_description: bool
    readings: tuple[int, int]
    shared_times: int
    replaced: int
    unscorable: Unscorable | None


def listing(service: Service, window: Window, field: str | None = None) -> Page[Well]:
    with service.database.read() as connection:
        return wells.listing(connection, window, field)


def described_names(service: Service) -> list[str]:
    with service.database.read() as connection:
        return wells.described_names(connection)


def get(service: Service, name: str) -> Well:
    """Return a described well, or raise `NotFoundError`."""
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


def etag(well: Well | None) -> str:
    if not well:
        return ""
    return etag_of(
        [well.name, wells.state_of(well) | {"survey": well.survey and well.survey.digest}]
    )


def create(service: Service, well: Well) -> None:
    with making(service, "well", f"Added well {well.name}", whole=True) as change:
        _free(change, well.name)
        if (old := wells.find(change.connection, [well.name]).get(well.name)) and old.rows:
            raise ConflictError(
                f"well '{old.name}' exists already; edit it, or choose another name", "name"
            )
        describe(change, {well.name: well})


def put(service: Service, well: Well, if_match: str | None = None) -> tuple[Well, bool]:
    """Create or replace a well, including its survey. Return it, and whether it existed."""
    with making(service, "well", whole=True) as change:
        old = wells.find(change.connection, [well.name]).get(well.name)
        check_etag(if_match, etag(old), f"well '{well.name}'")
        name, existed = spelling(well.name, old), bool(old and old.rows)
        change.call(f"{'Edited' if existed else 'Added'} well {name}")
        describe(change, {well.name: well})
    return replace(well, name=name), existed


def retire(service: Service, name: str, retired: bool = True, if_match: str | None = None) -> None:
    """Retire a well or return it to service, even if it is known only by its readings."""
    with making(service, "well") as change:
        well = _unchanged(change, name, if_match)
        change.call(
            f"Retired well {well.name}" if retired else f"Put well {well.name} back in service"
        )
        describe(change, {well.name: replace(well, rows=well.rows or [{}], retired=retired)})


def rename(service: Service, name: str, new_name: str, if_match: str | None = None) -> None:
    """Rename a well. Its history goes with it, and files that use the old name still reach it.

    Rows that were rejected under the new name, for want of such a well, become its readings.
    """
    if problem := "is blank" if not new_name.strip() else name_problem(new_name):
        raise InputError(f"the new name {problem}", "name")
    with making(service, "rename") as change:
        well, connection = _unchanged(change, name, if_match), change.connection
        if new_name == well.name:
            return
        change.call(f"Renamed well {well.name} to {new_name}")
        other = wells.find(connection, [new_name]).get(new_name)
        if other and other.name != well.name:
            _free(change, new_name)
            other = wells.find(connection, [new_name]).get(new_name)
        waiting = [other.name] if other and other.name != well.name else []
        if other and waiting and (other.rows or predictions.exist_for(connection, other.name)):
            raise ConflictError(
                f"A well called '{other.name}' exists already, so choose another name. If the two "
                "are the same well, merge them.",
                "name",
            )
        change.set(
            "well", {well.name: None, new_name: change.read("well", [well.name]).get(well.name)}
        )
        _lead_to(change, new_name, *waiting, well.name)


def merge(service: Service, name: str, into: str, if_match: str | None = None) -> str:
    """Merge two wells and return the survivor's name. At a shared time the later row counts."""
    with making(service, "merge", whole=True) as change:
        well, target = _pair(change.connection, _unchanged(change, name, if_match).name, into)
        change.call(f"Merged well {well.name} into {target.name}")
        wells.keep_versions(change.connection, [well.name] if any(target.rows) else [])
        if (merged := _merged(well, target)).rows:
            change.set("well", {well.name: None, target.name: wells.state_of(merged)})
        if predictions.exist_for(change.connection, target.name):  # it keeps its own alerts
            change.set("snooze", {well.name: None})
        _lead_to(change, target.name, well.name)
    return target.name


def preview_merge(service: Service, name: str, into: str) -> MergePreview:
    with service.database.read() as connection:
        well, target = _pair(connection, name, into)
        stored = [
            each for each in readings.of_wells(connection, [well.name, target.name]) if each.stands
        ]
    calendar, merged = service.settings.calendar, _merged(well, target)
    own = [{r.place(calendar)[1:] for r in stored if r.well == w.name} for w in (well, target)]
    latest = {r.place(calendar)[1:]: r.well for r in stored}
    return MergePreview(
        gone=well,
        survivor=merged,
        takes_description=any(well.rows) and not any(target.rows),
        readings=(len(own[0]), len(own[1])),
        shared_times=len(own[0] & own[1]),
        replaced=sum(latest[each] == well.name for each in own[1]),
        unscorable=unscorable(service, merged, well.name),
    )


def unscorable(service: Service, well: Well, *others: str) -> Unscorable | None:
    """Return the readings of a well, and of `others`, that its new description could not score."""
    with service.database.read() as connection:
        stored = readings.of_wells(connection, [well.name, *others])
    counted = [each._replace(well=well.name) for each in stored if each.is_current and each.stands]
    described = {well.name: well} if well.rows else {}
    scored = score_stored(counted, Definitions(service).scorer, described)
    reasons = [why.reason for _, each in scored for why in each.rejections.values()]
    return Unscorable(len(reasons), reasons[0]) if reasons else None


def describe(change: Change, given: Mapping[str, Well]) -> None:
    """Store those of these descriptions that are new or changed."""
    stored, new = wells.find(change.connection, given), {}
    for name, well in given.items():
        old = stored.get(name)
        well = replace(well, name=spelling(name, old))
        if old and old.name != well.name:
            _lead_to(change, well.name, old.name)
        if etag(old) != etag(well):
            new[well.name] = well
    change.set("name", {name: {"well": name} for name in new})
    kept = change.read("well", new)
    states = {name: wells.state_of(each) for name, each in new.items()}
    for name, well in new.items():
        if well.survey and not well.survey.given:  # it is the stored one
            states[name]["survey"] = kept[name]["survey"]
    change.set("well", states)


def spelling(name: str, old: Well | None) -> str:
    """Return the stored well's name, unless it has no description and is only spelt otherwise."""
    is_respelt = old and not old.rows and name_key(old.name) == name_key(name)
    return old.name if old and not is_respelt else name


def _unchanged(change: Change, name: str, if_match: str | None) -> Well:
    well = wells.named(change.connection, name)
    check_etag(if_match, etag(well), f"well '{name}'")
    return well


def _pair(connection: sa.Connection, name: str, into: str) -> list[Well]:
    """Return the two wells of a merge, with their surveys as they were given."""
    pair = [wells.named(connection, each) for each in (name, into)]
    if pair[0].name == pair[1].name:
        raise ConflictError(f"'{name}' and '{into}' are one well already", "into")
    return [wells.get(connection, each.name) if each.rows else each for each in pair]


def _merged(well: Well, target: Well) -> Well:
    """Return the well that survives a merge. It keeps its own description, if it has one."""
    if any(target.rows) or not well.rows:
        return target
    retired = target.retired if target.rows else well.retired
    return replace(well, name=target.name, survey=target.survey or well.survey, retired=retired)


def _lead_to(change: Change, target: str, *sources: str) -> None:
    """Make every name of the source wells lead to the target, which takes their records."""
    old = [name for each in sources for name in names.of_well(change.connection, each)]
    change.set("name", {name: {"well": target} for name in (*old, target)})


def _free(change: Change, name: str) -> None:
    """Stop a well's old name from leading to it, so that another may have that name."""
    change.set("name", dict.fromkeys(names.old_ones_like(change.connection, name)))

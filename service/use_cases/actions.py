"""Record what was done to wells, report what it gained, and set the prices that value it.

`by` is the name of the key that was used, if there is one.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.models.actions.record import ActionHistory
from liqload.models.actions.venting import NOT_YET, Assumed, Missing
from liqload.service.advice.well_study import WellStudy
from liqload.service.ingest.actions_file import BadAction, LoggedAction, read_actions
from liqload.service.ingest.catalogue import NamedFile
from liqload.service.ingest.opening.files import open_tables
from liqload.service.ingest.opening.table import Table
from liqload.service.language.economics import Economics
from liqload.service.language.errors import InputError, naming
from liqload.service.language.etags import check_etag, etag_of
from liqload.service.language.events import ActionFlag, ActionKind
from liqload.service.language.presentation import counted
from liqload.service.language.read_options import ReadOptions
from liqload.service.store import campaigns, economics, status, well_actions, wells
from liqload.service.store.paging import Page, Window
from liqload.service.use_cases import rescoring, well_studies
from liqload.service.use_cases.changes import making
from liqload.service.use_cases.service import Service
from liqload.service.well_state.actions import (
    NOT_DONE_YET,
    NOT_MEASURED,
    Effect,
    action_flags,
    effects,
)

_FEWEST_SIMILAR = 5
_FLAG_WORDS: dict[ActionFlag, str] = {
    "in_future": "dated in the future will count only from that day",
    "repeated": "came after one of the same kind that day, so withdraw any mistake",
}


class WellAction(well_actions.StoredAction):
    """An action on a well, its effect, and what the gas gained is worth at today's price.

    It is flagged if it is dated `in_future`, or is `repeated` from earlier on the same day.
    """

    effect: Effect
    value_gained: float | None
    flags: list[ActionFlag]


class Noted(NamedTuple):
    actions: list[well_actions.StoredAction]
    flags: Counter[ActionFlag]


class Imported(NamedTuple):
    """Counts of a log's rows. `other` lists the wordings that matched no known action."""

    added: int
    already: int
    other: list[str]
    rejected: list[BadAction]
    flags: Counter[ActionFlag]


class Blowdowns(TypedDict):
    """A well's blowdowns in one year.

    The gas vented is an estimate, and leaves out the blowdowns counted in `not_estimated`.
    `venting_missing` is what those lack, and `venting_assumed` what the others' estimates assume.
    """

    well: str
    year: int
    blowdowns: int
    hours_open: float
    without_hours: int
    not_estimated: int
    gas_vented_sm3: float | None
    venting_missing: list[Missing]
    venting_assumed: list[Assumed]


def note_actions(
    service: Service,
    well_names: Collection[str],
    day: date,
    action: ActionKind,
    note: str | None,
    by: str | None,
    hours_open: float | None = None,
    token: str | None = None,
) -> Noted:
    """Record an action on each well. The same request with the same `token` is stored once."""
    if hours_open is not None and action != "blown_down":
        raise InputError("Only a blowdown has hours open. Leave them out.", "hours_open")
    today = service.settings.calendar.today()
    with service.database.write() as connection:
        names = dict.fromkeys(wells.named(connection, each).name for each in well_names)
        request = token, sorted(names), day, action, note or None, hours_open
        if token is not None and not well_actions.is_first_sending(connection, repr(request)):
            return Noted([], Counter())
        noted = [
            well_actions.add(connection, name, day, action, note or None, by, hours_open)
            for name in names
        ]
        flags = _count_flags(connection, noted, today)
        versions = status.up_to_date(connection, names, service.basis)
        due = status.make_due(connection, names)
    rescoring.after_actions(service, due, versions)
    return Noted(noted, flags)


def _count_flags(
    connection: sa.Connection, added: list[well_actions.StoredAction], today: date
) -> Counter[ActionFlag]:
    stored = well_actions.of_wells(connection, {each["well"] for each in added})
    flags = action_flags([each for own in stored.values() for each in own], today)
    return Counter(flag for each in added for flag in flags[each["id"]])


def flags_in_words(flags: Mapping[ActionFlag, int]) -> list[str]:
    return [f"{counted(count, 'action')} {_FLAG_WORDS[flag]}." for flag, count in flags.items()]


def withdraw_action(service: Service, well: str, id_: int) -> None:
    with making(service, "withdrawal") as change:
        action = well_actions.get(change.connection, wells.named(change.connection, well).name, id_)
        change.call(f"Withdrew the action on {action['well']} of {action['day']}")
        change.amend("action", [id_], withdrawn=True)
        change.rewind(action["created_at"])


def actions_on(service: Service, well: str, window: Window) -> Page[WellAction]:
    with service.database.read() as connection:
        found = well_actions.of_well(connection, wells.named(connection, well).name, window)
    return Page(measured(service, found.items), found.next_cursor)


def measured(service: Service, actions: list[well_actions.StoredAction]) -> list[WellAction]:
    """Return some of one well's actions with their effects, without loading its history."""
    if not actions:
        return []
    well, today = actions[0]["well"], service.settings.calendar.today()
    with service.database.read() as connection:
        flags = action_flags(well_actions.of_wells(connection, [well]).get(well, []), today)
    record = well_studies.state_of(service, well).reviewer.actions
    return _with_effects(actions, record, flags, prices(service), today)


def with_effects(study: WellStudy, actions: list[well_actions.StoredAction]) -> list[WellAction]:
    record = study.state.reviewer.actions
    return _with_effects(actions, record, study.action_flags, study.fleet.economics, study.today)


def _with_effects(
    actions: list[well_actions.StoredAction],
    record: ActionHistory,
    flags: Mapping[int, list[ActionFlag]],
    prices: Economics,
    today: date,
) -> list[WellAction]:
    """Add each action's effect and its value. One that has since been withdrawn is left out."""
    by_id = effects(record) | {each["id"]: NOT_DONE_YET for each in actions if each["day"] > today}
    return [
        {
            **each,
            "effect": effect,
            "value_gained": prices.value_of(effect["gas_gained_sm3"]),
            "flags": flags.get(each["id"], []),
        }
        for each in actions
        if (effect := NOT_MEASURED if each["action"] == "other" else by_id.get(each["id"]))
    ]


def records(service: Service, well: str | None = None) -> list[campaigns.ActionRecord]:
    with service.database.read() as connection:
        return campaigns.records(connection, well and wells.named(connection, well).name)


def similar_untreated(service: Service, study: WellStudy) -> campaigns.ActionRecord | None:
    """Return how wells fared with no action, after losses like that before the last campaign."""
    own = study.state.reviewer.actions.campaigns
    if not (own and own[-1].before):
        return None
    shortfall = own[-1].before.shortfall
    with service.database.read() as connection:
        found = campaigns.untreated_like(connection, shortfall)
    return found if found and found["campaigns"] >= _FEWEST_SIMILAR else None


def blowdowns(service: Service, year: int) -> list[Blowdowns]:
    """Return each well's blowdowns in a calendar year, leaving out those dated in the future."""
    tomorrow = service.settings.calendar.today() + timedelta(days=1)
    first, after = date(year, 1, 1), min(date(year + 1, 1, 1), tomorrow)
    with service.database.read() as connection:
        done = well_actions.blowdowns(connection, first, after)
        vented = campaigns.vented(connection, after)
    by_well = defaultdict(list)
    for each in done:
        by_well[each["well"]].append((each["hours_open"], vented.get(each["id"], NOT_YET)))
    return [
        Blowdowns(
            well=well,
            year=year,
            blowdowns=len(own),
            hours_open=sum(hours or 0 for hours, _ in own),
            without_hours=sum(hours is None for hours, _ in own),
            not_estimated=sum(each.gas_sm3 is None for _, each in own),
            gas_vented_sm3=sum(each.gas_sm3 or 0 for _, each in own) or None,
            venting_missing=sorted({name for _, each in own for name in each.missing}),
            venting_assumed=sorted({name for _, each in own for name in each.assumed}),
        )
        for well, own in sorted(by_well.items())
    ]


def import_file(
    service: Service, file: NamedFile, options: ReadOptions, by: str | None = None
) -> Imported:
    with naming(file.name):
        tables = open_tables(file.path, options, service.settings.max_unpacked_mb)
        return import_tables(service, tables, options, by)


def import_tables(
    service: Service, tables: list[Table], options: ReadOptions, by: str | None
) -> Imported:
    """Store a log's rows, except those whose well, day and action are stored or withdrawn."""
    rows = list(read_actions(tables, options, service.settings))
    rejected = [each for each in rows if isinstance(each, BadAction)]
    logged = [each for each in rows if isinstance(each, LoggedAction)]
    with service.database.write() as connection:
        found = wells.find(connection, {each.well for each in logged})
        stored = Counter(well_actions.every_key(connection, {e.name for e in found.values()}))
        new, already = [], 0
        for each in logged:
            if each.well not in found:
                reason = (
                    f"there is no well '{each.well}'; store its readings or its description first"
                )
                rejected.append(BadAction(each.row, reason))
            elif stored[key := (found[each.well].name, each.day, each.action)] > 0:
                stored[key], already = stored[key] - 1, already + 1
            else:
                new.append(each._replace(well=found[each.well].name))
        added = [
            well_actions.add(connection, e.well, e.day, e.action, e.note, by, e.hours_open)
            for e in new
        ]
        flags = _count_flags(connection, added, service.settings.calendar.today())
        versions = status.up_to_date(connection, {each.well for each in new}, service.basis)
        due = status.make_due(connection, {each.well for each in new})
    rescoring.after_actions(service, due, versions)
    unknown = {each.words for each in new if each.action == "other"}
    return Imported(len(new), already, sorted(unknown), sorted(rejected), flags)


def prices(service: Service) -> Economics:
    with service.database.read() as connection:
        return economics.in_force(connection)


def prices_etag(prices: Economics) -> str:
    return etag_of(_as_stored(prices))


def set_prices(service: Service, new: Economics, if_match: str | None = None) -> None:
    with making(service, "prices", "Changed the prices") as change:
        old = economics.in_force(change.connection)
        check_etag(if_match, prices_etag(old), "the list of prices")
        change.set("prices", {"": _as_stored(new)})


def _as_stored(prices: Economics) -> dict[str, Any]:
    return prices.model_dump(mode="json", exclude_none=True, exclude_unset=True)

"""The log of changes: who altered which facts and when, with each one before and after."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from itertools import groupby
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.errors import ConflictError, NotFoundError
from liqload.service.language.times import now
from liqload.service.language.who import who
from liqload.service.store import names, rewinding
from liqload.service.store.facts import FACTS, FactName, State, States
from liqload.service.store.paging import Page, Window, page
from liqload.service.store.tables import as_dict, change_parts, changes

Kind = Literal[
    "well", "rename", "merge", "wells_file", "prices", "acknowledgement", "snooze", "acceptance",
    "withdrawal", "correction", "activation",
]  # fmt: skip
_C, _P = changes.c, change_parts.c


class Part(NamedTuple):
    """What a change did to one fact. If it existed throughout, only what differs is here."""

    id: int
    fact: FactName
    key: str
    well: str | None
    before: State | None
    after: State | None

    def reversed(self) -> "Part":
        return self._replace(before=self.after, after=self.before)

    def fits(self, state: State | None) -> bool:
        """Return whether a fact is as this part found it, so that the part can be applied."""
        if self.before is None and self.fact == "name":  # a well with readings keeps its name
            return state in (None, self.after)
        if self.before is None or self.after is None or state is None:
            return state == self.before
        return all(state.get(name) == self.before.get(name) for name in self.before | self.after)

    def applied(self, state: State | None) -> State | None:
        if self.before is None or self.after is None or state is None:
            return self.after
        return {name: state[name] for name in state if name not in self.before} | self.after


class Entry(TypedDict):
    id: int
    kind: Kind
    summary: str
    created_by: str | None
    created_at: datetime
    run_id: int | None
    undoes: int | None
    undone_by: int | None


WITH_PARTS = changes.join(change_parts, _P.change_id == _C.id)
PARTS = sa.select(*(_P[name] for name in Part._fields)).order_by(_P.id)


class Change:
    """A change in the making. It is logged once it alters a fact, and gathers the due wells."""

    def __init__(
        self, connection: sa.Connection, kind: Kind, summary: str = "", **more: Any
    ) -> None:
        self.connection, self.due = connection, set[str]()
        self.id: int | None = None
        self.entry: dict[str, Any] = {
            "kind": kind,
            "summary": summary,
            "created_by": who.get(),
            **more,
        }

    def call(self, summary: str) -> None:
        """Say what the change does. This must come before it alters anything."""
        self.entry["summary"] = summary

    def read(self, fact: FactName, keys: Collection[str]) -> Mapping[str, State]:
        return FACTS[fact].read(self.connection, keys)

    def set(self, fact: FactName, states: States) -> None:
        """Give facts these states, and log those that differ."""
        old = self.read(fact, states)
        if new := {key: each for key, each in states.items() if each != old.get(key)}:
            wells = FACTS[fact].wells(self.connection, new)
            self.due |= FACTS[fact].write(self.connection, new) or set()
            self.log(fact, old, new, {**wells, **FACTS[fact].wells(self.connection, new)})

    def amend(self, fact: FactName, keys: Iterable[object], **details: Any) -> None:
        """Alter some details of facts that exist."""
        old = self.read(fact, list(map(str, keys)))
        self.set(fact, {key: each | details for key, each in old.items()})

    def log(
        self, fact: FactName, old: States, new: States, wells: Mapping[str, str | None]
    ) -> None:
        if self.id is None:
            insert = changes.insert().values({"created_at": now(), **self.entry}).returning(_C.id)
            self.id = self.connection.execute(insert).scalar_one()
        rows = [{"key": k, "well": wells.get(k), **_differing(old.get(k), new[k])} for k in new]
        self.connection.execute(change_parts.insert().values(change_id=self.id, fact=fact), rows)

    def apply(self, parts: Iterable[Part]) -> list[Part]:
        """Apply those of some parts that fit the facts as they are, and return the others."""
        misfits = []
        for fact, group in groupby(parts, lambda each: each.fact):
            alike = list(group)
            states: dict[str, State | None] = dict(self.read(fact, {each.key for each in alike}))
            new = {}
            for part in alike:
                if part.fits(state := states.get(part.key)):
                    new[part.key] = states[part.key] = part.applied(state)
                else:
                    misfits.append(part)
            self.set(fact, new)
        return misfits

    def rewind(self, since: datetime) -> None:
        """Take back any alerts since a time that the change shows to have been false."""
        rewinding.ask(self.connection, self.due, since)


def _differing(before: State | None, after: State | None) -> dict[str, State | None]:
    if before is not None and after is not None:
        same = {name for name in before.keys() & after.keys() if before[name] == after[name]}
        before, after = ({k: each[k] for k in each if k not in same} for each in (before, after))
    return {"before": before, "after": after}


def get(connection: sa.Connection, id_: int) -> Entry:
    if row := connection.execute(changes.select().where(_C.id == id_)).first():
        return as_dict(row)
    raise NotFoundError(f"there is no change {id_}")


def listing(connection: sa.Connection, window: Window, well: str | None) -> Page[Entry]:
    query = changes.select()
    if well:
        query = query.where(_C.id.in_(sa.select(_P.change_id).where(_P.well == well)))
    return page(connection, query, [_C.id], window, descending=True)


def parts_of(
    connection: sa.Connection, id_: int, well: str | None = None, most: int | None = None
) -> list[Part]:
    query = PARTS.where(_P.change_id == id_, *([_P.well == well] if well else [])).limit(most)
    return list(map(Part._make, connection.execute(query)))


def count_parts(connection: sa.Connection, id_: int) -> int:
    return connection.execute(sa.select(sa.func.count()).where(_P.change_id == id_)).scalar_one()


def activated_at(connection: sa.Connection, field: str, id_: int) -> datetime:
    """Return when a calibration last became active, or the present if the log does not say."""
    query = sa.select(_C.created_at, _P.after).select_from(WITH_PARTS).order_by(_C.id.desc())
    rows = connection.execute(query.where(_P.fact == "calibration", _P.key == field))
    return next((at for at, after in rows.all() if after.get("active") == id_), now())


def undo(connection: sa.Connection, id_: int) -> Change:
    """Undo a change, as a change of its own, or raise `ConflictError` with what is in the way."""
    entry = get(connection, id_)
    if entry["undone_by"]:
        raise ConflictError(f"change {id_} has been undone already, by change {entry['undone_by']}")
    what = entry["summary"].partition(": ")[2] if entry["undoes"] else entry["summary"]
    chain = [entry]
    while earlier := chain[-1]["undoes"]:
        chain.append(get(connection, earlier))
    change = Change(
        connection, entry["kind"], f"{'Undid' if len(chain) % 2 else 'Redid'}: {what}", undoes=id_
    )
    parts = [_to_undo(connection, each) for each in reversed(parts_of(connection, id_))]
    for part in _names_in_use(connection, parts) or change.apply(parts):
        raise ConflictError(f"change {id_} cannot be undone: {_in_the_way(connection, id_, part)}")
    if change.id is None:
        raise ConflictError(f"change {id_} has nothing left to undo")
    for depth, each in enumerate(chain):  # undoing an undo puts its own change back in force
        undone_by = None if depth % 2 else change.id
        connection.execute(changes.update().where(_C.id == each["id"]).values(undone_by=undone_by))
    return change


def _to_undo(connection: sa.Connection, part: Part) -> Part:
    if part.fact == "snooze" and part.well and not names.wells_of(connection, [part.key]):
        part = part._replace(key=part.well)  # the well's name of the time is gone
    if part.before and "values" in part.before:  # a corrected reading's, which are only shown
        part = part._replace(before={"withdrawn": True}, after={"withdrawn": False})
    return part.reversed()


def _names_in_use(connection: sa.Connection, parts: list[Part]) -> list[Part]:
    """Return the parts that would remove a well's name, though another was merged into it since."""
    own = {each.key for each in parts if each.fact == "name"}
    removed = (each for each in parts if each.fact == "name" and each.after is None)
    return [each for each in removed if not own.issuperset(names.of_well(connection, each.key))]


def _in_the_way(connection: sa.Connection, id_: int, part: Part) -> str:
    """Return which later change altered a fact, or else renamed or merged its well."""
    later = sa.select(_C.id, _C.summary, _C.created_by, _P.before, _P.after).select_from(WITH_PARTS)
    later = later.where(_C.id > id_, _C.undone_by.is_(None))
    later = later.order_by(_C.undoes.is_not(None), _C.id.desc())
    details = {*(part.before or ()), *(part.after or ())}
    for chosen in (
        (_P.fact == part.fact) & (_P.key == part.key),
        (_P.fact == "name") & (_P.well == part.well),
    ):
        for row in connection.execute(later.where(chosen)).all():
            altered = {*row.before, *row.after} if row.before and row.after else details
            if "well" in altered or altered & details:
                by = f", by {row.created_by}" if row.created_by else ""
                return f"change {row.id} ({row.summary}{by}) came after it. Undo that first"
    return f"the {part.fact.replace('_', ' ')} has ended or changed since"

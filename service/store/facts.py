"""The facts that a change can alter. Each is read and written as a few details in JSON, by key.

Doing and undoing a change go through the same `write`, which returns the wells that it made due.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import datetime
from functools import partial
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from liqload.service.language.times import now
from liqload.service.store import (
    alerts,
    economics,
    names,
    readings,
    snoozes,
    status,
    tables,
    versions,
    wells,
)
from liqload.service.store.bulk import rows_in

FactName = Literal[
    "well", "name", "prices", "acknowledgement", "snooze", "reading", "run", "action",
    "observation", "calibration", "early_warning",
]  # fmt: skip
State = dict[str, Any]
States = Mapping[str, State | None]  # None where the fact does not exist


class Fact(NamedTuple):
    """How to read and write one kind of fact, and find the wells that it is about."""

    read: Callable[[sa.Connection, Collection[str]], Mapping[str, State]]
    write: Callable[[sa.Connection, States], set[str] | None]
    wells: Callable[[sa.Connection, Collection[str]], Mapping[str, str | None]] = lambda *_: {}


def _rows(
    table: sa.Table, connection: sa.Connection, ids: Collection[str], *columns: str
) -> dict[str, Any]:
    query = sa.select(table.c.id, *(table.c[name] for name in columns))
    return {str(row.id): row for row in rows_in(connection, query, table.c.id, list(map(int, ids)))}


def _owners(
    table: sa.Table, connection: sa.Connection, ids: Collection[str]
) -> dict[str, str | None]:
    return {id_: row.well or None for id_, row in _rows(table, connection, ids, "well").items()}


def _own_keys(_: sa.Connection, keys: Collection[str]) -> dict[str, str]:
    return {key: key for key in keys}


def _write_wells(connection: sa.Connection, states: States) -> set[str]:
    wells.save(
        connection, {n: (each and wells.from_state(n, each)) or None for n, each in states.items()}
    )
    names.revise(connection)
    return status.make_due(connection, states, outdated=True)


def _read_names(connection: sa.Connection, keys: Collection[str]) -> dict[str, State]:
    return {name: {"well": well} for name, well in names.wells_of(connection, keys).items()}


def _write_names(connection: sa.Connection, states: States) -> set[str]:
    return names.point(
        connection, {n: each["well"] if each else None for n, each in states.items()}
    )


def _read_snoozes(connection: sa.Connection, keys: Collection[str]) -> dict[str, State]:
    """Return wells' snoozes. A name that now leads to another well has that in their place."""
    moved = {k: each for k, each in _read_names(connection, keys).items() if each["well"] != k}
    return snoozes.states(connection, keys) | moved


def _read_acknowledgements(connection: sa.Connection, ids: Collection[str]) -> dict[str, State]:
    rows = _rows(tables.events, connection, ids, "acknowledged_at", "acknowledged_by", "note")
    return {
        id_: {"at": at.isoformat(), "by": by, "note": note}
        for id_, (_, at, by, note) in rows.items()
        if at
    }


def _write_acknowledgements(connection: sa.Connection, states: States) -> None:
    for id_, each in states.items():
        at, by, note = map((each or {}).get, ("at", "by", "note"))
        change = tables.events.update().where(tables.events.c.id == int(id_))
        at = at and datetime.fromisoformat(at)
        connection.execute(change.values(acknowledged_at=at, acknowledged_by=by, note=note))


def _read_readings(connection: sa.Connection, ids: Collection[str]) -> dict[str, State]:
    rows = _rows(tables.readings, connection, ids, "is_withdrawn", "is_accepted")
    return {
        id_: {"withdrawn": r.is_withdrawn, "accepted": r.is_accepted} for id_, r in rows.items()
    }


def _write_readings(connection: sa.Connection, states: States) -> set[str]:
    alike, due = defaultdict(list), set[str]()
    for id_, each in states.items():
        assert each
        alike[each["withdrawn"], each["accepted"]].append(int(id_))
    for (withdrawn, accepted), ids in alike.items():
        due |= readings.mark(connection, ids, is_withdrawn=withdrawn, is_accepted=accepted)
    return status.make_due(connection, due)


def _read_withdrawals(
    table: sa.Table, connection: sa.Connection, ids: Collection[str]
) -> dict[str, State]:
    rows = _rows(table, connection, ids, "withdrawn_at")
    return {id_: {"withdrawn": bool(row.withdrawn_at)} for id_, row in rows.items()}


def _write_withdrawals(table: sa.Table, connection: sa.Connection, states: States) -> set[str]:
    due: set[Any] = set()
    for id_, each in states.items():
        at = now() if each and each["withdrawn"] else None
        connection.execute(table.update().where(table.c.id == int(id_)).values(withdrawn_at=at))
        if table is tables.runs:
            due |= readings.follow_run(connection, int(id_))
            alerts.unmute(connection, [int(id_)] if at else [])
        else:
            due.update(_owners(table, connection, [id_]).values())
    return status.make_due(connection, due)


def _withdrawal(table: sa.Table) -> Fact:
    fact = Fact(partial(_read_withdrawals, table), partial(_write_withdrawals, table))
    return fact._replace(wells=partial(_owners, table)) if "well" in table.c else fact


def _read_calibrations(connection: sa.Connection, fields: Collection[str]) -> dict[str, State]:
    table = tables.calibrations
    return {each: versions.choice(connection, table, table.c.field == each) for each in fields}


def _write_calibrations(connection: sa.Connection, states: States) -> set[str]:
    table, due = tables.calibrations, set[str]()
    for field, each in states.items():
        versions.choose(connection, table, each or {}, table.c.field == field)
        due |= status.make_field_due(connection, field)
    names.revise(connection)
    return due


def _write_warning(connection: sa.Connection, states: States) -> None:
    versions.choose(connection, tables.warning_models, states[""] or {})
    status.warn_again(connection)


# A fact that the service has only one of has the key "".
FACTS: dict[FactName, Fact] = {
    "well": Fact(wells.states, _write_wells, _own_keys),
    "name": Fact(_read_names, _write_names, names.wells_of),
    "prices": Fact(
        lambda connection, _: {"": economics.document(connection)},
        lambda connection, states: economics.replace(connection, states[""] or {}),
    ),
    "acknowledgement": Fact(
        _read_acknowledgements, _write_acknowledgements, partial(_owners, tables.events)
    ),
    "snooze": Fact(_read_snoozes, snoozes.save, _own_keys),
    "reading": Fact(_read_readings, _write_readings, partial(_owners, tables.readings)),
    "run": _withdrawal(tables.runs),
    "action": _withdrawal(tables.well_actions),
    "observation": _withdrawal(tables.observations),
    "calibration": Fact(_read_calibrations, _write_calibrations),
    "early_warning": Fact(
        lambda connection, _: {"": versions.choice(connection, tables.warning_models)},
        _write_warning,
    ),
}

"""Write predictions. Nothing stored is changed, except to point at what superseded it."""

import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from hashlib import blake2b
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.scoring.rows import as_list, to_json
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.well_state import Summary
from liqload.service.store import moments
from liqload.service.store.tables import now, predictions

_SUMMARY = ("field", "status", "at_risk", "gas_rate_sm3_d", "probability_loaded")
_COPIED = (
    *("decided_by", "rate_ratio", "critical_rate_sm3_d", "gas_velocity_m_s"),
    *("bottomhole_pressure_pa", "below_tubing_status", "below_tubing_critical_rate_sm3_d"),
    *("methods_loaded", "methods_disagree", "model_version", "calibration"),
)
_COLUMNS = ", ".join(
    f'"{name}"'
    for name in (
        *("id", "superseded_by", "run_id", "created_at", "row", "well", "as_of", "slot"),
        *("fingerprint", *_SUMMARY, "time_kind", "flags", "methods", "inputs", *_COPIED),
    )
)
_P = predictions.c
_SLOTS: sa.BindParameter[Any] = sa.bindparam("slots", expanding=True)
# One more row gives the last id in use, which saves asking for it separately.
_IN_SLOTS = {
    dialect: sa.union_all(
        sa.select(_P.id, _P.slot, _P.well, _P.fingerprint, _P.run_id).where(is_among),
        sa.select(sa.func.coalesce(sa.func.max(_P.id), sa.literal_column("0")), *[sa.null()] * 4),
    )
    for dialect, is_among in {
        "sqlite": _P.slot.in_(_SLOTS),
        "postgresql": _P.slot == sa.any_(sa.bindparam("slots", type_=sa.ARRAY(sa.BigInteger))),
    }.items()
}
_COPY_FROM_ROWS = 5
# A slot starts with its day, so that a day's readings go to one part of the index.
_HASH_BITS = 43
_Key = tuple[int | None, str | None]
_SUPERSEDE = (
    predictions.update()
    .where(_P.id == sa.bindparam("old"))
    .values(superseded_by=sa.bindparam("new"))
)


class Encoded(NamedTuple):
    row: int
    well: str | None
    as_of: datetime
    slot: int | None
    fingerprint: int
    summary: Summary
    rest: tuple[Any, ...]


class _Held(NamedTuple):
    id: int
    fingerprint: int
    run_id: int | None


class Added(NamedTuple):
    """`new` is by id. `earlier` gives, by row, the id of a prediction that was there already."""

    new: dict[int, Encoded]
    earlier: dict[int, int]
    superseded: dict[int, int]
    created_at: datetime


@dataclass(frozen=True)
class FromRun:
    """A run adds only what is new. `kin` are the earlier runs of the same file or source.

    A reading that is as they last gave it is not new, even if it has been corrected since.
    """

    id: int
    digest: str | None
    kin: set[int]


def encode(scored: Scored, run: FromRun | None = None) -> list[Encoded]:
    """The slow part of writing, which needs no lock. Rejected rows are left out."""
    readings, columns, arrived = scored.readings, scored.results.by_name(), now()
    stamps = {time: moments.to_columns(time, arrived) for time in set(readings.time)}
    digest = run and run.digest
    marks = {
        t: (as_of.toordinal() << _HASH_BITS, f"\0{as_of.timestamp()}")
        for t, (as_of, _) in stamps.items()
    }
    slots: list[int | None] = []
    for row, well, time in zip(readings.row, readings.well, readings.time, strict=True):
        if well and time:
            day, instant = marks[time]
            slots.append(day + _hash(well + instant) % 2**_HASH_BITS)
        else:
            slots.append(-abs(_hash(f"{digest}\0{row}")) if digest else None)
    inputs = scored.inputs_json()
    bases = zip(
        inputs, columns["model_version"], columns["decided_by"], columns["field"], strict=True
    )
    as_of, time_kinds = zip(*map(stamps.__getitem__, readings.time), strict=True)
    documents = map(to_json, columns["flags"]), scored.methods_json(), inputs
    rows = zip(
        readings.row,
        readings.well,
        as_of,
        slots,
        [_hash(f"{text} {version} {method} {field}") for text, version, method, field in bases],
        zip(*(as_list(columns[name]) for name in _SUMMARY), strict=True),
        zip(time_kinds, *documents, *(as_list(columns[name]) for name in _COPIED), strict=True),
        strict=True,
    )
    return list(map(Encoded._make, compress(rows, columns["status"] != "rejected")))


def _hash(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)


def add(connection: sa.Connection, encoded: Sequence[Encoded], run: FromRun | None = None) -> Added:
    held: dict[_Key, list[_Held]] = defaultdict(list)
    slots, next_id = [each.slot for each in encoded if each.slot is not None], 1
    found = connection.execute(_IN_SLOTS[connection.dialect.name], {"slots": slots})
    for id_, slot, well, fingerprint, run_id in sorted(found, key=itemgetter(0)):
        next_id = id_ + 1
        if slot is not None:
            held[slot, well].append(_Held(id_, fingerprint, run_id))
    last_word = {(each.slot, each.well): each for each in encoded}

    added = Added({}, {}, {}, now())
    for each in encoded:
        key = each.slot, each.well
        history = held[key] if each.slot is not None else []
        if run and history and (same := _stored_as(each, history, run, last_word[key] is each)):
            added.earlier[each.row] = same
            continue
        if history:
            added.superseded[history[-1].id] = next_id
        if last_word[key] is not each:
            history.append(_Held(next_id, each.fingerprint, run.id if run else None))
        added.new[next_id] = each
        next_id += 1
    _write(connection, added, run.id if run else None)
    return added


def _stored_as(new: Encoded, history: list[_Held], run: FromRun, is_last_word: bool) -> int | None:
    """A row that a later one in its own file corrects need only have been stored once."""
    from_kin = [each for each in history if each.run_id in run.kin]
    last_run = [each for each in from_kin if each.run_id == from_kin[-1].run_id]
    candidates = [history[-1], *last_run] if is_last_word else history
    return next((each.id for each in candidates if each.fingerprint == new.fingerprint), None)


def _write(connection: sa.Connection, added: Added, run_id: int | None) -> None:
    is_sqlite = connection.dialect.name == "sqlite"
    times = {added.created_at, *(each.as_of for each in added.new.values())}
    stamps = {time: _sqlite_text(time) if is_sqlite else time.isoformat() for time in times}
    created, later = stamps[added.created_at], added.superseded
    rows = [
        (
            id_,
            later.get(id_),
            run_id,
            created,
            row,
            well,
            stamps[as_of],
            slot,
            mark,
            *summary,
            *rest,
        )
        for id_, (row, well, as_of, slot, mark, summary, rest) in added.new.items()
    ]
    if len(rows) >= _COPY_FROM_ROWS and not is_sqlite:
        _copy(connection, rows)
    elif rows:
        marks = ", ".join(["?" if is_sqlite else "%s"] * len(rows[0]))
        connection.exec_driver_sql(f"INSERT INTO predictions ({_COLUMNS}) VALUES ({marks})", rows)
    if older := [{"old": old, "new": by} for old, by in later.items() if old not in added.new]:
        connection.execute(_SUPERSEDE, older)


def _sqlite_text(time: datetime) -> str:
    """As SQLAlchemy writes it, so that comparisons of the text hold."""
    return time.replace(tzinfo=None).isoformat(" ", "microseconds")


def _copy(connection: sa.Connection, rows: list[tuple[Any, ...]]) -> None:
    """Formatted first and sent at once, so that the server works while Python does other things."""
    from psycopg.copy import Copy, FileWriter

    driver: Any = connection.connection.driver_connection
    with driver.cursor() as cursor, io.BytesIO() as text:
        with Copy(cursor, writer=FileWriter(text), binary=False) as formatter:
            for row in rows:
                formatter.write_row(row)
        with cursor.copy(f"COPY predictions ({_COLUMNS}) FROM STDIN") as copy:
            copy.write(text.getvalue())

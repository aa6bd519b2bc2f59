"""Write predictions. Nothing stored is changed, except to point at what superseded it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from hashlib import blake2b
from operator import itemgetter
from typing import Any, NamedTuple

import orjson
import sqlalchemy as sa

from liqload.service.scoring.prediction import Prediction
from liqload.service.store import moments
from liqload.service.store.tables import now, predictions

_COPIED = (
    *("well", "field", "status", "decided_by", "probability_loaded", "at_risk", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d", "gas_velocity_m_s", "bottomhole_pressure_pa"),
    *("below_tubing_status", "below_tubing_critical_rate_sm3_d", "methods_loaded"),
    *("methods_disagree", "model_version", "calibration", "row"),
)
_COLUMNS = ", ".join(
    f'"{name}"'
    for name in (
        *("id", "superseded_by", "run_id", "created_at", "as_of", "slot", "fingerprint"),
        *("time_kind", "flags", "methods", "inputs", *_COPIED),
    )
)
_copied = itemgetter(*_COPIED)
_P = predictions.c
# One more row gives the last id in use, which saves asking for it separately.
_IN_SLOTS = sa.union_all(
    sa.select(_P.id, _P.slot, _P.fingerprint, _P.superseded_by).where(
        _P.slot.in_(sa.bindparam("slots", expanding=True))
    ),
    sa.select(sa.func.coalesce(sa.func.max(_P.id), sa.literal_column("0")), *[sa.null()] * 3),
)
_COPY_FROM_ROWS = 5
_SUPERSEDE = (
    predictions.update()
    .where(_P.id == sa.bindparam("old"))
    .values(superseded_by=sa.bindparam("new"))
)


class Encoded(NamedTuple):
    prediction: Prediction
    as_of: datetime
    slot: int | None
    fingerprint: int
    rest: tuple[Any, ...]


@dataclass(frozen=True)
class FromRun:
    """A run adds only what is new. If its file was stored before, so was each of its readings,
    and one that has been corrected since must not come back.
    """

    id: int
    digest: str | None
    seen_before: bool


def encode(scored: Sequence[Prediction], run: FromRun | None = None) -> list[Encoded]:
    """The slow part of writing, which needs no lock."""
    arrived, encoded, dumps = now(), [], orjson.dumps
    times = {time: moments.to_columns(time, arrived) for time in {each["time"] for each in scored}}
    for each in scored:
        as_of, time_kind = times[each["time"]]
        slot = None
        if each["well"] is not None and each["time"] is not None:
            slot = _hash(f"{each['well']}\0{as_of.timestamp()}".encode())
        elif run and run.digest:
            slot = _hash(f"{run.digest}\0{each['row']}".encode())
        inputs = dumps(each["inputs"], option=orjson.OPT_SORT_KEYS)
        basis = f"{each['model_version']} {each['decided_by']} {each['field']}"
        documents = dumps(each["flags"]).decode(), dumps(each["methods"]).decode(), inputs.decode()
        rest = (time_kind, *documents, *_copied(each))
        encoded.append(Encoded(each, as_of, slot, _hash(inputs + basis.encode()), rest))
    return encoded


def _hash(content: bytes) -> int:
    return int.from_bytes(blake2b(content, digest_size=8).digest(), signed=True)


def add(
    connection: sa.Connection, encoded: Sequence[Encoded], run: FromRun | None = None
) -> list[Encoded]:
    """Gives every prediction its id, and returns those that were new."""
    current: dict[int | None, tuple[int, int]] = {}
    ever: dict[int | None, dict[int, int]] = defaultdict(dict)
    slots = [each.slot for each in encoded if each.slot is not None]
    next_id = 1
    for id_, slot, fingerprint, later in connection.execute(_IN_SLOTS, {"slots": slots}):
        next_id = max(next_id, id_ + 1)
        if slot is not None:
            ever[slot][fingerprint] = max(id_, ever[slot].get(fingerprint, 0))
            if later is None:
                current[slot] = id_, fingerprint
    last_word = {each.slot: each for each in encoded}

    first_id = next_id
    new, superseded = [], {}
    for each in encoded:
        held_id, held = current.get(each.slot, (None, None))
        if run and held_id is not None:
            is_history = run.seen_before or last_word[each.slot] is not each
            same = held_id if held == each.fingerprint else None
            if same := same or (ever[each.slot].get(each.fingerprint) if is_history else None):
                each.prediction["id"] = same
                continue
        if held_id is not None:
            superseded[held_id] = next_id
        if each.slot is not None:
            current[each.slot] = next_id, each.fingerprint
        each.prediction["id"] = next_id
        new.append(each)
        next_id += 1

    created, run_id = now(), run.id if run else None
    is_sqlite = connection.dialect.name == "sqlite"
    stamps = {t: _sqlite_text(t) if is_sqlite else t for t in {created, *(e.as_of for e in new)}}
    rows = []
    for id_, (prediction, as_of, slot, fingerprint, rest) in enumerate(new, first_id):
        later = superseded.pop(id_, None)
        prediction.update({"run_id": run_id, "superseded_by": later, "created_at": created})
        rows.append((id_, later, run_id, stamps[created], stamps[as_of], slot, fingerprint, *rest))
    if len(rows) >= _COPY_FROM_ROWS and not is_sqlite:
        _copy(connection, rows)
    elif rows:
        marks = ", ".join(["?" if is_sqlite else "%s"] * len(rows[0]))
        connection.exec_driver_sql(f"INSERT INTO predictions ({_COLUMNS}) VALUES ({marks})", rows)
    if superseded:
        connection.execute(_SUPERSEDE, [{"old": old, "new": by} for old, by in superseded.items()])
    return new


def _sqlite_text(time: datetime) -> str:
    """As SQLAlchemy writes it, so that comparisons of the text hold."""
    return time.replace(tzinfo=None).isoformat(" ", "microseconds")


def _copy(connection: sa.Connection, rows: list[tuple[Any, ...]]) -> None:
    driver: Any = connection.connection.driver_connection
    with (
        driver.cursor() as cursor,
        cursor.copy(f"COPY predictions ({_COLUMNS}) FROM STDIN") as copy,
    ):
        for row in rows:
            copy.write_row(row)

"""Store snoozes, which silence a well's alerts until a date or until the well gets worse."""

from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from typing_extensions import TypedDict

from liqload.service.language.times import now
from liqload.service.store.tables import as_dict, snoozes, well_status

# A losing well is worse once it loses half as much again, and a tenth more of its expected rate.
_MORE_LOSS, _MORE_OF_EXPECTED = 0.5, 0.1
FALLEN = ("losing_gas", "down")
LOSING = ("chronic", *FALLEN)
_Z, _S = snoozes.c, well_status.c
_WITH_STATUS = snoozes.join(well_status, _S.well == _Z.well)
_LOSES_MORE = _Z.loss_state.in_(LOSING) & (_S.lost_rate_sm3_d > _Z.worse_loss_sm3_d)
_IS_WORSE = _Z.until_worse & (
    _LOSES_MORE
    | (_S.is_slumping & ~_Z.is_slumping)
    | ((_S.loss_state == "losing_gas") & _Z.loss_state.not_in(FALLEN))
    | ((_S.loss_state == "chronic") & _Z.loss_state.not_in(LOSING))
    | ((_S.loss_state == "down") & (_Z.loss_state != "down"))
    | ((_S.alert_state == "loaded") & (_Z.alert_state != "loaded"))
    | ((_S.alert_state == "at_risk") & (_Z.alert_state == "unloaded"))
)


class Snooze(TypedDict):
    """A pause in one well's alerts.

    It ends as `until` begins, or when the well gets worse, whichever is asked and comes first.
    `created_by` is the name of the key that was used.
    """

    well: str
    until: date | None
    until_worse: bool
    note: str | None
    created_by: str | None
    created_at: datetime


def _has_not_ended() -> sa.ColumnElement[bool]:
    return _Z.ends_at.is_(None) | (_Z.ends_at > now())


def _is_running() -> sa.ColumnElement[bool]:
    return _has_not_ended() & _Z.worsened_at.is_(None)


def snoozed_wells() -> sa.Select[Any]:
    query = sa.select(_Z.well).select_from(_WITH_STATUS).where(_is_running(), ~_IS_WORSE)
    return query.correlate(None)


def in_force(connection: sa.Connection, well: str | None = None) -> list[Snooze]:
    query = snoozed_wells().with_only_columns(*(_Z[name] for name in Snooze.__annotations__))
    rows = connection.execute((query.where(_Z.well == well) if well else query).order_by(_Z.well))
    return [as_dict(row) for row in rows]


def cut_short(connection: sa.Connection, since: datetime) -> list[Snooze]:
    """Return the snoozes that would still run, had their wells not got worse since a time."""
    query = sa.select(*(_Z[name] for name in Snooze.__annotations__))
    rows = connection.execute(query.where(_has_not_ended(), _Z.worsened_at >= since))
    return [as_dict(row) for row in rows]


def new_state(
    connection: sa.Connection, snooze: Snooze, ends_at: datetime | None
) -> dict[str, Any]:
    """Return a snooze as JSON, with its well's present state, to tell when that gets worse."""
    state = connection.execute(well_status.select().where(_S.well == snooze["well"])).one()
    lost, expected = state.lost_rate_sm3_d, state.gas_expected_sm3_d or state.gas_made_sm3_d or 0
    worse = lost + max(_MORE_LOSS * lost, _MORE_OF_EXPECTED * expected)
    return _as_state({**as_dict(state), **snooze, "ends_at": ends_at, "worse_loss_sm3_d": worse})


def _as_state(values: Mapping[str, Any]) -> dict[str, Any]:
    own = [str(each.name) for each in _Z if each.name not in ("id", "well", "named", "worsened_at")]
    return {n: v.isoformat() if isinstance(v := values[n], date) else v for n in own}


def states(connection: sa.Connection, wells: Collection[str]) -> dict[str, dict[str, Any]]:
    query = snoozes.select().where(_Z.well.in_(wells), _is_running()).order_by(_Z.id)
    return {row.well: _as_state(as_dict(row)) for row in connection.execute(query)}


def save(connection: sa.Connection, saved: Mapping[str, Mapping[str, Any] | None]) -> None:
    """End these wells' snoozes, and begin those that are given."""
    ended = snoozes.update().where(_Z.well.in_(saved), _has_not_ended())
    connection.execute(ended.values(ends_at=now()))
    for well, state in saved.items():
        if state:
            kinds = {"until": date, "ends_at": datetime, "created_at": datetime}
            times = {n: state[n] and kind.fromisoformat(state[n]) for n, kind in kinds.items()}
            connection.execute(snoozes.insert().values({**state, **times, "well": well}))


def end_if_worse(connection: sa.Connection, wells: list[str]) -> list[str]:
    """End the snoozes of wells that have got worse, and return those whose loss has deepened."""
    query = sa.select(_Z.id, _Z.well, _LOSES_MORE.label("loses_more")).select_from(_WITH_STATUS)
    if rows := connection.execute(query.where(_Z.well.in_(wells), _is_running(), _IS_WORSE)).all():
        ended = snoozes.update().where(_Z.id.in_([row.id for row in rows]))
        connection.execute(ended.values(worsened_at=now()))
    return [row.well for row in rows if row.loses_more]


def bring_back(connection: sa.Connection, well: str, since: datetime) -> bool:
    """Resume a snooze that has ended since a time, if the well is no worse after all."""
    chosen = _Z.well == well, _Z.worsened_at >= since, ~_IS_WORSE
    ids = connection.scalars(sa.select(_Z.id).select_from(_WITH_STATUS).where(*chosen)).all()
    if ids:
        connection.execute(snoozes.update().where(_Z.id.in_(ids)).values(worsened_at=None))
    return bool(ids)

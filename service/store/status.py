"""Keep each well's latest status, and raise an event when a change has held."""

from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import sqlalchemy as sa

from liqload.service.scoring.well_state import ALERT_STATES, WellState
from liqload.service.store import events, moments
from liqload.service.store.tables import SUMMARY, predictions, well_status, wells

_GROUP = 50
_BEGINNING = datetime(1800, 1, 1, tzinfo=UTC)
_P, _S = predictions.c, well_status.c
_NAMES: sa.BindParameter[Any] = sa.bindparam("names", expanding=True)
_STATES = sa.select(
    _S.well, _S.as_of, _S.memory, _S.announced_state, _S.flowing_prediction_id
).where(_S.well.in_(_NAMES))
_READINGS = (
    sa.select(_P.well, _P.id, *(_P[name] for name in SUMMARY))
    .where(_P.well.in_(_NAMES), _P.as_of > sa.bindparam("after"), _P.superseded_by.is_(None))
    .order_by(_P.well, _P.as_of, _P.id)
)
_UPDATE = well_status.update().where(_S.well == sa.bindparam("name"))
_INSERT = well_status.insert()
_EVENT_FIELDS = ("probability_loaded", "rate_ratio", "gas_rate_sm3_d", "critical_rate_sm3_d")


def settle(
    connection: sa.Connection, earliest: Mapping[str, datetime], confirm_readings: int
) -> list[str]:
    """Bring wells up to date, given the time of the earliest new prediction of each.

    Returns those whose alert state has yet to be announced.
    """
    names, changed = sorted(earliest), []
    for start in range(0, len(names), _GROUP):
        group = names[start : start + _GROUP]
        held = {row.well: row for row in connection.execute(_STATES, {"names": group})}
        # A late or corrected reading means going through that well's history again.
        in_order = {name: row for name, row in held.items() if row.as_of < earliest[name]}
        again = [name for name in group if name not in in_order]
        after = min((row.as_of for row in in_order.values()), default=_BEGINNING)
        inserts, updates = [], []
        for chosen, since in ((list(in_order), after), (again, _BEGINNING)):
            rows = (
                connection.execute(_READINGS, {"names": chosen, "after": since}) if chosen else ()
            )
            for name, readings in groupby(rows, key=lambda row: row.well):
                values = _advanced(in_order.get(name), readings, confirm_readings)
                announced = held[name].announced_state if name in held else ALERT_STATES[0]
                if values["alert_state"] != announced:
                    changed.append(name)
                if name in held:
                    updates.append(values | {"name": name})
                else:
                    inserts.append(values | {"well": name, "announced_state": announced})
        for statement, parameters in ((_INSERT, inserts), (_UPDATE, updates)):
            if parameters:
                connection.execute(statement, parameters)
    return changed


def _advanced(held: Any, readings: Any, confirm_readings: int) -> dict[str, Any]:
    state = WellState(**held.memory) if held else WellState()
    flowing_id = held.flowing_prediction_id if held else None
    for row in readings:
        _, id_, _, as_of, _, status, _, at_risk, *_ = row
        if held is None or as_of > held.as_of:
            state.advance(as_of.timestamp(), status, at_risk, confirm_readings)
            flowing_id = flowing_id if status == "shut_in" else id_
    return {
        **dict(zip(SUMMARY, row[2:], strict=True)),
        "prediction_id": row.id,
        "flowing_prediction_id": flowing_id,
        "since": datetime.fromtimestamp(state.since, UTC),
        "priority": state.priority(as_of.timestamp(), row.gas_rate_sm3_d, row.probability_loaded),
        "alert_state": ALERT_STATES[state.alert],
        "memory": vars(state),
    }


def announce(connection: sa.Connection, only: Collection[str] | None = None) -> None:
    """One event for each well whose state is not the one last told, however it got there."""
    untold = [_S.alert_state != _S.announced_state]
    if only is not None:
        untold.append(_S.well.in_(only))
    query = (
        sa.select(
            _S.well,
            _P.field,
            _S.alert_state.label("state"),
            _S.announced_state.label("previous_state"),
            _P.id.label("prediction_id"),
            _P.as_of,
            _P.time_kind,
            *(_P[name] for name in _EVENT_FIELDS),
        )
        .join_from(well_status, predictions, _P.id == _S.flowing_prediction_id)
        .outerjoin(wells, wells.c.name == _S.well)
        .where(*untold, wells.c.retired.is_not(True))
        .order_by(_S.priority.desc())
    )
    rows = connection.execute(query).all()
    events.add(connection, [(f"well.{row.state}", moments.with_time(row)) for row in rows])
    connection.execute(well_status.update().where(*untold).values(announced_state=_S.alert_state))

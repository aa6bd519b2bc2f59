"""Keep each well's latest status, and raise an event when a change has held."""

from collections.abc import Collection, Iterable, Iterator
from datetime import UTC, datetime
from operator import itemgetter
from typing import Any

import sqlalchemy as sa

from liqload.service.scoring.well_state import ALERT_STATES, Summary, WellState
from liqload.service.store import events, moments
from liqload.service.store.recording import Added
from liqload.service.store.tables import predictions, well_status, wells

_P, _S = predictions.c, well_status.c
_NAMES: sa.BindParameter[Any] = sa.bindparam("names", expanding=True)
_HELD = sa.select(_S.well, _S.memory, _S.announced_state).where(_S.well.in_(_NAMES))
_STEPS = sa.select(
    _P.well,
    _P.as_of,
    _P.id,
    _P.field,
    _P.status,
    _P.at_risk,
    _P.gas_rate_sm3_d,
    _P.probability_loaded,
)
_HISTORY = _STEPS.where(_P.well.in_(_NAMES), _P.superseded_by.is_(None)).order_by(
    _P.well, _P.as_of, _P.id
)
_UPDATE = well_status.update().where(_S.well == sa.bindparam("name"))
_INSERT = well_status.insert()
_EVENT_FIELDS = ("probability_loaded", "rate_ratio", "gas_rate_sm3_d", "critical_rate_sm3_d")
_Step = tuple[Any, datetime, int, Summary]


class Tally:
    """Follows wells through new predictions, in memory, until `save`.

    A late or corrected reading means going through that well's whole history again.
    """

    def __init__(self, confirm_readings: int) -> None:
        self._confirm = confirm_readings
        self._held: dict[str, Any] = {}
        self._states: dict[str, WellState] = {}
        self._again: set[str] = set()

    def add(self, connection: sa.Connection, added: Added) -> None:
        self._follow(
            connection, [(e.well, e.as_of, id_, e.summary) for id_, e in added.new.items()]
        )

    def add_runs(self, connection: sa.Connection, run_ids: Collection[int]) -> None:
        """What those runs have committed already, for one that is resumed or has failed."""
        for run_id in sorted(run_ids):
            last = connection.execute(
                sa.select(sa.func.max(_P.row)).where(_P.run_id == run_id)
            ).scalar()
            for first in range(1, (last or 0) + 1, 20_000):
                part = _STEPS.where(_P.run_id == run_id, _P.row.between(first, first + 19_999))
                self._follow(connection, _steps(connection.execute(part)))

    def save(self, connection: sa.Connection, others_may_have_written: bool) -> list[str]:
        """Returns the wells whose alert state has yet to be announced."""
        if others_may_have_written:
            before, self._held = self._held, _held(connection, self._states)
            self._again |= {name for name, row in self._held.items() if row != before.get(name)}
        for names in _groups(self._again, 50):
            self._states |= {name: WellState() for name in names}
            for well, as_of, id_, summary in _steps(connection.execute(_HISTORY, {"names": names})):
                self._states[well].advance(as_of.timestamp(), id_, summary, self._confirm)

        untold, inserts, updates = [], [], []
        for name, state in self._states.items():
            announced = self._held[name].announced_state if name in self._held else ALERT_STATES[0]
            # What a dormant well did before it was left is no news until it flows again.
            alert = announced if state.is_dormant else ALERT_STATES[state.alert]
            values = _values(state) | {"alert_state": alert}
            if alert != announced:
                untold.append(name)
            if name in self._held:
                updates.append(values | {"name": name})
            else:
                inserts.append(values | {"well": name, "announced_state": announced})
        for statement, rows in ((_INSERT, inserts), (_UPDATE, updates)):
            if rows:
                connection.execute(statement, rows)
        return untold

    def _follow(self, connection: sa.Connection, steps: Iterable[_Step]) -> None:
        named = sorted((step for step in steps if step[0] is not None), key=itemgetter(1))
        unseen = {well for well, *_ in named} - self._states.keys()
        self._held |= _held(connection, unseen)
        for name in unseen:
            self._states[name] = WellState(**self._held[name].memory if name in self._held else {})
        for well, as_of, id_, summary in named:
            state, time = self._states[well], as_of.timestamp()
            if time > state.time:
                state.advance(time, id_, summary, self._confirm)
            else:
                self._again.add(well)


def _groups(names: Collection[str], size: int) -> Iterator[list[str]]:
    ordered = sorted(names)
    return (ordered[start : start + size] for start in range(0, len(ordered), size))


def _held(connection: sa.Connection, names: Collection[str]) -> dict[str, Any]:
    groups = _groups(names, 5000)
    return {
        row.well: row for group in groups for row in connection.execute(_HELD, {"names": group})
    }


def _steps(rows: Iterable[Any]) -> Iterator[_Step]:
    return ((row[0], row[1], row[2], row[3:]) for row in rows)


def _values(state: WellState) -> dict[str, Any]:
    return {
        "prediction_id": state.prediction_id,
        "flowing_prediction_id": state.flowing_prediction_id,
        "field": state.field_name,
        "standing": state.standing,
        "since": datetime.fromtimestamp(state.since, UTC),
        "priority": state.priority,
        "days_in_state": state.days_in_state,
        "memory": vars(state),
    }


def announce(connection: sa.Connection, only: Collection[str] | None = None) -> None:
    """One event for each well whose state is not the one last told, however it got there."""
    untold = _S.alert_state != _S.announced_state
    for chosen in (
        [untold] if only is None else (untold & _S.well.in_(g) for g in _groups(only, 5000))
    ):
        _announce(connection, chosen)


def _announce(connection: sa.Connection, untold: sa.ColumnElement[bool]) -> None:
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
        .where(untold, wells.c.retired.is_not(True))
        .order_by(_S.priority.desc())
    )
    rows = connection.execute(query).all()
    events.add(connection, [(f"well.{row.state}", moments.with_time(row)) for row in rows])
    connection.execute(well_status.update().where(untold).values(announced_state=_S.alert_state))

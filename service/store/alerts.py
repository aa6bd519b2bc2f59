"""Raise an event for each well whose state is not the one last told, however it got there."""

from collections.abc import Collection

import sqlalchemy as sa

from liqload.service.following.standing import DORMANT_DAYS
from liqload.service.language.times import now
from liqload.service.store import bulk, events, moments
from liqload.service.store.runs import Run
from liqload.service.store.tables import predictions, readings, run_wells, runs, well_status, wells

_S, _P, _M = well_status.c, predictions.c, run_wells.c
_EVENT_FIELDS = ("probability_loaded", "rate_ratio", "gas_rate_sm3_d", "critical_rate_sm3_d")
_UNTOLD = (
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
    .join_from(well_status, readings, readings.c.id == _S.flowing_reading_id)
    .join(predictions, _P.id == readings.c.prediction_id)
    .outerjoin(wells, wells.c.name == _S.well)
    .where(_S.alert_state != _S.announced_state, wells.c.retired.is_not(True))
    .where(~sa.exists().where(_M.well == _S.well))
    # What a dormant well did before it was left is no news until it flows again.
    .where((_S.standing != "shut_in") | (_S.days_in_state < DORMANT_DAYS))
    # Nor is trouble that the latest reading no longer shows.
    .where((_S.alert_state != "loaded") | (_P.status == "loaded"))
    .where((_S.announced_state != "unloaded") | (_P.status == "loaded") | _P.at_risk)
    .order_by(_S.priority.desc())
)


def announce(connection: sa.Connection, names: Collection[str]) -> None:
    """A well that is retired, muted or due is told of later, once it no longer is."""
    for group in bulk.groups(names):
        is_settled = _S.due_at.is_(None) | (_S.due_at > now())
        if rows := connection.execute(_UNTOLD.where(_S.well.in_(group), is_settled)).all():
            events.add(connection, [(f"well.{row.state}", moments.with_time(row)) for row in rows])
            told = well_status.update().where(_S.well.in_([row.well for row in rows]))
            connection.execute(told.values(announced_state=_S.alert_state))


def mute(connection: sa.Connection, run_id: int, names: Collection[str]) -> None:
    """Until the run has stored all that it has: halfway through, a well's state is months old."""
    for group in bulk.groups(names):
        connection.execute(run_wells.delete().where(_M.well.in_(group), _M.run_id == run_id))
        bulk.insert(connection, run_wells, {"well": group, "run_id": [run_id] * len(group)})


def muted_by(connection: sa.Connection, run_id: int) -> set[str]:
    return set(connection.scalars(sa.select(_M.well).where(_M.run_id == run_id)))


def unmute(connection: sa.Connection, run_ids: Collection[int]) -> set[str]:
    return set(
        connection.scalars(run_wells.delete().where(_M.run_id.in_(run_ids)).returning(_M.well))
    )


def muting_runs(connection: sa.Connection, source: str) -> list[int]:
    """The source's runs that have stored all of their rows, and still mute their wells."""
    is_whole = runs.c.rows_done >= runs.c.rows_total
    query = sa.select(runs.c.id).where(runs.c.id.in_(sa.select(_M.run_id)), is_whole)
    return list(connection.scalars(query.where(runs.c.source == source)))


def earlier_tries(connection: sa.Connection, run: Run) -> list[int]:
    """Runs of the same file or query that failed, and still mute their wells."""
    same = runs.c.digest == run["digest"] if run["digest"] else runs.c.source == run["source"]
    query = sa.select(runs.c.id).where(runs.c.id.in_(sa.select(_M.run_id)), same)
    return list(connection.scalars(query.where(runs.c.state == "failed")))


def forgive(connection: sa.Connection, names: Collection[str]) -> None:
    """These wells have new readings, so a run that failed no longer mutes them."""
    failed = sa.exists().where(runs.c.id == _M.run_id, runs.c.state == "failed")
    for group in bulk.groups(names):
        connection.execute(run_wells.delete().where(_M.well.in_(group), failed))

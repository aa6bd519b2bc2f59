"""Raise an event for each well whose state is not the one last told, however it got there."""

from collections.abc import Collection, Sequence
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from liqload.service.following.standing import DORMANT_DAYS
from liqload.service.following.state import Present
from liqload.service.language.times import now
from liqload.service.store import bulk, events, moments, morning, snoozes
from liqload.service.store.runs import Run
from liqload.service.store.tables import predictions, readings, run_wells, runs, well_status, wells

_S, _P, _M = well_status.c, predictions.c, run_wells.c
_NEWS, _NEWS_OF_SILENCE = timedelta(days=14), timedelta(days=60)
_TOLD_AT_ONCE = 20_000
_OF_THE_READING = (
    *("field", "as_of", "time_kind", "probability_loaded", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d"),
)


def _in_service(reading_id: sa.ColumnElement[Any]) -> sa.Select[*tuple[Any, ...]]:
    """What an event says of each well that may raise one, as of this one of its readings."""
    return (
        sa.select(
            _S.well,
            _P.id.label("prediction_id"),
            *(_P[name] for name in _OF_THE_READING),
            *(_S[name] for name in Present._fields),
        )
        .join_from(well_status, readings, readings.c.id == reading_id)
        .join(predictions, _P.id == readings.c.prediction_id)
        .outerjoin(wells, wells.c.name == _S.well)
        .where(wells.c.retired.is_not(True), ~sa.exists().where(_M.well == _S.well))
        .order_by(_S.priority.desc())
    )


_IN_SERVICE = _in_service(_S.flowing_reading_id)
_UNTOLD_SLUMPS = _IN_SERVICE.add_columns(
    sa.case((_S.is_slumping, "slumping"), else_="recovered").label("state")
).where(_S.is_slumping != _S.announced_slump)
_UNTOLD = (
    _IN_SERVICE.add_columns(
        _S.alert_state.label("state"), _S.announced_state.label("previous_state")
    )
    .where(_S.alert_state != _S.announced_state)
    # What a dormant well did before it was left is no news until it flows again.
    .where((_S.standing != "shut_in") | (_S.days_in_state < DORMANT_DAYS))
    # Nor is trouble that the latest reading no longer shows.
    .where((_S.alert_state != "loaded") | (_P.status == "loaded"))
    .where((_S.announced_state != "unloaded") | (_P.status == "loaded") | _P.at_risk)
)


def announce(connection: sa.Connection, names: Collection[str]) -> None:
    """A well that is retired, muted or due is told of later, once it no longer is."""
    # A slump in an old history is no news, and so neither is its end.
    began = _S.is_slumping & (_P.as_of > now() - _NEWS)
    ended = ~_S.is_slumping & (_S.standing != "shut_in")
    for group in bulk.groups(names):
        chosen = _S.well.in_(group), _is_settled()
        rows = connection.execute(_UNTOLD.where(*chosen)).all()
        _tell(connection, rows, {"announced_state": _S.alert_state})
        rows = connection.execute(_UNTOLD_SLUMPS.where(*chosen, began | ended)).all()
        _tell(connection, rows, {"announced_slump": _S.is_slumping})
        _wake(connection, group)


def _is_settled() -> sa.ColumnElement[bool]:
    return _S.due_at.is_(None) | (_S.due_at > now())


def silence_has_changed(connection: sa.Connection, after: timedelta) -> bool:
    found = (_newly_silent(after), sa.select(_S.well).where(_is_heard_again(after)))
    return any(connection.execute(query.limit(1)).first() for query in found)


def announce_silence(connection: sa.Connection, after: timedelta) -> None:
    """Once for each well, until it has been heard from again."""
    change = well_status.update().where(_is_heard_again(after)).values(announced_silence=False)
    events.close(connection, connection.scalars(change.returning(_S.well)).all(), ["well.silent"])
    rows = connection.execute(_newly_silent(after).limit(_TOLD_AT_ONCE)).all()
    _tell(connection, rows, {"announced_silence": True})


def _newly_silent(after: timedelta) -> sa.Select[*tuple[Any, ...]]:
    # An old history that is loaded now is no news.
    is_news = morning.is_silent(after) & ~morning.is_silent(after, now() - _NEWS_OF_SILENCE)
    query = _in_service(_S.reading_id).add_columns(sa.literal("silent").label("state"))
    return query.where(is_news, ~_S.announced_silence, _is_settled())


def _is_heard_again(after: timedelta) -> sa.ColumnElement[bool]:
    return _S.announced_silence & ~morning.is_silent(after)


def _wake(connection: sa.Connection, names: list[str]) -> None:
    """End the snoozes of wells that are worse. A deeper slump has had no event to say so."""
    if worsened := snoozes.worsened(connection, names):
        snoozes.end(connection, list(worsened))
        deeper = _S.well.in_([name for name, loses_more in worsened.items() if loses_more])
        rows = connection.execute(_IN_SERVICE.where(deeper))
        events.add(connection, [("well.worsened", moments.with_time(row)) for row in rows])


def _tell(connection: sa.Connection, rows: Sequence[Any], told: dict[str, Any]) -> None:
    if rows:
        events.add(connection, [(f"well.{row.state}", moments.with_time(row)) for row in rows])
        chosen = well_status.update().where(_S.well.in_([row.well for row in rows]))
        connection.execute(chosen.values(told))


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

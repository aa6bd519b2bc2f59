"""Raise an event for each well whose state differs from the one last announced.

It does not matter what changed the state.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

import sqlalchemy as sa

from liqload.service.language.times import now
from liqload.service.store import bulk, events, morning, snoozes, tables, time_columns
from liqload.service.store.predictions import FIELD
from liqload.service.store.runs import UNFINISHED, Run
from liqload.service.store.tables import predictions, readings, run_wells, runs, well_status, wells
from liqload.service.well_state.state import FIGURES
from liqload.service.well_state.status_track import DORMANT_DAYS

_S, _P, _M = well_status.c, predictions.c, run_wells.c
_NEWS = timedelta(days=14)  # a loss or slump in an older reading is history
_NEWS_OF_SILENCE = timedelta(days=60)  # and so is a silence that began earlier
_ANNOUNCED_AT_ONCE = 20_000
_OF_THE_READING = (
    *("as_of", "time_kind", "probability_loaded", "rate_ratio"),
    *("gas_rate_sm3_d", "critical_rate_sm3_d"),
)


def _in_service(reading_id: sa.ColumnElement[Any]) -> sa.Select[*tuple[Any, ...]]:
    """Select what an alert quotes of a reading, for wells that are not retired or muted."""
    return (
        sa.select(
            _S.well,
            _P.id.label("prediction_id"),
            FIELD,
            *(_P[name] for name in _OF_THE_READING),
            *(_S[name] for name in FIGURES),
        )
        .join_from(well_status, readings, readings.c.id == reading_id)
        .join(predictions, _P.id == readings.c.prediction_id)
        .outerjoin(wells, wells.c.name == _S.well)
        .where(wells.c.retired.is_not(True), ~sa.exists().where(_M.well == _S.well))
        .order_by(_S.priority.desc())
    )


_IN_SERVICE = _in_service(_S.flowing_reading_id)
_IS_NEW_SLUMP = _S.is_slumping & ~_S.announced_slump
# A loss that turns chronic is not news, but a chronic well that falls is.
_HAS_TURNED_CHRONIC = (_S.loss_state == "chronic") & _S.announced_loss.in_(snoozes.FALLEN)
_IS_NEW_LOSS = (
    _S.loss_state.in_(snoozes.LOSING) & (_S.loss_state != _S.announced_loss) & ~_HAS_TURNED_CHRONIC
)
_LOSS_EVENT = sa.case((_S.loss_state == "down", "down"), else_="losing_gas")
_IS_NEW_RECOVERY = (
    (_S.announced_slump | (_S.announced_loss != "none"))
    & ~_S.is_slumping
    & (_S.loss_state == "none")
)
_NEW_SLUMPS = _IN_SERVICE.add_columns(sa.literal("slumping").label("state")).where(_IS_NEW_SLUMP)
_NEW_LOSSES = _in_service(_S.reading_id).add_columns(_LOSS_EVENT.label("state")).where(_IS_NEW_LOSS)
_NEW_RECOVERIES = (
    _in_service(sa.func.coalesce(_S.flowing_reading_id, _S.reading_id))  # if it is only screened
    .add_columns(sa.literal("recovered").label("state"))
    .where(_IS_NEW_RECOVERY)
)
_NEW_STATUSES = (
    _IN_SERVICE.add_columns(
        _S.alert_state.label("state"), _S.announced_state.label("previous_state")
    )
    .where(_S.alert_state != _S.announced_state)
    # What a dormant well did before it was shut in is not announced until it flows again.
    .where((_S.standing != "shut_in") | (_S.days_in_state < DORMANT_DAYS))
    # Nor is trouble that the latest reading no longer shows.
    .where((_S.alert_state != "loaded") | (_P.status == "loaded"))
    .where((_S.announced_state != "unloaded") | (_P.status == "loaded") | _P.at_risk)
)

_HAS_SETTLED = _S.announced_slump & ~_S.is_slumping & (_S.loss_state != "none")
_IS_EXPLAINED = _S.announced_loss.in_(snoozes.LOSING) & (_S.loss_state == "other")
_NAMES: sa.BindParameter[Any] = sa.bindparam("names", expanding=True)
# One query that rules out most wells, and so spares a posted reading seven statements.
_MAY_HAVE_NEWS = (
    sa.select(_S.well)
    .join_from(well_status, readings, readings.c.id == _S.reading_id)
    .where(
        _S.well.in_(_NAMES),
        (_S.alert_state != _S.announced_state)
        | ((_IS_NEW_SLUMP | _IS_NEW_LOSS) & (readings.c.as_of > sa.bindparam("recent")))
        | (_IS_NEW_RECOVERY | _HAS_SETTLED | _IS_EXPLAINED | _HAS_TURNED_CHRONIC)
        | sa.exists().where(tables.snoozes.c.well == _S.well),
    )
)
_UNMUTE_FAILED = run_wells.delete().where(
    _M.well.in_(_NAMES), sa.exists().where(runs.c.id == _M.run_id, runs.c.state == "failed")
)


def announce(connection: sa.Connection, names: Collection[str]) -> None:
    """Raise an event for each new status, loss, slump or recovery in these wells.

    A well that is retired, muted or due is announced later. Alerts that no longer hold are closed,
    and so is the snooze of a well that has got worse.
    """
    # Trouble in an old history is not announced, and so neither is its end.
    recent = now() - _NEWS
    for some in bulk.groups(names):
        if group := list(connection.scalars(_MAY_HAVE_NEWS, {"names": some, "recent": recent})):
            _announce(connection, group, _P.as_of > recent)


def _announce(
    connection: sa.Connection, names: list[str], is_recent: sa.ColumnElement[bool]
) -> None:
    pending: list[tuple[sa.Select[*tuple[Any, ...]], dict[str, Any]]] = [
        (_NEW_STATUSES, {"announced_state": _S.alert_state}),
        (_NEW_LOSSES.where(is_recent), {"announced_loss": _S.loss_state}),
        (_NEW_SLUMPS.where(is_recent), {"announced_slump": True}),
        (_NEW_RECOVERIES, {"announced_slump": False, "announced_loss": "none"}),
    ]
    chosen = _S.well.in_(names) & _is_up_to_date()
    for query, announced in pending:
        _raise_events(connection, connection.execute(query.where(chosen)).all(), announced)
    _close_without_recovery(connection, chosen)
    _end_snoozes_if_worse(connection, names)


def _close_without_recovery(connection: sa.Connection, chosen: sa.ColumnElement[bool]) -> None:
    """Close slump and loss alerts that no longer hold, and leave the recovery to be announced.

    A slump may settle into a lasting loss, and a well that seemed down may prove to be shut in.
    """
    chosen &= ~sa.exists().where(_M.well == _S.well)
    awaited = sa.case((_S.announced_loss == "none", "other"), else_=_S.announced_loss)
    for condition, announced, types in (
        (_HAS_SETTLED, {"announced_slump": False, "announced_loss": awaited}, ["well.slumping"]),
        (_HAS_TURNED_CHRONIC, {"announced_loss": "chronic"}, ["well.down"]),
        (_IS_EXPLAINED, {"announced_loss": "other"}, ["well.losing_gas", "well.down"]),
    ):
        change = well_status.update().where(chosen, condition).values(announced)
        events.close(connection, connection.scalars(change.returning(_S.well)).all(), types)


def _is_up_to_date() -> sa.ColumnElement[bool]:
    return _S.due_at.is_(None) | (_S.due_at > now())


def silence_has_changed(connection: sa.Connection, after: timedelta) -> bool:
    found = (_newly_silent(after), sa.select(_S.well).where(_is_reporting_again(after)))
    return any(connection.execute(query.limit(1)).first() for query in found)


def announce_silence(connection: sa.Connection, after: timedelta) -> None:
    """Raise one alert for each well whose readings have stopped, and close it once they resume."""
    change = well_status.update().where(_is_reporting_again(after)).values(announced_silence=False)
    events.close(connection, connection.scalars(change.returning(_S.well)).all(), ["well.silent"])
    rows = connection.execute(_newly_silent(after).limit(_ANNOUNCED_AT_ONCE)).all()
    _raise_events(connection, rows, {"announced_silence": True})


def _newly_silent(after: timedelta) -> sa.Select[*tuple[Any, ...]]:
    # An old history that is uploaded now raises no event.
    is_news = morning.is_silent(after) & ~morning.is_silent(after, now() - _NEWS_OF_SILENCE)
    query = _in_service(_S.reading_id).add_columns(sa.literal("silent").label("state"))
    return query.where(is_news, ~_S.announced_silence, _is_up_to_date())


def _is_reporting_again(after: timedelta) -> sa.ColumnElement[bool]:
    return _S.announced_silence & ~morning.is_silent(after)


def _end_snoozes_if_worse(connection: sa.Connection, names: list[str]) -> None:
    """End the snoozes of wells that got worse. A deeper loss has no event but `well.worsened`."""
    if losing := snoozes.end_if_worse(connection, names):
        deeper = _S.well.in_(losing)
        rows = connection.execute(_in_service(_S.reading_id).where(deeper))
        events.add(connection, [("well.worsened", time_columns.with_time(row)) for row in rows])


def _raise_events(
    connection: sa.Connection, rows: Sequence[Any], announced: dict[str, Any]
) -> None:
    """Store an event for each row, and set its well's `announced_` columns."""
    if rows:
        events.add(connection, [(f"well.{row.state}", time_columns.with_time(row)) for row in rows])
        chosen = well_status.update().where(_S.well.in_([row.well for row in rows]))
        connection.execute(chosen.values(announced))


def correct_statuses(connection: sa.Connection, told: Mapping[str, str]) -> None:
    """Tell other systems the true status of wells whose last status event was retracted."""
    for group in bulk.groups(told):
        query = _IN_SERVICE.add_columns(_S.alert_state.label("state")).where(_S.well.in_(group))
        found = [time_columns.with_time(row) for row in connection.execute(query)]
        data = [row | {"previous_state": told[row["well"]], "is_correction": True} for row in found]
        events.add(connection, [(f"well.{each['state']}", each) for each in data], is_news=False)


def mute(connection: sa.Connection, run_id: int, names: Collection[str]) -> None:
    """Hold back these wells' alerts, since halfway through a run a state may be months old."""
    for group in bulk.groups(names):
        connection.execute(run_wells.delete().where(_M.well.in_(group), _M.run_id == run_id))
        bulk.insert(connection, run_wells, {"well": group, "run_id": [run_id] * len(group)})


def is_muted(connection: sa.Connection, well: str) -> bool:
    query = (
        sa.select(_M.run_id).join(runs, runs.c.id == _M.run_id).where(_M.well == well, UNFINISHED)
    )
    return connection.scalar(query.limit(1)) is not None


def muted_by(connection: sa.Connection, run_id: int) -> set[str]:
    return set(connection.scalars(sa.select(_M.well).where(_M.run_id == run_id)))


def unmute(connection: sa.Connection, run_ids: Collection[int]) -> set[str]:
    """Stop these runs from holding back alerts, and return the wells that they had muted."""
    return set(
        connection.scalars(run_wells.delete().where(_M.run_id.in_(run_ids)).returning(_M.well))
    )


def muting_runs(connection: sa.Connection, source: str) -> list[int]:
    """Return a source's runs that have stored all their rows, but still hold back alerts."""
    is_whole = runs.c.rows_done >= runs.c.rows_total
    query = sa.select(runs.c.id).where(runs.c.id.in_(sa.select(_M.run_id)), is_whole)
    return list(connection.scalars(query.where(runs.c.source == source)))


def earlier_tries(connection: sa.Connection, run: Run) -> list[int]:
    """Return the failed runs of the same file or query that still hold back wells' alerts."""
    same = runs.c.digest == run["digest"] if run["digest"] else runs.c.source == run["source"]
    query = sa.select(runs.c.id).where(runs.c.id.in_(sa.select(_M.run_id)), same)
    return list(connection.scalars(query.where(runs.c.state == "failed")))


def forgive(connection: sa.Connection, names: Collection[str]) -> None:
    """Stop failed runs from holding back the alerts of these wells, which have new readings."""
    for group in bulk.groups(names):
        connection.execute(_UNMUTE_FAILED, {"names": group})

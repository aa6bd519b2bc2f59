"""Take back the alerts that rested on something which has been undone or withdrawn.

Of a well's events since that time, the latest are retracted until one still holds. That one is
current again, with its acknowledgement. So a correction is never announced as a recovery.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from liqload.service.language.events import STATUS_EVENTS
from liqload.service.language.times import now
from liqload.service.store import alerts, snoozes
from liqload.service.store.bulk import groups
from liqload.service.store.tables import events, well_status

_E, _S = events.c, well_status.c
_OF_LOSS = ("well.losing_gas", "well.down", "well.recovered")
_OF_SLUMP = ("well.slumping", "well.recovered")
_LOSS_EVENTS = {"losing_gas": "well.losing_gas", "chronic": "well.losing_gas", "down": "well.down"}


def ask(connection: sa.Connection, wells: Collection[str], since: datetime) -> None:
    """Have these due wells' alerts rewound to a time, once their states are worked out again."""
    for group in groups(wells):
        chosen = _S.well.in_(group), _S.rewind_to.is_(None) | (_S.rewind_to > since)
        connection.execute(well_status.update().where(*chosen).values(rewind_to=since))


def rewind(connection: sa.Connection, wells: Collection[str]) -> None:
    """Rewind the alerts of those of these wells for which that was asked."""
    query, told = well_status.select().where(_S.rewind_to.is_not(None)), {}
    for group in groups(wells):
        for state in connection.execute(query.where(_S.well.in_(group))).all():
            announced = _rewind_well(connection, state)
            change = well_status.update().where(_S.well == state.well)
            connection.execute(change.values(rewind_to=None, **announced))
            if state.announced_state != announced.get("announced_state") == state.alert_state:
                told[state.well] = state.announced_state
    alerts.correct_statuses(connection, told)


def _rewind_well(connection: sa.Connection, state: Any) -> dict[str, Any]:
    """Retract and reopen a well's events, and return what they then have announced."""
    since, holding, is_well = state.rewind_to, _holding(state), state.loss_state == "none"
    query = sa.select(_E.id, _E.type, _E.data, _E.created_at, _E.retracted_at, _E.is_current)
    history = connection.execute(query.where(_E.well == state.well).order_by(_E.id.desc())).all()
    # What an undo has retracted since then is to be had back, if that undo is undone.
    standing = [e for e in history if not e.retracted_at or e.created_at < since <= e.retracted_at]

    def settle(types: Sequence[str]) -> str:
        own = [each for each in standing if each.type in types]
        last = _last_true(own, holding, since)
        later = [e.id for e in own if not last or e.id > last.id or e.retracted_at]
        _set(connection, later, is_current=False, retracted_at=now())
        _set(connection, [e.id for e in own if e.is_current], is_current=False)
        if last:
            is_current = last.type in holding or last.type in STATUS_EVENTS
            _set(connection, [last.id], is_current=is_current, retracted_at=None)
        return last.type.removeprefix("well.") if last else ""

    status, loss, slump = map(settle, (STATUS_EVENTS, _OF_LOSS, _OF_SLUMP))
    if snoozes.bring_back(connection, state.well, since):
        worse = [e.id for e in history if e.type == "well.worsened" and e.created_at >= since]
        _set(connection, worse, is_current=False, retracted_at=now())
    if is_well or loss in ("", "recovered"):
        loss = "none"
    elif f"well.{loss}" in holding:
        loss = state.loss_state
    is_slump = slump == "slumping" and (state.is_slumping or not is_well)
    announced = {"announced_state": status or "unloaded", "announced_slump": is_slump}
    # An upgrade may have taken a state as announced, with no event.
    return announced | {"announced_loss": loss} if history or is_well else {}


def _holding(state: Any) -> dict[str, date | None]:
    """Return the types of event that are true of a well, each with the day since when, if known."""
    is_steady = state.since and state.standing == state.alert_state
    holding = {f"well.{state.alert_state}": state.since.date() if is_steady else None}
    if state.loss_state in _LOSS_EVENTS:
        holding[_LOSS_EVENTS[state.loss_state]] = state.losing_since
    if state.is_slumping:
        holding["well.slumping"] = state.slump_start
    elif state.loss_state == "none" and state.lost_gas_30d_sm3:  # or it never lost any
        holding["well.recovered"] = None
    return holding


def _last_true(own: list[Any], holding: Mapping[str, date | None], since: datetime) -> Any:
    """Return the latest of a well's events on one matter, newest first, that is to stand."""
    for each in own:  # it came before the change, and still holds
        if each.is_current and each.created_at < since and each.type in holding:
            return each
    for each in reversed(own):  # if what it said has been true ever since, nothing later was news
        if (began := holding.get(each.type)) and str(began) <= (each.data["time"] or "")[:10]:
            return each
    older = (e for e in own if e.type in holding or (e.created_at < since and not e.retracted_at))
    return next(older, None)


def _set(connection: sa.Connection, ids: list[int], **values: Any) -> None:
    if ids:
        connection.execute(events.update().where(_E.id.in_(ids)).values(values))

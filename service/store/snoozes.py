"""Store snoozes, which silence a well's alerts until a date or until the well gets worse."""

from datetime import date, datetime
from typing import Any, cast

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


def snoozed_wells() -> sa.Select[Any]:
    """Return a query for the names of the wells that are snoozed now."""
    query = sa.select(_Z.well).select_from(_WITH_STATUS).where(_has_not_ended(), ~_IS_WORSE)
    return query.correlate(None)


def in_force(connection: sa.Connection, well: str | None = None) -> list[Snooze]:
    """Return the active snoozes, of one well or of all."""
    query = snoozed_wells().with_only_columns(*(_Z[name] for name in Snooze.__annotations__))
    rows = connection.execute((query.where(_Z.well == well) if well else query).order_by(_Z.well))
    return [cast(Snooze, as_dict(row)) for row in rows]


def begin(connection: sa.Connection, snooze: Snooze, ends_at: datetime | None) -> None:
    """Snooze a well's alerts, replacing any earlier snooze, and record the well's present state so
    that a worsening can be detected.
    """
    end(connection, [snooze["well"]])
    state = connection.execute(well_status.select().where(_S.well == snooze["well"])).one()
    lost, expected = state.lost_rate_sm3_d, state.gas_expected_sm3_d or state.gas_made_sm3_d or 0
    connection.execute(
        snoozes.insert().values(
            **snooze,
            ends_at=ends_at,
            alert_state=state.alert_state,
            is_slumping=state.is_slumping,
            loss_state=state.loss_state,
            worse_loss_sm3_d=lost + max(_MORE_LOSS * lost, _MORE_OF_EXPECTED * expected),
        )
    )


def end(connection: sa.Connection, wells: list[str]) -> None:
    """End these wells' snoozes now."""
    ended = snoozes.update().where(_Z.well.in_(wells), _has_not_ended())
    connection.execute(ended.values(ends_at=now()))


def worsened(connection: sa.Connection, wells: list[str]) -> dict[str, bool]:
    """Return those of these wells that were snoozed until they got worse and now have, each with
    whether an existing loss of gas has deepened.
    """
    query = sa.select(_Z.well, _LOSES_MORE).select_from(_WITH_STATUS)
    return dict(
        connection.execute(query.where(_Z.well.in_(wells), _has_not_ended(), _IS_WORSE)).all()
    )

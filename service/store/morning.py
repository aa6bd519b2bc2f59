"""The lists of a morning's report: some wells of the fleet list, and how many there are."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.following.standing import DORMANT_DAYS
from liqload.service.language.events import EventType
from liqload.service.language.times import now
from liqload.service.store import fleet
from liqload.service.store.tables import events, well_status

_E, _S = events.c, well_status.c
# docs/history.md has how often a slump followed.
DUE_WITHIN = 0.2
_MISSED_READINGS = 2


class Section(NamedTuple):
    """What its wells have in common, and their order."""

    condition: sa.ColumnElement[bool]
    order: tuple[sa.ColumnElement[Any], ...] = (_S.priority.desc(),)


class Listed(NamedTuple):
    total: int
    wells: list[fleet.FleetEntry]


def is_silent(after: timedelta, at: datetime | None = None) -> sa.ColumnElement[bool]:
    """It has missed two of its usual readings too, and was not left shut in."""
    quiet_s = (at or now()).timestamp() - _S.heard_s
    is_overdue = (quiet_s > after.total_seconds()) & (
        quiet_s > (_MISSED_READINGS + 1) * _S.usual_gap_s
    )
    is_dormant = (_S.standing == "shut_in") & (_S.days_in_state >= DORMANT_DAYS)
    return _S.heard_s.is_not(None) & is_overdue & ~is_dormant


def changed(kind: EventType, since: datetime) -> Section:
    """Wells whose latest news on the matter is of this kind."""
    told = sa.select(_E.well).where(_E.is_current, _E.created_at >= since, _E.type == kind)
    return Section(_S.well.in_(told))


def losing() -> Section:
    order = _S.lost_rate_sm3_d.desc(), _S.lost_gas_30d_sm3.desc()
    return Section((_S.lost_rate_sm3_d > 0) | (_S.lost_gas_30d_sm3 > 0), order)


def due_to_load(silent_after: timedelta) -> Section:
    is_unhelped = _S.lift.is_(None) | _S.lift.in_(["none", "gas_lift"])
    is_near = _S.expected_rate_sm3_d < (1 + DUE_WITHIN) * _S.own_critical_rate_sm3_d
    order = _S.has_slumped.desc(), _S.priority.desc()
    is_steady = (_S.behaviour == "steady") & ~is_silent(silent_after)
    return Section(is_steady & is_unhelped & is_near, order)


def silent(after: timedelta) -> Section:
    return Section(is_silent(after), (_S.heard_s.desc(), _S.expected_rate_sm3_d.desc()))


def listed(
    connection: sa.Connection, section: Section, chosen: fleet.Filter, most: int | None
) -> Listed:
    # The wells are chosen first, so that only those shown are looked up among the predictions.
    names = sa.select(_S.well).select_from(fleet.WELLS)
    names = names.where(section.condition, *chosen.conditions())
    total = connection.execute(names.with_only_columns(sa.func.count())).scalar_one()
    if not total:
        return Listed(0, [])
    order = *section.order, _S.well
    first = names.order_by(*order).limit(most).correlate(None)
    rows = connection.execute(fleet.SELECT.where(_S.well.in_(first)).order_by(*order))
    return Listed(total, list(map(fleet.as_entry, rows)))

"""Select the wells for each list of the morning's report, and count them."""

from datetime import datetime, timedelta
from typing import Any, NamedTuple

import sqlalchemy as sa

from liqload.service.language.events import EventType
from liqload.service.language.times import now
from liqload.service.store import fleet
from liqload.service.store.tables import events, well_status
from liqload.service.well_state.status_track import DORMANT_DAYS

_E, _S = events.c, well_status.c
_MISSED_READINGS = 2
_WARNED = ("raised", "high")
_LATE_READINGS = timedelta(days=14)
# A well that was left closed is never called silent, but its figures do go out of date.
_OUT_OF_DATE = timedelta(days=93)
_BEGAN = dict.fromkeys(("well.losing_gas", "well.down"), _S.losing_since)
_BEGAN["well.slumping"] = _S.slump_start


class Section(NamedTuple):
    """The SQL condition that selects the wells of one list in the report, and their order."""

    condition: sa.ColumnElement[bool]
    order: tuple[sa.ColumnElement[Any], ...] = (_S.priority.desc(),)


class Listed(NamedTuple):
    """The first wells of one list in the report, and how many there are in all."""

    total: int
    wells: list[fleet.FleetEntry]


class Deferred(NamedTuple):
    """The losses of the wells that are still being read, and of those that are not.

    `silent_due_to_load` counts the wells that the report leaves out of those due to load.
    """

    current: fleet.Losses
    silent: fleet.Losses
    silent_due_to_load: int


def is_silent(after: timedelta, at: datetime | None = None) -> sa.ColumnElement[bool]:
    """Return the SQL condition that a well has sent no reading for longer than `after`.

    It must also have missed two of its usual readings, and not have been left shut in.
    """
    quiet_s = (at or now()).timestamp() - _S.heard_s
    is_overdue = (quiet_s > after.total_seconds()) & (
        quiet_s > (_MISSED_READINGS + 1) * _S.usual_gap_s
    )
    is_dormant = (_S.standing == "shut_in") & (_S.days_in_state >= DORMANT_DAYS)
    return _S.heard_s.is_not(None) & is_overdue & ~is_dormant


def changed(since: datetime, *kinds: EventType) -> Section:
    """Select for the morning's report the wells with an event of one of these kinds that was raised
    after `since` and still holds.

    A first upload announces losses that began long ago, and those are not changes.
    """
    announced = sa.select(_E.well).where(_E.is_current, _E.created_at >= since, _E.type.in_(kinds))
    began = _BEGAN.get(kinds[0])
    if began is None:
        return Section(_S.well.in_(announced))
    earlier = events.alias().c
    had_earlier_event = sa.exists().where(
        earlier.well == _E.well,
        earlier.id < _E.id,
        earlier.retracted_at.is_(None),
        sa.or_(earlier.created_at < since, _E.type != "well.slumping"),
        earlier.type.in_(["well.losing_gas", "well.down", "well.recovered"]),
    )
    is_new = began >= (since - _LATE_READINGS).date()
    return Section(
        (_S.well.in_(announced) & is_new) | _S.well.in_(announced.where(had_earlier_event))
    )


def losing() -> Section:
    """Select the wells that are loading or lost gas in the last 30 days, the largest loss first."""
    order = _S.lost_rate_sm3_d.desc(), _S.lost_gas_30d_sm3.desc()
    has_lost = (_S.lost_rate_sm3_d > 0) | (_S.lost_gas_30d_sm3 > 0)
    return Section(has_lost | _S.loading_is_chronic, order)


def below_decline() -> Section:
    """Select the wells that the monthly screen calls underperforming, the shortest first."""
    return Section(_S.screened & (_S.diagnosis == "underperforming"))


def due_to_load(silent_after: timedelta) -> Section:
    """Select the wells whose chance of loading is raised or high, the likeliest first.

    Wells whose readings have stopped are left out.
    """
    return Section(_S.warning_level.in_(_WARNED) & ~is_silent(silent_after))


def silent(after: timedelta) -> Section:
    """Select the wells whose readings have stopped, the most recently read first."""
    return Section(is_silent(after), (_S.heard_s.desc(), _S.expected_rate_sm3_d.desc()))


def deferred(connection: sa.Connection, chosen: fleet.Filter, silent_after: timedelta) -> Deferred:
    """Total the gas that the chosen wells are losing, separately for wells that still send readings
    and those that have stopped. Also count the silent wells that were due to load.

    Even a well that was left shut in counts as stopped after about three months with no reading.
    """
    long_ago = (now() - max(silent_after, _OUT_OF_DATE)).timestamp()
    is_stale = is_silent(silent_after) | (_S.heard_s.is_not(None) & (_S.heard_s < long_ago))
    sums = (sa.func.coalesce(sa.func.sum(c), 0) for c in (_S.lost_rate_sm3_d, _S.lost_gas_30d_sm3))
    query = sa.select(sa.func.count(), *sums).select_from(fleet.WELLS).where(*chosen.conditions())
    current, silent = (
        fleet.Losses(*connection.execute(query.where(each)).one()) for each in (~is_stale, is_stale)
    )
    warned = Section(_S.warning_level.in_(_WARNED) & is_silent(silent_after))
    return Deferred(current, silent, listed(connection, warned, chosen, 0).total)


def listed(
    connection: sa.Connection, section: Section, chosen: fleet.Filter, most: int | None
) -> Listed:
    """Return the first `most` wells in one section of the morning's report, and how many wells the
    section has in all.
    """
    # The wells are chosen first, so that only those shown are looked up among the predictions.
    names = sa.select(_S.well).select_from(fleet.WELLS)
    names = names.where(section.condition, *chosen.conditions())
    total = connection.execute(names.with_only_columns(sa.func.count())).scalar_one()
    if not total:
        return Listed(0, [])
    order = *section.order, _S.well
    first = names.order_by(*order).limit(most).correlate(None)
    rows = connection.execute(fleet.SELECT.where(_S.well.in_(first)).order_by(*order)).all()
    return Listed(total, list(map(fleet.entry_reader(connection), rows)))

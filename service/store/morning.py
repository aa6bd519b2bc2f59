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
# A well that was left closed raises no alert for its silence, but its loss does go out of date.
_OUT_OF_DATE = timedelta(days=93)
_BEGAN = dict.fromkeys(("well.losing_gas", "well.down"), _S.losing_since)
_BEGAN["well.slumping"] = _S.slump_start


class Section(NamedTuple):
    condition: sa.ColumnElement[bool]
    order: tuple[sa.ColumnElement[Any], ...] = (_S.priority.desc(),)


class Listed(NamedTuple):
    total: int
    wells: list[fleet.FleetEntry]


class Deferred(NamedTuple):
    """The losses of some wells as of their last readings, and the part that is silent wells'."""

    total: fleet.Losses
    silent: fleet.Losses


def is_silent(after: timedelta, at: datetime | None = None) -> sa.ColumnElement[bool]:
    """Select the wells with no reading for `after`, that missed two and were not left shut in."""
    quiet_s = (at or now()).timestamp() - _S.heard_s
    is_overdue = (quiet_s > after.total_seconds()) & (
        quiet_s > (_MISSED_READINGS + 1) * _S.usual_gap_s
    )
    is_dormant = (_S.standing == "shut_in") & (_S.days_in_state >= DORMANT_DAYS)
    return _S.heard_s.is_not(None) & is_overdue & ~is_dormant


def changed(since: datetime, *kinds: EventType) -> Section:
    """Select the wells with an event of these kinds that came after `since` and still holds.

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
    """Select the wells whose chance of loading is raised or high, the likeliest first."""
    return Section(_S.warning_level.in_(_WARNED) & ~is_silent(silent_after))


def silent(after: timedelta) -> Section:
    return Section(is_silent(after), (_S.heard_s.desc(), _S.expected_rate_sm3_d.desc()))


def silent_and_warned(after: timedelta) -> Section:
    """Select the silent wells that would otherwise be due to load."""
    return Section(_S.warning_level.in_(_WARNED) & is_silent(after))


def deferred(connection: sa.Connection, chosen: fleet.Filter, silent_after: timedelta) -> Deferred:
    """Total the gas that the chosen wells are losing, and that the silent ones among them are."""
    long_ago = (now() - max(silent_after, _OUT_OF_DATE)).timestamp()
    is_out_of_date = (_S.heard_s < long_ago) & (_S.lost_rate_sm3_d > 0)
    sums = (sa.func.coalesce(sa.func.sum(c), 0) for c in (_S.lost_rate_sm3_d, _S.lost_gas_30d_sm3))
    query = sa.select(sa.func.count(), *sums).select_from(fleet.WELLS).where(*chosen.conditions())
    both = query, query.where(is_silent(silent_after) | is_out_of_date)
    return Deferred(*(fleet.Losses(*connection.execute(each).one()) for each in both))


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
    rows = connection.execute(fleet.SELECT.where(_S.well.in_(first)).order_by(*order)).all()
    return Listed(total, list(map(fleet.entry_reader(connection), rows)))

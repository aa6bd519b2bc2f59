"""Sum up the gas that the fleet lost in each month, and the gas that actions won back."""

from collections import defaultdict
from typing import NamedTuple

import sqlalchemy as sa

from liqload.models.history.review import LOSS_MONTHS
from liqload.service.store import campaigns, fleet, tables

_S, _C = tables.well_status.c, tables.campaigns.c


class Month(NamedTuple):
    """A month's lost gas, and the net gain of the campaigns that began in it."""

    month: str
    lost_sm3: float
    won_back_sm3: float


def by_month(connection: sa.Connection, chosen: fleet.Filter) -> list[Month]:
    """Return the two years of months that end with the last in which a chosen well lost gas."""
    lost: dict[str, float] = defaultdict(float)
    wells = sa.select(_S.well).select_from(fleet.WELLS).where(*chosen.conditions())
    saved = wells.with_only_columns(_S.monthly_losses).where(_S.monthly_losses.is_not(None))
    for months in connection.scalars(saved):
        for month, gas in months.items():
            lost[month] += gas
    if not lost:
        return []

    won: dict[str, float] = defaultdict(float)
    gains = sa.select(_C.start, sa.func.sum(_C.gas_gained_sm3)).group_by(_C.start)
    judged = campaigns.HAS_ACTIONS, campaigns.IS_JUDGED, _C.well.in_(wells)
    for start, gas in connection.execute(gains.where(*judged)):
        won[f"{start:%Y-%m}"] += gas
    last = 12 * int(max(lost)[:4]) + int(max(lost)[5:])
    shown = (f"{n // 12:04}-{n % 12 + 1:02}" for n in range(last - LOSS_MONTHS, last))
    return [Month(month, lost.get(month, 0), won.get(month, 0)) for month in shown]

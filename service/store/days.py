"""Which days of a well the store has readings for."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from liqload.service.language.times import slot_of
from liqload.service.store.tables import readings

_R = readings.c


def scored(connection: sa.Connection, well: str, days: Collection[date]) -> set[date]:
    """Those of the days that have a reading of their own which stands and was scored."""
    slots = {slot_of(day): day for day in days}
    chosen = _R.well == well, _R.slot.in_(slots), _R.stands, _R.prediction_id.is_not(None)
    return {slots[slot] for slot in connection.scalars(sa.select(_R.slot).where(*chosen))}

"""Convert a reading's time, which is an instant, a date or absent, to and from two columns."""

from datetime import date, datetime
from typing import Any

from liqload.service.language.times import instant
from liqload.service.store.tables import as_dict


def to_columns(time: date | None, arrived: datetime) -> tuple[datetime, str]:
    """Return a time's `as_of` and `time_kind`. With no time, that of arrival is used."""
    if time is None:
        return arrived, "none"
    return instant(time), "instant" if isinstance(time, datetime) else "date"


def from_columns(as_of: datetime, time_kind: str) -> date | None:
    return as_of if time_kind == "instant" else as_of.date() if time_kind == "date" else None


def with_time(row: Any) -> Any:
    """Return a row as a dictionary, with `as_of` and `time_kind` merged into `time`."""
    values = as_dict(row)
    values["time"] = from_columns(values.pop("as_of"), values.pop("time_kind"))
    return values

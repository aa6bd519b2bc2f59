"""A reading's time is an instant, a plain date or absent; two columns hold any of them."""

from datetime import date, datetime
from typing import Any

from liqload.service.language.times import instant
from liqload.service.store.tables import as_dict


def to_columns(time: date | None, arrived: datetime) -> tuple[datetime, str]:
    if time is None:
        return arrived, "none"
    return instant(time), "instant" if isinstance(time, datetime) else "date"


def from_columns(as_of: datetime, time_kind: str) -> date | None:
    return as_of if time_kind == "instant" else as_of.date() if time_kind == "date" else None


def with_time(row: Any) -> dict[str, Any]:
    """A row as a dictionary, with `time` in place of the two columns."""
    values = as_dict(row)
    values["time"] = from_columns(values.pop("as_of"), values.pop("time_kind"))
    return values

"""A reading's time is an instant or a plain date."""

from datetime import UTC, date, datetime


def instant(time: date) -> datetime:
    """A plain date sorts as its midnight in UTC."""
    return (
        time
        if isinstance(time, datetime)
        else datetime(time.year, time.month, time.day, tzinfo=UTC)
    )

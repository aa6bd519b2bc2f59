"""A reading's time is an instant or a plain date."""

from datetime import UTC, date, datetime, timedelta, tzinfo

# Where a well gives no date for its day 1, its days are kept from here, and shown as numbers.
DAY_ONE = date(100, 1, 1)
_EPOCH = datetime(1899, 1, 1, tzinfo=UTC)


def instant(time: date) -> datetime:
    """A plain date sorts as its midnight in UTC."""
    return (
        time
        if isinstance(time, datetime)
        else datetime(time.year, time.month, time.day, tzinfo=UTC)
    )


def local_day(time: date, zone: tzinfo) -> date:
    return time.astimezone(zone).date() if isinstance(time, datetime) else time


def local_start(time: date, zone: tzinfo) -> datetime:
    """An instant as it is, and a plain date as the instant at which it begins in the zone."""
    return time if isinstance(time, datetime) else instant(time).replace(tzinfo=zone)


def slot_of(time: date) -> int:
    """A number for a time. A date's is odd, so that it never meets an instant's."""
    microseconds = (instant(time) - _EPOCH) // timedelta(microseconds=1)
    return 2 * microseconds + (not isinstance(time, datetime))


def twin_of(time: date, zone: tzinfo) -> date | None:
    """A date and its own midnight in the zone are one time, written in two ways."""
    if not isinstance(time, datetime):
        return local_start(time, zone).astimezone(UTC)
    day = local_day(time, zone)
    return day if local_start(day, zone).timestamp() == time.timestamp() else None


def is_day_count(time: date) -> bool:
    return time.year < 1000


def now() -> datetime:
    return datetime.now(UTC)

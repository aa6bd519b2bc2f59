"""A reading's time is an instant or a plain date."""

from datetime import UTC, date, datetime, timedelta, tzinfo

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


def slot_of(time: date, zone: tzinfo) -> int:
    """A number that two of a well's readings share if one corrects the other.

    A date shares it with its own midnight in the zone, and with no other instant.
    """
    day = local_day(time, zone)
    is_whole_day = local_start(time, zone).timestamp() == local_start(day, zone).timestamp()
    microseconds = (instant(day if is_whole_day else time) - _EPOCH) // timedelta(microseconds=1)
    return 2 * microseconds + is_whole_day


def now() -> datetime:
    return datetime.now(UTC)

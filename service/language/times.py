"""Helpers for a reading's time, which is either an instant or a plain date."""

from datetime import UTC, date, datetime, timedelta, tzinfo
from typing import NamedTuple

# A well with day numbers and no first production date is dated from here, and shown by number.
DAY_ONE = date(100, 1, 1)
_EPOCH = datetime(1899, 1, 1, tzinfo=UTC)
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def instant(time: date) -> datetime:
    if isinstance(time, datetime):
        return time
    return datetime(time.year, time.month, time.day, tzinfo=UTC)


def from_unix(seconds: float) -> datetime:
    """Return a Unix time in UTC. Unlike `fromtimestamp`, it works before 1970 on Windows."""
    return _UNIX_EPOCH + timedelta(seconds=seconds)


class Calendar(NamedTuple):
    """The time zone, and the time after midnight, at which each production day begins."""

    zone: tzinfo
    starts_at: timedelta = timedelta(0)

    @property
    def start_in_days(self) -> float:
        return self.starts_at / timedelta(days=1)

    def day_of(self, time: date) -> date:
        """Return the production day that a time falls in, named by the date on which it began."""
        if not isinstance(time, datetime):
            return date(time.year, time.month, time.day)
        return (time.astimezone(self.zone) - self.starts_at).date()

    def start_of(self, time: date) -> datetime:
        if isinstance(time, datetime):
            return time
        return instant(time).replace(tzinfo=self.zone) + self.starts_at

    def today(self) -> date:
        return self.day_of(now())

    def twin_of(self, time: date) -> date | None:
        """Convert a date to the instant at which its day begins, or back. Others give None."""
        if not isinstance(time, datetime):
            return self.start_of(time).astimezone(UTC)
        day = self.day_of(time)
        return day if self.start_of(day).timestamp() == time.timestamp() else None


def slot_of(time: date) -> int:
    """Return a time's sortable database key: odd for a plain date, and even for an instant."""
    microseconds = (instant(time) - _EPOCH) // timedelta(microseconds=1)
    return 2 * microseconds + (not isinstance(time, datetime))


def is_day_count(time: date) -> bool:
    """Return whether a date only stands for a day number, counted from `DAY_ONE`."""
    return time.year < 1000


def now() -> datetime:
    return datetime.now(UTC)

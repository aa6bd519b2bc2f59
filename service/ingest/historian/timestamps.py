"""Parse samples' timestamps into microseconds since 1970 in UTC.

The same few dates recur, so each is parsed once in Python. Polars parses the times of day.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

import polars as pl

from liqload.service.ingest.cells.time_parsing import (
    YEARS,
    TimeReader,
    TimeSurvey,
    counts_hours,
    join_clock,
)
from liqload.service.ingest.historian.tag_layout import Chunk, TagLayout, TimePlaces
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import DateOrder, ReadOptions
from liqload.service.language.times import Calendar

SECOND = 1_000_000
HOUR = 3600 * SECOND
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STAMP = (
    r"^(?<day>[^:]*[^:, ])(?:T|,? +)(?<hour>[01]?[0-9]|2[0-3]):(?<minute>[0-5][0-9])"
    r"(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))? ?(?<half>[AaPp][Mm])?"
    r" ?(?<zone>Z|UTC|[-+][01][0-9](?::?[0-5][0-9])?)?$"
)


def microseconds(moment: datetime) -> int:
    """Convert an instant to microseconds since 1970 in UTC."""
    return (moment - _EPOCH) // timedelta(microseconds=1)


def day_of(at: int, calendar: Calendar) -> date:
    """Return the production day of a time that is given in microseconds since 1970."""
    return calendar.day_of(_EPOCH + timedelta(microseconds=at))


class Timestamps:
    """A parser of one time column in a table of samples."""

    def __init__(
        self, layout: TagLayout, places: TimePlaces, options: ReadOptions, zone: ZoneInfo
    ) -> None:
        self._layout, self._places, self._options = layout, places, options
        self._zone = ZoneInfo("UTC") if "utc" in layout.header[places.date].lower() else zone
        self._midnights: dict[str, int | None] = {}
        self.inferred: dict[str, str] = {}

    def read(self, chunk: Chunk) -> pl.Series:
        """Return a chunk's times as microseconds since 1970, with null for any unreadable one."""
        cells = self._cells(chunk)
        if set(map(type, cells)) == {datetime} and not any(cell.tzinfo for cell in cells):
            wall = pl.Series(cells, dtype=pl.Datetime("us"))
            wall = wall.set(~wall.dt.year().is_between(YEARS[0], YEARS[-1]), None)
            return pl.select(self._in_utc(pl.lit(wall))).to_series()
        texts = as_texts(cells)
        distinct = texts.unique()
        moments = self._common(distinct)
        if len(rest := moments.is_null().arg_true()):
            others = [self._any_spelling(text) for text in distinct.gather(rest)]
            moments = moments.scatter(rest, pl.Series(others, dtype=pl.Int64))
        return texts.replace_strict(distinct, moments, return_dtype=pl.Int64)

    def _cells(self, chunk: Chunk) -> Sequence[Cell]:
        days = chunk.columns[self._places.date]
        if self._places.clock is None:
            return days
        clocks = chunk.columns[self._places.clock]
        in_hours = counts_hours(map(as_text, set(clocks)))
        return [join_clock(day, clock, in_hours) for day, clock in zip(days, clocks, strict=True)]

    def _common(self, texts: pl.Series) -> pl.Series:
        """Parse timestamps in the common formats (date and time, or Unix time) quickly, into
        microseconds since 1970 in UTC. Any other format gives null.
        """
        parts = texts.str.extract_groups(_STAMP).struct.unnest().with_columns(text=texts)
        days = parts["day"].drop_nulls().unique()
        midnights = pl.Series(list(map(self._midnight, days)), dtype=pl.Int64)
        midnight = pl.col("day").replace_strict(
            days, midnights, default=None, return_dtype=pl.Int64
        )
        wall = midnight + _clock()
        text = pl.col("text")
        unix = text.cast(pl.Int64, strict=False)
        return parts.select(
            pl.when(text.str.contains(r"^1[0-9]{9}$"))
            .then(unix * SECOND)
            .when(text.str.contains(r"^1[0-9]{12}$"))
            .then(unix * 1000)
            .when(pl.col("zone").is_null())
            .then(self._in_utc(wall.cast(pl.Datetime("us"))))
            .otherwise(wall - _offset())
        ).to_series()

    def _in_utc(self, wall: pl.Expr) -> pl.Expr:
        """Convert local clock times to microseconds since 1970 in UTC.

        When the clocks change, a time that happens twice is taken as the first, and one that is
        skipped is read on the old clock.
        """

        def placed(local: pl.Expr) -> pl.Expr:
            zoned = local.dt.replace_time_zone(
                self._zone.key, ambiguous="earliest", non_existent="null"
            )
            return zoned.dt.epoch("us")

        return placed(wall).fill_null(placed(wall - timedelta(hours=1)) + HOUR)

    def _midnight(self, text: str) -> int | None:
        if text not in self._midnights:
            day = self._parsed(text)
            is_day = type(day) is date
            self._midnights[text] = (
                microseconds(datetime.combine(day, time(), UTC)) if day and is_day else None
            )
        return self._midnights[text]

    def _any_spelling(self, text: str) -> int | None:
        if (moment := self._parsed(text)) is None:
            return None
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time(), self._zone)
        return microseconds(moment)

    def _parsed(self, text: str) -> date | None:
        survey = TimeSurvey()
        survey.add([text])
        reader = TimeReader(self._order if survey.triples else "ymd", self._zone)
        with suppress(ValueError):
            if isinstance(moment := reader.read(text), date):
                return moment
        return None

    @cached_property
    def _order(self) -> DateOrder:
        """Return the order of day, month and year in the table's dates.

        This reads the whole table, so it runs only if a date needs it. Raises `InputError` if
        neither the dates nor the user's option settle the order.
        """
        if self._options.date_order:
            return self._options.date_order
        survey, first_row = TimeSurvey(), None
        for chunk in self._layout.chunks():
            days = as_texts(self._cells(chunk)).str.replace(r"[ T]\d\d?:.*", "")
            survey.add(days.unique())
            if survey.triples and first_row is None:
                first_row = chunk.first_row + days.str.contains(r"\d[-/. ]").arg_true()[0]
        try:
            order = self.inferred["date order"] = survey.order()
        except InputError as error:
            raise InputError(f"from row {first_row}: {error}", error.field) from None
        return order


def as_texts(cells: Sequence[Cell]) -> pl.Series:
    """Convert cells to a Polars series of trimmed text."""
    is_text = set(map(type, cells)) == {str}
    texts = pl.Series(cells if is_text else list(map(as_text, cells)), dtype=pl.String)
    return texts.str.strip_chars()


def _clock() -> pl.Expr:
    """Return an expression for a timestamp's time of day, in microseconds after midnight."""
    hour, half = pl.col("hour").cast(pl.Int64), pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "pm"))
    second = pl.col("second").str.replace(",", ".").cast(pl.Float64).fill_null(0)
    minutes = hour * 60 + pl.col("minute").cast(pl.Int64)
    return minutes * 60 * SECOND + (second * SECOND).round().cast(pl.Int64)


def _offset() -> pl.Expr:
    zone = pl.col("zone").str.replace(":", "")
    hours, minutes = (
        zone.str.slice(start, 2).cast(pl.Int64, strict=False).fill_null(0) for start in (1, 3)
    )
    sign = pl.when(zone.str.starts_with("-")).then(-1).otherwise(1)
    return sign * (hours * 60 + minutes) * 60 * SECOND

"""Parse timestamps to microseconds since 1970 in UTC: each date once, and the clocks by Polars."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache

import polars as pl

from liqload.service.ingest.cells.time_parsing import YEARS, TimeReader
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language.times import Calendar

SECOND = 1_000_000
HOUR = 3600 * SECOND
DAY = 24 * HOUR
_EPOCH, _TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
_STAMP = (
    r"^(?<day>[^:]*[^:, ])(?:T|,? +)(?<hour>[01]?[0-9]|2[0-3]):(?<minute>[0-5][0-9])"
    r"(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))? ?(?<half>[AaPp][Mm])?"
    r" ?(?<zone>Z|UTC|[-+][01][0-9](?::?[0-5][0-9])?)?$"
)


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _TICK


def day_of(at: int, calendar: Calendar) -> date:
    return calendar.day_of(_EPOCH + at * _TICK)


def read_timestamps(cells: Sequence[Cell], reader: TimeReader) -> pl.Series:
    """Return null for any cell that is unreadable."""
    if set(map(type, cells)) == {datetime} and not any(cell.tzinfo for cell in cells):
        wall = pl.Series(cells, dtype=pl.Datetime("us"))
        wall = wall.set(~wall.dt.year().is_between(YEARS[0], YEARS[-1]), None)
        return _in_utc(wall.cast(pl.Int64), reader)
    texts = as_texts(cells)
    moments = _common(distinct := texts.unique(), reader)
    if len(rest := moments.is_null().arg_true()):
        others = [_any_spelling(text, reader) for text in distinct.gather(rest)]
        moments = moments.scatter(rest, pl.Series(others, dtype=pl.Int64))
    return texts.replace_strict(distinct, moments, return_dtype=pl.Int64)


def as_texts(cells: Sequence[Cell]) -> pl.Series:
    is_text = set(map(type, cells)) == {str}
    texts = pl.Series(cells if is_text else list(map(as_text, cells)), dtype=pl.String)
    return texts.str.strip_chars()


def _common(texts: pl.Series, reader: TimeReader) -> pl.Series:
    """Parse a date with a time of day, or a Unix time. Any other format gives null."""
    parts = texts.str.extract_groups(_STAMP).struct.unnest().with_columns(text=texts)
    days = parts["day"].drop_nulls().unique()
    midnights = pl.Series([_midnight(day, reader) for day in days], dtype=pl.Int64)
    midnight = pl.col("day").replace_strict(days, midnights, default=None, return_dtype=pl.Int64)
    wall, text = parts.select(midnight + _clock()).to_series(), pl.col("text")
    return parts.select(
        pl.when(text.str.contains(r"^1[0-9]{9}$"))
        .then(text.cast(pl.Int64, strict=False) * SECOND)
        .when(text.str.contains(r"^1[0-9]{12}$"))
        .then(text.cast(pl.Int64, strict=False) * 1000)
        .when(pl.col("zone").is_null())
        .then(_in_utc(wall, reader))
        .otherwise(pl.lit(wall) - _offset())
    ).to_series()


def _in_utc(wall: pl.Series, reader: TimeReader) -> pl.Series:
    """Use `zoneinfo`, as Polars may have older zones. At a clock change, the old clock counts."""
    quarters = wall - wall % (HOUR // 4)  # clocks change on a quarter of an hour
    distinct = quarters.drop_nulls().unique()
    offsets = [reader.zone.utcoffset(each) for each in distinct.cast(pl.Datetime("us"))]
    ticks = pl.Series(offsets, dtype=pl.Duration("us")).cast(pl.Int64)
    return wall - quarters.replace_strict(distinct, ticks, default=None, return_dtype=pl.Int64)


@lru_cache(maxsize=1 << 14)
def _midnight(text: str, reader: TimeReader) -> int | None:
    day = reader.date_in(text)
    return microseconds(datetime.combine(day, time(), UTC)) if type(day) is date else None


def _any_spelling(text: str, reader: TimeReader) -> int | None:
    if isinstance(moment := reader.date_in(text), datetime):
        return microseconds(moment)
    return microseconds(datetime.combine(moment, time(), reader.zone)) if moment else None


def _clock() -> pl.Expr:
    """Return an expression for a timestamp's time of day, in microseconds after midnight."""
    hour, half = pl.col("hour").cast(pl.Int64), pl.col("half").str.to_lowercase()
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "pm"))
    second = pl.col("second").str.replace(",", ".").cast(pl.Float64).fill_null(0)
    minutes = hour * 60 + pl.col("minute").cast(pl.Int64)
    return minutes * 60 * SECOND + (second * SECOND).round().cast(pl.Int64)


def _offset() -> pl.Expr:
    zone = pl.col("zone").str.replace(":", "")
    hhmm = zone.str.pad_end(5, "0").cast(pl.Int64, strict=False).fill_null(0)
    return hhmm.sign() * (hhmm.abs() // 100 * 60 + hhmm.abs() % 100) * 60 * SECOND

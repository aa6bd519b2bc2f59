"""Parse dates and times in any common spelling. A plain date stays a date; the rest become UTC."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import ClassVar

from dateutil import parser

from liqload.service.ingest.cells.numbers import BLANKS
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import DateOrder
from liqload.service.language.times import from_unix, now

YEARS = range(1900, 2200)
_TRIPLE = re.compile(r"(?:[A-Za-z]{2,9},? )?(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})(?!\d)\.?(.*)")
_YEAR_MONTH = re.compile(r"(\d{4})[-/.](\d\d?)|(\d\d?)[-/.](\d{4})")
_NAMED_MONTH = re.compile(r"([^\W\d]{3,10}\.?)(?:[-/'’]| '|,? (?=\d{4})|(?=\d))(\d{4}|\d\d)")
_BARE_CLOCK = re.compile(r"(\d{1,4})(?: ?h(?:rs?)?)?")
_EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119; no well has produced for so many days
_EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
_NO_YEAR = datetime.fromisoformat("1804-01-01")
_MIDNIGHT = time()


class DayNumber(float):
    """A time given as a count of days on production, in which the first is day 1."""


class Month(date):
    """A date that names only a month, held as the first of that month."""


class _Months(parser.parserinfo):  # type: ignore[misc]
    MONTHS: ClassVar = [
        tuple(names.split())
        for names in (
            "янв январь января Jan January Januar janv janvier ene enero janeiro",
            "фев февраль февраля Feb February Februar févr février febrero fev fevereiro",
            "мар март марта Mar March Mär März Mrz mars marts mrt maart marzo março",
            "апр апрель апреля Apr April avr avril abr abril",
            "май мая May Mai maj mei mayo maio",
            "июн июнь июня Jun June Juni juin junio junho",
            "июл июль июля Jul July Juli juil juillet julio julho",
            "авг август августа Aug August août ago agosto",
            "сен сентябрь сентября Sep Sept September septembre septiembre set setembro",
            "окт октябрь октября Oct October Okt Oktober octobre octubre out outubro",
            "ноя ноябрь ноября Nov November novembre noviembre novembro",
            "дек декабрь декабря Dec December Dez Dezember des desember déc décembre dic "
            "diciembre dezembro",
        )
    ]

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified or year > 99 else _full_year(str(year))


@dataclass
class TimeSurvey:
    """A sample of a column's dates, from which the order of day and month is worked out."""

    triples: set[tuple[str, str, str, str]] = field(default_factory=set)
    has_values: bool = False

    def add(self, cells: Iterable[Cell]) -> None:
        """Collect the dates written like 03/04/2026, to work out later if day or month is first."""
        for cell in set(cells):
            text = as_text(cell)
            self.has_values |= bool(text)
            if (match := _TRIPLE.match(text)) and len(match[1]) <= 2:
                self.triples.add((match[1], match[2], match[3], match[4]))

    def order(self) -> DateOrder:
        """Infer from a column's dates whether the day or the month comes first.

        Raises `InputError` if the dates leave the order ambiguous.
        """
        triples = sorted(self.triples)
        numbers = [(int(a), int(b), int(c)) for a, _, b, c in triples]
        day_first = any(12 < a <= 31 and b <= 12 for a, b, _ in numbers)
        month_first = any(12 < b <= 31 and a <= 12 for a, b, _ in numbers)
        # In 26/03/13, 26/03/14, 26/03/15 it is the last part that counts the days.
        short = [(a, c) for a, _, _, c in triples if len(c) <= 2]
        year_first = len({c for _, c in short}) > len({a for a, _ in short}) and not month_first
        if not year_first and day_first != month_first:
            return "dmy" if day_first else "mdy"
        doubtful = [t for t in triples if year_first or day_first or int(t[0]) != int(t[2])]
        if not doubtful or (not (year_first or day_first) and {t[1] for t in triples} == {"."}):
            return "dmy"  # nobody writes month first with dots
        first, mark, second, last = doubtful[0]
        raise InputError(
            f"day and month cannot be told apart in dates like {mark.join([first, second, last])}; "
            "settle it with --date-order dmy, mdy or ymd",
            "date_order",
        )


@dataclass(frozen=True)
class TimeReader:
    """A parser of cells into dates, instants or day numbers.

    A cell that gives a time of day is an instant, even at midnight.
    """

    order: DateOrder
    zone: tzinfo
    counts_days: bool = False

    def read(self, cell: Cell) -> date | DayNumber | None:
        """Parse a cell as a date, an instant or a day number, or return None if it is blank.

        A time that names no zone is put in the reader's. Anything unreadable raises ValueError.
        """
        try:
            moment = cell if isinstance(cell, date) else self._parse(as_text(cell))
        except OverflowError:
            raise ValueError(cell) from None
        if isinstance(moment, date) and moment.year not in YEARS:
            raise ValueError(cell)
        if not isinstance(moment, datetime) or moment.utcoffset() is not None:
            return moment
        return moment.replace(tzinfo=self.zone)

    def _parse(self, text: str) -> date | DayNumber | None:
        if text.lower() in BLANKS:
            return None
        if len(text) > 60:
            raise ValueError(text)
        if self.counts_days and re.fullmatch(r"\d{1,4}([.,]\d+)?|1\d{4}", text):
            return DayNumber(text.replace(",", "."))
        text = re.sub(r"(?<= )(\d\d)\.(\d\d)\.(\d\d)(?=\.\d+ [AP]M| [AP]M)", r"\1:\2:\3", text)
        text = (
            re.sub(r"(?<=\d)[年月](?=\d)", "-", text).replace("日", " ").strip().removesuffix("月")
        )
        if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", text):
            return Month(int(text[:4]), int(text[4:]), 1)
        if month := _YEAR_MONTH.fullmatch(text):
            return Month(int(month[1] or month[4]), int(month[2] or month[3]), 1)
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            return _from_number(text)
        if triple := _TRIPLE.fullmatch(text):
            day = self._day(triple[1], triple[3], triple[4])
            return _spelled_out(f"{day} {triple[5].lstrip('T ,')}") if triple[5] else day
        if not re.search(r"[^\W\d]{3}|\d{8}T", text):
            raise ValueError(text)
        if (named := _NAMED_MONTH.fullmatch(text)) and (number := month_number(named[1])):
            return Month(_full_year(named[2]), number, 1)
        moment = _spelled_out(text)
        return moment if re.search(r"\d:\d|\dT\d|\d ?[AaPp][Mm]", text) else moment.date()

    def _day(self, first: str, second: str, last: str) -> date:
        if len(first) > 2 or self.order == "ymd":
            year, month, day = first, second, last
        elif self.order == "dmy":
            year, month, day = last, second, first
        else:
            year, month, day = last, first, second
        return date(_full_year(year), int(month), int(day))


def _full_year(digits: str) -> int:
    """Expand a two-digit year to the latest such year that is at most ten years ahead."""
    if len(digits) > 2:
        return int(digits)
    latest = now().year + 10
    return latest - (latest - int(digits)) % 100


def _from_number(text: str) -> date:
    """Parse a bare number as YYYYMMDD, as an Excel date or as Unix time."""
    number = float(text.replace(",", "."))
    if len(text) == 8 and text.isdigit():
        return date.fromisoformat(text)
    if _EXCEL_DAYS[0] <= number <= _EXCEL_DAYS[1]:
        moment = _EXCEL_EPOCH + timedelta(seconds=round(number * 86_400))
        return moment.date() if number.is_integer() else moment
    if text.isdigit() and len(text) in (10, 13) and text[0] == "1":  # Unix time, in s or ms
        return from_unix(number / 10 ** (len(text) - 10))
    raise ValueError(text)


def _spelled_out(text: str) -> datetime:
    if " 24:00" in text:
        return _spelled_out(text.replace(" 24:00", " 00:00")) + timedelta(days=1)
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        # In "UTC+1" dateutil follows POSIX, where the sign is the other way round.
        text = re.sub(r"(UTC|GMT)(?=[-+]\d)", "", text)
        return parser.parse(text, _Months(), default=_NO_YEAR, tzinfos=_only_offsets)


def _only_offsets(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"{name} names more than one zone")
    return offset


def month_number(text: str) -> int | None:
    """Return the number of a month that is given by name or number, or None if it is neither."""
    if text.isdecimal():
        return int(text) if 1 <= int(text) <= 12 else None
    return _Months().month(text.rstrip("."))


def join_parts(year: Cell, month: Cell, day: Cell = 1) -> str:
    """Join Year, Month and Day cells into the text of one date.

    Parts that make no date give text that will not parse as one.
    """
    parts = as_text(year), str(month_number(as_text(month)) or as_text(month)), as_text(day)
    return "-".join(parts) if len(parts[0]) == 4 else " of ".join(filter(None, parts))


def as_clock(text: str, counts_hours: bool = False) -> str | None:
    """Return a time of day as HH:MM or the like, or None if the text is not one.

    A bare 400 is 04:00. A bare 4 is 00:04, unless its column `counts_hours`. A fraction such as
    0.25 is a part of a day, as Excel holds it.
    """
    if re.match(r"\d\d?(:\d\d| ?[AaPp][Mm])", text):
        return text
    if re.fullmatch(r"0[.,]\d+", text):  # a fraction of a day, as Excel holds it
        return str(timedelta(seconds=round(float(text.replace(",", ".")) * 86_400)))
    if not (digits := _BARE_CLOCK.fullmatch(text)):
        return None
    hours, minutes = (int(digits[1]), 0) if counts_hours else divmod(int(digits[1]), 100)
    return f"{hours:02}:{minutes:02}" if minutes < 60 and (hours, minutes) <= (24, 0) else None


def counts_hours(clocks: Iterable[str]) -> bool:
    """Return whether the bare numbers in a time-of-day column are whole hours (0 to 24), and not
    hours and minutes such as 400 for 04:00.
    """
    numbers = (found[1] for found in map(_BARE_CLOCK.fullmatch, clocks) if found)
    return all(len(digits) <= 2 and int(digits) <= 24 for digits in numbers)


def join_clock(day: Cell, clock: Cell, counts_hours: bool = False) -> Cell:
    """Join a Date cell and a Time cell into one. A bad time gives text that will not parse."""
    text = as_text(clock)
    if re.search(r"\d[ T]\d\d?:\d\d", text):
        return clock
    if text.lower() in BLANKS or not as_text(day):
        return day
    day = f"{day:%Y-%m-%d}" if isinstance(day, date) else as_text(day)
    return f"{day} {as_clock(text, counts_hours) or f'({text}?)'}"


def on_day(number: DayNumber, first_production: date, zone: tzinfo) -> date:
    """Convert a day number to a date or an instant, counting first production as day 1."""
    if number.is_integer():
        return first_production + timedelta(days=number - 1)
    start = datetime.combine(first_production, _MIDNIGHT, zone)
    return start + timedelta(seconds=round((number - 1) * 86_400))


def is_ambiguous(moment: date | None) -> bool:
    """Return whether a local time happens twice, or never, because the clocks change."""
    return isinstance(moment, datetime) and moment.utcoffset() != moment.replace(fold=1).utcoffset()


def as_stored(moment: date | None) -> date | None:
    """Convert a time to its stored form: an instant in UTC, or else a plain date."""
    if isinstance(moment, datetime):
        return moment.astimezone(UTC)
    return date(moment.year, moment.month, 1) if isinstance(moment, Month) else moment

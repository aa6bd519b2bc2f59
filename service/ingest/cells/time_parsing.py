"""Parse dates and times in any common spelling. A plain date stays a date; the rest become UTC."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import ClassVar

from dateutil import parser

from liqload.service.ingest.cells.numbers import BLANKS, split_number
from liqload.service.ingest.opening.table import Cell, as_text
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import DateOrder
from liqload.service.language.spellings import load_spellings
from liqload.service.language.times import from_unix, now

YEARS = range(1900, 2200)
_TRIPLE = re.compile(r"(?:[A-Za-z]{2,9},? )?(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{1,4})(?!\d)\.?(.*)")
_YEAR_MONTH = re.compile(r"(\d{4})[-/.M](\d\d?)|(\d\d?)[-/.](\d{4})")
_NAMED_MONTH = re.compile(r"([^\W\d]{3,10}\.?)(?:[-/'’]| '|,? (?=\d{4})|(?=\d))(\d{4}|\d\d)")
_PART = r"(?:(?P<kind>q|qtr|quarter|t|h)\.? ?(?P<n>[1-4])|(?P<m>[1-4]) ?(?P<after>q|t|h))"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_PARTS_OF_YEARS = [
    re.compile(p, re.I) for p in (f"{_YEAR}[-/ _]?{_PART}", f"{_PART}[-/ _']*{_YEAR}")
]
DAY_OR_MONTH = "day and month cannot be told apart"
_BARE_CLOCK = re.compile(r"(\d{1,4})(?: ?h(?:rs?)?)?")
_EXCEL_DAYS = (20_000, 80_000)  # 1954 to 2119; no well has produced for so many days
_EXCEL_EPOCH = datetime.fromisoformat("1899-12-30")
_NO_YEAR = datetime.fromisoformat("1804-01-01")
_MIDNIGHT = time()


class DayNumber(float):
    """A time given as a count of days on production, in which the first is day 1."""


class Month(date):
    """A date that names only a month, held as its first day."""

    months = 1


class Quarter(Month):
    months = 3


class HalfYear(Month):
    months = 6


class Year(Month):
    months = 12


class _Months(parser.parserinfo):  # type: ignore[misc]
    MONTHS: ClassVar = list(map(tuple, load_spellings().months.values()))

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified or year > 99 else _full_year(str(year))


@dataclass
class TimeSurvey:
    """A count of a table's dates that are written like 03/04/2026, by their parts."""

    triples: Counter[tuple[str, ...]] = field(default_factory=Counter)

    def add(self, cells: Iterable[Cell]) -> None:
        for cell, count in Counter(cells).items():
            if (match := _TRIPLE.match(as_text(cell))) and len(match[1]) <= 2:
                self.triples[match.group(1, 2, 3, 4)] += count

    def order(self) -> DateOrder | None:
        triples = self.triples
        days = sum(n for (a, _, b, _), n in triples.items() if 12 < int(a) <= 31 and int(b) <= 12)
        months = sum(n for (a, _, b, _), n in triples.items() if 12 < int(b) <= 31 and int(a) <= 12)
        # A stray date in the other order is rejected alone.
        day_first, month_first = days > months / 10, months > days / 10
        # In 26/03/13, 26/03/14, 26/03/15 it is the last part that counts the days.
        short = [(a, c) for a, _, _, c in triples if len(c) <= 2]
        if len({c for _, c in short}) > len({a for a, _ in short}) and not month_first:
            return None
        if day_first != month_first:
            return "dmy" if day_first else "mdy"
        is_either = all(int(a) == int(b) for a, _, b, _ in triples)
        # Nobody writes month first with dots.
        return "dmy" if is_either or (not day_first and {t[1] for t in triples} == {"."}) else None

    @property
    def doubt(self) -> str:
        first, mark, second, last = max(sorted(self.triples), key=lambda t: int(t[0]) != int(t[2]))
        return f"{DAY_OR_MONTH} in dates like {mark.join([first, second, last])}"


@dataclass(frozen=True)
class TimeReader:
    """Parses cells as dates, instants or day numbers. Any time of day makes an instant.

    `zone` is for times that name none. With no `order`, 03/04/2026 raises `InputError`.
    """

    order: DateOrder | None
    zone: tzinfo
    counts_days: bool = False
    counts_quarters: bool = False  # so that 2025-2 is not February

    def read(self, cell: Cell) -> date | DayNumber | None:
        """Return None for a blank, and raise ValueError for a cell that is unreadable."""
        try:
            moment = cell if isinstance(cell, date) else self._parse(as_text(cell))
        except OverflowError:
            raise ValueError(cell) from None
        if isinstance(moment, date) and moment.year not in YEARS:
            raise ValueError(cell)
        if not isinstance(moment, datetime) or moment.utcoffset() is not None:
            return moment
        return moment.replace(tzinfo=self.zone)

    def date_in(self, text: str) -> date | None:
        with suppress(ValueError):
            return found if isinstance(found := self.read(text), date) else None
        return None

    def _parse(self, text: str) -> date | DayNumber | None:
        if text.lower() in BLANKS:
            return None
        if len(text) > 60:
            raise ValueError(text)
        if self.counts_days and re.fullmatch(r"\d{1,4}([.,]\d+)?|1\d{4}", text):
            return DayNumber(text.replace(",", "."))
        text = re.sub(r"(?<= )(\d\d)\.(\d\d)\.(\d\d)(?=\.\d+ [AP]M| [AP]M)", r"\1:\2:\3", text)
        text = re.sub(r"(?<=\d)[年月](?=\d)", "-", text).replace("日", " ").strip().rstrip("月")
        if self.counts_quarters:
            text = re.sub(r"^(\d{4})[-/. ]?([1-4])$", r"\1 Q\2", text)
        if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", text):
            return Month(int(text[:4]), int(text[4:]), 1)
        if month := _YEAR_MONTH.fullmatch(text):
            return Month(int(month[1] or month[4]), int(month[2] or month[3]), 1)
        for part in filter(None, (each.fullmatch(text) for each in _PARTS_OF_YEARS)):
            kind = HalfYear if (part["kind"] or part["after"]).lower() == "h" else Quarter
            before = (int(part["n"] or part["m"]) - 1) * kind.months
            return kind(_full_year(part["year"]), before + 1, 1)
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
        elif not self.order:
            raise InputError(f"{DAY_OR_MONTH}; settle it with --date-order dmy, mdy or ymd")
        elif self.order == "dmy":
            year, month, day = last, second, first
        else:
            year, month, day = last, first, second
        return date(_full_year(year), int(month), int(day))


def possible_dates(text: str) -> list[date]:
    return [day for order in ("mdy", "dmy") if (day := TimeReader(order, UTC).date_in(text))]


def _full_year(digits: str) -> int:
    """Expand a two-digit year to the latest such year that is at most ten years ahead."""
    if len(digits) > 2:
        return int(digits)
    latest = now().year + 10
    return latest - (latest - int(digits)) % 100


def _from_number(text: str) -> date:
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


def whole(text: str) -> str:
    """Return a whole number that was saved like 2025.0 or 2,025 as its digits."""
    written = split_number(text) if not text.isdecimal() else None
    with suppress(ValueError):
        if written and not written.unit:
            return as_text(written.value("," if "." in text else "."))
    return text


def month_number(text: str) -> int | None:
    if (text := whole(text)).isdecimal():
        return int(text) if 1 <= int(text) <= 12 else None
    return _Months().month(text.rstrip("."))


def quarter_number(text: str) -> int | None:
    pattern = r"(?i)(?:q|qtr|quarter|t)?\.? ?0?([1-4]) ?(q|st|nd|rd|th)?( q\w+)?"
    found = re.fullmatch(pattern, whole(text))
    return int(found[1]) if found else None


def join_parts(
    year: str, quarter: str | None = None, month: str | None = None, day: str | None = None
) -> Cell:
    """Join the cells of a date's parts into one. Parts that make no date will not parse as one."""
    if not re.fullmatch(r"\d{4}", year := whole(year)):
        return " of ".join(filter(None, (year, quarter, month, day)))
    if month is not None:
        return f"{year}-{month_number(month) or month}" + ("" if day is None else f"-{whole(day)}")
    if quarter is not None:
        return f"{year} {f'Q{number}' if (number := quarter_number(quarter)) else quarter}"
    return Year(int(year), 1, 1) if int(year) in YEARS else year


def as_clock(text: str, counts_hours: bool = False) -> str | None:
    """Return a time of day as HH:MM or the like, or None if the text is not one."""
    if re.match(r"\d\d?(:\d\d| ?[AaPp][Mm])", text):
        return text
    if re.fullmatch(r"0[.,]\d+", text):  # a fraction of a day, as Excel holds it
        return str(timedelta(seconds=round(float(text.replace(",", ".")) * 86_400)))
    if not (digits := _BARE_CLOCK.fullmatch(text)):
        return None
    hours, minutes = (int(digits[1]), 0) if counts_hours else divmod(int(digits[1]), 100)
    return f"{hours:02}:{minutes:02}" if minutes < 60 and (hours, minutes) <= (24, 0) else None


def counts_hours(clocks: Iterable[str]) -> bool:
    """Return whether bare times of day are whole hours, and not like 400 for 04:00."""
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
    if number.is_integer():
        return first_production + timedelta(days=number - 1)
    start = datetime.combine(first_production, _MIDNIGHT, zone)
    return start + timedelta(seconds=round((number - 1) * 86_400))


def is_ambiguous(moment: date | None) -> bool:
    """Return whether a local time happens twice, or never, because the clocks change."""
    return isinstance(moment, datetime) and moment.utcoffset() != moment.replace(fold=1).utcoffset()


def as_stored(moment: date | None) -> date | None:
    if isinstance(moment, datetime):
        return moment.astimezone(UTC)
    return date(moment.year, moment.month, 1) if isinstance(moment, Month) else moment

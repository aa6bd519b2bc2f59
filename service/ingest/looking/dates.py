"""Work out which columns hold a table's dates, where no header plainly says so."""

import re
from datetime import UTC
from itertools import pairwise

from liqload.service.ingest.cells.header_words import ideas_in, match, words_of
from liqload.service.ingest.cells.headers import Meaning, is_clock_header, is_unit, unit_in
from liqload.service.ingest.cells.time_parsing import (
    Month,
    TimeReader,
    as_clock,
    counts_hours,
    month_number,
    possible_dates,
    quarter_number,
)
from liqload.service.ingest.layout import Column
from liqload.service.ingest.looking.draft import Draft
from liqload.service.ingest.opening.table import as_text
from liqload.service.ingest.reading.periods import is_mid_month
from liqload.service.language.errors import Need
from liqload.service.language.questions import settle_column
from liqload.service.language.spellings import Spellings, key_of
from liqload.service.language.vocabulary import DATE_PARTS

_OTHER_EVENTS = re.compile(
    r"spud|complet|install|creat|updat|modif|export|print|load|permit|last|entered"
    r"|filed|filing|submi|receiv|amend|revis"
)
_HOUR_OF_DAY = re.compile(r"(clock|hour|hr|hh|hhmm|timeofday|(read|reading|gauge)time)(ending)?")
_OF_TIME = re.compile(r"date|dt|time|day|month|period|ym|fecha|дат|日|月")
_PART_OF_YEAR = re.compile(r"\b(half|semester|period|mo|mn?th|month)$|^(q|mm)$|\bq[1-4]\b")
_YEAR, _PART = re.compile(r"(19|20|21)\d\d"), re.compile("Q[1-4]|H[12]")


def settle_dates(draft: Draft, spellings: Spellings, by_values: bool = False) -> Draft:
    """Find the date, the clock and what Days counts. `by_values` allows dates under any header."""
    named = {name: found[0] for name in DATE_PARTS if (found := draft.candidates.get(name))}
    for name in named:
        draft = draft.reading(name)
    draft, parts = _without_hours_on(draft, spellings), _parts(draft, named)
    ends = _ends(draft, spellings) if "period_end" in draft.contents.terms else []
    months = [each for each in (named.get("month"),) if each and holds_dates(draft, each)]
    if (own := ends[:1] or parts[1:] or months) and _is_reported_later(draft, own[0]):
        draft = draft.reading("time", *draft.candidates["time"][1:])
    times = draft.candidates.get("time", [])
    clocks = [each for each in times if holds_clocks(draft, each)]
    has_days = len(times) > len(clocks) and not _labels_periods(draft, times[0])
    if not has_days and ends:
        draft = draft.reading("time", ends[0]).reading("period_end", ends[1])
    elif not has_days:
        draft = _dated_otherwise(draft, named, parts, by_values)
        draft = draft.reading("time", *draft.candidates.get("time", [])[:1], *clocks)
    if (days := named.get("days")) and "hours_on" in draft.contents.terms:
        is_taken = any(each.position == days.position for each in draft.candidates.get("time", ()))
        if not is_taken and "hours_on" not in draft.candidates:
            unit = days.meaning.unit or ("h" if _says_days_are_hours(draft) else "d")
            draft = draft.reading("hours_on", days.holding("hours_on", unit))
    if [each.meaning.name for each in draft.date_parts] != ["year"]:  # or months on are an age
        on = draft.candidates.get("hours_on", [])
        kept = [each for each in on if each.meaning.rank < 0 or each.meaning.unit != "month"]
        draft = draft.reading("hours_on", *kept)
    times = (draft := _with_clock(draft)).candidates.get("time", [])
    # A second time column in hours is left unread, so that the user is asked what it holds.
    kept = [each for each in times[1:] if not is_unit("hours_on", each.meaning.unit or "")]
    return draft.reading("time", *times[:1], *kept)


def is_monthly(draft: Draft) -> bool:
    if draft.date_parts:
        return all(each.meaning.name != "day" for each in draft.date_parts)
    texts = set(map(as_text, draft.cells_of("time"))) - {""}
    for reader in (TimeReader("dmy", UTC), TimeReader("mdy", UTC)):
        dates = [each for text in texts if (each := reader.date_in(text))]
        is_one_day = len(dates) == 1 and is_mid_month(dates[0].toordinal())
        if dates and not is_one_day and len({(d.year, d.month) for d in dates}) == len(dates):
            return True
    return False


def _parts(draft: Draft, named: dict[str, Column]) -> list[Column]:
    year, quarter, month, day, _ = map(named.get, DATE_PARTS)
    if year and month and _mostly([bool(month_number(t)) for t in draft.texts(month)]):
        return [year, month, day] if day else [year, month]
    if year and quarter and _mostly([bool(quarter_number(t)) for t in draft.texts(quarter)]):
        return [year, quarter]
    others = (*draft.candidates.get("time", ()), *draft.unread)
    found = (c for c in others if _mostly([bool(_PART.fullmatch(t)) for t in draft.texts(c)[:50]]))
    return [year, part.holding("quarter")] if year and (part := next(found, None)) else []


def _labels_periods(draft: Draft, time: Column) -> bool:
    texts = draft.texts(time)[:50]
    if all(_YEAR.fullmatch(text) or _PART.fullmatch(text) for text in texts):
        return bool(texts) and not time.meaning.unit
    dates = map(TimeReader("ymd", UTC).date_in, texts)
    return time.meaning.rank >= 0 and all(isinstance(each, Month) for each in dates)


def _is_reported_later(draft: Draft, period: Column) -> bool:
    """Return whether the time column is a Report date, well outside its row's own month."""
    time = next(iter(draft.candidates.get("time", ())), None)
    if not time or time.meaning.rank < 0 or "report" not in words_of(time.header):
        return False
    are_later = []
    for reported, own in zip(draft.texts(time)[:50], draft.texts(period), strict=False):
        months = {month_number(own), *(each.month for each in possible_dates(own))}
        are_later += [d.day > 3 and d.month not in months for d in possible_dates(reported)]
    return _mostly(are_later) and draft.share_told_apart(period) > 0.5


def _ends(draft: Draft, spellings: Spellings) -> list[Column]:
    dated = [each for each in draft.unread if holds_dates(draft, each)]
    start = [each for each in dated if "start" in ideas_in(each.header, spellings)]
    end = [each for each in dated if "end" in ideas_in(each.header, spellings)]
    end = draft.candidates.get("period_end", end)
    is_pair = len(start) == len(end) == 1 and start != end
    return start + end if is_pair and draft.share_told_apart(*start) > 0.5 else []


def _dated_otherwise(
    draft: Draft, named: dict[str, Column], parts: list[Column], by_values: bool
) -> Draft:
    year, quarter, month, day, days = map(named.get, DATE_PARTS)
    labels = [each for each in draft.candidates.get("time", ()) if not holds_clocks(draft, each)]
    if labels and holds_dates(draft, labels[0]):
        return draft.reading("time", labels[0])
    draft, year = draft.reading("time"), labels[0].holding("year") if labels else year
    if not parts:
        found = [each for each in (day, month, quarter) if each and holds_dates(draft, each)]
        found, needs = (found, []) if found or not by_values else _by_values(draft)
        if found or needs:
            return draft.reading("time", *found[:1]).asking(*needs)
        others = (*draft.unread, *draft.candidates.get("gas_rate", ()))
        is_divided = any(_PART_OF_YEAR.search(" ".join(words_of(c.header))) for c in others)
        if is_divided or not (year and draft.share_told_apart(year) > 0.75):
            counts = [c.holding("time", "days") for c in (day, days) if c and _is_a_count(draft, c)]
            return draft.reading("time", *[*counts, *filter(None, (day, month))][:1])
        parts = [year]
    return draft.reading("time", parts[0]).changed(parts=(*draft.parts, *parts))


def _without_hours_on(draft: Draft, spellings: Spellings) -> Draft:
    """Take "Flowing time" and the like for the hours on, unless it holds the dates or days."""
    times = draft.candidates.get("time", [])
    for column in times if "hours_on" in draft.contents.terms else ():
        named = match(words_of(column.header), spellings) if column.meaning.rank >= 0 else None
        if not named or named.name != "hours_on" or holds_dates(draft, column):
            continue
        if times[1:] or not _is_a_count(draft, column):
            draft = draft.reading("time", *(each for each in times if each is not column))
            if draft.candidates.keys().isdisjoint(("hours_on", "hours_down")):
                unit = named.unit or unit_in(draft.with_unit(column), "hours_on", spellings)
                draft = draft.reading("hours_on", column._replace(meaning=Meaning("", unit, 0)))
    return draft


def _with_clock(draft: Draft) -> Draft:
    times = draft.candidates.get("time", [])
    if not (dates := [each for each in times if not holds_clocks(draft, each)]):
        return draft
    dated = draft.reading("time", *dates)
    dates_repeat = draft.share_told_apart(*(draft.date_parts or dates[:1])) < 1
    hours = [each for each in dated.unread if _HOUR_OF_DAY.fullmatch(key_of(each.header))]
    for column in (*times, *(hours if dates_repeat else ())):
        texts = draft.texts(column)
        is_stamps = is_clock_header(column.header) and column is not dates[0]
        is_clock = is_stamps and any(re.search(r"\d[ T]\d\d?:\d\d", text) for text in texts)
        if column not in dates and _are_clocks(texts):
            # With one row a day, bare numbers such as 1, 2, 3 or 24 are something else.
            numbers = [int(text) for text in texts if text.isdecimal()]
            is_hhmm = max(numbers, default=100) >= 100 and not any(each % 5 for each in numbers)
            is_padded = any(re.fullmatch(r"0\d{3}", text) for text in texts)
            is_clock |= dates_repeat or is_hhmm or is_padded or column.meaning.rank < 0
        if is_clock:
            return dated.changed(parts=(*dated.parts, column.holding("time")))
    return dated


def _by_values(draft: Draft) -> tuple[list[Column], list[Need]]:
    """Return the only column of dates, if it tells each well's rows apart, or else questions."""
    found = [c for c in draft.unread if not _OTHER_EVENTS.search("".join(words_of(c.header)))]
    found = [each for each in found if holds_dates(draft, each)]
    if len(found) == 1:
        is_one_well = "well" not in draft.candidates and len(set(draft.texts(found[0]))) > 1
        is_named_so = re.search("month|period", found[0].header.lower())
        if is_one_well or draft.share_told_apart(*found) > (0.5 if is_named_so else 0.9):
            return found, []
    problem = "holds dates, and no other gives the time"
    problem += " (name a period's last day as period_end)" * bool(found[1:])
    return [], [settle_column(each.header, "time", problem) for each in found]


def holds_dates(draft: Draft, column: Column) -> bool:
    of_time = _OF_TIME.search("".join(words_of(column.header)))

    def is_date(text: str) -> bool:
        if re.fullmatch(r"[-+]?[\d.,]+", text) and text.count(".") != 2 and not of_time:
            return False
        return bool(possible_dates(text))

    return _mostly(list(map(is_date, draft.texts(column)[:50])))


def holds_clocks(draft: Draft, column: Column) -> bool:
    is_named_so = is_clock_header(column.header) or column.meaning.rank < 0
    is_day_number = (column.meaning.unit or "").lower() in ("d", "day", "days")
    texts = draft.texts(column)
    is_years = all(map(_YEAR.fullmatch, texts)) and not is_clock_header(column.header)
    return is_named_so and not (is_day_number or is_years) and _are_clocks(texts)


def _are_clocks(texts: list[str]) -> bool:
    in_hours = counts_hours(texts)
    return _mostly([as_clock(text, in_hours) is not None for text in texts])


def _is_a_count(draft: Draft, column: Column) -> bool:
    """Return whether a column numbers the days, and does not give the days on in each period.

    Day numbers do not repeat within a well and run one way. Days on go up and down, and never pass
    31. Numbers under a header that says Day are always day numbers.
    """
    pairs = zip(draft.cells_of("well"), draft.numbers(column), strict=True)
    numbers = [(well, number) for well, number in pairs if number >= 0]
    steps = [new - old for (well, old), (same, new) in pairwise(numbers) if well == same]
    if not numbers or max(number for _, number in numbers) > 31:
        return bool(numbers)
    return column.meaning.name == "day" or all(s > 0 for s in steps) or all(s < 0 for s in steps)


def _says_days_are_hours(draft: Draft) -> bool:
    """Return whether a simulator's keyword above the table says that Days holds hours."""
    above = zip(range(draft.first_header_row), draft.table.rows(), strict=False)
    return any("HRS_IN_DAYS" in as_text(cell).upper() for _, row in above for cell in row)


def _mostly(answers: list[bool]) -> bool:
    return bool(answers) and sum(answers) >= 0.75 * len(answers)

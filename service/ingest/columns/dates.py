"""Work out which columns hold a table's dates, where no header plainly says so."""

import re
from dataclasses import replace
from datetime import UTC, date
from itertools import pairwise

from liqload.service.ingest.cells.header_words import match, words_of
from liqload.service.ingest.cells.headers import Meaning, is_clock_header, is_unit, unit_in
from liqload.service.ingest.cells.time_parsing import (
    TimeReader,
    as_clock,
    counts_hours,
    month_number,
)
from liqload.service.ingest.finding.table_layout import Column, Layout
from liqload.service.ingest.opening.table import as_text
from liqload.service.language import questions
from liqload.service.language.commands import column_option
from liqload.service.language.errors import Need
from liqload.service.language.spellings import Spellings, key_of
from liqload.service.language.vocabulary import DATE_PARTS

_OTHER_EVENTS = re.compile(
    r"spud|complet|install|creat|updat|modif|export|print|load|permit|last|entered"
)
_HOUR_OF_DAY = re.compile(r"(clock|hour|hr|hh|hhmm|timeofday|(read|reading|gauge)time)(ending)?")
_OF_TIME = re.compile(r"date|dt|time|day|month|period|ym|fecha|дат|日|月")


def settle_dates(
    layout: Layout, spellings: Spellings, by_values: bool
) -> tuple[Layout, list[Need]]:
    """Decide which columns give the date and the time of day, and what a Days column counts.
    Returns the table's updated layout, with any questions for the user.

    With `by_values`, a column may be taken for the dates whatever its header says.
    """
    year, month, day, days = (layout.candidates.get(name, [None])[0] for name in DATE_PARTS)
    for name in DATE_PARTS:
        layout = layout.reading(name) if name in layout.candidates else layout
    layout = _without_hours_on(layout, spellings)
    clocks = layout.candidates.get("time", [])
    needs: list[Need] = []
    if not clocks or all(_holds_clocks(layout, each) for each in clocks):
        if (
            year
            and month
            and _mostly([bool(month_number(t)) for t in layout.texts(month.position)])
        ):
            parts = (year, month, day) if day else (year, month)
            layout = replace(layout.reading("time", year, *clocks), date_parts=parts)
        else:
            named = [each for each in (day, month) if each and holds_dates(layout, each)]
            found, needs = (named, []) if named or not by_values else _by_values(layout)
            counts = [each for each in (day, days) if each and _is_a_count(layout, each)]
            fallback = [] if needs else counts or [each for each in (day, month) if each]
            if chosen := (found or fallback)[:1]:
                unit = "days" if chosen[0] in counts and not found else None
                chosen[0] = chosen[0]._replace(meaning=chosen[0].meaning._replace(unit=unit))
                layout = layout.reading("time", *chosen, *clocks)
                days = None if days and chosen[0].position == days.position else days
    if days and "hours_on" in layout.contents.terms and "hours_on" not in layout.candidates:
        unit = days.meaning.unit or ("h" if _says_days_are_hours(layout) else "d")
        layout = layout.reading("hours_on", days._replace(meaning=days.meaning._replace(unit=unit)))
    return _without_spare_hours(_with_clock(layout)), needs


def _without_hours_on(layout: Layout, spellings: Spellings) -> Layout:
    """Reassign a column such as "Flowing time" from the timestamps to the hours on production,
    unless its values are dates or the table's only day numbers.
    """
    times = layout.candidates.get("time", [])
    for column in times if "hours_on" in layout.contents.terms else ():
        named = match(words_of(column.header), spellings) if column.meaning.rank >= 0 else None
        if not named or named.name != "hours_on" or holds_dates(layout, column):
            continue
        if times[1:] or not _is_a_count(layout, column):
            layout = layout.reading("time", *(each for each in times if each is not column))
            if layout.candidates.keys().isdisjoint(("hours_on", "hours_down")):
                unit = named.unit or unit_in(layout.with_unit(column), "hours_on", spellings)
                layout = layout.reading("hours_on", column._replace(meaning=Meaning("", unit, 0)))
    return layout


def _without_spare_hours(layout: Layout) -> Layout:
    """Stop treating an extra column in hours, such as "Time (h)", as a timestamp, so that the user
    can be asked what it holds.
    """
    times = layout.candidates.get("time", [])
    kept = [each for each in times[1:] if not is_unit("hours_on", each.meaning.unit or "")]
    return layout.reading("time", *times[:1], *kept)


def _with_clock(layout: Layout) -> Layout:
    """Find a separate time-of-day column beside the dates, and record it in the table's layout."""
    times = layout.candidates.get("time", [])
    dates = [each for each in times if not _holds_clocks(layout, each)]
    if not dates:
        return layout
    dated = layout.reading("time", *dates)
    parts = [layout.sample[each.position] for each in layout.date_parts or dates[:1]]
    keys = list(zip(layout.cells_of("well"), *parts, strict=True))
    dates_repeat = len(set(keys)) < len(keys)
    hours = [each for each in dated.unread if _HOUR_OF_DAY.fullmatch(key_of(each.header))]
    for column in (*times, *(hours if dates_repeat else ())):
        texts = layout.texts(column.position)
        is_stamps = is_clock_header(column.header) and column is not dates[0]
        if is_stamps and any(re.search(r"\d[ T]\d\d?:\d\d", text) for text in texts):
            return replace(dated, clock=column)
        if column in dates or not _are_clocks(texts):
            continue
        # With one row a day, bare numbers such as 1, 2, 3 or 24 are something else.
        numbers = [int(text) for text in texts if text.isdecimal()]
        is_hhmm = max(numbers, default=100) >= 100 and not any(each % 5 for each in numbers)
        is_padded = any(re.fullmatch(r"0\d{3}", text) for text in texts)
        if dates_repeat or is_hhmm or is_padded or column.meaning.rank < 0:
            return replace(dated, clock=column)
    return dated


def _by_values(layout: Layout) -> tuple[list[Column], list[Need]]:
    """Find the date column by its cell values when no header names it, or else return questions for
    the user about the columns that could be it.

    A column is taken if it is the only one of dates, and it tells each well's rows apart.
    """
    found = [
        each
        for each in layout.unread
        if holds_dates(layout, each) and not _OTHER_EVENTS.search("".join(words_of(each.header)))
    ]
    if len(found) == 1:
        dates = layout.sample[found[0].position]
        keys = list(zip(layout.cells_of("well"), dates, strict=True))
        is_one_well = "well" not in layout.candidates
        if len(set(keys)) > 0.9 * len(keys) or (is_one_well and len(set(dates)) > 1):
            return found, []
    return [], [
        Need(
            f"column '{each.header}' holds dates, and no other gives the time; read it with "
            f"{column_option(each.header, 'time')}, or pass over it with "
            f"{column_option(each.header, 'ignore')}",
            "time",
            question=questions.of_column(each.header, "time"),
        )
        for each in found
    ]


def holds_dates(layout: Layout, column: Column) -> bool:
    """Return whether most of a column's first values are dates.

    A bare number counts as a date only under a header that speaks of time.
    """
    of_time = _OF_TIME.search("".join(words_of(column.header)))
    readers = TimeReader("dmy", UTC), TimeReader("mdy", UTC)

    def is_date(text: str) -> bool:
        if re.fullmatch(r"[-+]?[\d.,]+", text) and text.count(".") != 2 and not of_time:
            return False
        for reader in readers:
            try:
                return isinstance(reader.read(text), date)
            except ValueError:
                continue
        return False

    return _mostly(list(map(is_date, layout.texts(column.position)[:50])))


def _holds_clocks(layout: Layout, column: Column) -> bool:
    is_named_so = is_clock_header(column.header) or column.meaning.rank < 0
    is_day_number = (column.meaning.unit or "").lower() in ("d", "day", "days")
    return is_named_so and not is_day_number and _are_clocks(layout.texts(column.position))


def _are_clocks(texts: list[str]) -> bool:
    in_hours = counts_hours(texts)
    return _mostly([as_clock(text, in_hours) is not None for text in texts])


def _is_a_count(layout: Layout, column: Column) -> bool:
    """Return whether a column numbers the days in sequence (1, 2, 3), as opposed to giving how many
    days the well produced in each period.

    Day numbers do not repeat within a well and run one way. Days on go up and down, and never pass
    31. Numbers under a header that says Day are always day numbers.
    """
    pairs = zip(layout.cells_of("well"), layout.sample[column.position], strict=True)
    numbers = [
        (w, float(t.replace(",", ".")))
        for w, c in pairs
        if re.fullmatch(r"\d+([.,]\d+)?", t := as_text(c))
    ]
    if not numbers or max(number for _, number in numbers) > 31:
        return bool(numbers)
    steps = [new - old for (well, old), (same, new) in pairwise(numbers) if well == same]
    return column.meaning.name == "day" or all(s > 0 for s in steps) or all(s < 0 for s in steps)


def _says_days_are_hours(layout: Layout) -> bool:
    """Return whether the keyword HRS_IN_DAYS above the table says that Days holds hours.

    A reservoir simulator's volume file may have that keyword.
    """
    above = zip(range(layout.first_header_row), layout.table.rows(), strict=False)
    return any("HRS_IN_DAYS" in as_text(cell).upper() for _, row in above for cell in row)


def _mostly(answers: list[bool]) -> bool:
    return bool(answers) and sum(answers) >= 0.75 * len(answers)

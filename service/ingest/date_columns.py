"""Which columns hold a table's dates, where no header plainly says so."""

import re
from dataclasses import replace
from datetime import UTC, date
from itertools import pairwise

from liqload.service.ingest.headers import is_clock_header, words_of
from liqload.service.ingest.layout import Column, Layout
from liqload.service.ingest.table import as_text
from liqload.service.ingest.times import TimeReader, month_number
from liqload.service.language import questions
from liqload.service.language.errors import Need
from liqload.service.language.vocabulary import DATE_PARTS

_OTHER_EVENTS = re.compile(
    r"spud|complet|install|creat|updat|modif|export|print|load|permit|last|entered"
)
_OF_TIME = re.compile(r"date|dt|time|day|month|period|ym|fecha|дат|日|月")


def settle_dates(layout: Layout, by_values: bool) -> tuple[Layout, list[Need]]:
    """Leaves `time` as the only name for them, and a bare Days column as what it counts."""
    year, month, day, days = (layout.candidates.get(name, [None])[0] for name in DATE_PARTS)
    for name in DATE_PARTS:
        layout = layout.reading(name) if name in layout.candidates else layout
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
            named = [each for each in (day, month) if each and _holds_dates(layout, each)]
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
    return layout, needs


def _by_values(layout: Layout) -> tuple[list[Column], list[Need]]:
    """One column of dates that tells each well's rows apart is their time."""
    found = [
        each
        for each in layout.unread
        if _holds_dates(layout, each) and not _OTHER_EVENTS.search("".join(words_of(each.header)))
    ]
    wells = (
        layout.sample[layout.candidates["well"][0].position]
        if "well" in layout.candidates
        else None
    )
    if len(found) == 1:
        dates = layout.sample[found[0].position]
        keys = list(zip(wells or [None] * len(dates), dates, strict=True))
        if len(set(keys)) > 0.9 * len(keys) or (wells is None and len(set(dates)) > 1):
            return found, []
    return [], [
        Need(
            f"column '{each.header}' holds dates, and no other gives the time; read it with "
            f"--column '{each.header}=time', or pass over it with --column '{each.header}=ignore'",
            "time",
            question=questions.of_column(each.header, "time"),
        )
        for each in found
    ]


def _holds_dates(layout: Layout, column: Column) -> bool:
    """A bare number passes for a date only under a header that speaks of time."""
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
    clocks = [
        bool(re.fullmatch(r"\d\d?:\d\d[:.\d]*( ?[AP]M)?", t, re.I))
        for t in layout.texts(column.position)
    ]
    return is_clock_header(column.header) and _mostly(clocks)


def _is_a_count(layout: Layout, column: Column) -> bool:
    """Day numbers do not repeat in a well and go one way; days on go up and down."""
    wells = (
        layout.sample[layout.candidates["well"][0].position]
        if "well" in layout.candidates
        else None
    )
    pairs = zip(
        wells or [None] * len(layout.sample[0]), layout.sample[column.position], strict=True
    )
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
    """As a keyword above the table of a reservoir simulator's volume file does."""
    above = zip(range(layout.first_header_row), layout.table.rows(), strict=False)
    return any("HRS_IN_DAYS" in as_text(cell).upper() for _, row in above for cell in row)


def _mostly(answers: list[bool]) -> bool:
    return bool(answers) and sum(answers) >= 0.75 * len(answers)

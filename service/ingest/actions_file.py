"""Read a log of what was done to wells."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

from liqload.service.ingest.layout import Layout
from liqload.service.ingest.looking.dates import settle_dates
from liqload.service.ingest.looking.draft import Contents
from liqload.service.ingest.looking.formats import whole_layout
from liqload.service.ingest.looking.header_row import find_draft
from liqload.service.ingest.looking.wells import settle_well
from liqload.service.ingest.opening.table import Table
from liqload.service.ingest.reading.sheet import rows_of
from liqload.service.language.events import ActionKind
from liqload.service.language.read_options import ReadOptions
from liqload.service.language.times import Calendar
from liqload.service.language.vocabulary import DATE_PARTS, TERMS
from liqload.service.scoring.wells import name_problem
from liqload.service.settings import Settings

_ACTIONS = Contents(
    "actions",
    ["well", "time", *DATE_PARTS, "action", "hours_open", "hours_on", "note"],
    [["well"], ["time"], ["action"]],
)
_LONGEST_NOTE = 2000


class LoggedAction(NamedTuple):
    row: int
    well: str
    day: date
    action: ActionKind
    hours_open: float | None
    note: str | None
    words: str


class BadAction(NamedTuple):
    row: int
    reason: str


def read_actions(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> Iterator[LoggedAction | BadAction]:
    layout = look_at_log(tables, _ACTIONS, options, settings)
    unit = "hours_open" in layout.numbers and layout.numbers["hours_open"].unit
    for number, row, problem in rows_of(layout):
        well, words, hours = row.get("well"), row.get("action"), row.get("hours_open")
        if not problem and (not well or name_problem(well)):
            problem = "the well is blank, or is not plain text"
        if not problem and hours and unit and unit.is_relative:
            problem = "hours_open must be a time, not a percentage"
        if not problem and not 0 <= (hours or 0) <= TERMS["hours_open"].possible.high:
            problem = "hours_open must be between 0 and 744"
        if problem or not (well and words and "time" in row):
            yield BadAction(number, problem or f"the {'date' if words else 'action'} is blank")
            continue
        action = cast(ActionKind | None, settings.spellings.choice("action", words))
        # Words that name no action, and hours that are not a blowdown's, are kept in the note.
        spare, hours = (None, hours) if action == "blown_down" else (hours, None)
        parts = [None if action else words, spare and f"{spare:g} h", row.get("note")]
        note = ". ".join(filter(None, parts)).replace("\0", "")[:_LONGEST_NOTE] or None
        day = Calendar(layout.zone).day_of(row["time"])
        yield LoggedAction(number, well, day, action or "other", hours, note, words)


def look_at_log(
    tables: list[Table], contents: Contents, options: ReadOptions, settings: Settings
) -> Layout:
    draft = settle_well(find_draft(tables, contents, options, settings.spellings))
    # A header such as "Hours open" means the hours on in a file of readings.
    if "hours_open" not in draft.candidates:
        draft = draft.reading("hours_open", *draft.candidates.get("hours_on", []))
    draft = settle_dates(draft.reading("hours_on"), settings.spellings)
    return whole_layout(draft, options, settings)

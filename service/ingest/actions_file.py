"""Read a log of what was done to wells."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

import numpy as np

from liqload.service.ingest.layout import Layout
from liqload.service.ingest.looking.dates import settle_dates
from liqload.service.ingest.looking.draft import Contents
from liqload.service.ingest.looking.formats import settle_formats
from liqload.service.ingest.looking.header_row import find_draft
from liqload.service.ingest.looking.wells import merged_wells, settle_well
from liqload.service.ingest.opening.table import Table
from liqload.service.ingest.reading.sheet import chunks_of, read_times
from liqload.service.language.errors import InputError
from liqload.service.language.events import Action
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
    """An action done to a well, as read from one row of a log.

    Words that name no known action give `other`, and are kept in the note.
    """

    row: int
    well: str
    day: date
    action: Action
    hours_open: float | None
    note: str | None
    words: str


class BadAction(NamedTuple):
    """A row of an action log that cannot be read, with the reason."""

    row: int
    reason: str


def read_actions(
    tables: list[Table], options: ReadOptions, settings: Settings
) -> Iterator[LoggedAction | BadAction]:
    """Yield each row of a log of work done on wells as an action, or as why it is unreadable."""
    layout = look_at_log(tables, _ACTIONS, options, settings)
    for chunk in chunks_of(layout):
        notes, reader = chunk.text("note"), layout.numbers.get("hours_open")
        read = reader.read(chunk.cells["hours_open"]) if reader else None
        rows = zip(
            chunk.text("well"), read_times(layout, chunk, "time"), chunk.text("action"), strict=True
        )
        for index, (well, time, words) in enumerate(rows):
            row, open_h = chunk.rows[index], float(read.values[index]) if read else np.nan
            problem = chunk.problems.get(index) or (read.unreadable.get(index) if read else None)
            if not problem and (not well or name_problem(well)):
                problem = "the well is blank, or is not plain text"
            if not problem and not (isinstance(time, date) and 1900 <= time.year < 2200):
                problem = "the date cannot be read"
            if not problem and read and read.is_relative[index]:
                problem = "hours_open must be a time, not a percentage"
            if not problem and not 0 <= np.nan_to_num(open_h) <= TERMS["hours_open"].possible.high:
                problem = "hours_open must be between 0 and 744"
            if problem or not (well and words and isinstance(time, date)):
                yield BadAction(row, problem or "the action is blank")
                continue
            action = cast(Action | None, settings.spellings.choice("action", words))
            hours = None if np.isnan(open_h) else open_h
            yield LoggedAction(
                row,
                well,
                Calendar(layout.zone).day_of(time),
                action or "other",
                hours if action == "blown_down" else None,
                _note(action, words, hours, notes[index]),
                words,
            )


def look_at_log(
    tables: list[Table], contents: Contents, options: ReadOptions, settings: Settings
) -> Layout:
    """Return the layout of a log that has a well and a date in each row."""
    draft = settle_well(find_draft(tables, contents, options, settings.spellings))
    # A header such as "Hours open" means the hours on in a file of readings.
    if "hours_open" not in draft.candidates:
        draft = draft.reading("hours_open", *draft.candidates.get("hours_on", []))
    draft = settle_dates(draft.reading("hours_on"), settings.spellings)
    layout = settle_formats(draft, options, settings).settled()
    for doubt in merged_wells(layout, draft.candidates["well"][1:]):
        raise InputError(doubt.need.message, "well")
    return layout


def _note(action: Action | None, words: str, hours: float | None, note: str | None) -> str | None:
    """Build the note to store with a logged action, from the row's own note and other details.

    The action's wording comes first if it was not recognised, and then its hours, unless it is a
    blowdown, whose hours are stored separately.
    """
    parts = [None if action else words]
    if hours and action != "blown_down":
        parts.append(f"{hours:g} h")
    return ". ".join(filter(None, [*parts, note])).replace("\0", "")[:_LONGEST_NOTE] or None

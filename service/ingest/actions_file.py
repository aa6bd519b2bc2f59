"""Read a log of what was done to wells."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, cast

import numpy as np

from liqload.service.ingest.columns.dates import settle_dates
from liqload.service.ingest.columns.sheet import Sheet
from liqload.service.ingest.finding.table_layout import Contents, find_layout
from liqload.service.ingest.opening.table import Table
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
    sheet = _open_log(tables, options, settings)
    for chunk in sheet.chunks():
        notes = chunk.text("note") if "note" in chunk.cells else [None] * len(chunk.rows)
        reader = sheet.number_readers.get("hours_open")
        read = reader.read(chunk.cells["hours_open"]) if reader else None
        rows = zip(
            chunk.text("well"), sheet.read_times(chunk, "time"), chunk.text("action"), strict=True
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
                Calendar(sheet.zone).day_of(time),
                action or "other",
                hours if action == "blown_down" else None,
                _note(action, words, hours, notes[index]),
                words,
            )


def _open_log(tables: list[Table], options: ReadOptions, settings: Settings) -> Sheet:
    """Find a file's table of actions done to wells, and decide how to read its columns."""
    layout = find_layout(tables, [_ACTIONS], options, settings.spellings)
    # A header such as "Hours open" means the hours on in a file of readings.
    if "hours_open" not in layout.candidates:
        layout = layout.reading("hours_open", *layout.candidates.get("hours_on", []))
    layout = layout.reading("hours_on")
    return Sheet(settle_dates(layout, settings.spellings, by_values=False)[0], options, settings)


def _note(action: Action | None, words: str, hours: float | None, note: str | None) -> str | None:
    """Build the note to store with a logged action, from the row's own note and other details.

    The action's wording comes first if it was not recognised, and then its hours, unless it is a
    blowdown, whose hours are stored separately.
    """
    parts = [None if action else words]
    if hours and action != "blown_down":
        parts.append(f"{hours:g} h")
    return ". ".join(filter(None, [*parts, note])).replace("\0", "")[:_LONGEST_NOTE] or None

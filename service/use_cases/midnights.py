"""Read a query's timestamps as plain dates, when every one of them is at midnight.

One poll sees too few rows to tell a daily source from an hourly one. So each run keeps the last
one's choice, unless both its own rows and the stored readings are against it. When the choice
changes, the stored readings move.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, date, datetime
from functools import cache, partial
from zoneinfo import ZoneInfo

from liqload.service.ingest.opening.table import Cell, Row, Table, as_text
from liqload.service.ingest.reading.sheet import chunks_of, read_times
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.times import Calendar
from liqload.service.store import alerts, redating, runs, status
from liqload.service.store.redating import Timed
from liqload.service.store.runs import Run
from liqload.service.use_cases.service import Service

# A run's options: the zone whose midnights are dates, and whether any reading has yet to move.
_DATES_IN, _IS_MOVING = "dates_at_midnight_in", "is_moving"


class _Column:
    """A query's time column: each cell's time, and how many rows have each time."""

    def __init__(self, table: Table, file: ReadingsFile) -> None:
        self.table, self.file = table, file
        self.times: dict[Cell, date] = {}
        self.counts: Counter[date] = Counter()
        self.own_zone: str | None = None  # set if the times name no zone
        layout = file.layout
        # A separate time of day is meant as written, even at 00:00.
        is_whole = "time" in layout.times and all(c.meaning.name == "well" for c in layout.parts)
        header = layout.columns["time"].header
        self._places = [i for i, name in enumerate(next(table.rows())) if as_text(name) == header]
        for chunk in chunks_of(layout) if is_whole and self._places else ():
            cells, times = chunk.cells["time"], read_times(layout, chunk, "time")
            for (cell, time), count in Counter(zip(cells, times, strict=True)).items():
                if isinstance(time, datetime):
                    if time.tzinfo is layout.times["time"].zone:
                        self.own_zone = str(time.tzinfo)
                    time = time.astimezone(UTC)
                if isinstance(time, date):
                    self.times[cell] = time
                    self.counts[time] += count

    def likeliest_zone(self, last: str | None) -> str:
        """Return the zone in which the most rows are at midnight."""
        # A date that is cast to a timestamp with a zone is often at UTC's midnight.
        zones = filter(None, (last, self.file.layout.zone.key, "UTC"))
        return self.own_zone or max(zones, key=lambda zone: _split(self.counts, zone)[0].total())

    def with_dates(self, zone: str) -> Table:
        """Return the query's table, with its date in place of each midnight."""
        days = {cell: day for cell, time in self.times.items() if (day := _date_of(time, zone))}

        def rows() -> Iterator[Row]:
            for row in map(list, self.table.rows()):
                for at in self._places:
                    row[at] = days.get(row[at], row[at])
                yield row

        return replace(self.table, rows=rows, notes={"times at midnight": "read as dates"})


def settle(
    service: Service,
    run: Run,
    table: Table,
    open_table: Callable[[Table], ReadingsFile],
    fetch_all: Callable[[], Table],
) -> ReadingsFile:
    """Open a query's rows, with dates for midnights if the source is a daily one."""
    column = _Column(table, open_table(table))
    with service.database.read() as connection:
        before = runs.last_options(connection, run)
    was_daily, zone = _DATES_IN in before, column.likeliest_zone(before.get(_DATES_IN))
    is_daily = _is_daily(column.counts, zone, was_daily)
    if is_daily != was_daily:
        is_daily = _is_daily(_with_stored(service, run, column, zone), zone, was_daily)
    must_move = is_daily != was_daily or _IS_MOVING in before
    if must_move and (whole := fetch_all()) is not table:
        column = _Column(whole, open_table(whole))
    options = {k: v for k, v in run["options"].items() if k not in (_DATES_IN, _IS_MOVING)}
    options |= {_DATES_IN: zone} if is_daily else {}
    record = partial(runs.update, run=run, timezone=column.file.layout.zone.key)
    if must_move:
        with service.database.write() as connection:
            record(connection, options=options | {_IS_MOVING: True})
        _move_stored(service, run, column, zone, is_daily)
    with service.database.write() as connection:
        record(connection, options=options)
    if not is_daily:
        return column.file
    column.file.layout.grid.free_memory()
    return open_table(column.with_dates(zone))


def _is_daily(counts: Mapping[date, int], zone: str, was_daily: bool) -> bool:
    """Return whether midnights stand for dates, given how many rows have each time.

    To start, every row must be at midnight. To stop, half must be at other times, and not all at
    the same one.
    """
    days, others = _split(counts, zone)
    if was_daily:
        return len(others) < 2 or others.total() < days.total()
    return not others and any(isinstance(time, datetime) for time in counts)


def _with_stored(service: Service, run: Run, column: _Column, zone: str) -> Counter[date]:
    """Count the rows at each time, among both a query's rows and its source's stored readings."""
    with service.database.read() as connection:
        stored = redating.count_times(connection, run["name"])
    counts: Counter[date] = Counter()
    for (time, read_in), count in stored.items():
        day = _stored_date(time, read_in, column, zone)
        counts[_midnight_of(day, zone) if day else time] += count
    return counts | column.counts  # a row that is both stored and read again counts once


def _move_stored(service: Service, run: Run, column: _Column, zone: str, to_dates: bool) -> None:
    """Move a source's stored readings from midnights to dates, or back, a well at a time."""
    named = {well.name for well in service.find_wells(column.file.well_names).values()}
    with service.database.read() as connection:
        names = named | redating.wells_of(connection, run["name"])

    @cache
    def new_time(time: date, read_in: str | None) -> date | None:
        if isinstance(time, datetime):
            return _stored_date(time, read_in, column, zone) if to_dates else None
        return None if to_dates else _midnight_of(time, zone)

    for name in sorted(names):
        with service.database.write() as connection:
            runs.update(connection, run)  # so that no other worker takes the run for stalled
            stored = redating.of_well(connection, name)
            if moves := _moves(stored, run["name"], column.counts, new_time):
                redating.move(connection, name, moves)
                alerts.mute(connection, run["id"], status.make_due(connection, [name]))


def _moves(
    stored: list[Timed],
    source: str,
    fetched: Collection[date],
    new_time: Callable[[date, str | None], date | None],
) -> dict[int, date]:
    """Return the new time, by id, of each of a well's readings that moves with a source's rows."""
    times = {
        each.time: new
        for each in stored
        if each.query == source and (new := new_time(each.time, each.read_in))
    }
    own = {
        each.id: times[each.time] for each in stored if each.query == source and each.time in times
    }
    # A file of midnights may correct the source's rows, or have given them first.
    of_files = [e for e in stored if e.run_id and not e.query and isinstance(e.time, datetime)]
    targets = {e.id: times.get(e.time) or new_time(e.time, e.read_in) for e in of_files}
    hourly = {each.run_id for each in of_files if not targets[each.id]}
    for each in of_files:
        is_shared = each.time in times or each.time in fetched
        if is_shared and each.run_id not in hourly and (new := targets[each.id]):
            own[each.id] = times[each.time] = new
    return own | {e.id: times[e.time] for e in stored if not e.run_id and e.time in times}


def _split(counts: Mapping[date, int], zone: str) -> tuple[Counter[date], Counter[date]]:
    """Split counts of times into those that are dates or midnights, and the others."""
    days = Counter({time: count for time, count in counts.items() if _date_of(time, zone)})
    return days, Counter(counts) - days


def _stored_date(time: date, read_in: str | None, column: _Column, zone: str) -> date | None:
    """Return the date of a stored midnight, which may have been read in a zone since corrected."""
    if read_in and read_in != column.file.layout.zone.key:
        return _date_of(time, read_in) or _date_of(time, zone)
    return _date_of(time, zone)


def _date_of(time: date, zone: str) -> date | None:
    """Return a date as it is, a midnight in `zone` as its date, and None for any other time."""
    return Calendar(ZoneInfo(zone)).twin_of(time) if isinstance(time, datetime) else time


def _midnight_of(day: date, zone: str) -> datetime:
    return Calendar(ZoneInfo(zone)).start_of(day).astimezone(UTC)

"""Take each input's cells from a table, joining the columns that make one name or one time."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from liqload.service.ingest.cells.numbers import IS_NULL
from liqload.service.ingest.cells.time_parsing import DayNumber, Month, join_clock, join_parts
from liqload.service.ingest.layout import Layout
from liqload.service.ingest.opening.grid import TOTALS_ROW, Chunk
from liqload.service.ingest.opening.table import Cell, as_text

Time = date | DayNumber | ValueError | None
_API_PARTS = re.compile(r"(\d\d?) (\d{1,3}) (\d{1,5})((?: \d\d?){0,2})", re.ASCII)
_OF_FEW_ROWS = ("zone", "filing")  # these are fetched only for rows that share a time


def chunks_of(layout: Layout, skip: int = 0) -> Iterator[Chunk]:
    """Yield a table's rows after the first `skip`, with their cells by input name."""
    places = {name: c.position for name, c in layout.columns.items() if name not in _OF_FEW_ROWS}
    names = [each.position for each in layout.parts if each.meaning.name == "well"]
    dates = {c.meaning.name: c.position for c in layout.parts if c.meaning.name != "well"}
    clock = dates.pop("time", None)
    wanted = {*places.values(), *(each.position for each in layout.parts)}
    for rows, table, problems in layout.grid.chunks(wanted, skip):
        cells = {name: table[position] for name, position in places.items()}
        if names:
            cells["well"] = _joined(join_name, [table[at] for at in names])
        if dates:
            cells["time"] = _joined(
                lambda texts: join_parts(**dict(zip(dates, texts, strict=True))),
                [table[at] for at in dates.values()],
            )
        if clock is not None:
            pairs = zip(cells["time"], table[clock], strict=True)
            cells["time"] = [join_clock(*each, layout.clock_counts_hours) for each in pairs]
        yield Chunk(rows, cells, problems)


def read_times(layout: Layout, chunk: Chunk, name: str) -> list[Time]:
    """Parse a column of dates or times, with a ValueError in place of each bad cell."""
    if (reader := layout.times.get(name)) is None:
        return [None] * len(chunk.rows)
    parsed: dict[Cell, Time] = {}
    for cell in set(chunk.cells[name]):
        try:
            parsed[cell] = time = reader.read(cell)
            if name == "period_end" and isinstance(time, Month):  # it runs to that month's end
                parsed[cell] = time + relativedelta(months=time.months, days=-1)
        except ValueError as error:
            parsed[cell] = error
    return list(map(parsed.__getitem__, chunk.cells[name]))


def rows_of(layout: Layout) -> Iterator[tuple[int, dict[str, Any], str | None]]:
    """Yield each row's number, its values by input name, and any problem. Totals are left out."""
    for chunk in chunks_of(layout):
        columns: dict[str, list[Any]] = {}
        problems = dict(chunk.problems)
        for name in chunk.cells:
            if name in layout.numbers:
                numbers = layout.numbers[name].read(chunk.cells[name])
                bad = {at: why for at, why in numbers.unreadable.items() if IS_NULL not in why}
                columns[name] = numbers.values.tolist()
            elif name in layout.times:
                columns[name] = times = read_times(layout, chunk, name)
                unread = (at for at, t in enumerate(times) if not isinstance(t, date | None))
                bad = dict.fromkeys(unread, f"{name} is not a date")
            else:
                columns[name], bad = chunk.text(name), {}
            problems = bad | problems
        for index, values in enumerate(zip(*columns.values(), strict=True)):
            row = {k: v for k, v in zip(columns, values, strict=True) if v is not None and v == v}
            if problems.get(index) != TOTALS_ROW:
                yield chunk.rows[index], row, problems.get(index)


def _joined(join: Callable[[list[str]], Cell], columns: list[Sequence[Cell]]) -> list[Cell]:
    rows = list(zip(*columns, strict=True))
    whole = {row: join(list(map(as_text, row))) for row in set(rows)}
    return list(map(whole.__getitem__, rows))


def join_name(parts: list[str]) -> str:
    """Join the parts of a well's name. Those of an API number get back their zeros and dashes."""
    name = " ".join(parts).strip()
    if len(parts) > 2 and _API_PARTS.fullmatch(name):
        return "-".join(map(str.zfill, name.split(), (2, 3, 5, 2, 2)))
    return name

"""Look at the times of a query's stored readings, and move readings to other times."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from liqload.service.language.times import now, slot_of
from liqload.service.store import readings, tables
from liqload.service.store.tables import predictions, runs
from liqload.service.store.time_columns import from_columns, to_columns

_R, _P = tables.readings.c, predictions.c
_QUERY = sa.case((runs.c.kind == "query", runs.c.source))


class Timed(NamedTuple):
    """A reading's time, with the run, the query source and the time zone that gave it, if any."""

    id: int
    time: date
    run_id: int | None
    query: str | None
    read_in: str | None


def _from_query(source: str) -> sa.ColumnElement[bool]:
    return (_R.run_id == runs.c.id) & (runs.c.kind == "query") & (runs.c.source == source)


def count_times(connection: sa.Connection, source: str) -> dict[tuple[date, str | None], int]:
    """Count a query source's readings that stand, by their time and the zone it was read in."""
    keys = _R.as_of, _R.time_kind, runs.c.timezone
    query = sa.select(*keys, sa.func.count()).where(_from_query(source), _R.stands).group_by(*keys)
    return {
        (time, zone): count
        for as_of, kind, zone, count in connection.execute(query)
        if (time := from_columns(as_of, kind))
    }


def wells_of(connection: sa.Connection, source: str) -> set[str]:
    return set(connection.scalars(sa.select(_R.well).where(_from_query(source)).distinct())) - {""}


def of_well(connection: sa.Connection, well: str) -> list[Timed]:
    """Return the times of all of a well's readings, even corrected and withdrawn ones."""
    query = (
        sa.select(_R.id, _R.as_of, _R.time_kind, _R.run_id, _QUERY, runs.c.timezone)
        .outerjoin(runs, runs.c.id == _R.run_id)
        .where(_R.well == well)
    )
    return [
        Timed(id_, time, *rest)
        for id_, as_of, kind, *rest in connection.execute(query)
        if (time := from_columns(as_of, kind))
    ]


def move(connection: sa.Connection, well: str, times: Mapping[int, date]) -> None:
    """Give readings and their predictions new times. They keep their ids, and so their order."""
    columns = {
        id_: dict(zip(("as_of", "time_kind"), to_columns(time, now()), strict=True))
        for id_, time in times.items()
    }
    changes = [{"reading": id_, "slot": slot_of(times[id_])} | new for id_, new in columns.items()]
    readings.update(connection, changes)
    made = connection.execute(sa.select(_P.id, _P.reading_id).where(_P.well == well))
    if changes := [{"prediction": id_} | columns[of] for id_, of in made if of in columns]:
        connection.execute(predictions.update().where(_P.id == sa.bindparam("prediction")), changes)

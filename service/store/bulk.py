"""Look up and insert many rows at once."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from itertools import chain
from typing import Any, TypeVar

import numpy as np
import sqlalchemy as sa
from numpy.typing import NDArray

from liqload.service.scoring.rows import as_list
from liqload.service.store.tables import UtcTime

Item = TypeVar("Item", str, int)
# A column's values. JSON is given as text, and in an array NaN is null.
Cells = list[Any] | NDArray[Any]
_COPY_FROM_ROWS = 20
# For each statement, the writer must win back the interpreter lock. SQLite allows 32,766 values.
_ROWS_IN_A_STATEMENT = 200


def groups(items: Collection[Item], size: int = 5000) -> Iterator[list[Item]]:
    """Yield the items in sorted lists, each short enough for one SQL IN clause."""
    ordered = sorted(items)
    return (ordered[start : start + size] for start in range(0, len(ordered), size))


def rows_in(
    connection: sa.Connection,
    query: sa.Select[*tuple[Any, ...]],
    column: sa.ColumnElement[Any],
    keys: Collection[Item],
) -> Iterator[Any]:
    """Yield a query's rows in which `column` is one of any number of keys."""
    for group in groups(keys):
        yield from connection.execute(query.where(column.in_(group)))


def insert(connection: sa.Connection, table: sa.Table, columns: Mapping[str, Cells]) -> None:
    size, is_sqlite = len(next(iter(columns.values()))), connection.dialect.name == "sqlite"
    if not size:
        return
    plain = {name: _plain(table.c[name], cells, is_sqlite) for name, cells in columns.items()}
    target = f"""{table.name} ("{'", "'.join(plain)}")"""
    if is_sqlite:
        _insert_into_sqlite(connection, target, list(plain.values()))
    elif size < _COPY_FROM_ROWS:
        marks = ", ".join(["%s"] * len(plain))
        rows = zip(*map(as_list, plain.values()), strict=True)
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", list(rows))
    else:
        text = _as_csv(table, plain)
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN CSV") as copy:
            copy.write(text)


def insert_missing(
    connection: sa.Connection, table: sa.Table, rows: Mapping[int, Sequence[Any]]
) -> None:
    """Insert the rows whose ids a table lacks. Each id maps to the other columns, in order."""
    if connection.dialect.name == "sqlite":
        query = f"SELECT id FROM {table.name} WHERE id IN (SELECT value FROM json_each(?))"
        present = connection.exec_driver_sql(query, (str(list(rows)),))
    else:
        query = f"SELECT id FROM {table.name} WHERE id = ANY(%s::bigint[])"
        present = connection.exec_driver_sql(query, (list(rows),))
    if new := [(id_, *rows[id_]) for id_ in rows.keys() - set(present.scalars())]:
        columns = map(list, zip(*new, strict=True))
        insert(connection, table, dict(zip(table.c.keys(), columns, strict=True)))


def _insert_into_sqlite(connection: sa.Connection, target: str, columns: list[Cells]) -> None:
    marks = f"({', '.join('?' * len(columns))})"
    for start in range(0, len(columns[0]), _ROWS_IN_A_STATEMENT):
        some = (_for_sqlite(cells[start : start + _ROWS_IN_A_STATEMENT]) for cells in columns)
        rows = list(zip(*some, strict=True))
        if len(rows) == _ROWS_IN_A_STATEMENT:
            statement = f"INSERT INTO {target} VALUES {', '.join([marks] * len(rows))}"
            connection.exec_driver_sql(statement, tuple(chain.from_iterable(rows)))
        else:
            connection.exec_driver_sql(f"INSERT INTO {target} VALUES {marks}", rows)


def _for_sqlite(cells: Cells) -> list[Any]:
    """Return cells as a list. SQLite takes NaN as null, and takes 1 far faster than True."""
    if isinstance(cells, list):
        return cells
    return (cells.astype(np.int8) if cells.dtype == bool else cells).tolist()


def _plain(column: sa.Column[Any], cells: Cells, is_sqlite: bool) -> Cells:
    if not isinstance(column.type, UtcTime):
        return cells
    texts = {time: _sqlite_text(time) if is_sqlite else time.isoformat() for time in set(cells)}
    return list(map(texts.__getitem__, cells))


def _sqlite_text(time: datetime) -> str:
    """Return a time as the text that SQLAlchemy stores in SQLite, so that comparisons hold."""
    return time.replace(tzinfo=None).isoformat(" ", "microseconds")


def _as_csv(table: sa.Table, columns: Mapping[str, Cells]) -> bytes:
    import polars as pl

    def series(name: str, cells: Cells) -> pl.Series:
        kinds = {sa.Boolean: pl.Boolean, sa.Integer: pl.Int64, sa.Float: pl.Float64}
        kind = next((v for k, v in kinds.items() if isinstance(table.c[name].type, k)), pl.String)
        if isinstance(cells, np.ndarray) and cells.dtype != object:
            return pl.Series(name, cells, nan_to_null=True).cast(kind)
        return pl.Series(name, as_list(cells), kind)

    frame = pl.DataFrame([series(name, cells) for name, cells in columns.items()])
    return frame.write_csv(include_header=False).encode()

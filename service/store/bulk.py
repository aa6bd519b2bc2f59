"""Look up and insert many rows at once."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, TypeVar

import sqlalchemy as sa

from liqload.service.store.tables import UtcTime

Item = TypeVar("Item", str, int)
_COPY_FROM_ROWS = 20


def groups(items: Collection[Item], size: int = 5000) -> Iterator[list[Item]]:
    """Yield the items in sorted lists, each short enough for one SQL IN clause."""
    ordered = sorted(items)
    return (ordered[start : start + size] for start in range(0, len(ordered), size))


def insert(
    connection: sa.Connection, table: sa.Table, columns: Mapping[str, Sequence[Any]]
) -> None:
    """Insert many rows into a table, from a list of values for each column.

    Give the values of a JSON column as text.
    """
    size, is_sqlite = len(next(iter(columns.values()))), connection.dialect.name == "sqlite"
    if not size:
        return
    plain = {name: _plain(table.c[name], cells, is_sqlite) for name, cells in columns.items()}
    target = f"""{table.name} ("{'", "'.join(plain)}")"""
    if is_sqlite or size < _COPY_FROM_ROWS:
        marks = ", ".join(["?" if is_sqlite else "%s"] * len(plain))
        rows = list(zip(*plain.values(), strict=True))
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", rows)
    else:
        text = _as_csv(table, plain)
        driver: Any = connection.connection.driver_connection
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN CSV") as copy:
            copy.write(text)


def insert_missing(
    connection: sa.Connection, table: sa.Table, rows: Mapping[int, Sequence[Any]]
) -> None:
    """Insert into a table the rows whose ids it lacks.

    `rows` maps each id to the values of the other columns, in order.
    """
    if connection.dialect.name == "sqlite":
        query = f"SELECT id FROM {table.name} WHERE id IN (SELECT value FROM json_each(?))"
        present = connection.exec_driver_sql(query, (str(list(rows)),))
    else:
        query = f"SELECT id FROM {table.name} WHERE id = ANY(%s::bigint[])"
        present = connection.exec_driver_sql(query, (list(rows),))
    if new := [(id_, *rows[id_]) for id_ in rows.keys() - set(present.scalars())]:
        insert(connection, table, dict(zip(table.c.keys(), zip(*new, strict=True), strict=True)))


def _plain(column: sa.Column[Any], cells: Sequence[Any], is_sqlite: bool) -> Sequence[Any]:
    if not isinstance(column.type, UtcTime):
        return cells
    texts = {time: _sqlite_text(time) if is_sqlite else time.isoformat() for time in set(cells)}
    return list(map(texts.__getitem__, cells))


def _sqlite_text(time: datetime) -> str:
    """Return a time as the text that SQLAlchemy stores in SQLite, so that comparisons hold."""
    return time.replace(tzinfo=None).isoformat(" ", "microseconds")


def _as_csv(table: sa.Table, columns: Mapping[str, Sequence[Any]]) -> bytes:
    import polars as pl

    def type_of(column: sa.Column[Any]) -> Any:
        kinds = {sa.Boolean: pl.Boolean, sa.Integer: pl.Int64, sa.Float: pl.Float64}
        return next((v for k, v in kinds.items() if isinstance(column.type, k)), pl.String)

    frame = pl.DataFrame(columns, schema={name: type_of(table.c[name]) for name in columns})
    return frame.write_csv(include_header=False).encode()

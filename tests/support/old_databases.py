"""Databases as earlier releases left them, from the dumps in tests/upgrade."""

import json
import sqlite3
from contextlib import closing

import psycopg
import sqlalchemy as sa

from liqload.service.store.database import Database
from tests.support.environment import PROJECT


def restore(release, url):
    """Fill an empty database from a release's dump, and return the answers that it gave."""
    kind, _, path = url.partition(":///" if "sqlite" in url else "://")
    dump = PROJECT / "tests" / "upgrade" / f"{release}-{kind}.sql"
    if kind == "sqlite":
        with closing(sqlite3.connect(path)) as database:
            database.executescript(dump.read_text(encoding="utf-8"))
    else:
        with psycopg.connect(url) as database:
            database.execute(dump.read_text(encoding="utf-8"))
    return json.loads(dump.with_suffix(".json").read_text(encoding="utf-8"))


def run(url, statement):
    """Run a statement without upgrading the database, and return any rows."""
    database = Database(url)
    with database.write() as connection:
        found = connection.execute(sa.text(statement))
        rows = [dict(row) for row in found.mappings()] if found.returns_rows else None
    database.engine.dispose()
    return rows


def add_copies(url, count):
    """Add so many copies of the first prediction."""
    names = ", ".join(f'"{n}"' for n in run(url, "select * from predictions")[0] if n != "id")
    run(
        url,
        f"""insert into predictions (id, {names})
        with recursive copies (n) as (select 1 union all select n + 1 from copies where n < {count})
        select 100 + n, {names} from copies, predictions where id = 1""",
    )

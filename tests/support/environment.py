"""What some tests and benchmarks need from outside: PostgreSQL and third-party data."""

import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import sqlalchemy as sa

PROJECT = Path(__file__).parents[2]
POSTGRES_URL = os.environ.get("LIQLOAD_TEST_POSTGRES_URL")
# Other people's data, which may not be copied into the project.
CHECK_DATA = Path(os.environ.get("LIQLOAD_TEST_DATA", PROJECT.parent / "shared" / "data"))


@contextmanager
def fresh_postgres():
    """The URL of an empty database, which is dropped afterwards."""
    name = f"liqload_test_{uuid.uuid4().hex[:12]}"
    with psycopg.connect(POSTGRES_URL, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield sa.make_url(POSTGRES_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")

"""What some tests and benchmarks need from outside: database servers and third-party data."""

import os
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import sqlalchemy as sa

PROJECT = Path(__file__).parents[2]
POSTGRES_URL = os.environ.get("LIQLOAD_TEST_POSTGRES_URL")
MARIADB_URL = os.environ.get("LIQLOAD_TEST_MARIADB_URL")
# Other people's data, which may not be copied into the project.
CHECK_DATA = Path(os.environ.get("LIQLOAD_TEST_DATA", PROJECT.parent / "shared" / "data"))
IS_DATA_NAMED = "LIQLOAD_TEST_DATA" in os.environ


@contextmanager
def fresh_postgres(copy_of=None):
    """The URL of an empty database, or a copy of another, which is dropped afterwards."""
    name = f"liqload_test_{uuid.uuid4().hex[:12]}"
    template = sa.make_url(copy_of).database if copy_of else "DEFAULT"
    with psycopg.connect(POSTGRES_URL, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield sa.make_url(POSTGRES_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def fresh_mariadb():
    """The URL of an empty database, which is dropped afterwards."""
    name = f"liqload_test_{uuid.uuid4().hex[:12]}"
    with sa.create_engine(MARIADB_URL, poolclass=sa.NullPool).connect() as admin:
        admin.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield sa.make_url(MARIADB_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.exec_driver_sql(f"DROP DATABASE {name}")


@contextmanager
def room_for(size):
    """The kernel lets no file of this process grow beyond `size` bytes."""
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)

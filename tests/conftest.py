import csv
import io
import os
import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import hypothesis
import pytest
from fastapi.testclient import TestClient

from liqload.datasets import SAMPLES
from liqload.service.cli.main import main
from liqload.service.server.app import create_app
from liqload.service.settings import Settings
from liqload.service.store.database import Database
from liqload.service.use_cases.service import Service
from tests.support import environment
from tests.support.plugin import NO_DATA

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("LIQLOAD_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def check_data():
    if not environment.CHECK_DATA.is_dir():
        assert not environment.IS_DATA_NAMED, "LIQLOAD_TEST_DATA names no folder"
        pytest.skip(NO_DATA)
    return environment.CHECK_DATA


def migrated(url):
    database = Database(url)
    database.migrate()
    database.engine.dispose()
    return url


@pytest.fixture(scope="session")
def empty_postgres():
    """A migrated database. Copying it is far quicker than migrating another."""
    if not environment.POSTGRES_URL:
        pytest.skip("needs a PostgreSQL server: set LIQLOAD_TEST_POSTGRES_URL")
    with environment.fresh_postgres() as url:
        yield migrated(url)


@pytest.fixture
def postgres_url(request, empty_postgres):
    is_bare = request.node.get_closest_marker("unmigrated")
    with environment.fresh_postgres(None if is_bare else empty_postgres) as url:
        yield url


@pytest.fixture
def mariadb_url():
    if not environment.MARIADB_URL:
        pytest.skip("needs a MariaDB server: set LIQLOAD_TEST_MARIADB_URL")
    with environment.fresh_mariadb() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/liqload.db"
    return request.getfixturevalue("postgres_url")


@pytest.fixture(scope="session")
def empty_sqlite(tmp_path_factory):
    path = tmp_path_factory.mktemp("empty") / "liqload.db"
    migrated(f"sqlite:///{path}")
    return path


@pytest.fixture
def open_api(tmp_path, empty_sqlite):
    """Makes a client of the application, by default on the database that commands use too."""
    services = []

    def opened(**settings):
        services.append(
            Service(Settings(**{"database_url": f"sqlite:///{tmp_path}/liqload.db"} | settings))
        )
        database = services[-1].database
        if database.is_sqlite and not Path(database.url.database).exists():
            shutil.copy(empty_sqlite, database.url.database)
        else:
            database.migrate()
        client = TestClient(create_app(services[-1]), "http://localhost", client=("127.0.0.1", 1))
        client.service = services[-1]
        return client

    yield opened
    for service in services:
        service.database.engine.dispose()


@pytest.fixture
def api(open_api):
    return open_api()


@pytest.fixture
def stored(open_api, database_url):
    """The API on each kind of database in turn."""
    return open_api(database_url=database_url)


@pytest.fixture
def samples(tmp_path):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def rows(self):
        assert self.code == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out, newline="")))


@pytest.fixture
def cli(monkeypatch, capfd):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["liqload", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Outcome(stopped.value.code or 0, *capfd.readouterr())

    return run


@pytest.fixture
def score(cli, tmp_path):
    """Scores the text or bytes of a file."""

    def run(content, *options, wells=None):
        (tmp_path / "in.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        if wells:
            (tmp_path / "w.csv").write_text(wells, encoding="utf-8")
        outcome = cli("score", "in.csv", *options, *(["--wells", "w.csv"] if wells else []))
        # Options are offered in double quotes on Windows, which test_portability.py checks.
        return outcome._replace(err=re.sub(r'--column "(.*?)"', r"--column '\1'", outcome.err))

    return run

import csv
import io
import os
import shutil
import sys
from typing import NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import hypothesis
import pytest
from fastapi.testclient import TestClient

from liqload.datasets import SAMPLES
from liqload.service.actions.service import Service
from liqload.service.cli.main import main
from liqload.service.server.app import create_app
from liqload.service.settings import Settings
from tests.support import environment

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")
_SKIP_NOTHING = bool(os.environ.get("LIQLOAD_TEST_SKIP_NOTHING"))


def unavailable(reason):
    (pytest.fail if _SKIP_NOTHING else pytest.skip)(reason)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("LIQLOAD_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def check_data():
    if not environment.CHECK_DATA.is_dir():
        pytest.skip("the third-party check data are absent; see docs/architecture.md")
    return environment.CHECK_DATA


@pytest.fixture
def postgres_url():
    if not environment.POSTGRES_URL:
        unavailable("needs a PostgreSQL server: set LIQLOAD_TEST_POSTGRES_URL")
    with environment.fresh_postgres() as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/liqload.db"
    return request.getfixturevalue("postgres_url")


@pytest.fixture
def open_api(tmp_path):
    """Makes a client of the application, by default on the database that commands use too."""
    services = []

    def opened(**settings):
        services.append(
            Service(Settings(**{"database_url": f"sqlite:///{tmp_path}/liqload.db"} | settings))
        )
        services[-1].database.migrate()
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
        return cli("score", "in.csv", *options, *(["--wells", "w.csv"] if wells else []))

    return run

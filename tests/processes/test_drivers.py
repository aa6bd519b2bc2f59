"""A source's driver may hang or crash, and the service and the other database carry on."""

import os
import socket
import threading
from pathlib import Path

import pytest
import sqlalchemy as sa

from liqload.service.store.database import parse_url
from liqload.service.use_cases import sources
from tests.support.asking import current_rates, items
from tests.support.processes import eventually, server

ROW = "'A' as well, date '2024-01-01' as time, 150 as thp_psia, 2.441 as tubing_id_in"
SERVERS = {
    "postgres_url": ("pg_sleep(50)", "select query from pg_stat_activity where state = 'active'"),
    "mariadb_url": ("sleep(50)", "select info from information_schema.processlist"),
}


@pytest.fixture
def read(open_api, monkeypatch):
    """Reads a source once, and returns the API and the finished run."""

    def run(url, query="select :since", **options):
        monkeypatch.setenv("SOURCE", url)
        source = {"name": "sql", "url_env": "SOURCE", "query": query, "cron": "0 6 * * *"}
        api = open_api(sources=[source | options])
        (finished,) = sources.read_now(api.service, api.service.settings.sources[0])
        return api, finished

    return run


@pytest.mark.parametrize("kind", SERVERS)
def test_a_query_is_read(request, read, kind):
    query = f"select {ROW}, 900.5 as gas_mscfd where date '2024-01-01' >= :since"
    api, _ = read(request.getfixturevalue(kind), query)
    assert current_rates(api, "A") == [900.5]


@pytest.mark.parametrize("kind", SERVERS)
def test_a_slow_query_is_stopped_in_the_server_too(request, read, kind):
    url, (sleep, running) = request.getfixturevalue(kind), SERVERS[kind]
    _, run = read(url, f"select {ROW}, {sleep} as slowly, :since as since", timeout_seconds=1)
    assert run["error"] == "the query was stopped after 1 s (timeout_seconds)"
    here = "and datname = current_database()" if kind == "postgres_url" else "where db = database()"
    with sa.create_engine(parse_url(url), poolclass=sa.NullPool).connect() as connection:
        assert connection.exec_driver_sql(f"{running} {here}").all() == [(f"{running} {here}",)]


def test_a_sql_server_that_stops_answering_fails_the_run_and_not_the_service(tmp_path):
    source = 'name = "sql"\nurl_env = "SOURCE"\nquery = "select :since"\ncron = "0 6 1 1 *"'
    Path("liqload.toml").write_text(f"[[sources]]\n{source}\ntimeout_seconds = 1\n")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        accepted = []
        threading.Thread(target=lambda: accepted.append(silent.accept()[0]), daemon=True).start()
        url = f"mssql+pymssql://user:hunter2@127.0.0.1:{silent.getsockname()[1]}/production"
        with server(tmp_path, SOURCE=url) as running:
            client = running.ready().client
            client.post("/v1/sources/sql/run").raise_for_status()
            eventually(lambda: items(client, "/v1/runs", state="failed"))
            run = items(client, "/v1/runs", state="failed")[0]
            assert (run["attempt"], client.get("/readyz").status_code) == (1, 200)
            assert run["error"] == "the query was stopped after 1 s (timeout_seconds)"
        with accepted[0] as connection:
            assert connection.recv(1) == b"\x12"  # the first packet of SQL Server's protocol


@pytest.mark.parametrize(
    ("driver", "error"),
    [
        ("import os; print('out of luck', flush=True); os._exit(134)", "code 134. out of luck"),
        ("import time; time.sleep(600)", "stopped after 0.5 s"),
        ("import no_such_library", "Install liqload with its 'sqlserver' extra"),
    ],
)
def test_a_driver_that_crashes_hangs_or_is_missing_fails_its_run_once(
    read, monkeypatch, tmp_path, driver, error
):
    Path("pymssql.py").write_text(driver)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    limit = 0.5 if "sleep" in driver else 60
    _, run = read("mssql+pymssql://user@127.0.0.1:1/production", timeout_seconds=limit)
    assert (run["state"], run["attempt"]) == ("failed", 1)
    assert error in run["error"]

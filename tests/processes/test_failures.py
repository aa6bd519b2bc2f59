"""Processes that are killed, databases that vanish, and input that is too large."""

import io
import signal
import socket
import subprocess
import zipfile
from contextlib import ExitStack

import sqlalchemy as sa

from tests.support.inputs import sized
from tests.support.long_run import DAYS, HISTORY, WELLS, assert_stored_exactly_once, run_of
from tests.support.network import SECRET, Proxy, Receiver
from tests.support.platforms import ON_WINDOWS, not_on_windows
from tests.support.processes import LIQLOAD, environment, eventually, server, worker

QUICK = {"worker_timeout_seconds": 2, "HOOK_SECRET": SECRET}


def test_after_kill_9_in_mid_run_a_restart_stores_each_reading_once(tmp_path, stored, database_url):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "history.csv").write_text(HISTORY)
    with Receiver() as receiver:
        (tmp_path / "liqload.toml").write_text(f"""
            sources = [{{ name = "a", folder = "inbox", cron = "* * * * * *", quiet_seconds = 0 }}]
            webhooks = [{{ url = "{receiver.url}", secret_env = "HOOK_SECRET" }}]
        """)
        with server(tmp_path, database_url=database_url, **QUICK):
            eventually(lambda: run_of(stored)["rows_done"])
        assert 0 < run_of(stored)["rows_done"] < WELLS * DAYS
        with server(tmp_path, database_url=database_url, **QUICK):
            assert_stored_exactly_once(stored)
            eventually(lambda: len({id_ for _, id_, _ in receiver.received}) == 5)


@not_on_windows("SIGSTOP")
def test_with_two_workers_and_one_killed_for_good_the_run_finishes(
    tmp_path, open_api, postgres_url
):
    api = open_api(database_url=postgres_url)
    with worker(tmp_path, database_url=postgres_url, **QUICK) as first:
        first.ready().process.send_signal(signal.SIGSTOP)  # so that the other takes the run
        with worker(tmp_path, database_url=postgres_url, **QUICK) as second:
            assert api.post("/v1/runs", files={"file": HISTORY}).status_code == 202
            eventually(lambda: run_of(api)["rows_done"])
            first.process.send_signal(signal.SIGCONT)
            second.kill()
        assert run_of(api)["state"] == "running"
        assert_stored_exactly_once(api)


def test_processes_that_start_together_migrate_safely(tmp_path, database_url):
    with ExitStack() as stack:
        started = [
            stack.enter_context(server(tmp_path, database_url=database_url)) for _ in range(2)
        ]
        assert [each.ready().client.get("/readyz").status_code for each in started] == [200, 200]


@not_on_windows("SIGTERM")
def test_the_server_stops_cleanly_when_asked(tmp_path, database_url):
    with server(tmp_path, database_url=database_url) as running:
        assert running.ready().client.get("/readyz").status_code == 200
        running.process.terminate()
        assert running.process.wait(20) == 0


def test_without_its_database_the_service_says_503_and_then_recovers(tmp_path, postgres_url):
    url = sa.make_url(postgres_url)
    proxy = Proxy((url.host, url.port or 5432))
    proxy.connect()
    proxied = url.set(host="127.0.0.1", port=proxy.port).render_as_string(hide_password=False)
    with server(tmp_path, database_url=proxied) as running:
        client = running.ready().client

        def statuses():
            written = client.post("/v1/predictions", json=sized("A", 0, 900))
            return [
                each.status_code for each in (written, *map(client.get, ("/readyz", "/healthz")))
            ]

        assert statuses() == [201, 200, 200]
        proxy.cut()
        assert statuses() == [503, 503, 200]
        proxy.connect()
        eventually(lambda: statuses() == [201, 200, 200])
        queued = client.post("/v1/runs", files={"file": HISTORY[:600_000]})
        eventually(lambda: client.get(queued.headers["location"]).json()["state"] == "succeeded")
    proxy.cut()


def test_it_will_not_listen_beyond_loopback_without_a_key():
    command = [LIQLOAD, "serve", "--host", "0.0.0.0", "--port", "0"]
    refused = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=60)
    assert (refused.returncode, "keys create" in refused.stderr) == (2, True)


def test_input_past_each_limit_is_refused_under_a_memory_cap(tmp_path):
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (900_000_000,) * 2)

    bomb = io.BytesIO()
    archive = zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/workbook.xml", "w") as member:
        member.writelines(b" " * 10_000_000 for _ in range(41))
    as_json = {"headers": {"content-type": "application/json"}}
    with server(tmp_path, preexec_fn=None if ON_WINDOWS else cap, scheduler=False) as running:
        client = running.ready().client
        for setting, path, request in (
            (
                "max_body_mb",
                "/v1/predictions",
                {"content": (b" " * 10**6 for _ in range(25)), **as_json},
            ),
            ("max_json_depth", "/v1/predictions", {"content": b"[" * 19_000_000, **as_json}),
            (
                "max_batch_rows",
                "/v1/predictions/batch",
                {"content": b"[" + b"{}," * 6_000_000, **as_json},
            ),
            (
                "max_batch_rows",
                "/v1/predictions/batch",
                {"json": {"items": [sized("A", 0, 9)] * 10_001}},
            ),
            ("200 keys", "/v1/predictions", {"json": dict.fromkeys(range(1_500_000), 0)}),
            ("max_unpacked_mb", "/v1/runs", {"files": {"file": bomb.getvalue()}}),
        ):
            refused = client.post(path, **request)
            assert (refused.status_code, setting in refused.text) == (413, True)
        # Refused on its declared length, before any of it is sent.
        with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=20) as raw:
            raw.sendall(
                b"POST /v1/runs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000\r\n"
                b"Content-Type: multipart/form-data; boundary=x\r\n\r\n"
            )
            assert raw.recv(100).startswith(b"HTTP/1.1 413")
        assert client.post("/v1/predictions", json=sized("A", 0, 900)).status_code == 201

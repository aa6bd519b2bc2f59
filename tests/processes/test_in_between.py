"""With nginx in front of the service, and PgBouncer in front of its database."""

import os
import re
import ssl
import tempfile
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
import sqlalchemy as sa
import yaml

from tests.support.asking import metric, upload
from tests.support.environment import PROJECT
from tests.support.inputs import SLUMPING, recent_csv, sized
from tests.support.long_run import HISTORY, assert_stored_exactly_once
from tests.support.network import Proxy, certificate, free_port, is_listening
from tests.support.platforms import not_on_windows
from tests.support.processes import Process, eventually, server

EXAMPLE = (PROJECT / "deploy" / "nginx.conf").read_text()


@contextmanager
def daemon(folder, port, name, *arguments):
    if not (program := Path("/usr/sbin", name)).exists():
        pytest.skip(f"needs {name}")
    with Process(folder, program, *arguments) as running:
        eventually(lambda: is_listening(port) or running.process.poll() is not None)
        assert running.process.poll() is None, running.log
        yield


def nginx(folder, port, site):
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}"
        f" http {{ access_log off; {scratch}\n{site} }}"
    )
    return daemon(folder, port, "nginx", "-e", "stderr", "-c", folder / "nginx.conf")


@not_on_windows("/usr/sbin/nginx")
def test_with_no_key_nginx_is_refused_wherever_the_manual_says_so(tmp_path):
    port, newer = free_port(), "proxy_http_version 1.1;"
    statuses = {
        "": 403,
        f"{newer} proxy_set_header X-Forwarded-For $remote_addr;": 403,
        f"{newer} proxy_set_header Connection upgrade;": 403,
        newer: 200,  # which the manual warns of
    }
    with server(tmp_path) as running:
        direct = running.ready().client
        places = "".join(
            f"location /{n}/ {{ proxy_pass {running.url}/; {lines} }}"
            for n, lines in enumerate(statuses)
        )
        with nginx(tmp_path, port, f"server {{ listen 127.0.0.1:{port}; {places} }}"):
            for n, (lines, status) in enumerate(statuses.items()):
                proxied = httpx.get(f"http://127.0.0.1:{port}/{n}/v1/fleet", trust_env=False)
                assert proxied.status_code == status, lines
        assert direct.get("/v1/fleet").status_code == 200
        assert direct.get("/v1/fleet", headers={"Connection": "close"}).status_code == 200
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"{running.url}/v1/fleet") as answer:  # it always asks to close
            assert answer.status == 200
        for header in ("X-Forwarded-For", "X-Real-IP", "Forwarded", "Via"):
            assert direct.get("/v1/fleet", headers={header: "127.0.0.1"}).status_code == 403
        assert "there is no API key" in running.log


@not_on_windows("/usr/sbin/nginx")
def test_the_nginx_example_keeps_every_link_and_a_secure_cookie(tmp_path, cli):
    key, port, (public, private) = (
        cli("keys", "create", "me").out,
        free_port(),
        certificate(tmp_path),
    )
    (tmp_path / "liqload.toml").write_text("\n".join(re.findall(r"^#   (.*)", EXAMPLE, re.M)))
    root = f"https://localhost:{port}/liqload"
    with server(tmp_path) as running:
        site = EXAMPLE
        for written, ours in {
            "443": f"127.0.0.1:{port}",
            "/etc/nginx/liqload.crt": public,
            "/etc/nginx/liqload.key": private,
            "http://127.0.0.1:8000": running.ready().url,
        }.items():
            site = site.replace(written, str(ours))
        trusting = {"verify": ssl.create_default_context(cafile=public), "trust_env": False}
        with (
            nginx(tmp_path, port, site),
            httpx.Client(base_url=root, timeout=60, **trusting) as client,
        ):
            assert client.get("/alerts").headers["location"] == "/liqload/sign-in?next=%2Falerts"
            signed_in = client.post("/sign-in", data={"key": key.strip(), "next": "/alerts"})
            assert signed_in.headers["location"] == "/liqload/alerts"
            assert {"Secure", "Path=/liqload/"} <= set(signed_in.headers["set-cookie"].split("; "))
            upload(client, recent_csv({"A/1": SLUMPING}))

            pages = ["/liqload/", "/liqload/docs"]
            for path in pages:
                answer = client.get(path.removeprefix("/liqload"))
                assert answer.status_code == 200, path
                text = answer.text if "html" in answer.headers["content-type"] else ""
                links = set(re.findall(r'(?:href|src)="(/[^"?#]*)', text))
                forms = set(re.findall(r'action="(/[^"?#]*)', text))
                assert all(each.startswith("/liqload/") for each in links | forms), path
                pages += links - set(pages)
            assert "/liqload/wells/A%2F1/edit" in pages
            assert client.get("/openapi.json").json()["servers"] == [{"url": "/liqload"}]


@not_on_windows("os.getuid")
def test_through_pgbouncer_in_transaction_mode(tmp_path, open_api, postgres_url):
    url, port = sa.make_url(postgres_url), free_port()
    target = f"host={url.host} port={url.port or 5432} user={url.username}"
    target += f" password={url.password}" * bool(url.password)
    pooled = url.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)
    with tempfile.NamedTemporaryFile("w", buffering=1) as settings:
        settings.write(
            f"[databases]\n* = {target}\n[pgbouncer]\npool_mode = transaction\nauth_type = any\n"
            f"listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "server_round_robin = 1\n" + "user = nobody\n" * (os.getuid() == 0)
        )
        with (
            daemon(tmp_path, port, "pgbouncer", settings.name),
            server(tmp_path, database_url=pooled) as running,
        ):
            upload(client := running.ready().client, HISTORY)
            assert_stored_exactly_once(open_api(database_url=postgres_url))
            with ThreadPoolExecutor(4) as pool:
                bodies = (sized(f"P{n % 4}", n, 2000) for n in range(60))
                answers = pool.map(lambda body: client.post("/v1/predictions", json=body), bodies)
            assert {each.status_code for each in answers} == {201}
            assert '"ERROR"' not in running.log


def test_the_scrape_example_is_answered_with_the_database_down(
    tmp_path, postgres_url, cli, monkeypatch
):
    monkeypatch.setenv("LIQLOAD_DATABASE_URL", postgres_url)
    key = cli("keys", "create", "prometheus", "--scope", "read").out.strip()
    (job,) = yaml.safe_load((PROJECT / "deploy" / "prometheus.yml").read_text())["scrape_configs"]
    url = sa.make_url(postgres_url)
    (proxy := Proxy((url.host, url.port or 5432))).connect()
    proxied = url.set(host="127.0.0.1", port=proxy.port).render_as_string(hide_password=False)
    with server(tmp_path, database_url=proxied, scheduler=False) as running:
        client = running.ready().client
        assert client.get(job["metrics_path"]).status_code == 401
        client.headers["Authorization"] = f"Bearer {key}"
        assert metric(client, "database_up") == 1
        proxy.cut()
        assert metric(client, "database_up") == 0
        assert "liqload_requests_total" in client.get("/metrics").text
        stranger = client.get("/metrics", headers={"Authorization": "Bearer unknown"})
        assert stranger.text.splitlines()[1:] == ["liqload_database_up 0.0"]

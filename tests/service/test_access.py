import json
import logging
import re
from copy import copy

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from liqload.service.jobs import worker
from liqload.service.language import logs
from liqload.service.language.errors import InputError
from liqload.service.language.logs import without_secrets
from liqload.service.settings import load_settings
from tests.support.inputs import CONDITIONS, sized

OPEN = {"/healthz", "/readyz", "/docs", "/openapi.json", "/sign-in", "/sign-out"}
OPEN |= {"/sign-in/start", "/sign-in/callback"}


def bearer(key):
    return {"Authorization": f"Bearer {key.strip()}"}


@pytest.mark.slow
def test_every_route_with_no_key_a_revoked_key_and_a_read_key(api, cli, tmp_path):
    revoked, reader = (
        cli("keys", "create", "old").out,
        cli("keys", "create", "bi", "--scope", "read").out,
    )
    cli("keys", "revoke", "old")
    routes = [
        (method, re.sub(r"{[^}]*}", "1", route.path))
        for route in iter_route_contexts(api.app.routes)
        for method in route.methods or ()
        if route.path not in OPEN and not route.path.startswith(("/static", "/docs/"))
    ]
    assert len(routes) > 40
    for method, path in routes:
        for headers in ({}, bearer(revoked), bearer("lq_made_up")):
            answer = api.request(method, path, headers=headers, follow_redirects=False)
            assert answer.status_code == 401 or answer.headers["location"].startswith("/sign-in"), (
                path
            )
        may = method == "GET" or path.startswith("/v1/flow/")
        status = api.request(method, path, headers=bearer(reader)).status_code
        assert status in ((200, 404, 422) if may else (403,)), path
    assert [api.get(path).status_code for path in ("/healthz", "/readyz", "/docs")] == [200] * 3
    assert not any(reader.strip().encode() in path.read_bytes() for path in tmp_path.glob("*.db*"))
    assert reader.strip() not in cli("keys", "list").out


def test_revoking_the_last_key_ends_its_session_and_does_not_open_the_service(api, open_api, cli):
    signed_in = api.post(
        "/sign-in", data={"key": cli("keys", "create", "me").out, "next": "//x.example"}
    )
    assert signed_in.url == "http://localhost/"
    assert api.get("/v1/fleet").status_code == 200
    foreign = api.post(
        "/v1/predictions", json=sized("A", 0, 900), headers={"Sec-Fetch-Site": "same-site"}
    )
    assert foreign.status_code == 403
    cli("keys", "revoke", "me")
    assert [client.get("/v1/fleet").status_code for client in (api, open_api())] == [401, 401]


def test_with_no_key_only_this_machine_is_answered(api, cli):
    body = {"conditions": CONDITIONS}
    assert (
        api.post("/v1/predictions", json=body, headers={"Origin": "http://localhost"}).status_code
        == 201
    )
    for headers in ({"Host": "x.example"}, {"Origin": "http://x.example"}, {"Origin": "null"}):
        assert api.post("/v1/predictions", json=body, headers=headers).status_code == 403
    remote = TestClient(
        api.app, "http://localhost", client=("192.0.2.1", 1)
    )  # in this process only
    assert [remote.get(path).status_code for path in ("/v1/fleet", "/healthz")] == [403, 403]
    key = cli("keys", "create", "me").out
    assert remote.get("/v1/fleet", headers=bearer(key) | {"Host": "x.example"}).status_code == 200


def test_each_limit_names_its_setting(open_api):
    api = open_api(
        max_body_mb=0.01, max_upload_mb=0.02, max_batch_rows=2, max_requests_per_minute=6
    )
    as_json = {"headers": {"content-type": "application/json"}}
    for setting, path, request in (
        ("max_body_mb", "/v1/predictions", {"content": " " * 11_000, **as_json}),
        ("max_body_mb", "/v1/predictions", {"content": iter([b" " * 6000] * 2), **as_json}),
        ("max_upload_mb", "/v1/runs", {"files": {"file": b"x" * 21_000}}),
        ("max_batch_rows", "/v1/predictions/batch", {"json": {"items": [{}] * 3}}),
        ("max_json_depth", "/v1/predictions", {"content": "[" * 5000, **as_json}),
    ):
        refused = api.post(path, **request)
        assert (refused.status_code, setting in refused.json()["detail"]) == (413, True)
    brackets_in_text = json.dumps({"well": '\\"' + "[" * 50, "conditions": CONDITIONS})
    assert api.post("/v1/predictions", content=brackets_in_text, **as_json).status_code == 201
    throttled = api.get("/v1/fleet")
    assert (throttled.status_code, "retry-after" in throttled.headers) == (429, True)
    assert api.get("/healthz").status_code == 200


SOURCE = '[[sources]]\nname = "a"\ncron = "0 6 * * *"\n'


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("colour = 1", "liqload.toml: colour"),
        ("timezone = 'Mars'", "not a time zone"),
        ("standard_pressure = '0 psig'", "standard_pressure"),
        (SOURCE, "either folder"),
        (SOURCE.replace("0 6", "61 6") + "folder = '.'", r"sources\[1\].cron"),
        (SOURCE.replace("6 * *", "6 31 2") + "folder = '.'", "can occur"),
        ("path_prefix = 'wells'", "path_prefix"),
        ("trusted_proxies = ['nginx']", "trusted_proxies"),
        (SOURCE + "url_env = 'UNSET'\nquery = 'select 1'", ":since"),
        (SOURCE + "url_env = 'UNSET'\nquery = 'select :since'", "UNSET is not set"),
        ("[[webhooks]]\nurl = 'ftp://x'\nsecret_env = 'S'", "http://"),
        ("[[webhooks]]\nurl = 'http://127.0.0.1/'\nsecret_env = 'UNSET'", "set UNSET to whsec_"),
        ("= =", "line 1"),
    ],
)
def test_bad_settings_are_refused_at_the_start(tmp_path, toml, message):
    (tmp_path / "liqload.toml").write_text(toml)
    with pytest.raises(InputError, match=message):
        worker.check(load_settings())


@pytest.mark.parametrize("prefix", ["/wells", "/v1/loading", "/metrics"])
@pytest.mark.slow
def test_a_prefix_may_not_look_like_one_of_the_services_own_paths(open_api, prefix):
    with pytest.raises(InputError, match="path_prefix"):
        open_api(path_prefix=prefix)
    assert open_api(path_prefix=f"/gas{prefix}").get(f"/gas{prefix}/healthz").status_code == 200


def test_variables_take_precedence_over_the_file(tmp_path, monkeypatch):
    (tmp_path / "liqload.toml").write_text("confirm_readings = 3\nat_risk_probability = 0.3")
    monkeypatch.setenv("LIQLOAD_CONFIRM_READINGS", "5")
    assert (load_settings().confirm_readings, load_settings().at_risk_probability) == (5, 0.3)


def test_secrets_are_kept_out_of_text_for_logs():
    text = f"postgresql://me:hunter2@db/x password=hunter2 lq_{'a' * 43} whsec_aGk="
    assert without_secrets(text) == "postgresql://***@db/x password=*** *** ***"


def test_no_control_character_reaches_the_log(api, capfd, monkeypatch):
    for name in ("handlers", "level"):
        monkeypatch.setattr(logging.root, name, copy(getattr(logging.root, name)))
    logs.configure("INFO")
    api.get("/v1/wells/%C2%9B2J%1B%C3%A9")
    (line,) = [each for each in capfd.readouterr().err.split("\n") if "liqload.requests" in each]
    assert line.isprintable()
    assert json.loads(line)["message"] == "GET /v1/wells/\x9b2J\x1bé"

"""Single sign-on against a provider that can be made to misbehave."""

import base64
import hashlib
import json
import socket
import time
from html import unescape

import pytest
from fastapi.testclient import TestClient
from joserfc.jwk import OctKey

from liqload.service.language.errors import InputError
from liqload.service.settings import load_settings
from tests.support.sign_on import FaultyProvider, query_of, sign_on


@pytest.fixture
def provider(monkeypatch):
    monkeypatch.setenv("SECRET", "hush")
    yield (provider := FaultyProvider())
    provider.stop()


@pytest.fixture
def api(open_api, provider):
    return open_api(public_url="http://localhost", sign_on=sign_on(provider.issuer))


def start(api, next="/alerts"):
    sent = api.get("/sign-in/start", params={"next": next}, follow_redirects=False)
    return query_of(sent.headers["location"])


def come_back(api, provider, asked):
    provider.claims = {"nonce": asked["nonce"]} | provider.claims
    return api.get("/sign-in/callback", params={"state": asked["state"], "code": "c"})


def is_signed_in(api):
    return api.get("/v1/fleet").status_code == 200


def unpadded(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def test_a_good_token_is_fetched_with_pkce_and_the_secret_and_opens_a_session(api, provider):
    asked = start(api, "/alerts?open=false&well=A%2F1")
    assert not is_signed_in(api)
    page = come_back(api, provider, asked)
    assert page.url == "http://localhost/alerts?open=false&well=A%2F1"
    assert "eve@field.example · engineer" in page.text
    challenge = unpadded(hashlib.sha256(provider.posted["code_verifier"].encode()).digest())
    assert (asked["code_challenge_method"], asked["code_challenge"]) == ("S256", challenge)
    assert provider.posted["authorization"] == f"Basic {unpadded(b'liqload:hush')}"
    assert provider.posted["redirect_uri"] == asked["redirect_uri"]
    api.post("/sign-out")
    assert come_back(api, provider, asked).status_code == 403 and not is_signed_in(api)


@pytest.mark.parametrize(
    ("claim", "value", "reason"),
    [
        ("iss", "https://other.example", "'iss'"),
        ("aud", "another-client", "'aud'"),
        ("nonce", "another", "'nonce'"),
        ("nonce", None, "'nonce'"),
        ("exp", int(time.time()) - 600, "expired"),
        ("exp", None, "'exp'"),
        ("groups", ["Choir", {"id": 1}], "eve@field.example is in no group"),
        ("groups", "Engineers' friends", "in no group"),
        ("groups", None, "in no group"),
    ],
    ids=lambda value: "past" if isinstance(value, int) else None,
)
def test_a_token_with_a_wrong_claim_is_refused(api, provider, claim, value, reason):
    provider.claims[claim] = value
    page = come_back(api, provider, start(api))
    assert (page.status_code, reason in unescape(page.text), is_signed_in(api)) == (
        403,
        True,
        False,
    )


@pytest.mark.parametrize("fault", ["other key", "public key as secret", "unsigned", "junk", "none"])
def test_a_token_with_a_wrong_signature_is_refused(api, provider, fault):
    asked = start(api)
    claims = unpadded(json.dumps(provider.claims | {"nonce": asked["nonce"]}).encode())
    if fault == "other key":
        provider.signer = provider.OTHER_KEY
    elif fault == "public key as secret":
        provider.signer = OctKey.import_key(provider.KEY.as_dict()["n"])
    else:
        unsigned = ".".join([unpadded(b'{"alg":"none"}'), claims, ""])
        provider.answers["/token"]["id_token"] = {"unsigned": unsigned, "junk": "a.b.c"}.get(fault)
    page = come_back(api, provider, asked)
    assert (page.status_code, is_signed_in(api)) == (403, False)
    assert "could not be signed in" in page.text


def test_an_answer_counts_only_in_the_browser_that_asked(api, provider):
    first, second = start(api, "/wells"), start(api, "//x.example")
    other = TestClient(api.app, "http://localhost")
    start(other)
    assert "another browser" in come_back(other, provider, first).text
    assert not is_signed_in(other) and not provider.posted
    assert come_back(api, provider, first).url == "http://localhost/wells"
    del provider.claims["nonce"]
    assert come_back(api, provider, second).url == "http://localhost/"


@pytest.mark.parametrize(
    ("claims", "shown"),
    [
        ({"email": None, "preferred_username": "eve"}, "eve · engineer"),
        ({"email_verified": False}, "17 · engineer"),
        ({"groups": "Pumpers"}, "eve@field.example · operator"),
        ({"groups": None}, "eve@field.example · reader"),
    ],
)
def test_the_name_and_the_groups_are_found_where_providers_put_them(api, provider, claims, shown):
    provider.claims |= claims
    provider.answers["/userinfo"]["groups"] = ["Accounts"]
    assert f'"{shown}"' in come_back(api, provider, start(api)).text


def test_someone_elses_groups_are_refused(api, provider):
    provider.claims["groups"] = None
    provider.answers["/userinfo"] = {"sub": "18", "groups": ["Engineers"]}
    assert come_back(api, provider, start(api)).status_code == 403


def test_a_provider_that_refuses_or_names_another_issuer_is_quoted(api, provider):
    denied = {"state": start(api)["state"], "error": "access_denied"}
    assert "sign you in: access_denied" in api.get("/sign-in/callback", params=denied).text
    provider.answers["/token"] = {"error": "invalid_client"}
    assert "invalid_client" in come_back(api, provider, start(api)).text
    provider.answers["/.well-known/openid-configuration"]["issuer"] = "https://other.example"
    page = api.get("/sign-in/start", follow_redirects=False)
    assert page.status_code == 503 and "other.example" in page.text


def test_a_provider_that_is_down_or_silent_gives_a_message_in_time(api, provider, open_api):
    asked = start(api)
    provider.stop()
    pages = [come_back(api, provider, asked)]
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings = sign_on(f"http://127.0.0.1:{silent.getsockname()[1]}", timeout_seconds=0.3)
        waiting, began = open_api(public_url="http://localhost", sign_on=settings), time.monotonic()
        pages.append(waiting.get("/sign-in/start?next=/alerts"))
        assert time.monotonic() - began < 8
    for page in pages:
        assert page.status_code == 503 and "is not answering" in page.text
        assert "/sign-in/start?next=%2Falerts" in page.text


def test_sign_on_closes_the_service_and_lets_it_answer_through_a_proxy(open_api, provider):
    api = open_api(public_url="https://wells.example", sign_on=sign_on(provider.issuer))
    assert api.get("/v1/fleet").status_code == 401
    api.headers.update({"Host": "wells.example", "X-Forwarded-For": "192.0.2.1"})
    assert "https://wells.example/sign-in/start" in api.get("/alerts").text
    cookie = api.get("/sign-in/start", follow_redirects=False).headers["set-cookie"]
    assert {"Secure", "HttpOnly", "SameSite=lax"} <= set(cookie.split("; "))


def test_without_sign_on_its_routes_lead_to_the_key_form(open_api):
    pages = [open_api().get(f"/sign-in/{step}") for step in ("start", "callback")]
    assert [page.status_code for page in pages] == [404, 403]
    assert all("API key" in page.text and "company" not in page.text for page in pages)


@pytest.mark.parametrize(
    ("settings", "more", "message"),
    [
        ({"public_url": "http://localhost"}, {"secret_env": "UNSET"}, "set UNSET"),
        ({}, {}, "set public_url"),
        ({"public_url": "http://localhost", "path_prefix": "/gas"}, {}, "path_prefix"),
    ],
)
def test_sign_on_that_cannot_work_stops_the_start(open_api, provider, settings, more, message):
    with pytest.raises(InputError, match=message):
        open_api(**settings, sign_on=sign_on(provider.issuer, **more))


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("issuer = 'http://login.example'\nreaders = ['a']", "must start with https"),
        ("issuer = 'https://login.example'", "at least one group"),
    ],
)
def test_bad_sign_on_settings_are_refused(tmp_path, lines, message):
    (tmp_path / "liqload.toml").write_text(f"[sign_on]\nclient_id = 'a'\nsecret_env = 'S'\n{lines}")
    with pytest.raises(InputError, match=f"sign_on: .*{message}"):
        load_settings()

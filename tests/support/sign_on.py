"""OpenID Connect providers on loopback, and the settings that use them."""

import json
import sys
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import httpx
import pytest
from joserfc import jwt
from joserfc.jwk import KeySet, RSAKey

from tests.support.environment import PROJECT
from tests.support.network import free_port, is_listening
from tests.support.processes import Process, eventually

GROUPS = {"readers": ["Accounts"], "operators": ["Pumpers"], "engineers": ["Engineers"]}
PEOPLE = {
    "rae": ["Accounts"],
    "otto": ["Accounts", "Pumpers", "Choir"],
    "eve": ["Engineers", "Pumpers"],
    "nick": ["Choir"],
}
_ITS_AUTHLIB = PROJECT / "build" / "provider"


def sign_on(issuer, **more):
    return {"issuer": issuer, "client_id": "liqload", "secret_env": "SECRET", **GROUPS, **more}


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


@contextmanager
def real_provider(folder):
    """Gives the issuer of an `oidc-provider-mock` process that knows PEOPLE."""
    if not _ITS_AUTHLIB.is_dir():
        pytest.skip("needs the sign-on provider's own Authlib: run `make build/provider`")
    port = free_port()
    command = [sys.executable, "-m", "oidc_provider_mock", "-p", str(port), "-n", "true"]
    for name, groups in PEOPLE.items():
        claims = {"sub": name, "email": f"{name}@field.example", "groups": groups}
        command += ["--user-claims", json.dumps(claims)]
    with Process(folder, *command, PYTHONPATH=_ITS_AUTHLIB):
        eventually(lambda: is_listening(port))
        yield f"http://127.0.0.1:{port}"


def answer_provider(url, **form):
    """Fills in the real provider's form, and gives the URL that it sends the browser back to."""
    return httpx.post(url, data=form, trust_env=False).headers["location"]


class FaultyProvider(ThreadingHTTPServer):
    """Issues a good ID token, until a test changes its `claims`, `signer` or `answers`."""

    KEY, OTHER_KEY = (RSAKey.generate_key(2048, {"kid": "one"}) for _ in range(2))

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.issuer = issuer = f"http://127.0.0.1:{self.server_port}"
        self.signer, self.posted, now = self.KEY, {}, int(time.time())
        self.claims = {"iss": issuer, "aud": "liqload", "iat": now - 900, "exp": now + 900}
        self.claims |= {"sub": "17", "email": "eve@field.example", "groups": ["Engineers"]}
        self.answers = {
            "/.well-known/openid-configuration": {
                "issuer": issuer,
                "authorization_endpoint": f"{issuer}/authorize",
                "token_endpoint": f"{issuer}/token",
                "userinfo_endpoint": f"{issuer}/userinfo",
                "jwks_uri": f"{issuer}/keys",
                "id_token_signing_alg_values_supported": ["RS256", "HS256", "none"],
            },
            "/keys": KeySet([self.KEY]).as_dict(private=False),
            "/token": {"access_token": "a", "token_type": "Bearer"},
            "/userinfo": {"sub": "17"},
        }
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def id_token(self):
        claims = {name: value for name, value in self.claims.items() if value is not None}
        algorithm = {"RSA": "RS256", "oct": "HS256"}[self.signer.key_type]
        return jwt.encode({"alg": algorithm, "kid": "one"}, claims, self.signer)

    def stop(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self, **more):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(more | self.server.answers[self.path]).encode())

    def do_POST(self):
        form = self.rfile.read(int(self.headers["content-length"])).decode()
        self.server.posted = dict(parse_qsl(form), authorization=self.headers["authorization"])
        self.do_GET(id_token=self.server.id_token())

    def log_message(self, *_):
        pass

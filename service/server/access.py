"""Decide whether a request is allowed, by its caller's role and rate, and by its origin.

The check runs before the body is read, and denies whatever it does not know.
"""

import asyncio
import hashlib
import ipaddress
import math
import re
import time
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import Request
from starlette.exceptions import HTTPException

from liqload.service.http.parameters import SESSION_COOKIE, own_route
from liqload.service.language.errors import UnavailableError
from liqload.service.language.roles import ROLE_OF_SCOPE, Role
from liqload.service.settings import Settings
from liqload.service.store.keys import Holder
from liqload.service.use_cases import keys
from liqload.service.use_cases.service import Service

HEALTH_PATHS = ("/healthz", "/readyz")
_SIGN_IN_PATHS = ("/sign-in", "/sign-in/start", "/sign-in/callback", "/sign-out")
_PUBLIC_PATHS = (*HEALTH_PATHS, *_SIGN_IN_PATHS, "/docs", "/openapi.json")
_PUBLIC_FOLDERS = ("/static/", "/static-offline-docs/")
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_STORES_NOTHING = "/v1/flow/"
# The writes that an operator may make. Any other needs an engineer. A star is one part of a path.
_FOR_OPERATORS = (
    "POST /v1/wells/*/actions",
    "POST /v1/events/*/acknowledge",
    "PUT /v1/wells/*/snooze",
    "DELETE /v1/wells/*/snooze",
    "POST /wells/*/actions",
    "POST /alerts/acknowledge",
    "POST /wells/*/snooze",
    "POST /wells/*/wake",
    "POST /chosen-wells",
)
_OPERATORS_WRITE = re.compile("|".join(_FOR_OPERATORS).replace("*", "[^/]+"))
_OF_A_PROXY = ("forwarded", "x-forwarded-", "x-real-ip", "via")
_MOST_CALLERS = 10_000


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def role_needed(method: str, path: str) -> Role:
    if method in _SAFE_METHODS or path.startswith(_STORES_NOTHING):
        return "reader"
    return "operator" if _OPERATORS_WRITE.fullmatch(f"{method} {path}") else "engineer"


class Access:
    """Checks each request's API key or session, its origin, and its caller's rate limit."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._is_closed = False  # once true it stays so: keys are revoked, not deleted
        self._scrapers: dict[bytes, Holder] = {}
        self._allowances: dict[object, tuple[float, float]] = {}

    async def admit(self, request: Request) -> None:
        """Set `request.state.holder`, and raise `HTTPException` if the request is not allowed."""
        path, writes = own_route(request), request.method not in _SAFE_METHODS
        scheme, _, key = request.headers.get("authorization", "").partition(" ")
        key = key.strip() if scheme.lower() == "bearer" else ""
        is_public = path in _PUBLIC_PATHS or path.startswith(_PUBLIC_FOLDERS)
        is_local, holder = _is_local(request), None
        if not is_public:
            token = request.cookies.get(SESSION_COOKIE, "")
            identify = self._identify_scraper if path == "/metrics" else self._identify
            holder = await asyncio.to_thread(identify, key, token)
        elif not (is_local or self._is_closed):
            with suppress(UnavailableError):
                await asyncio.to_thread(self._identify, "", "")
        request.state.holder = holder
        if path not in HEALTH_PATHS:
            self._spend(holder or (request.client and request.client.host))

        if not self._is_closed and not is_local:
            detail = (
                "Until an API key exists, only localhost is answered, and through no proxy. "
                "Create one with: liqload keys create NAME"
            )
            raise HTTPException(403, detail)
        if writes and not (key and holder) and _is_cross_site(request, self._service.settings):
            raise HTTPException(403, "A page on another site may not write here.")
        if self._is_closed and not is_public:
            if holder is None:
                detail = "A valid API key is needed, as: Authorization: Bearer KEY"
                raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
            if not holder.has_role(needed := role_needed(request.method, path)):
                raise HTTPException(403, _too_low(holder, needed, is_key=bool(key)))

    def _identify(self, key: str, token: str) -> Holder | None:
        self._is_closed = self._is_closed or keys.is_closed(self._service)
        return keys.identify(self._service, key, token) if self._is_closed else None

    def _identify_scraper(self, key: str, token: str) -> Holder | None:
        """Identify a key for the metrics, from memory if the database is down: they matter then."""
        digest = hashlib.sha256(key.encode()).digest()
        try:
            holder = self._identify(key, token)
        except UnavailableError:
            if digest not in self._scrapers:
                raise
            return self._scrapers[digest]
        self._scrapers.pop(digest, None)
        if key and holder:
            self._scrapers[digest] = holder
        return holder

    def _spend(self, caller: object) -> None:
        """Take a request from its caller's token bucket, or raise a 429."""
        a_minute, now = self._service.settings.max_requests_per_minute, time.monotonic()
        left, since = self._allowances.pop(caller, (a_minute, now))
        left = min(left + (now - since) * a_minute / 60, a_minute)
        self._allowances[caller] = (left - 1 if left >= 1 else left), now
        if len(self._allowances) > _MOST_CALLERS:
            del self._allowances[next(iter(self._allowances))]
        if left < 1:
            wait = {"Retry-After": str(math.ceil((1 - left) * 60 / a_minute))}
            detail = f"More than {a_minute} requests a minute (max_requests_per_minute)."
            raise HTTPException(429, detail, wait)


def _too_low(holder: Holder, needed: Role, is_key: bool) -> str:
    if is_key:
        scopes = {role: scope for scope, role in ROLE_OF_SCOPE.items()}
        return f"This key's scope is '{scopes[holder.role]}', and this needs '{scopes[needed]}'."
    return (
        f"Nothing was saved. This needs the {needed}'s role, and you are signed in as "
        f"{holder.name}, with the {holder.role}'s."
    )


def _is_local(request: Request) -> bool:
    """Return whether a request comes from this machine, through no proxy.

    The Host header is checked too, or a web page could reach the service by rebinding its own name.
    """
    try:
        host = urlsplit(f"//{request.headers.get('host', '')}").hostname
    except ValueError:
        return False
    is_here = is_loopback(host) and is_loopback(request.client and request.client.host)
    return is_here and not _is_forwarded(request)


def _is_forwarded(request: Request) -> bool:
    return _is_from_nginx(request) or any(name.startswith(_OF_A_PROXY) for name in request.headers)


def _is_from_nginx(request: Request) -> bool:
    """Return whether the Connection header shows nginx, which by default adds no other.

    Over HTTP 1.1 it cannot otherwise be told from a local client: Node and Ruby also send
    `Connection: close` straight after Host.
    """
    asked = request.headers.get("connection", "").lower()
    if asked == "upgrade":  # the usual lines for WebSockets send this with every request
        return "upgrade" not in request.headers
    return asked == "close" and request.scope["http_version"] == "1.0"


def _is_cross_site(request: Request, settings: Settings) -> bool:
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("origin")
    own = [request.headers.get("host")]
    if "public_url" in settings.model_fields_set:
        own.append(urlsplit(settings.public_url).netloc)
    return origin is not None and origin.partition("://")[2] not in own

"""The middleware that every request passes through."""

import logging
import re
import time
import uuid
from urllib.parse import unquote, urlencode

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from liqload.service.http.parameters import Segment
from liqload.service.language.logs import request_id
from liqload.service.language.who import who
from liqload.service.server import problems
from liqload.service.server.access import HEALTH_PATHS, Access
from liqload.service.server.body_limits import limited
from liqload.service.server.metrics import Metrics
from liqload.service.use_cases import rescoring
from liqload.service.use_cases.service import Service
from liqload.service.web.rendering import came_from, here, see

_log = logging.getLogger("liqload.requests")
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE")


class Gateway:
    """Middleware that gives each request an id, checks access and limits, and logs and times it."""

    def __init__(self, app: ASGIApp, service: Service, metrics: Metrics) -> None:
        self._app, self._settings, self._metrics = app, service.settings, metrics
        self._access = Access(service)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if b"%" in (raw := scope.get("raw_path") or b""):
            parts = raw.decode("latin-1").partition("?")[0].split("/")
            scope["path"] = "/".join(Segment().to_string(unquote(part)) for part in parts)
        prefix = scope["root_path"] = self._settings.path_prefix
        if not f"{scope['path']}/".startswith(f"{prefix}/"):  # a proxy may have taken it off
            scope["path"] = prefix + scope["path"]
        request, started, status = Request(scope, receive), time.perf_counter(), 0
        given = request.headers.get("x-request-id", "")
        id_ = given if re.fullmatch(r"[\w-]{1,64}", given, re.ASCII) else uuid.uuid4().hex
        request_id.set(id_)

        async def stamped(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                if status == 303 and "liqload-form" in request.headers:
                    message["status"] = 200  # a script cannot read where a redirect leads
                extra = [(b"x-request-id", id_.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [
                    *(_under(prefix, *each) for each in message["headers"]),
                    *extra,
                ]
            await send(message)

        try:
            await self._access.admit(request)
            who.set(request.state.holder.name if request.state.holder else None)
            rescoring.shows_progress.set(problems.is_page(request))
            await self._app(scope, await limited(request, self._settings), stamped)
        except ClientDisconnect:
            status = 499
        except Exception as error:
            if status:
                raise
            if (
                isinstance(error, HTTPException)
                and error.status_code == 401
                and problems.is_page(request)
            ):
                await see(_sign_in_path(request))(scope, receive, stamped)
            else:
                await problems.answer_for(request, error)(scope, receive, stamped)
        finally:
            self._note(scope, status, time.perf_counter() - started)

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        route = getattr(scope.get("route"), "path_format", "none")
        method = scope["method"] if scope["method"] in _METHODS else "other"
        self._metrics.count_request(method, route, status, seconds)
        level = logging.DEBUG if route in HEALTH_PATHS and status == 200 else logging.INFO
        fields = {"status": status, "milliseconds": round(seconds * 1000, 1)}
        _log.log(level, "%s %s", method, scope["path"][:300], extra={"fields": fields})


def _sign_in_path(request: Request) -> str:
    """Return the path of a sign-in page that leads back to where the user was."""
    if request.method in ("GET", "HEAD"):
        return f"/sign-in?{urlencode({'next': here(request)})}"
    return f"/sign-in?{urlencode({'next': came_from(request), 'unsaved': 'true'})}"


def _under(prefix: str, name: bytes, value: bytes) -> tuple[bytes, bytes]:
    """Return a response header, with the path prefix added if it redirects within the service."""
    is_own = name == b"location" and value.startswith(b"/")
    return name, prefix.encode() + value if is_own else value

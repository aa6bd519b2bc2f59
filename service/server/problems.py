"""Turn errors into responses: RFC 9457 problem details, or a page for someone in a browser."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException

from liqload.service.http.parameters import own_route
from liqload.service.language import errors
from liqload.service.language.logs import request_id
from liqload.service.web.rendering import refusal_page
from liqload.service.web.wording import plainly

MEDIA_TYPE = "application/problem+json"
_MACHINE_PATHS = ("/v1", "/healthz", "/readyz", "/metrics", "/openapi.json")
_STATUSES = {
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.StaleError: 412,
    errors.TooLargeError: 413,
}
_MOST_LISTED = 50
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FieldError:
    field: str
    message: str


@dataclass(frozen=True)
class Problem:
    type: str
    title: str
    status: int
    detail: str
    errors: list[FieldError]
    request_id: str | None


def is_page(request: Request) -> bool:
    return not own_route(request).startswith(_MACHINE_PATHS)


def refusal(
    request: Request,
    status: int,
    detail: str,
    fields: Sequence[FieldError] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    """Return an error response: a page for a browser, or else problem details in JSON."""
    printable = [
        FieldError(_printable(f.field), _printable(f.message)) for f in fields[:_MOST_LISTED]
    ]
    detail = _printable(detail)
    if is_page(request):
        field = printable[0].field if printable else None
        page = refusal_page(request, status, plainly(detail, field), field)
        page.headers.update(headers or {})
        return page
    title = HTTPStatus(status).phrase
    problem = Problem("about:blank", title, status, detail, printable, request_id.get())
    return Response(orjson.dumps(problem), status, headers, MEDIA_TYPE)


def _printable(text: str) -> str:
    return text[:2000].encode(errors="replace").decode()


def field_errors(found: Sequence[Mapping[str, Any]]) -> list[FieldError]:
    """Return Pydantic's errors, each with a dotted path such as items.3.reading.gas_rate."""
    listed = []
    for error in found[:_MOST_LISTED]:
        path = [str(part) for part in error["loc"]]
        path = path[1:] if path[1:] and path[0] in ("body", "query", "path", "header") else path
        message = error["msg"].removeprefix("Value error, ")
        if error["type"] == "json_invalid":
            path, message = ["body"], f"is not valid JSON, at character {error['loc'][-1]}"
        elif error["type"] == "extra_forbidden":
            message = "is not a known field"
        listed.append(FieldError(".".join(path), message))
    return listed


def invalid(request: Request, fields: Sequence[FieldError]) -> Response:
    said = [f"{each.field}: {each.message}" for each in fields[:3]]
    if is_page(request):  # a page's fields are not nested, whatever Pydantic's path says
        name = fields[0].field.partition(".")[0]
        return refusal(request, 422, f"{name}: {fields[0].message}", [FieldError(name, "")])
    return refusal(request, 422, "; ".join(said), fields)


def answer_for(request: Request, error: Exception) -> Response:
    """Return the error response for an exception, and log it if the caller is not at fault."""
    if isinstance(error, RequestValidationError):
        return invalid(request, field_errors(error.errors()))
    # FastAPI blames the body for whatever goes wrong while it is spooled to disk.
    if isinstance(cause := error.__cause__ if isinstance(error, HTTPException) else error, OSError):
        _log.warning("%s", cause, exc_info=cause)
        detail = f"The service cannot use its disk ({cause.strerror}). Try again later."
        return refusal(request, 503, detail, headers={"Retry-After": "60"})
    if isinstance(error, HTTPException):
        return refusal(request, error.status_code, error.detail, headers=error.headers)
    if isinstance(error, errors.InputError):
        fields = [FieldError(error.field, str(error))] if error.field else []
        return refusal(request, _STATUSES.get(type(error), 422), str(error), fields)
    if isinstance(error, errors.UnavailableError):
        _log.warning("%s", error)
        if own_route(request) == "/metrics":  # no key can be checked, and /readyz says as much
            return PlainTextResponse("# TYPE liqload_database_up gauge\nliqload_database_up 0.0\n")
        detail = "The database, a disk or a worker process is unavailable. Try again shortly."
        return refusal(request, 503, detail, headers={"Retry-After": "5"})
    _log.error("unexpected failure", exc_info=error)
    return refusal(request, 500, "Something broke. The log has more, under this request's id.")


def install(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return answer_for(request, error)

    for kind in (RequestValidationError, HTTPException, errors.InputError, errors.UnavailableError):
        app.add_exception_handler(kind, handle)

"""Limits on a request's body, applied before anything parses it."""

import numpy as np
from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.types import Message, Receive

from liqload.service.http.parameters import own_route
from liqload.service.settings import Settings

UPLOAD_PATHS = (
    "/v1/runs",
    "/v1/wells/import",
    "/v1/observations/import",
    "/upload",
    "/upload/preview",
)
_CONTAINERS_A_ROW = 40
_MOST_KEYS = 200
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{}":'))


async def limited(request: Request, settings: Settings) -> Receive:
    """Return the ASGI `receive` for a request, with limits on its body's size and shape."""
    is_upload = own_route(request) in UPLOAD_PATHS
    is_upload &= request.headers.get("content-type", "").startswith("multipart/")
    setting = "max_upload_mb" if is_upload else "max_body_mb"
    limit_mb: float = getattr(settings, setting)
    too_large = HTTPException(413, f"The body is larger than {limit_mb:g} MB ({setting}).")
    declared, received = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and int(declared) > limit_mb * 1e6:
        raise too_large

    async def counted() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > limit_mb * 1e6:
            raise too_large
        return message

    if is_upload or request.method in ("GET", "HEAD"):
        return counted
    body = await Request(request.scope, counted).body()
    if "json" in request.headers.get("content-type", "json").lower():
        _check_shape(body, settings)
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replayed() -> Message:
        return unread.pop() if unread else await request.receive()

    return replayed


def _check_shape(body: bytes, settings: Settings) -> None:
    """Refuse JSON that is nested too deep, or has too many objects or keys, before parsing."""
    is_shallow = body.count(b"[") + body.count(b"{") <= settings.max_json_depth
    if is_shallow and body.count(b":") <= _MOST_KEYS:
        return
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_MARKS), np.uint8)
    outside_text = ~np.logical_xor.accumulate(marks == ord('"'))
    opens = outside_text & ((marks == ord("[")) | (marks == ord("{")))
    closes = outside_text & ((marks == ord("]")) | (marks == ord("}")))
    steps = opens.view(np.int8) - closes.view(np.int8)
    # A narrow sum may wrap around, but not before it has passed the limit.
    depth = steps.cumsum(dtype=np.int16)
    if depth.max() > settings.max_json_depth:
        detail = f"The JSON is nested more than {settings.max_json_depth} deep (max_json_depth)."
        raise HTTPException(413, detail)
    if np.count_nonzero(opens) > _CONTAINERS_A_ROW * settings.max_batch_rows:
        detail = f"The JSON holds more than {settings.max_batch_rows} rows can (max_batch_rows)."
        raise HTTPException(413, detail)
    colons = outside_text & (marks == ord(":"))
    for level in range(1, depth.max() + 1):
        # At one depth, the colons between one opening bracket and the next are one object's.
        is_opening = opens[(opens | colons) & (depth == level)]
        if np.diff(np.flatnonzero(is_opening), append=len(is_opening)).max() - 1 > _MOST_KEYS:
            raise HTTPException(413, f"An object in the JSON has more than {_MOST_KEYS} keys.")

"""These stay off the thread pool that the other routes wait in, so a busy service answers them."""

import asyncio

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from liqload.service.actions import keys
from liqload.service.http.parameters import TheService

router = APIRouter(tags=["Health"])


@router.get("/healthz")
async def get_health() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.get("/readyz")
async def get_readiness(service: TheService) -> dict[str, str]:
    """The database answers."""
    await asyncio.to_thread(keys.any_exist, service)
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> PlainTextResponse:
    """For Prometheus."""
    text = await asyncio.to_thread(request.app.state.metrics.text)
    return PlainTextResponse(text, media_type=CONTENT_TYPE_LATEST)

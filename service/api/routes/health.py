"""These stay off the thread pool that the other routes wait in, so a busy service answers them."""

import asyncio

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from liqload.service.api.common import TheService
from liqload.service.store import keys

router = APIRouter(tags=["Health"])


@router.get("/healthz")
async def get_health() -> dict[str, str]:
    """The process is alive."""
    return {"status": "ok"}


@router.get("/readyz")
async def get_readiness(service: TheService) -> dict[str, str]:
    """The database answers."""

    def ask() -> None:
        with service.database.read() as connection:
            keys.any_exist(connection)

    await asyncio.to_thread(ask)
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> PlainTextResponse:
    """For Prometheus."""
    text = await asyncio.to_thread(request.app.state.metrics.text)
    return PlainTextResponse(text, media_type=CONTENT_TYPE_LATEST)

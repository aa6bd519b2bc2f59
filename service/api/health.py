"""API routes for health checks and metrics.

They stay off the thread pool that the other routes wait in, so a busy service still answers them.
"""

import asyncio

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST

from liqload.service.http.parameters import TheService
from liqload.service.use_cases import health, keys

router = APIRouter(tags=["Health"])


@router.get("/healthz")
async def get_health() -> dict[str, str]:
    """Check that the service is running. This does not check the database."""
    return {"status": "ok"}


@router.get("/readyz")
async def get_readiness(service: TheService) -> dict[str, str]:
    """Check that the service can reach its database and, with SQLite, that its disk has room."""
    if fault := await asyncio.to_thread(health.database_disk_fault, service):
        detail = f"The database's disk cannot be written to ({fault}). Free some space on it."
        raise HTTPException(503, detail, {"Retry-After": "60"})
    await asyncio.to_thread(keys.any_exist, service)
    return {"status": "ready"}


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(request: Request) -> PlainTextResponse:
    """Get the service's metrics, in the text format that Prometheus reads."""
    text = await asyncio.to_thread(request.app.state.metrics.text)
    return PlainTextResponse(text, media_type=CONTENT_TYPE_LATEST)

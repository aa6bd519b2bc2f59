"""Assemble the web application from the API's routes and the pages."""

from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from liqload.service.api import (
    actions,
    advice,
    alerts,
    calibrations,
    changes,
    early_warning,
    events,
    fleet,
    health,
    methods,
    observations,
    predictions,
    runs,
    wells,
)
from liqload.service.language.errors import InputError
from liqload.service.server import openapi, problems
from liqload.service.server.gateway import Gateway
from liqload.service.server.metrics import Metrics
from liqload.service.use_cases import sign_on
from liqload.service.use_cases.service import Service
from liqload.service.web import pages

_ROUTES = (
    *(predictions, health, wells, fleet, advice, alerts, actions),
    *(observations, calibrations, early_warning, runs, events, changes, methods),
)


def create_app(service: Service) -> FastAPI:
    _check_prefix(service.settings.path_prefix)
    sign_on.check(service.settings)
    app = FastAPIOffline(
        title="liqload",
        summary="Which gas wells are loading up with liquid",
        description=openapi.WALK_THROUGH,
        version=version("liqload"),
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service, app.state.metrics = service, Metrics(service)
    for module in _ROUTES:
        app.include_router(module.router)
    pages.install(app)
    problems.install(app)
    openapi.describe(app)
    app.add_middleware(Gateway, service=service, metrics=app.state.metrics)
    return app


def _check_prefix(prefix: str) -> None:
    """Refuse a `path_prefix` that begins like one of the service's own paths.

    A request does not say whether the proxy took the prefix off, so its path must show it.
    """
    routers = (*pages.ROUTERS, *(module.router for module in _ROUTES))
    own = {"/docs", *(getattr(route, "path", "") for each in routers for route in each.routes)}
    first = "/".join(prefix.split("/")[:2])
    if prefix and any(f"{path}/".startswith(f"{first}/") for path in own):
        raise InputError(f"path_prefix: liqload has a {first} of its own; choose another")

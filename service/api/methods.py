"""API routes that describe and compare the loading methods, and run a flow model."""

from typing import Annotated

from fastapi import APIRouter, Body, Path, Response

from liqload.models.flow.registry import FLOW_MODELS
from liqload.service.advice import diagnostics, scorecard
from liqload.service.api import examples
from liqload.service.api.replies import as_json
from liqload.service.http.bodies import FlowRequest
from liqload.service.http.parameters import TheService, UnitsQuery

router = APIRouter(prefix="/v1", tags=["Methods"])


@router.get("/methods", response_model=diagnostics.MethodCatalogue)
def list_methods(service: TheService, query: UnitsQuery) -> Response:
    """List every loading method and flow model with its valid range, and what each flag means."""
    return as_json(diagnostics.catalogue(service.model, service.settings.decision_method))


@router.get("/evaluation", response_model=scorecard.Scorecard)
def get_evaluation(query: UnitsQuery) -> Response:
    """Compare how well the methods predict loading on the published data that liqload includes.

    The first request takes some seconds.
    """
    return as_json(scorecard.literature_scorecard())


@router.post("/flow/{model}", response_model=diagnostics.FlowAnswer)
def run_flow_model(
    model: Annotated[str, Path(json_schema_extra={"enum": list(FLOW_MODELS)})],
    body: Annotated[FlowRequest, Body(openapi_examples=examples.FLOW)],
    query: UnitsQuery,
) -> Response:
    """Run a two-phase flow model at one point, for the regime, holdup and pressure gradient.

    The values are in SI units, whatever `units` says. Nothing is stored.
    """
    return as_json(diagnostics.diagnose(model, body.conditions.given(), body.parameters))

"""API routes that upload files of readings, manage the resulting runs, and read sources."""

from typing import Annotated, Any

from fastapi import APIRouter, File, Query, Response
from pydantic import Field
from typing_extensions import TypedDict

from liqload.service.api.replies import DOWNLOADS, ExportFormat, download, reply
from liqload.service.export import tables
from liqload.service.http.bodies import Day, Text
from liqload.service.http.forms import ReadingsUpload
from liqload.service.http.parameters import Id, InUnits, Paged, PageQuery, TheService, UnitsQuery
from liqload.service.store.paging import Page
from liqload.service.store.runs import RejectedRow, Run, State
from liqload.service.use_cases import run_execution, runs, sources

router = APIRouter(prefix="/v1", tags=["Runs and sources"])
_QUEUED: dict[int | str, dict[str, Any]] = {202: {"model": Run, "description": "Queued"}}


class RunQuery(Paged):
    source: Text | None = None
    state: State | None = None


class ResultsQuery(InUnits):
    format: ExportFormat = "csv"


class RunList(TypedDict):
    items: list[Run]


class SourceQuery(InUnits):
    since: Day | None = Field(
        None, description="If the source is a database query, read again from this day."
    )


class SourceList(TypedDict):
    items: list[sources.SourceStatus]


@router.post("/runs", status_code=201, response_model=Run, responses=_QUEUED)
def upload_readings(
    form: Annotated[ReadingsUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """Upload a file of readings, to be scored and stored as one run.

    A small file is done at once, and the answer is 201. A large one is queued, and the answer is
    202: follow the `Location` header to see its progress.
    """
    with form.saved() as files:
        run = run_execution.submit(service, files, form.options())
    status = 202 if run["state"] in ("queued", "running") else 201
    return reply(run, query, status, f"/v1/runs/{run['id']}")


@router.get("/runs", response_model=Page[Run])
def list_runs(service: TheService, query: Annotated[RunQuery, Query()]) -> Response:
    """List the runs, newest first. A run is one file or query of readings that was taken in."""
    return reply(runs.listing(service, query.window, query.source, query.state), query)


@router.get("/runs/{id}", response_model=Run)
def get_run(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Get a run's state, progress and row counts, and how its columns were read."""
    return reply(runs.get(service, id), query)


@router.delete("/runs/{id}", status_code=204)
def withdraw_run(id: Id, service: TheService) -> None:
    """Withdraw all of a run's readings. Any earlier ones that they replaced are used again."""
    runs.withdraw(service, id)


@router.post("/runs/{id}/restore", response_model=Run)
def restore_run(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Restore the readings that a withdrawn run imported, so that they are used again."""
    return reply(runs.withdraw(service, id, withdrawn=False), query)


@router.post("/runs/{id}/accept", response_model=Run)
def accept_run(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Accept and use a run's readings that were suspect, for being far from a well's history."""
    return reply(runs.accept(service, id), query)


@router.get("/runs/{id}/rejections", response_model=Page[RejectedRow])
def list_rejections(id: Id, service: TheService, query: PageQuery) -> Response:
    """List the rows that were rejected in a run (one import of readings), each with the reason."""
    return reply(runs.rejections(service, id, query.window), query)


@router.get("/runs/{id}/results", response_class=Response, responses=DOWNLOADS)
def get_results(id: Id, service: TheService, query: Annotated[ResultsQuery, Query()]) -> Response:
    """Download a run's predictions, a row for each of its file's, as `liqload score` writes."""
    run = runs.get(service, id)
    columns = tables.prediction_columns(run["input_kind"] or "reading")
    frames = (tables.to_frame(each, columns, query.units) for each in runs.results(service, run))
    return download(frames, query.format, f"run-{id}")


@router.get("/sources", response_model=SourceList)
def list_sources(service: TheService, query: UnitsQuery) -> Response:
    """List the scheduled sources of readings in the settings, and how far each has been read."""
    return reply({"items": sources.statuses(service)}, query)


@router.post("/sources/{name}/run", status_code=202, response_model=RunList)
def run_source(name: str, service: TheService, query: Annotated[SourceQuery, Query()]) -> Response:
    """Check a scheduled source for new readings now, and list the runs that are queued for it."""
    source = sources.source_named(service.settings, name)
    return reply({"items": sources.poll(service, source, since=query.since)}, query, 202)

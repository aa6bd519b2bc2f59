from collections.abc import Iterator
from typing import Annotated, Any

import polars as pl
from fastapi import APIRouter, File, Query, Response
from typing_extensions import TypedDict

from liqload.service.api import common
from liqload.service.api.bodies import Text
from liqload.service.api.common import Id, PageQuery, TheService, UnitsQuery, reply
from liqload.service.export import tables
from liqload.service.jobs import polling, running
from liqload.service.language.errors import ConflictError
from liqload.service.store import runs
from liqload.service.store.paging import Page
from liqload.service.store.runs import Run

router = APIRouter(prefix="/v1", tags=["Runs and sources"])
_ROWS_AT_ONCE = 2000
_QUEUED: dict[int | str, dict[str, Any]] = {202: {"model": Run, "description": "Queued"}}


class RunQuery(common.Paged):
    source: Text | None = None
    state: runs.State | None = None


class ResultsQuery(common.InUnits):
    format: common.ExportFormat = "csv"


class RunList(TypedDict):
    items: list[Run]


class SourceList(TypedDict):
    items: list[polling.SourceStatus]


@router.post("/runs", status_code=201, response_model=Run, responses=_QUEUED)
def upload_readings(
    form: Annotated[common.ReadingsUpload, File()], service: TheService, query: UnitsQuery
) -> Response:
    """Score and store a file. A small one is done at once; a large one is queued, with a 202."""
    with form.saved() as files:
        run = running.submit(service, files, form.options())
    return reply(run, query, 201 if run["state"] == "succeeded" else 202, f"/v1/runs/{run['id']}")


@router.get("/runs", response_model=Page[Run])
def list_runs(service: TheService, query: Annotated[RunQuery, Query()]) -> Response:
    with service.database.read() as connection:
        return reply(runs.listing(connection, query.window, query.source, query.state), query)


@router.get("/runs/{id}", response_model=Run)
def get_run(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """State, progress, counts, and how the columns were read."""
    with service.database.read() as connection:
        return reply(runs.get(connection, id), query)


@router.get("/runs/{id}/rejections", response_model=Page[runs.RejectedRow])
def list_rejections(id: Id, service: TheService, query: PageQuery) -> Response:
    with service.database.read() as connection:
        runs.get(connection, id)
        return reply(runs.rejections(connection, id, query.window), query)


@router.get("/runs/{id}/results", response_class=Response, responses=common.DOWNLOADS)
def get_results(id: Id, service: TheService, query: Annotated[ResultsQuery, Query()]) -> Response:
    """One row for each row of the file, as `liqload score` writes them."""
    with service.database.read() as connection:
        run = runs.get(connection, id)
    if run["state"] in ("queued", "running"):
        raise ConflictError(f"run {id} has not finished")
    columns = tables.prediction_columns(run["input_kind"] or "reading")

    def frames() -> Iterator[pl.DataFrame]:
        for first in range(1, max(run["rows_done"], 1) + 1, _ROWS_AT_ONCE):
            with service.database.read() as connection:
                results = runs.results(connection, id, first, first + _ROWS_AT_ONCE - 1)
            yield tables.to_frame(results, columns, query.units)

    return common.download(frames(), query.format, f"run-{id}")


@router.get("/sources", response_model=SourceList)
def list_sources(service: TheService, query: UnitsQuery) -> Response:
    """The sources in the operator's settings, and how far each has been read."""
    return reply({"items": polling.statuses(service)}, query)


@router.post("/sources/{name}/run", status_code=202, response_model=RunList)
def run_source(name: str, service: TheService, query: UnitsQuery) -> Response:
    """Look at a source now. The answer lists the runs that are queued for it."""
    source = polling.source_named(service.settings, name)
    return reply({"items": polling.poll(service, source)}, query, 202)

"""API routes for one well's history, slumps, depth profile, forecast and cures."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field
from typing_extensions import TypedDict

from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.depth_profile import DepthProfile, depth_profile
from liqload.service.advice.forecast import Forecast, forecast_from
from liqload.service.advice.funding.best_jobs import BestJob
from liqload.service.advice.funding.request import funding_request
from liqload.service.advice.funding.workbook import request_workbook
from liqload.service.advice.history import Episode, HistoryDay
from liqload.service.advice.what_if import WhatIf, what_if
from liqload.service.api.replies import (
    DOWNLOADS,
    WORKBOOK,
    ExportFormat,
    download,
    reply,
    xlsx_file,
)
from liqload.service.export import tables
from liqload.service.http.bodies import Text, Time
from liqload.service.http.parameters import InUnits, TheService, WellName
from liqload.service.ingest.reading.quantities import localise
from liqload.service.use_cases import well_studies

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class AsOf(InUnits):
    time: Time | None = Field(None, description="Use the last flowing reading up to this time.")


class HistoryQuery(InUnits):
    time: Time | None = Field(None, description="Give the history as it was known at this time.")
    format: ExportFormat = "json"


class DayList(TypedDict):
    items: list[HistoryDay]


class EpisodeList(TypedDict):
    items: list[Episode]


class WhatIfQuery(AsOf):
    tubing_id: Text | None = Field(
        None, description="A bore to try, such as 1.5 in, or a string, such as 1.900 in tubing."
    )
    wellhead_pressure: Text | None = Field(
        None, description="A wellhead pressure to try, such as 80 psia."
    )
    lift_gas_rate: Text | None = Field(
        None, description="A lift gas rate to try, such as 300 Mscf/d."
    )
    format: Literal["json", "xlsx"] = Field("json", description="xlsx is the funding workbook.")
    job: Text | None = Field(
        None,
        description="The workbook's job, by its name or kind in `ranking`. By default, the best.",
    )


class BestJobsQuery(InUnits):
    field: Text | None = Field(None, description="List only the wells of this field.")
    format: ExportFormat = "json"


class JobList(TypedDict):
    items: list[BestJob]


@router.get("/wells/{well:segment}/history", response_model=DayList, responses=DOWNLOADS)
def get_history(
    well: WellName, service: TheService, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """Get a well's daily diagnosis, evidence and lost gas, oldest first, like `liqload review`."""
    study = well_studies.study(service, well, localise(query.time, service.settings))
    return _table(study.days, tables.HISTORY_COLUMNS, query, "history")


@router.get("/wells/{well:segment}/episodes", response_model=EpisodeList, responses=DOWNLOADS)
def get_episodes(
    well: WellName, service: TheService, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """List a well's slumps, oldest first, with the gas that each one deferred.

    A slump is a sudden fall in gas rate that the wellhead pressure does not explain.
    """
    history = well_studies.study(service, well, localise(query.time, service.settings)).history
    return _table(history.episodes(), tables.EPISODE_COLUMNS, query, "episodes")


def _table(
    rows: Sequence[Mapping[str, Any]],
    columns: tables.Columns,
    query: HistoryQuery | BestJobsQuery,
    name: str,
) -> Response:
    """Return rows as JSON, or as a file in the format that was asked for."""
    if query.format == "json":
        return reply({"items": rows}, query)
    return download([tables.to_frame(rows, columns, query.units)], query.format, name)


@router.get("/wells/{well:segment}/profile", response_model=DepthProfile)
def get_profile(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """Get the pressure, velocities and flow regime against depth, to show where a well loads."""
    study = well_studies.study(service, well, localise(query.time, service.settings))
    return reply(depth_profile(study), query)


@router.get("/wells/{well:segment}/forecast", response_model=Forecast)
def get_forecast(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """Forecast when a well's declining rate meets its own critical rate, or give the `reason`."""
    study = well_studies.study(service, well, localise(query.time, service.settings))
    return reply(forecast_from(study.history), query)


@router.get("/wells/{well:segment}/what-if", response_model=WhatIf, responses=WORKBOOK)
def get_what_if(
    well: WellName, service: TheService, query: Annotated[WhatIfQuery, Query()]
) -> Response:
    """Compare the ways to unload a well and what each is worth, and recommend one.

    They are smaller tubing, lower wellhead pressure, lift gas, a plunger and a foamer. To try a
    change of your own, give `tubing_id`, `wellhead_pressure` or `lift_gas_rate`.
    """
    study = well_studies.study(service, well, localise(query.time, service.settings))
    asked = Change.of(
        service.settings.reference, query.tubing_id, query.wellhead_pressure, query.lift_gas_rate
    )
    if query.format == "json":
        return reply(what_if(study, asked, query.units), query)
    content = request_workbook(funding_request(study, asked, query.job, query.units))
    return xlsx_file(content, "funding-request")


@router.get("/what-if", response_model=JobList, responses=DOWNLOADS)
def list_best_jobs(service: TheService, query: Annotated[BestJobsQuery, Query()]) -> Response:
    """List every well's best job, ranked by net present value for each unit of cost.

    Wells with no job come last, each with the reason.
    """
    jobs = well_studies.best_jobs(service, query.field, query.units)
    return _table([vars(each) for each in jobs], tables.JOB_COLUMNS, query, "best-jobs")

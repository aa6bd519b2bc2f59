from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import Field
from typing_extensions import TypedDict

from liqload.service.actions import questions
from liqload.service.advice.cures.outcome import Change
from liqload.service.advice.depth_profile import DepthProfile, depth_profile
from liqload.service.advice.forecast import Forecast, forecast
from liqload.service.advice.history import Episode, HistoryDay
from liqload.service.advice.what_if import WhatIf, what_if
from liqload.service.api.replies import DOWNLOADS, ExportFormat, download, reply
from liqload.service.export import tables
from liqload.service.http.bodies import Text, Time
from liqload.service.http.parameters import InUnits, TheService, WellName
from liqload.service.ingest.quantities import localise

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class AsOf(InUnits):
    time: Time | None = Field(None, description="Use the last flowing reading up to then")


class HistoryQuery(InUnits):
    time: Time | None = Field(None, description="As it was known then")
    format: ExportFormat = "json"


class DayList(TypedDict):
    items: list[HistoryDay]


class EpisodeList(TypedDict):
    items: list[Episode]


class WhatIfQuery(AsOf):
    tubing_id: Text | None = Field(None, description="A change of your own, such as 1.5 in")
    wellhead_pressure: Text | None = Field(None, description="Such as 80 psia")
    lift_gas_rate: Text | None = Field(None, description="Such as 300 Mscf/d")


@router.get("/wells/{well:segment}/history", response_model=DayList, responses=DOWNLOADS)
def get_history(
    well: WellName, service: TheService, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """What the well did on each day, oldest first, as `liqload review` gives it."""
    history = questions.subject(service, well, localise(query.time, service.settings)).history
    return _table(history.days(), tables.HISTORY_COLUMNS, query, "history")


@router.get("/wells/{well:segment}/episodes", response_model=EpisodeList, responses=DOWNLOADS)
def get_episodes(
    well: WellName, service: TheService, query: Annotated[HistoryQuery, Query()]
) -> Response:
    """Each slump, oldest first, with the gas that it deferred."""
    history = questions.subject(service, well, localise(query.time, service.settings)).history
    return _table(history.episodes(), tables.EPISODE_COLUMNS, query, "episodes")


def _table(
    rows: Sequence[Mapping[str, Any]], columns: tables.Columns, query: HistoryQuery, name: str
) -> Response:
    if query.format == "json":
        return reply({"items": rows}, query)
    return download([tables.to_frame(rows, columns, query.units)], query.format, name)


@router.get("/wells/{well:segment}/profile", response_model=DepthProfile)
def get_profile(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """Where: pressure, velocities and flow regime against depth."""
    subject = questions.subject(service, well, localise(query.time, service.settings))
    return reply(depth_profile(subject), query)


@router.get("/wells/{well:segment}/forecast", response_model=Forecast)
def get_forecast(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """When: the date at which the declining rate meets the critical rate."""
    subject = questions.subject(service, well, localise(query.time, service.settings))
    return reply(forecast(subject), query)


@router.get("/wells/{well:segment}/what-if", response_model=WhatIf)
def get_what_if(
    well: WellName, service: TheService, query: Annotated[WhatIfQuery, Query()]
) -> Response:
    """What to do: the tubing, wellhead pressure or lift gas that would unload the well."""
    subject = questions.subject(service, well, localise(query.time, service.settings))
    asked = Change.of(
        service.settings.basis, query.tubing_id, query.wellhead_pressure, query.lift_gas_rate
    )
    return reply(what_if(subject, asked), query)

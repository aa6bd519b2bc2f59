from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from liqload.service.advice.depth_profile import DepthProfile, depth_profile
from liqload.service.advice.forecast import Forecast, forecast
from liqload.service.advice.what_if import Change, WhatIf, what_if
from liqload.service.api import common
from liqload.service.api.bodies import Name, Text, Time
from liqload.service.api.common import TheService, WellName, reply
from liqload.service.export import tables
from liqload.service.ingest.quantities import localise
from liqload.service.language.fleet_order import Sort, Standing
from liqload.service.store import fleet
from liqload.service.store.paging import Page, Window, every_page

router = APIRouter(prefix="/v1", tags=["The engineer's questions"])


class FleetChoice(common.Paged):
    status: Standing | None = None
    field: Name | None = None
    search: Text | None = Field(None, description="Part of a well's name")
    methods_disagree: bool | None = None
    sort: Sort = Field("priority", description="The most pressing well comes first")
    reverse: bool = False

    @property
    def chosen(self) -> fleet.Filter:
        return fleet.Filter(**{name: getattr(self, name) for name in vars(fleet.Filter())})


class FleetQuery(FleetChoice):
    format: common.ExportFormat = Field(
        "json", description="Other than json: every match, as a file"
    )


class AsOf(common.InUnits):
    time: Time | None = Field(None, description="Use the last flowing reading up to then")


class WhatIfQuery(AsOf):
    tubing_id: Text | None = Field(None, description="A change of your own, such as 1.5 in")
    wellhead_pressure: Text | None = Field(None, description="Such as 80 psia")
    lift_gas_rate: Text | None = Field(None, description="Such as 300 Mscf/d")


@router.get("/fleet", response_model=Page[fleet.FleetEntry], responses=common.DOWNLOADS)
def list_fleet(service: TheService, query: Annotated[FleetQuery, Query()]) -> Response:
    """Which wells first: each well's latest status, by gas at stake and how new the trouble is."""

    def fetch(window: Window) -> Page[fleet.FleetEntry]:
        with service.database.read() as connection:
            return fleet.listing(connection, query.chosen, window)

    if query.format == "json":
        return reply(fetch(query.window), query)
    frames = (
        tables.to_frame(each, tables.FLEET_COLUMNS, query.units) for each in every_page(fetch)
    )
    return common.download(frames, query.format, "fleet")


@router.get("/wells/{well:segment}/profile", response_model=DepthProfile)
def get_profile(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """Where: pressure, velocities and flow regime against depth."""
    subject = service.subject(well, localise(query.time, service.settings))
    return reply(depth_profile(subject), query)


@router.get("/wells/{well:segment}/forecast", response_model=Forecast)
def get_forecast(well: WellName, service: TheService, query: Annotated[AsOf, Query()]) -> Response:
    """When: the date at which the declining rate meets the critical rate."""
    subject = service.subject(well, localise(query.time, service.settings), with_history=True)
    return reply(forecast(subject), query)


@router.get("/wells/{well:segment}/what-if", response_model=WhatIf)
def get_what_if(
    well: WellName, service: TheService, query: Annotated[WhatIfQuery, Query()]
) -> Response:
    """What to do: the tubing, wellhead pressure or lift gas that would unload the well."""
    subject = service.subject(well, localise(query.time, service.settings))
    asked = Change.of(
        service.settings.basis, query.tubing_id, query.wellhead_pressure, query.lift_gas_rate
    )
    return reply(what_if(subject, asked), query)

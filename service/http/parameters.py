"""The parameters of paths and queries."""

from typing import Annotated
from urllib.parse import unquote

from fastapi import Depends, Query, Request
from fastapi import Path as InPath
from pydantic import BaseModel, ConfigDict, Field
from starlette.convertors import Convertor, register_url_convertor

from liqload.service.actions.service import Service
from liqload.service.http.bodies import Name, Text
from liqload.service.ingest.quantities import gas_amount
from liqload.service.language.events import EventType
from liqload.service.language.fleet_order import Behaviour, Sort, Standing
from liqload.service.language.presentation import Units
from liqload.service.language.units import Basis
from liqload.service.store import attention, fleet
from liqload.service.store.paging import Window

SESSION_COOKIE = "liqload_session"


class Segment(Convertor[str]):
    """One part of a path, which may hold an encoded slash: a well can be called A/B."""

    regex = "[^/]+"

    def convert(self, value: str) -> str:
        return unquote(value)

    def to_string(self, value: str) -> str:
        return value.replace("%", "%25").replace("/", "%2F")


register_url_convertor("segment", Segment())


def own_route(request: Request) -> str:
    """The path that was asked for, without any prefix that the service is published under."""
    return request.scope["path"].removeprefix(request.scope.get("root_path", ""))


async def _service(request: Request) -> Service:
    return request.app.state.service


async def _key_name(request: Request) -> str | None:
    return request.state.holder.name if request.state.holder else None


KeyName = Annotated[str | None, Depends(_key_name)]
TheService = Annotated[Service, Depends(_service)]
WellName = Annotated[Name, InPath(description="With any slash written as %2F")]
Identifier = Annotated[int, Field(ge=1, le=2**53)]
Id = Annotated[Identifier, InPath()]


class InUnits(BaseModel):
    """An unknown parameter is refused, so that ?unit=metric cannot pass for field units."""

    model_config = ConfigDict(extra="forbid")

    units: Units = Units.FIELD


class Paged(InUnits):
    limit: int = Field(100, ge=1, le=1000)
    cursor: str | None = Field(None, description="The `next_cursor` of the page before")

    @property
    def window(self) -> Window:
        return Window(self.limit, self.cursor)


UnitsQuery = Annotated[InUnits, Query()]
PageQuery = Annotated[Paged, Query()]


class FleetChoice(Paged):
    status: Standing | None = None
    field: Name | None = None
    search: Text | None = Field(None, description="Part of a well's name")
    methods_disagree: bool | None = None
    sort: Sort = Field("priority", description="The most pressing well comes first")
    reverse: bool = False
    behaviour: Behaviour | None = None
    casing_rising: bool | None = None
    min_lost_rate: Text | None = Field(None, description="Such as 100 Mscf/d")
    min_lost_gas: Text | None = Field(None, description="In the last 30 days, such as 2 MMscf")

    def chosen(self, basis: Basis) -> fleet.Filter:
        given = {name: getattr(self, name) for name in vars(fleet.Filter())}
        for name, is_volume in (("min_lost_rate", False), ("min_lost_gas", True)):
            given[name] = gas_amount(name, given[name], basis, is_volume)
        return fleet.Filter(**given)


class AlertChoice(Paged):
    open: bool | None = Field(None, description="True gives those that want attention")
    type: EventType | None = None
    field: Name | None = None
    well: Name | None = None

    def chosen(self) -> attention.Filter:
        return attention.Filter(self.open, self.type, self.field, self.well)


class ReportChoice(InUnits):
    field: Name | None = None
    days: int = Field(1, ge=0, le=366, description="Changes since the start of so many days ago")

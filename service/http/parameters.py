"""The path and query parameters that the API and the web pages share."""

from typing import Annotated, Any
from urllib.parse import unquote

from fastapi import Depends, Header, Query, Request
from fastapi import Path as InPath
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, create_model
from starlette.convertors import Convertor, register_url_convertor

from liqload.service.http.bodies import Name, Text
from liqload.service.language.events import EventType
from liqload.service.language.fleet_filter import Choice, choices
from liqload.service.language.presentation import Units
from liqload.service.store import alert_list
from liqload.service.store.paging import Window
from liqload.service.use_cases.service import Service

SESSION_COOKIE = "liqload_session"


class Segment(Convertor[str]):
    """One part of a URL path, which may hold an encoded slash: a well can be called A/B."""

    regex = "[^/]+"

    def convert(self, value: str) -> str:
        return unquote(value)

    def to_string(self, value: str) -> str:
        return value.replace("%", "%25").replace("/", "%2F")


register_url_convertor("segment", Segment())


def own_route(request: Request) -> str:
    """Return the requested path, without any prefix that the service is published under."""
    return request.scope["path"].removeprefix(request.scope.get("root_path", ""))


async def _service(request: Request) -> Service:
    return request.app.state.service


async def _key_name(request: Request) -> str | None:
    return request.state.holder.name if request.state.holder else None


KeyName = Annotated[str | None, Depends(_key_name)]
TheService = Annotated[Service, Depends(_service)]
WellName = Annotated[Name, InPath(description="The well's name, with any slash written as %2F.")]
IfMatch = Annotated[
    str | None,
    Header(description="The `ETag` that you fetched. If it has changed, the answer is 412."),
]
Identifier = Annotated[int, Field(ge=1, le=2**53)]
Id = Annotated[Identifier, InPath()]


class InUnits(BaseModel):
    """The choice of units. A misspelt parameter is refused, rather than giving field units."""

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


def _parameter(choice: Choice) -> tuple[Any, Any]:
    # A search that is pasted from a spreadsheet ends in a tab or a new line.
    pasted = Annotated[Text, BeforeValidator(lambda text: str(text).strip())]
    text = Name if choice.name in ("field", "route") else pasted
    kind = text | None if choice.kind == str | None else choice.kind
    return kind, Field(choice.default, description=choice.about)


_OF_THE_FLEET: dict[str, Any] = {each.name: _parameter(each) for each in choices()}
FleetChoice: Any = create_model("FleetChoice", __base__=Paged, **_OF_THE_FLEET)


class AlertChoice(Paged):
    open: bool | None = Field(None, description="True gives those that want attention")
    type: EventType | None = None
    field: Name | None = None
    well: Name | None = None
    route: Name | None = None

    def chosen(self) -> alert_list.Filter:
        return alert_list.Filter(self.open, self.type, self.field, self.well, route=self.route)


class ReportChoice(InUnits):
    field: Name | None = None
    route: Name | None = None
    days: int = Field(1, ge=0, le=366, description="Changes since the start of so many days ago")

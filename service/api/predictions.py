"""API routes that score readings, and list, withdraw or accept the stored results."""

import hashlib
from itertools import groupby
from typing import Annotated, Any, Literal
from urllib.parse import quote

import orjson
from fastapi import APIRouter, Body, Depends, Header, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import Field
from typing_extensions import TypedDict

from liqload.service.api import examples
from liqload.service.api.replies import DOWNLOADS, ExportFormat, download, reply
from liqload.service.export import tables
from liqload.service.http.bodies import BatchRequest, Name, PredictionRequest, Text, Time
from liqload.service.http.parameters import Id, Identifier, Paged, TheService, UnitsQuery
from liqload.service.ingest.reading.quantities import field_readings, localise
from liqload.service.language.addresses import name_in_path
from liqload.service.language.errors import RejectedError, TooLargeError
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.readings import Readings, Record
from liqload.service.store.paging import Page, Window, every_page
from liqload.service.store.predictions import Filter
from liqload.service.store.readings import SetAside
from liqload.service.use_cases import predictions
from liqload.service.use_cases.predictions import Retry
from liqload.service.use_cases.service import Service

router = APIRouter(prefix="/v1/predictions", tags=["Predictions"])


class BatchReply(TypedDict):
    items: list[Prediction]


class PredictionQuery(Paged):
    well: Name | None = None
    field: Name | None = None
    status: Literal["loaded", "unloaded", "shut_in"] | None = None
    at_risk: bool | None = None
    methods_disagree: bool | None = None
    time_from: Time | None = None
    time_to: Time | None = Field(
        None, description="The last time to include. A plain date includes that whole day."
    )
    run_id: Identifier | None = None
    current: bool | None = Field(
        None, description="If true, leave out predictions that were replaced or withdrawn."
    )
    order: Literal["newest", "oldest"] = Field(
        "newest",
        description="By when each was stored or, if `current` is true, by when its reading was.",
    )
    format: ExportFormat = Field(
        "json", description="Any format but json gives a file that holds every match."
    )


class SetAsideQuery(Paged):
    well: Name | None = None
    run_id: Identifier | None = None


async def _retry(
    request: Request,
    idempotency_key: Annotated[
        Text | None,
        Header(description="A text of your own. A retry with the same text stores nothing twice."),
    ] = None,
) -> Retry | None:
    """Return any idempotency key, prefixed so that callers cannot clash, and the body's hash."""
    if not idempotency_key:
        return None
    try:
        body = orjson.dumps(orjson.loads(await request.body()), option=orjson.OPT_SORT_KEYS)
    except orjson.JSONDecodeError:
        body = await request.body()
    holder = request.state.holder
    owner = (holder.key_id or repr(holder.name)) if holder else 0
    return Retry(f"{owner} {idempotency_key}", hashlib.sha256(body).hexdigest())


async def _within_batch_limit(request: Request, service: TheService) -> None:
    """Refuse too many readings before they are validated one by one."""
    try:
        count = len((await request.json())["items"])
    except (ValueError, TypeError, KeyError):
        return
    if count > (most := service.settings.max_batch_rows):
        raise TooLargeError(
            f"a batch has at most {most} items (max_batch_rows); upload a file", "items"
        )


def _predict(
    service: Service, items: list[PredictionRequest], retry: Retry | None
) -> list[Prediction]:
    batches = []
    numbered = enumerate(items, 1)
    for is_field, alike in groupby(numbered, key=lambda pair: pair[1].reading is not None):
        given = dict(alike)
        records = [
            Record(item.well, localise(item.time, service.settings), item.values)
            for item in given.values()
        ]
        batch = (
            field_readings(records, service.settings)
            if is_field
            else Readings.of("conditions", records)
        )
        batch.row = list(given)
        batches.append(batch)
    return predictions.predict(service, batches, retry)


def _path(item: PredictionRequest, field: str) -> str:
    """Return the dotted path of an input in the request's JSON, such as `reading.gas_rate`."""
    kind = "reading" if item.reading else "conditions"
    return field if field in ("well", "time") else f"{kind}.{field}"


def _invalid(reasons: dict[str, str]) -> RequestValidationError:
    return RequestValidationError(
        [{"type": "value_error", "loc": [path], "msg": why} for path, why in reasons.items()]
    )


TheRetry = Annotated[Retry | None, Depends(_retry)]


@router.post("", status_code=201, response_model=Prediction)
def create_prediction(
    body: Annotated[PredictionRequest, Body(openapi_examples=examples.PREDICTIONS)],
    service: TheService,
    query: UnitsQuery,
    retry: TheRetry,
) -> Response:
    """Predict by every method whether a well is loaded, from one reading, and store the result.

    A 201 answer means that the reading is safely stored. It says what each method makes of this
    reading alone. The well's diagnosis also draws on its history.

    If the reading names a well, the answer's `Link` header leads to that well's diagnosis for each
    day, as in `</v1/wells/Example%202/history>; rel="related"`.
    """
    try:
        (prediction,) = _predict(service, [body], retry)
    except RejectedError as error:
        raise _invalid({_path(body, field): why for _, field, why in error.rows}) from None
    response = reply(prediction, query, 201, f"/v1/predictions/{prediction['id']}")
    if well := prediction["well"]:
        name = quote(name_in_path(well), safe="")
        history = f"{service.settings.path_prefix}/v1/wells/{name}/history"
        response.headers["Link"] = f'<{history}>; rel="related"'
    return response


@router.post(
    "/batch",
    status_code=201,
    response_model=BatchReply,
    dependencies=[Depends(_within_batch_limit)],
)
def create_predictions(
    body: Annotated[BatchRequest, Body(openapi_examples=examples.BATCH)],
    service: TheService,
    query: UnitsQuery,
    retry: TheRetry,
) -> Response:
    """Predict loading for many readings, and store the results. If one is refused, none is kept."""
    try:
        return reply({"items": _predict(service, body.items, retry)}, query, 201)
    except RejectedError as error:
        reasons = {
            f"items.{row - 1}.{_path(body.items[row - 1], field)}": why
            for row, field, why in error.rows
        }
        raise _invalid(reasons) from None


@router.get("", response_model=Page[Prediction], responses=DOWNLOADS)
def list_predictions(service: TheService, query: Annotated[PredictionQuery, Query()]) -> Response:
    """List the stored predictions, each the result of scoring one reading, or export them."""
    given: dict[str, Any] = {name: getattr(query, name) for name in vars(Filter())}
    given |= {name: localise(given[name], service.settings) for name in ("time_from", "time_to")}

    def fetch(window: Window) -> Page[Prediction]:
        return predictions.listing(service, Filter(**given), window, query.order == "newest")

    if query.format == "json":
        return reply(fetch(query.window), query)
    columns = tables.prediction_columns("reading", first="id")
    frames = (tables.to_frame(items, columns, query.units) for items in every_page(fetch))
    return download(frames, query.format, "predictions")


@router.get("/set-aside", response_model=Page[SetAside])
def list_set_aside(service: TheService, query: Annotated[SetAsideQuery, Query()]) -> Response:
    """List the readings that are stored but not used, each with the reason.

    Each is suspect, being far from its well's history, or cannot be scored as the well now is.
    """
    return reply(predictions.set_aside(service, query.window, query.well, query.run_id), query)


@router.get("/{id}", response_model=Prediction)
def get_prediction(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Get one prediction, with the inputs from which it was made."""
    return reply(predictions.get(service, id), query)


@router.delete("/{id}", status_code=204)
def withdraw_prediction(id: Id, service: TheService) -> None:
    """Withdraw the reading behind a prediction, so that its well's diagnosis no longer uses it.

    If it had replaced an earlier reading, that reading is used again.
    """
    predictions.withdraw(service, id)


@router.post("/{id}/restore", response_model=Prediction)
def restore_prediction(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Restore the withdrawn reading behind a prediction, so that the diagnosis uses it again."""
    return reply(predictions.withdraw(service, id, withdrawn=False), query)


@router.post("/{id}/accept", response_model=Prediction)
def accept_prediction(id: Id, service: TheService, query: UnitsQuery) -> Response:
    """Accept and use a reading that was suspect, for being far from its well's history."""
    return reply(predictions.accept(service, id), query)

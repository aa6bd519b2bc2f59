"""Build API responses, as JSON in the caller's units or as a file to download."""

import io
import tempfile
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, Literal

import orjson
import polars as pl
from fastapi import Response
from fastapi.responses import StreamingResponse

from liqload.service.export import formats
from liqload.service.export.workbook import write_workbook
from liqload.service.http.parameters import InUnits
from liqload.service.language.presentation import present

MEDIA_TYPES: dict[formats.Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}
DOWNLOADS: dict[int | str, dict[str, Any]] = {
    200: {"content": {kind.partition(";")[0]: {} for kind in MEDIA_TYPES.values()}}
}
WORKBOOK: dict[int | str, dict[str, Any]] = {200: {"content": {MEDIA_TYPES["xlsx"]: {}}}}
ExportFormat = Literal["json", "csv", "xlsx", "parquet"]


def reply(result: Any, query: InUnits, status: int = 200, location: str | None = None) -> Response:
    """Return a result as JSON, in the units that the caller asked for."""
    return as_json(present(result, query.units), status, location)


def as_json(
    document: Any, status: int = 200, location: str | None = None, etag: str | None = None
) -> Response:
    """Return a document as it is, without converting its units."""
    headers = {name: value for name, value in (("Location", location), ("ETag", etag)) if value}
    return Response(orjson.dumps(document), status, headers, "application/json")


def download(frames: Iterable[pl.DataFrame], form: formats.Format, name: str) -> Response:
    def binary() -> Iterator[bytes]:
        with tempfile.TemporaryFile() as file:
            formats.write(frames, form, file)
            file.seek(0)
            yield from iter(partial(file.read, 1 << 20), b"")

    chunks = formats.text_chunks(frames, form) if form in ("csv", "json") else binary()
    first = next(chunks, b"")  # so that a failure to start is an error, not a cut-off file
    return StreamingResponse(chain([first], chunks), 200, _saved_as(name, form), MEDIA_TYPES[form])


def workbook(sheets: Iterable[tuple[str, pl.DataFrame]], name: str) -> Response:
    write_workbook(sheets, file := io.BytesIO())
    return xlsx_file(file.getvalue(), name)


def xlsx_file(content: bytes, name: str) -> Response:
    return Response(content, 200, _saved_as(name, "xlsx"), MEDIA_TYPES["xlsx"])


def _saved_as(name: str, form: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}.{form}"'}

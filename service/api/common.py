"""What the routes share: parameters, replies and uploads."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any, Literal

import orjson
import polars as pl
from fastapi import Depends, Query, Request, Response, UploadFile
from fastapi import Path as InPath
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from liqload.service.api.bodies import Name
from liqload.service.core import Service
from liqload.service.export import formats
from liqload.service.ingest.loading import NamedFile
from liqload.service.language.presentation import Units, present
from liqload.service.language.read_options import ReadOptions, column_map
from liqload.service.store.paging import Window

MEDIA_TYPES: dict[formats.Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "parquet": "application/vnd.apache.parquet",
}
DOWNLOADS: dict[int | str, dict[str, Any]] = {
    200: {"content": {kind.partition(";")[0]: {} for kind in MEDIA_TYPES.values()}}
}
ExportFormat = Literal["json", "csv", "xlsx", "parquet"]


async def _service(request: Request) -> Service:
    return request.app.state.service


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


def reply(result: Any, query: InUnits, status: int = 200, location: str | None = None) -> Response:
    return as_json(present(result, query.units), status, location)


def as_json(document: Any, status: int = 200, location: str | None = None) -> Response:
    headers = {"Location": location} if location else None
    return Response(orjson.dumps(document), status, headers, "application/json")


def download(frames: Iterable[pl.DataFrame], form: formats.Format, name: str) -> Response:
    def binary() -> Iterator[bytes]:
        with tempfile.TemporaryFile() as file:
            formats.write(frames, form, file)
            file.seek(0)
            yield from iter(partial(file.read, 1 << 20), b"")

    chunks = formats.text_chunks(frames, form) if form in ("csv", "json") else binary()
    first = next(chunks, b"")  # so that a failure to start is an error, not a cut-off file
    headers = {"Content-Disposition": f'attachment; filename="{name}.{form}"'}
    return StreamingResponse(chain([first], chunks), 200, headers, MEDIA_TYPES[form])


class _FormOptions(ReadOptions):
    """The options of the `score` command, as form fields."""

    column: list[str] = Field([], description="HEADER=name or HEADER=name:unit; may be repeated")
    columns: SkipJsonSchema[dict[str, str]] = Field({})

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, form: Any) -> Any:
        """A browser sends the fields that were left empty too."""
        return {k: v for k, v in form.items() if v != "" and getattr(v, "filename", None) != ""}

    def options(self) -> ReadOptions:
        given = self.model_dump(include=set(ReadOptions.model_fields), exclude_defaults=True)
        lines = [line for entry in self.column for line in entry.splitlines()]
        return ReadOptions.of(**given | {"columns": column_map(lines)})

    @contextmanager
    def saved(self) -> Iterator[dict[str, NamedFile]]:
        """The uploaded files by field, on disk for as long as the block lasts."""
        with tempfile.TemporaryDirectory() as folder:
            files = {}
            for role, upload in vars(self).items():
                if hasattr(upload, "filename"):
                    name = "".join(filter(str.isprintable, upload.filename or ""))[-200:]
                    files[role] = NamedFile(Path(folder, role), name or role)
                    with files[role].path.open("wb") as copy:
                        shutil.copyfileobj(upload.file, copy)
            yield files


class FileUpload(_FormOptions):
    file: UploadFile


class WellsUpload(_FormOptions):
    wells: UploadFile | None = None
    surveys: UploadFile | None = None


class ReadingsUpload(FileUpload, WellsUpload):
    pass

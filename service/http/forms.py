"""The forms that upload files, with the options for reading those files."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fastapi import UploadFile
from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema
from starlette.datastructures import UploadFile as FormFile

from liqload.service.ingest.catalogue import NamedFile
from liqload.service.language.answers import Answer
from liqload.service.language.read_options import Product, ReadOptions, column_map
from liqload.service.language.scratch import scratch_folder
from liqload.service.use_cases.uploading import Upload


class _FormOptions(ReadOptions):
    """The `score` command's options for reading files, as form fields."""

    column: list[str] = Field([], description="HEADER=name or HEADER=name:unit; may be repeated")
    columns: SkipJsonSchema[dict[str, str]] = Field({})
    products: SkipJsonSchema[dict[str, Product]] = Field({})

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, form: Any) -> Any:
        """Drop a submitted form's empty text and file fields, which a browser sends too."""
        return {k: v for k, v in form.items() if v != "" and getattr(v, "filename", None) != ""}

    def options(self) -> ReadOptions:
        lines = [line for entry in self.column for line in entry.splitlines()]
        return ReadOptions.of(**self.given | {"columns": column_map(lines)})

    @contextmanager
    def saved(self) -> Iterator[dict[str, NamedFile]]:
        """Yield the files, in a temporary folder, by field. A field's second is "field.1"."""
        with scratch_folder() as folder:
            files = {}
            for field, given in vars(self).items():
                several = given if isinstance(given, list) else [given]
                uploads = [each for each in several if isinstance(each, FormFile)]
                for number, upload in enumerate(e for e in uploads if e.filename or e.size):
                    role = f"{field}.{number}" if number else field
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
    tags: UploadFile | None = None
    layout: UploadFile | None = None


class PageUpload(WellsUpload):
    """The upload page's form: files of readings, and the user's answers on how to read them.

    Each `answer` is a file's fingerprint, an option and its value, with a space between them.
    `seen` lists the fingerprints whose answers the page has shown already.
    """

    file: list[UploadFile | str] = Field([], max_length=200)
    tags: UploadFile | None = None
    layout: UploadFile | None = None
    answer: list[str] = Field([])
    seen: list[str] = Field([])
    replace: bool = False

    @contextmanager
    def upload(self) -> Iterator[Upload]:
        answers: dict[str, list[Answer]] = {key: [] for key in self.seen}
        for key, *answer in (each.split(" ", 2) for each in self.answer if each.count(" ") > 1):
            answers.setdefault(key, []).append(Answer(*answer))
        with self.saved() as files:
            readings = [files.pop(role) for role in list(files) if role.startswith("file")]
            options = self.options().model_copy(update={"merge": not self.replace})
            yield Upload(readings, files, options, answers)

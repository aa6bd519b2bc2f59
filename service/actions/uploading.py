"""Files from a person: show how each would be read, take their answers, and then store them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from liqload.service.actions import running, wells
from liqload.service.actions.service import Definitions, Service
from liqload.service.ingest.files import open_tables
from liqload.service.ingest.likeness import Likeness, likeness
from liqload.service.ingest.loading import Catalogue, NamedFile
from liqload.service.ingest.sheet import Report
from liqload.service.language.errors import InputError, naming
from liqload.service.language.questions import COLUMN, Answer, Question
from liqload.service.language.read_options import ReadOptions, column_map
from liqload.service.scoring.flags import tally
from liqload.service.scoring.prediction import Prediction
from liqload.service.store import file_answers
from liqload.service.store.runs import Run

_ROWS_SHOWN, _REASONS_SHOWN = 4, 3


@dataclass(frozen=True)
class Upload:
    """`beside` may have "wells", "surveys" and "tags". `answers` are by layout."""

    readings: list[NamedFile]
    beside: Mapping[str, NamedFile]
    options: ReadOptions
    answers: Mapping[str, list[Answer]]


class Trial(NamedTuple):
    """What came of scoring the first `tried` of a file's `rows`. The counts are of those."""

    rows: int
    tried: int
    first: list[Prediction]
    rejected: int
    reasons: list[str]
    flags: dict[str, int]


@dataclass
class Preview:
    """`answers` are those in force, and `is_recalled` if they are from the last such file.

    A file of wells gives a new description to those `replaced`.
    """

    role: str
    name: str
    likeness: Likeness
    answers: list[Answer]
    is_recalled: bool
    reports: dict[str, Report] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    problem: str | None = None
    trial: Trial | None = None
    wells: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)


class _Part(NamedTuple):
    """One file, or several of a historian's samples, which make one run together."""

    role: str
    files: dict[str, NamedFile]
    likeness: Likeness


def preview(service: Service, upload: Upload) -> list[Preview]:
    """Stores nothing. A layout that has no answers, not even an empty list, gets the last ones.

    The files that describe wells come first, and must be clear before the readings are read.
    """
    parts = list(_parts(service, upload))
    with service.database.read() as connection:
        recalled = {
            part.likeness.layout: file_answers.recall(connection, part.likeness.layout)
            for part in parts
            if part.likeness.layout not in upload.answers
        }
    found = _previews(service, upload, parts, recalled)
    # Two files with the same headers may still write their dates and numbers differently.
    of_headers = {
        layout: [each for each in answers if each.option not in ("date_order", "decimal")]
        for layout, answers in recalled.items()
    }
    if of_headers != recalled and _trouble(found):
        return min(found, _previews(service, upload, parts, of_headers), key=_trouble)
    return found


def _trouble(previews: list[Preview]) -> float:
    return sum(
        math.inf if each.problem else each.trial.rejected if each.trial else 0 for each in previews
    )


def _previews(
    service: Service, upload: Upload, parts: list[_Part], recalled: dict[str, list[Answer]]
) -> list[Preview]:
    upload, found = replace(upload, answers={**recalled, **upload.answers}), list[Preview]()
    for part in parts:
        layout, name = part.likeness.layout, ", ".join(each.name for each in part.files.values())
        answers = _in_force(upload.answers[layout])
        one = Preview(part.role, name, part.likeness, answers, layout in recalled)
        if not any(each.problem for each in found if each.role != "file"):
            try:
                _try(service, upload, part, _options(upload, parts, part), one)
            except InputError as error:
                one.problem, one.questions = str(error), [q for q in error.questions if q.answers]
        found.append(one)
    return found


def store(service: Service, upload: Upload) -> list[Run]:
    """A run for each file of readings, and none if there are only wells or surveys."""
    parts = list(_parts(service, upload))
    runs = [
        running.submit(service, {**upload.beside, **part.files}, _options(upload, parts, part))
        for part in parts
        if part.role == "file"
    ]
    if not runs:
        of_wells, of_surveys = map(upload.beside.get, ("wells", "surveys"))
        wells.import_files(service, of_wells, of_surveys, _options(upload, parts, parts[0]))
    with service.database.write() as connection:
        for layout in {part.likeness.layout for part in parts} & upload.answers.keys():
            file_answers.remember(connection, layout, _in_force(upload.answers[layout]))
    return runs


def _parts(service: Service, upload: Upload) -> Iterator[_Part]:
    def part(role: str, *files: NamedFile) -> _Part:
        with naming(files[0].name):
            tables = open_tables(
                files[0].path, upload.options.encoding, service.settings.max_unpacked_mb
            )
        by_role = {f"{role}.{n}" if n else role: file for n, file in enumerate(files)}
        return _Part(role, by_role, likeness(tables, role))

    if not (upload.readings or upload.beside.keys() & {"wells", "surveys"}):
        raise InputError("choose a file of readings, of wells or of surveys", "file")
    yield from (part(r, upload.beside[r]) for r in ("wells", "surveys") if r in upload.beside)
    if "tags" in upload.beside and upload.readings:
        yield part("file", *upload.readings)
    else:
        yield from (part("file", each) for each in upload.readings)


def _in_force(answers: list[Answer]) -> list[Answer]:
    return list({each.subject: each for each in answers}.values())


def _options(upload: Upload, parts: list[_Part], own: _Part) -> ReadOptions:
    """A run reads its wells and surveys with its own options, so their answers go along."""
    chosen = [*(part for part in parts if part.role != "file"), own]
    answers = [each for part in chosen for each in upload.answers.get(part.likeness.layout, [])]
    given = upload.options.model_dump(exclude_defaults=True)
    given |= {each.option: each.value for each in answers if each.option != COLUMN}
    columns = column_map([each.value for each in answers if each.option == COLUMN])
    return ReadOptions.of(**given | {"columns": upload.options.columns | columns})


def _try(
    service: Service, upload: Upload, part: _Part, options: ReadOptions, found: Preview
) -> None:
    if part.role != "file":
        catalogue = Catalogue(options, service.settings, service.find_wells)
        catalogue.add_files(upload.beside.get("wells"), part.files.get("surveys"))
        found.reports = {found.name: catalogue.reports[found.name]}
        found.wells = list(catalogue.described if part.role == "wells" else catalogue.surveyed)
        for name, old in service.find_wells(found.wells).items() if part.role == "wells" else ():
            if any(old.rows) and old.rows != catalogue.described[name].rows:
                found.replaced.append(name)
        return
    file, catalogue = running.open_files(service, {**upload.beside, **part.files}, options)
    of_wells = {each.name for each in upload.beside.values()} - {found.name}
    found.reports = {k: v for k, v in catalogue.reports.items() if k not in of_wells}
    if batch := next(file.batches(catalogue.find), None):
        scored = Definitions(service).scorer.score(*batch)
        reasons = Counter(each.reason for each in scored.rejections.values())
        found.trial = Trial(
            file.row_count,
            len(scored),
            scored.predictions()[:_ROWS_SHOWN],
            reasons.total(),
            [reason for reason, _ in reasons.most_common(_REASONS_SHOWN)],
            tally(scored.results.flags),
        )

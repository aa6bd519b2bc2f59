"""Preview how uploaded files would be read, take the user's answers about them, and store them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from operator import add
from typing import NamedTuple

from liqload.service.ingest.catalogue import Catalogue, NamedFile
from liqload.service.ingest.layout import Report
from liqload.service.ingest.looking.fingerprint import Fingerprint, fingerprint
from liqload.service.ingest.opening.files import open_tables
from liqload.service.language.answers import COLUMN, Answer, Question
from liqload.service.language.errors import InputError, naming
from liqload.service.language.read_options import ReadOptions, column_map
from liqload.service.scoring.flags import tally
from liqload.service.scoring.prediction import Prediction
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.wells import Well, Wells
from liqload.service.store import file_answers
from liqload.service.store.runs import Run
from liqload.service.use_cases import corrections, run_execution, wells_files
from liqload.service.use_cases.intake import Prepared
from liqload.service.use_cases.service import Definitions, Service
from liqload.service.use_cases.wells import Unscorable, unscorable

_ROWS_SHOWN = 4
_BATCHES_TRIED, _WELLS_TRIED = 12, 50  # so that a preview of a large file is quick


@dataclass(frozen=True)
class Upload:
    """The files that a user has uploaded, with their options and answers on how to read them.

    `beside` may have "wells", "surveys", "tags" and "layout". `answers` are by fingerprint.
    """

    readings: list[NamedFile]
    beside: Mapping[str, NamedFile]
    options: ReadOptions
    answers: Mapping[str, list[Answer]]


@dataclass
class Trial:
    """What storing the first `tried` of a file's `rows` would do."""

    rows: int
    tried: int = 0
    first: list[Prediction] = field(default_factory=list)
    reasons: Counter[str] = field(default_factory=Counter)
    flags: Counter[str] = field(default_factory=Counter)
    effect: corrections.Effect = field(default_factory=lambda: corrections.Effect(0, 0, [], []))

    def add(self, scored: Scored, effect: corrections.Effect) -> None:
        self.first = self.first or scored.predictions()[:_ROWS_SHOWN]
        self.tried += len(scored)
        self.reasons.update(each.reason for each in scored.rejections.values())
        self.flags.update(tally(scored.results.flags))
        self.effect = corrections.Effect._make(map(add, self.effect, effect))


@dataclass
class Preview:
    """A description of how one uploaded file would be read, with any questions or problem.

    `answers` are those that apply, and `is_recalled` says that they come from the last file with
    these headers. `edits` has each described well that it changes, before and after.
    """

    role: str
    name: str
    fingerprint: Fingerprint
    answers: list[Answer]
    is_recalled: bool
    reports: dict[str, Report] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    problem: str | None = None
    layout: str | None = None
    trial: Trial | None = None
    wells: list[str] = field(default_factory=list)
    edits: dict[str, tuple[Well, Well]] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    unscorable: dict[str, Unscorable] = field(default_factory=dict)


class _Part(NamedTuple):
    """The files that are read together: one file, or several of a historian's samples."""

    role: str
    files: dict[str, NamedFile]
    fingerprint: Fingerprint


def preview(service: Service, upload: Upload) -> list[Preview]:
    """Return how each uploaded file would be read, without storing anything.

    A file with no layout and no answers, not even an empty list, gets those last given for its
    headers. The files that describe wells come first, and must be free of problems.
    """
    parts = list(_parts(service, upload))
    with service.database.read() as connection:
        recalled = {
            part.fingerprint.key: file_answers.recall(connection, part.fingerprint.key)
            for part in parts
            if part.fingerprint.key not in upload.answers and "layout" not in upload.beside
        }
    found = _previews(service, upload, parts, recalled)
    # Two files with the same headers may still write their dates and numbers differently.
    of_headers = {
        key: [each for each in answers if each.option not in ("date_order", "decimal")]
        for key, answers in recalled.items()
    }
    if of_headers != recalled and _trouble(found):
        return min(found, _previews(service, upload, parts, of_headers), key=_trouble)
    return found


def _trouble(previews: list[Preview]) -> float:
    """Return how many rows were rejected, or infinity if a file cannot be read."""
    return sum(
        math.inf if each.problem else each.trial.reasons.total() if each.trial else 0
        for each in previews
    )


def _previews(
    service: Service, upload: Upload, parts: list[_Part], recalled: dict[str, list[Answer]]
) -> list[Preview]:
    upload, found = replace(upload, answers={**recalled, **upload.answers}), list[Preview]()
    for part in parts:
        key, name = part.fingerprint.key, ", ".join(each.name for each in part.files.values())
        answers = [
            each
            for each in _latest_answers(upload.answers.get(key, []))
            if upload.options.over(_as_options([each])) != upload.options  # or it is overruled
        ]
        one = Preview(part.role, name, part.fingerprint, answers, key in recalled)
        if not any(each.problem for each in found if each.role != "file"):
            try:
                fill_in = _preview_readings if part.role == "file" else _preview_wells
                fill_in(service, upload, part, _options(upload, parts, part), one)
            except InputError as error:
                one.problem, one.questions = str(error), [q for q in error.questions if q.answers]
        if part.role != "file" and found:  # the surveys come with the wells, and show both
            found[0].edits, found[0].passed_over, found[0].unscorable = {}, [], {}
        elif found:
            one.edits, one.passed_over, one.unscorable = {}, [], {}
        found.append(one)
    return found


def store(service: Service, upload: Upload) -> list[Run]:
    """Import the files and remember the answers. Return a run for each file of readings."""
    parts = list(_parts(service, upload))
    runs = [
        run_execution.submit(
            service, {**upload.beside, **part.files}, _options(upload, parts, part)
        )
        for part in parts
        if part.role == "file"
    ]
    if not runs:
        of_wells, of_surveys = map(upload.beside.get, ("wells", "surveys"))
        wells_files.import_files(service, of_wells, of_surveys, _options(upload, parts, parts[0]))
    with service.database.write() as connection:
        for key in {part.fingerprint.key for part in parts} & upload.answers.keys():
            file_answers.remember(connection, key, _latest_answers(upload.answers[key]))
    return runs


def _parts(service: Service, upload: Upload) -> Iterator[_Part]:
    options = upload.options.with_layout(*upload.beside.get("layout", [None]))

    def part(role: str, *files: NamedFile) -> _Part:
        with naming(files[0].name):
            own = options if role == "file" or not upload.readings else options.beside
            tables = open_tables(files[0].path, own, service.settings.max_unpacked_mb)
        by_role = {f"{role}.{n}" if n else role: file for n, file in enumerate(files)}
        return _Part(role, by_role, fingerprint(tables, role))

    if not (upload.readings or upload.beside.keys() & {"wells", "surveys"}):
        raise InputError("choose a file of readings, of wells or of surveys", "file")
    yield from (part(r, upload.beside[r]) for r in ("wells", "surveys") if r in upload.beside)
    if "tags" in upload.beside and upload.readings:
        yield part("file", *upload.readings)
    else:
        yield from (part("file", each) for each in upload.readings)


def _latest_answers(answers: list[Answer]) -> list[Answer]:
    return list({each.subject: each for each in answers}.values())


def _options(upload: Upload, parts: list[_Part], own: _Part) -> ReadOptions:
    """Return the options for one part of an upload: those typed, and then the answers.

    A run reads its wells and surveys with its own options, so their answers are included.
    """
    chosen = [*(part for part in parts if part.role != "file"), own]
    answers = [each for part in chosen for each in upload.answers.get(part.fingerprint.key, [])]
    return upload.options.over(_as_options(answers))


def _as_options(answers: list[Answer]) -> ReadOptions:
    given = {each.option: each.value for each in answers if each.option != COLUMN}
    columns = column_map([each.value for each in answers if each.option == COLUMN])
    return ReadOptions.of(**given | {"columns": columns})


def _preview_wells(
    service: Service, upload: Upload, part: _Part, options: ReadOptions, found: Preview
) -> None:
    files = {k: v for k, v in upload.beside.items() if k != "surveys"} | part.files
    catalogue = run_execution.catalogue_of(service, files, options, not upload.readings)
    found.reports = {found.name: catalogue.reports[found.name]}
    found.wells = list(catalogue.described if part.role == "wells" else catalogue.surveyed)
    _plan_wells(service, upload, catalogue, found)


def _plan_wells(service: Service, upload: Upload, catalogue: Catalogue, found: Preview) -> Wells:
    """Note in a preview what its files do to the stored wells, and return the changed ones."""
    with service.database.read() as connection:
        plan = wells_files.plan(connection, catalogue, None, only_news=bool(upload.readings))
    found.passed_over = plan.passed_over
    found.edits = {
        n: (plan.stored[n], w)
        for n, w in plan.changed.items()
        if n in plan.stored and plan.stored[n].rows
    }
    for name in [name for name in plan.changed if name in plan.stored][:_WELLS_TRIED]:
        if lost := unscorable(service, plan.changed[name]):
            found.unscorable[name] = lost
    return plan.changed


def _preview_readings(
    service: Service, upload: Upload, part: _Part, options: ReadOptions, found: Preview
) -> None:
    files = {**upload.beside, **part.files}
    catalogue = run_execution.catalogue_of(service, files, options)
    try:
        file = run_execution.readings_of(service, files, catalogue)
    finally:
        found.layout = catalogue.layout
    held = (doubt.need.question for table in file.tables for doubt in table.layout.held)
    found.questions = list(filter(None, held))
    of_wells = {each.name for each in upload.beside.values()} - {found.name}
    found.reports = {k: v for k, v in catalogue.reports.items() if k not in of_wells}
    definitions = Definitions(service, _plan_wells(service, upload, catalogue, found))
    trial = Trial(file.row_count)
    for batch, _ in islice(file.batches(definitions.find), _BATCHES_TRIED):
        if options.merge:
            corrections.keep_other_values(service, batch)
        prepared = Prepared.of(batch, definitions, None)
        trial.add(prepared.scored, corrections.effect(service, prepared, file.layout.zone.key))
        found.trial = trial

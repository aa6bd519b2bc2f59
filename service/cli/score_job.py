"""Score files of readings and write the results, for the `score` command."""

import gc
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from liqload.models.criteria.registry import CRITERIA
from liqload.service.cli import options as shared
from liqload.service.cli.progress import progress_bar
from liqload.service.cli.scorer_pool import LISTED_REJECTIONS, Made, ScorerPool, Tally
from liqload.service.cli.terminal import describe_files, note, pick, print_table
from liqload.service.export import formats, tables
from liqload.service.export.saving import save_bytes
from liqload.service.ingest.catalogue import Catalogue, NamedFile, no_wells
from liqload.service.ingest.historian.loading import open_readings
from liqload.service.ingest.historian.roll_up import Store
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, counted
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.flags import by_weight, meaning
from liqload.service.scoring.readings import Readings
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer, load_model
from liqload.service.scoring.summary import LEADING

_TABLE_ROWS = 500
_USUAL_ROW_BYTES = 50
_LONG_WORK_ROWS = 10_000
_RULE = "!" * 72


class ScoreJob:
    """A job that scores files of readings, and prints, writes or stores the results.

    Every file is opened first, so that one which must be refused stops the job at the start.
    """

    # Fewer rows are done about as soon without other processes, which take a second to start.
    _ROWS_WORTH_SHARING = 100_000
    _TASKS = tables

    def __init__(
        self,
        pool: ScorerPool,
        paths: list[Path],
        wells: Path | None,
        surveys: Path | None,
        model: Path | None,
        store: bool,
        options: ReadOptions,
        tags: Path | None = None,
        save_layout: Path | None = None,
    ) -> None:
        self.counts: Counter[str] = Counter()
        self._all_rejected: list[str] = []
        self._unknown_wells: set[str] = set()
        self._inputs = [path for path in (*paths, wells, surveys, model, tags) if path]
        self._service = shared.open_service(model) if store else None
        settings = shared.settings_with(model)
        self._scorer = Scorer(settings, load_model(settings.model_file))
        self._pool = pool
        if not tags:  # guess the row count, so that the processes start while the files are opened
            self._start_processes_for(
                sum(p.stat().st_size for p in paths if p.is_file()) // _USUAL_ROW_BYTES
            )
        known = self._service.find_wells if self._service else no_wells
        self._catalogue = Catalogue(options, settings, known)
        self._catalogue.add_files(NamedFile.at(wells), NamedFile.at(surveys))
        named = [NamedFile(path, str(path)) for path in paths]
        self.refuse_to_overwrite(save_layout)
        try:
            opened = open_readings(self._catalogue, named, NamedFile.at(tags), self._store())
        finally:  # a refused file's layout is the one most worth correcting
            if save_layout and self._catalogue.layout:
                save_bytes(self._catalogue.layout.encode(), save_layout)
                note(f"wrote the layout to {save_layout}")
        if tags and len(named) > 1:  # rolled up together, and so one run
            named = [NamedFile(paths[0], f"{paths[0]} and {len(paths) - 1} more")]
        self._files = list(zip(named, opened, strict=True))
        self._row_count = sum(file.row_count for file in opened)
        self._start_processes_for(self._row_count)

    def _start_processes_for(self, rows: int) -> None:
        if rows >= self._ROWS_WORTH_SHARING and self._service is None:
            self._pool.enlarge(self._scorer.settings.processes, self._TASKS)

    def _store(self) -> Store | None:
        if self._service is None:
            return None
        from liqload.service.use_cases import historians

        return historians.store_for_roll_up(self._service)

    def run(self, units: str, output: Path | None, all_methods: bool = False) -> None:
        self._write(self._frames(Units(units)), output, partial(self._show, all_methods))
        gc.freeze()  # or the command waits, as it exits, while a large heap is searched for garbage

    def warn_of_rejected_files(self) -> None:
        """Warn of each file whose rows were all rejected. Call it last, to stay on screen."""
        if self._all_rejected:
            advice = "Correct the file, or the options for reading it, and run the command again."
            note("\n".join(["", _RULE, *self._all_rejected, advice, _RULE]))

    def refuse_to_overwrite(self, output: Path | None) -> None:
        if output and output.exists() and any(map(output.samefile, self._inputs)):
            raise InputError(f"{output} is one of the inputs; name another output", "output")

    def _write(
        self,
        frames: Iterator[pl.DataFrame],
        output: Path | None,
        show: Callable[[Iterator[pl.DataFrame]], None],
    ) -> None:
        """Write to the file, or else a table to a terminal or CSV to a pipe. Print the counts."""
        self.refuse_to_overwrite(output)
        describe_files(self._catalogue.reports)
        stored_before = self._stored_wells()
        if output:
            formats.save(frames, output)
        elif sys.stdout.isatty():
            show(frames)
        else:
            formats.write(frames, "csv", sys.stdout.buffer)
            sys.stdout.flush()

        counts = self.counts
        note(
            f"{counts['rows']} rows: {counts['loaded'] + counts['unloaded']} scored "
            f"({counts['loaded']} loaded, {counts['unloaded']} unloaded), "
            + f"{counts['screened']} only screened, " * bool(counts["screened"])
            + f"{counts['shut_in']} shut in, {counts['rejected']} rejected"
            + (f"; {counts['stored']} newly stored" if self._service else "")
        )
        if counts["screened"]:
            note("Monthly rows with no bore or pressure are screened against the well's decline.")
        self._note_new_wells(stored_before)
        if counts["suspect"]:
            note(
                f"{counts['suspect']} rows have a value that looks a thousand times off; see flags"
            )

    def _stored_wells(self) -> set[str]:
        if self._service is None:
            return set()
        from liqload.service.use_cases import rescoring

        return set(rescoring.wells_named(self._service, []))

    def _note_new_wells(self, stored_before: set[str]) -> None:
        """Name the screened wells that were not known, where others were: they may be misspelt."""
        has_scored = self.counts["loaded"] or self.counts["unloaded"]
        names = sorted(self._unknown_wells - stored_before)
        if names and (self._catalogue.wells or stored_before or has_scored):
            shown = ", ".join(names[:LISTED_REJECTIONS]) + ", …" * bool(names[LISTED_REJECTIONS:])
            note(f"Not among the known wells, and taken as new, so check the spelling: {shown}")

    def _frames(self, units: Units) -> Iterator[pl.DataFrame]:
        """Yield the predictions as data frames, starting with an empty one with every column."""
        has_wells = any(file.kind == "reading" for _, file in self._files)
        columns = tables.prediction_columns("reading" if has_wells else "conditions")
        several = len(self._files) > 1
        yield tables.to_frame([], columns, units).with_columns([pl.lit("").alias("file")] * several)
        for named, frame in self._scored(partial(tables.to_frame, columns=columns, units=units)):
            yield frame.with_columns([pl.lit(named.name).alias("file")] * several)

    def _scored(self, make: Callable[[Scored], Made]) -> Iterator[tuple[NamedFile, Made]]:
        """Yield each batch's file and what `make` returns for it, counting rows and rejections."""
        by_file: list[Counter[str]] = [Counter() for _ in self._files]
        first_reasons: dict[int, str] = {}
        total = self._row_count
        with progress_bar("Scoring", total, quiet=total < _LONG_WORK_ROWS) as advance:
            for number, (tally, made) in (
                self._scored_and_stored(make) if self._service else self._scored_in_pool(make)
            ):
                named, _ = self._files[number]
                self._note_rejections(named, tally)
                self.counts.update(tally.counts)
                self._unknown_wells |= tally.unknown_wells
                by_file[number].update(tally.counts)
                if tally.rejections:
                    first_reasons.setdefault(number, tally.rejections[0][1])
                advance(tally.counts["rows"])
                yield named, made
        for number, reason in first_reasons.items():
            if by_file[number]["rejected"] == by_file[number]["rows"]:
                named, _ = self._files[number]
                self._all_rejected += [
                    f"WARNING: NOTHING WAS SCORED from {named.name}. Every row was rejected.",
                    f"The first reason was: {reason}",
                ]

    def _scored_in_pool(
        self, make: Callable[[Scored], Made]
    ) -> Iterator[tuple[int, tuple[Tally, Made]]]:
        numbers: deque[int] = deque()

        def batches() -> Iterator[Readings]:
            for number, (_, file) in enumerate(self._files):
                for batch in file.batches(self._catalogue.find):
                    numbers.append(number)
                    yield batch.readings

        wells = {well.name: well for well in self._catalogue.wells.values() if well.rows}
        for result in self._pool.score(self._scorer, wells, batches(), make):
            yield numbers.popleft(), result

    def _scored_and_stored(
        self, make: Callable[[Scored], Made]
    ) -> Iterator[tuple[int, tuple[Tally, Made]]]:
        for number, (named, file) in enumerate(self._files):
            for scored, stored in self._store_file(named, file):
                yield number, (Tally.of(scored, stored), make(scored))

    def _store_file(self, named: NamedFile, file: ReadingsFile) -> Iterator[tuple[Scored, int]]:
        """Store a file as one run, yielding each batch and its count of newly stored rows."""
        assert self._service
        from liqload.service.use_cases import run_execution, runs

        run = run_execution.begin(self._service, named)
        yield from run_execution.store_file(self._service, run, file, self._catalogue)
        run = runs.get(self._service, run["id"])
        note(f"{named.name}: run {run['id']} {run['state']}")
        if run["overruled"]:
            rows = counted(run["overruled"], "row")
            note(f"  {rows} changed nothing, having been corrected or withdrawn since first given")
        if run["suspect"]:
            rows = counted(run["suspect"], "suspect row")
            note(f"  {rows} will count only once accepted; see: liqload predictions set-aside")

    def _note_rejections(self, named: NamedFile, tally: Tally) -> None:
        room = max(LISTED_REJECTIONS - self.counts["rejected"], 0)
        for row, reason in tally.rejections[:room]:
            note(f"{named.name}: row {row} rejected: {reason}")

    def _show(self, all_methods: bool, frames: Iterator[pl.DataFrame]) -> None:
        rows: list[dict[str, Any]] = []
        for frame in frames:
            rows += frame.head(_TABLE_ROWS - len(rows)).to_dicts()
        flags = Counter(flag for row in rows for flag in (row["flags"] or "").split(";") if flag)
        methods = list(dict.fromkeys([*LEADING, *(CRITERIA if all_methods else ())]))
        for row in rows:
            row["status"] = "at risk" if row["at_risk"] else row["status"] or "screened"
            row |= {"P(loaded)": row["probability_loaded"]}
            row |= {name: row[f"{name}_status"] for name in methods}
        numbers = ("gas_rate", "critical_rate")
        if not any(file.kind == "reading" for _, file in self._files):
            numbers = ("gas_velocity", "classifier_critical_velocity")
        names = [name for name in ("well", "time") if any(row[name] for row in rows)]
        print_table(pick(rows, "row", *names, "status", *methods, "P(loaded)", *numbers))
        for flag in by_weight(flags):
            note(f"{meaning(flag)} ({counted(flags[flag], 'row')}, flagged {flag})")
        if self.counts["rows"] > len(rows):
            note(f"Only the first {len(rows)} rows are shown.")
        note("Being below a critical rate does not by itself mean lost gas: see 'liqload review'.")
        note("--all-methods shows the other five, and --output FILE writes every row and flag.")

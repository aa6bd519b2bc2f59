"""The work of the `score` command."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import polars as pl

from liqload.service.cli import options as shared
from liqload.service.cli.progress import progress_bar
from liqload.service.cli.terminal import describe_files, note, pick, print_table
from liqload.service.export import formats, tables
from liqload.service.ingest.historian.loading import StoredDays, open_readings
from liqload.service.ingest.loading import Catalogue, NamedFile, no_wells
from liqload.service.ingest.readings_file import ReadingsFile
from liqload.service.language.errors import InputError
from liqload.service.language.presentation import Units, counted
from liqload.service.language.read_options import ReadOptions
from liqload.service.scoring.flags import by_weight, is_routine, meaning
from liqload.service.scoring.scored import Scored
from liqload.service.scoring.scorer import Scorer, load_model

_TABLE_ROWS = 500
_LISTED_REJECTIONS = 20
_LONG_WORK_ROWS = 10_000


class ScoreJob:
    """Every file is opened first, so that one which must be refused stops the job at the start."""

    def __init__(
        self,
        paths: list[Path],
        wells: Path | None,
        surveys: Path | None,
        model: Path | None,
        store: bool,
        options: ReadOptions,
        tags: Path | None = None,
    ) -> None:
        self.counts: Counter[str] = Counter()
        self._inputs = [path for path in (*paths, wells, surveys, model, tags) if path]
        self._service = shared.open_service(model) if store else None
        settings = shared.settings_with(model)
        self._scorer = Scorer(settings, load_model(settings.model_file))
        known = self._service.find_wells if self._service else no_wells
        self._catalogue = Catalogue(options, settings, known)
        self._catalogue.add_files(NamedFile.at(wells), NamedFile.at(surveys))
        named = [NamedFile(path, str(path)) for path in paths]
        opened = open_readings(self._catalogue, named, NamedFile.at(tags), self._stored_days())
        if tags and len(named) > 1:  # rolled up together, and so one run
            named = [NamedFile(paths[0], f"{paths[0]} and {len(paths) - 1} more")]
        self._files = list(zip(named, opened, strict=True))

    def _stored_days(self) -> StoredDays | None:
        if self._service is None:
            return None
        from liqload.service.actions import historians

        return historians.stored_days(self._service)

    def run(self, units: str, output: Path | None) -> None:
        self._write(self._frames(Units(units)), output, self._show)

    def _write(
        self,
        frames: Iterator[pl.DataFrame],
        output: Path | None,
        show: Callable[[Iterator[pl.DataFrame]], None],
    ) -> None:
        if output and output.exists() and any(map(output.samefile, self._inputs)):
            raise InputError(f"{output} is one of the inputs; name another output", "output")
        describe_files(self._catalogue.reports)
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
            f"{counts['shut_in']} shut in, {counts['rejected']} rejected"
            + (f"; {counts['stored']} newly stored" if self._service else "")
        )
        if counts["suspect"]:
            note(
                f"{counts['suspect']} rows have a value that looks a thousand times off; see flags"
            )

    def _frames(self, units: Units) -> Iterator[pl.DataFrame]:
        has_wells = any(file.kind == "reading" for _, file in self._files)
        columns = tables.prediction_columns("reading" if has_wells else "conditions")
        several = len(self._files) > 1
        yield tables.to_frame([], columns, units).with_columns([pl.lit("").alias("file")] * several)
        for named, scored in self._scored():
            name = [pl.lit(named.name).alias("file")] * several
            yield tables.to_frame(scored, columns, units).with_columns(name)

    def _scored(self) -> Iterator[tuple[NamedFile, Scored]]:
        total = sum(file.row_count for _, file in self._files)
        with progress_bar("Scoring", total, quiet=total < _LONG_WORK_ROWS) as advance:
            for named, file in self._files:
                for scored, stored in self._batches(named, file):
                    self._count(named, scored, stored)
                    advance(len(scored))
                    yield named, scored

    def _batches(self, named: NamedFile, file: ReadingsFile) -> Iterator[tuple[Scored, int]]:
        if self._service is None:
            for batch in file.batches(self._catalogue.find):
                yield self._scorer.score(*batch), 0
            return
        from liqload.service.actions import running, runs

        run = running.begin(self._service, named)
        yield from running.store_file(self._service, run, file, self._catalogue)
        run = runs.get(self._service, run["id"])
        note(f"{named.name}: run {run['id']} {run['state']}")
        if run["overruled"]:
            rows = counted(run["overruled"], "row")
            note(f"  {rows} changed nothing, having been corrected or withdrawn since first given")
        if run["suspect"]:
            rows = counted(run["suspect"], "suspect row")
            note(f"  {rows} will count only once accepted; see: liqload predictions set-aside")

    def _count(self, named: NamedFile, scored: Scored, stored: int) -> None:
        room = max(_LISTED_REJECTIONS - self.counts["rejected"], 0)
        for index, (_, reason) in sorted(scored.rejections.items())[:room]:
            note(f"{named.name}: row {scored.readings.row[index]} rejected: {reason}")
        self.counts.update(scored.results.status.tolist(), rows=len(scored), stored=stored)
        self.counts["suspect"] += sum("suspect" in "".join(each) for each in scored.results.flags)

    def _show(self, frames: Iterator[pl.DataFrame]) -> None:
        rows: list[dict[str, Any]] = []
        for frame in frames:
            rows += frame.head(_TABLE_ROWS - len(rows)).to_dicts()
        flags = Counter(flag for row in rows for flag in (row["flags"] or "").split(";") if flag)
        for row in rows:
            row["status"] = "at risk" if row["at_risk"] else row["status"]
            row |= {"P(loaded)": row["probability_loaded"]}
            row |= {name: row[f"{name}_status"] for name in ("turner", "barnea")}
        numbers = ("gas_rate", "critical_rate")
        if not any(file.kind == "reading" for _, file in self._files):
            numbers = ("gas_velocity", "classifier_critical_velocity")
        names = [name for name in ("well", "time") if any(row[name] for row in rows)]
        print_table(pick(rows, "row", *names, "status", "P(loaded)", *numbers, "turner", "barnea"))
        if routine := [f"{flag} ({flags[flag]})" for flag in flags if is_routine(flag)]:
            note(f"Routine: {', '.join(routine)}")
        for flag in by_weight(flag for flag in flags if not is_routine(flag)):
            note(f"{flag} ({flags[flag]}): {meaning(flag)}")
        if self.counts["rows"] > len(rows):
            note(f"Only the first {len(rows)} rows are shown.")
        note("--output FILE writes every row, method and flag.")
